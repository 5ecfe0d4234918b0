// The look-up page. Its data comes from plots/lookup.py, a state at a time, by script tag so that
// the page also works from a folder. Names only ever enter the page as text.
(() => {
  "use strict";
  const { trend, pyramid, whole } = window.municipopCharts;
  const part = (name) => document.getElementById(`lookup-${name}`);
  const write = (name, text) => (part(name).textContent = text);
  const folder = new URL("lookup/", document.currentScript.src);
  const index = window.municipopIndex;
  if (!index?.states.length) {
    write("message", index?.coverage ?? "The look-up's data did not load. Build the book to make it.");
    return;
  }

  const places = index.states.flatMap(({ state, name: stateName, areas }) =>
    areas.map(([code, name, size]) => ({ code, name, size, state, stateName })),
  );
  const sum = (values) => values.reduce((total, value) => total + value, 0);
  const percent = (share) => `${(100 * share).toFixed(1)}%`;
  const AGE_GROUPS = { young: (age) => age < 15, old: (age) => age >= 65 };
  const bookTitle = document.title;
  const loading = new Map();
  let wanted; // the place last asked for: a slower, earlier answer must not replace it
  let town, chosen, yearAt, player;

  // ---- Data

  window.municipopStates = {};
  function load(state) {
    if (!loading.has(state)) {
      const arrival = new Promise((resolve, reject) => {
        const script = document.createElement("script");
        script.src = new URL(`${state}.js`, folder);
        script.onload = script.onerror = () => {
          if (window.municipopStates[state]) return resolve(window.municipopStates[state]);
          loading.delete(state);
          reject();
        };
        document.head.append(script);
      });
      loading.set(state, arrival);
    }
    return loading.get(state);
  }

  function unpack({ areas, ...shared }, place) {
    const area = areas.find((each) => each.code === place.code);
    const pyramids = [];
    for (const change of area.changes ?? []) {
      pyramids.push(change.map((people, cell) => people + (pyramids.at(-1)?.[cell] ?? 0)));
    }
    const alone = areas.length === 1; // the interval is for a share of the state, here all of it
    const kept = alone ? { ...area, low: null, high: null } : area;
    const series = ["population", "low", "high", "households"].filter((name) => kept[name]);
    const statePath = shared.years.map((_, k) => sum(areas.map((each) => each.population[k])));
    return { ...shared, ...place, ...kept, pyramids, series, statePath, alone };
  }

  // ---- Showing a municipality

  async function show(place, year) {
    wanted = place;
    stop();
    part("input").value = `${place.name} (${place.state})`;
    write("message", `Loading ${place.stateName}…`);
    const data = await load(place.state).catch(() => null);
    if (wanted !== place) return;
    reveal(Boolean(data));
    if (!data) return write("message", `${place.stateName} did not load. Choose it again to retry.`);
    write("message", "");
    town = unpack(data, place);
    const asked = town.years.indexOf(year);
    describe();
    setYear(asked < 0 ? town.years.length - 1 : asked);
  }

  function reveal(shown) {
    // A button that is about to vanish would take the keyboard's place in the page with it.
    const stranded = shown && part("start").contains(document.activeElement);
    part("result").hidden = !shown;
    part("start").hidden = shown;
    document.title = shown ? `${wanted.name} (${wanted.state}) · ${bookTitle}` : bookTitle;
    if (stranded) part("name").focus();
  }

  function movement(path) {
    const change = path.at(-1) / path[0] - 1;
    if (!(Math.abs(change) >= 0.0005)) return "no change";
    return `${change > 0 ? "a rise" : "a fall"} of ${percent(Math.abs(change))}`;
  }

  function summary({ name, statePath, censusYear, counted, years, population, low, high, alone }) {
    const [first, last, peak] = [population[0], population.at(-1), Math.max(...population)];
    const start =
      years[0] === censusYear && first !== counted
        ? `Adjusted to the state's projection, that is ${whole(first)}. We project`
        : `We project ${whole(first)} in ${years[0]} and`;
    // In a small place, rounding alone makes little peaks.
    const peaks = peak > 1.005 * Math.max(first, last) + 5;
    return [
      `The ${censusYear} census counted ${whole(counted)} people in ${name}.`,
      `${start} ${whole(last)} in ${years.at(-1)}: ${movement(population)}` +
        (alone ? "." : `, against ${movement(statePath)} for the whole state.`),
      peaks && `The peak comes around ${years[population.indexOf(peak)]}.`,
      low?.at(-1) < first && first < high.at(-1) && "The interval allows for either a rise or a fall.",
      alone && "It is its state's only municipality, so this is the state's own projection, with no interval.",
    ];
  }

  function describe() {
    const { years, series, ages } = town;
    write("name", town.name);
    write("code", `IBGE code ${town.code}`);
    write("state", town.stateName);
    part("state").href = new URL(`../../states/${town.state}.html`, folder);
    write("summary", summary(town).filter(Boolean).join(" "));
    const untested = years.at(-1) > town.testedUntil ? `, untested after ${town.testedUntil}` : "";
    write("trend-key", town.low ? `Shaded: ${town.interval}% interval${untested}` : "No interval is given");
    write("pyramid-key", `Outline: the ${town.censusYear} census`);
    for (const element of part("result").querySelectorAll("[data-needs-age]")) {
      element.hidden = !(ages.at(-1) >= Number(element.dataset.needsAge));
    }
    const made = [
      town.method && `Method: ${town.method}.`,
      town.revision && `Adds up to IBGE's ${town.revision} revision.`,
      town.version && `municipop ${town.version}.`,
    ];
    write("record", ["Figures are for 1 July.", ...made].filter(Boolean).join(" "));
    Object.assign(part("slider"), { min: 0, max: years.length - 1 });

    const row = (tag, texts) => {
      const line = document.createElement("tr");
      for (const text of texts) line.appendChild(document.createElement(tag)).textContent = text;
      return line;
    };
    const figures = (k) => series.map((name) => (town[name][k] === null ? "–" : whole(town[name][k])));
    const heads = ["year", ...series].map((name) => name[0].toUpperCase() + name.slice(1));
    part("table").tHead.replaceChildren(row("th", heads));
    part("table").tBodies[0].replaceChildren(...years.map((year, k) => row("td", [year, ...figures(k)])));
  }

  function setYear(position) {
    chosen = position;
    const [year, people, homes] = [town.years, town.population, town.households].map((s) => s?.[chosen]);
    part("slider").value = chosen;
    part("slider").setAttribute("aria-valuetext", year);
    write("year", year);
    write("population", whole(people));
    const range = town.low && `${whole(town.low[chosen])} to ${whole(town.high[chosen])}`;
    write("interval", range ? `${town.interval}% interval:\n${range}` : "");
    write("households", homes ? whole(homes) : "–");
    write("size", homes ? `${(people / homes).toFixed(2)} people in each` : "not projected");
    for (const [name, within] of Object.entries(town.ages.length ? AGE_GROUPS : {})) {
      const count = (cells) => sum(cells.filter((_, cell) => within(town.ages[cell % town.ages.length])));
      const share = (cells) => percent(count(cells) / (sum(cells) || 1));
      const cells = town.pyramids[chosen];
      write(name, whole(count(cells)));
      write(`${name}-share`, `${share(cells)} of people\nCensus: ${share(town.census)}`);
    }
    write("pyramid-title", `People by age in ${year}`);
    write("shared", "");
    draw();
  }

  function draw() {
    if (!town || part("result").hidden) return;
    yearAt = trend(part("trend"), town, chosen);
    if (town.ages.length) pyramid(part("pyramid"), town, chosen);
  }

  // ---- The address: #2408102, or #2408102-2040 for one year

  const address = () => `#${town.code}-${town.years[chosen]}`;
  const remember = () => history.replaceState(null, "", address());

  function pick(place) {
    const year = town?.years[chosen];
    const hash = `#${place.code}${year ? `-${year}` : ""}`;
    if (hash !== location.hash) history.pushState(null, "", hash);
    show(place, year);
    // On a phone the keyboard would cover the answer.
    if (matchMedia("(pointer: coarse)").matches) part("input").blur();
  }

  function follow() {
    const [, code, year] = location.hash.match(/^#(\d+)(?:-(\d{4}))?$/) ?? [];
    const place = places.find((each) => each.code === code);
    if (place) return show(place, Number(year));
    if (location.hash && !code) return; // one of the page's own headings
    stop();
    wanted = town = undefined;
    reveal(false);
    part("input").value = "";
    write("message", code ? `No municipality here has the code ${code}.` : "");
  }

  // ---- The year

  function stop() {
    player = clearInterval(player);
    write("play", "Play");
  }

  function finish() {
    stop();
    remember();
  }

  part("play").addEventListener("click", () => {
    if (player) return finish();
    const last = town.years.length - 1;
    if (chosen === last) setYear(0);
    write("play", "Pause");
    player = setInterval(() => (chosen < last ? setYear(chosen + 1) : finish()), 220);
  });
  part("slider").addEventListener("input", (event) => setYear(Number(event.target.value)));
  part("slider").addEventListener("change", finish);

  function drag(event) {
    if (!event.buttons) return;
    const year = yearAt(event.clientX - part("trend").getBoundingClientRect().left);
    const gaps = town.years.map((each) => Math.abs(each - year));
    part("trend").setPointerCapture(event.pointerId);
    setYear(gaps.indexOf(Math.min(...gaps)));
  }
  part("trend").addEventListener("pointerdown", drag);
  part("trend").addEventListener("pointermove", drag);
  part("trend").addEventListener("lostpointercapture", finish);

  // ---- Taking it away

  part("csv").addEventListener("click", () => window.municipopCsv.totals(town));
  part("csv-ages").addEventListener("click", () => window.municipopCsv.bySexAndAge(town));
  part("share").addEventListener("click", async () => {
    finish();
    try {
      await navigator.clipboard.writeText(location.href);
      write("shared", "Link copied.");
    } catch {
      write("shared", "Copy the link from the address bar.");
    }
  });

  // ---- Start

  const largest = [...places].sort((a, b) => b.size - a.size);
  const examples = [...new Set([largest[0], largest[largest.length >> 1], largest.at(-1)])];
  part("surprise").before(
    ...examples.map((place) => {
      const button = document.createElement("button");
      button.textContent = place.name;
      button.addEventListener("click", () => pick(place));
      return button;
    }),
  );
  part("surprise").addEventListener("click", () => pick(places[Math.floor(Math.random() * places.length)]));
  window.municipopSearch(places, part("input"), part("options"), {
    onPick: pick,
    // Whoever finds nothing should learn which states this copy holds.
    onMessage: (text) => write("message", text && part("start").hidden ? `${text} ${index.coverage}` : text),
  });
  write("coverage", index.coverage);
  part("finder").hidden = false;
  new ResizeObserver(draw).observe(part("trend").parentElement);
  window.addEventListener("hashchange", follow);
  follow();
})();
