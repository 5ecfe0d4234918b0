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
    for (const change of area.changes) {
      pyramids.push(change.map((people, cell) => people + (pyramids.at(-1)?.[cell] ?? 0)));
    }
    return { ...shared, ...place, ...area, pyramids, counted: sum(area.census) };
  }

  const seriesNames = () => ["population", "low", "high", "households"].filter((name) => town[name]);

  // ---- Showing a municipality

  async function show(place, year) {
    wanted = place;
    stop();
    part("input").value = `${place.name} (${place.state})`;
    write("message", `Loading ${place.stateName}…`);
    const data = await load(place.state).catch(() => null);
    if (wanted !== place) return;
    part("result").hidden = !data;
    if (!data) return write("message", `${place.stateName} did not load. Choose it again to retry.`);
    write("message", "");
    town = unpack(data, place);
    const asked = town.years.indexOf(year);
    describe();
    setYear(asked < 0 ? town.years.length - 1 : asked);
  }

  function describe() {
    const { years, population, record } = town;
    const [first, last, peak] = [population[0], population.at(-1), Math.max(...population)];
    const change = last / first - 1;
    const verb = change > 0 ? "a rise" : "a fall";
    const ending = Math.abs(change) >= 0.0005 ? `${verb} of ${percent(Math.abs(change))}` : "no change";
    const turn = peak > Math.max(first, last) ? ` It peaks in ${years[population.indexOf(peak)]}.` : "";
    write("name", town.name);
    write("code", `IBGE code ${town.code}`);
    write("state", town.stateName);
    part("state").href = new URL(`../../states/${town.state}.html`, folder);
    write(
      "summary",
      `The ${town.censusYear} census counted ${whole(town.counted)} people in ${town.name}. The ` +
        `projection goes from ${whole(first)} in ${years[0]} to ${whole(last)} in ${years.at(-1)}, ` +
        `${ending}.${turn}`,
    );
    write("trend-title", town.low ? `People, with the ${town.interval}% interval` : "People");
    const made = [
      record.method && `Method: ${record.method}.`,
      record.parameters?.revision && `Adds up to IBGE's ${record.parameters.revision} revision.`,
      record.version && `municipop ${record.version}.`,
    ];
    write("record", ["Figures are for 1 July.", ...made].filter(Boolean).join(" "));
    Object.assign(part("slider"), { min: 0, max: years.length - 1 });

    const names = seriesNames();
    const row = (tag, texts) => {
      const line = document.createElement("tr");
      for (const text of texts) line.appendChild(document.createElement(tag)).textContent = text;
      return line;
    };
    const figures = (k) => names.map((name) => (town[name][k] === null ? "–" : whole(town[name][k])));
    const heads = ["year", ...names].map((name) => name[0].toUpperCase() + name.slice(1));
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
    write(
      "interval",
      town.low ? `${town.interval}% interval: ${whole(town.low[chosen])} to ${whole(town.high[chosen])}` : "",
    );
    write("households", homes ? whole(homes) : "–");
    write("size", homes ? `${(people / homes).toFixed(2)} people in each` : "not projected");
    const groups = { young: (age) => age < 15, old: (age) => age >= 65 };
    for (const [name, within] of Object.entries(groups)) {
      const share = (cells) =>
        percent(sum(cells.filter((_, cell) => within(town.ages[cell % town.ages.length]))) / (sum(cells) || 1));
      write(name, share(town.pyramids[chosen]));
      write(`${name}-then`, `${share(town.census)} in the ${town.censusYear} census`);
    }
    write("pyramid-title", `People by age in ${year} (outline: ${town.censusYear} census)`);
    write("shared", "");
    draw();
  }

  function draw() {
    if (!town || part("result").hidden) return;
    yearAt = trend(part("trend"), town, chosen);
    pyramid(part("pyramid"), town, chosen);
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
    part("result").hidden = true;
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

  // As in tables/safety.py: an apostrophe stops a spreadsheet from running a name as a formula.
  function field(value) {
    if (typeof value !== "string") return value ?? "";
    const safe = value.replace(/^'*[=+\-@\t\r]/, "'$&");
    return /[",;\t\r\n]/.test(safe) ? `"${safe.replaceAll('"', '""')}"` : safe;
  }

  function download(suffix, columns, rows) {
    const table = [["area", "name", ...columns], ...rows.map((row) => [town.code, town.name, ...row])];
    const text = table.map((row) => `${row.map(field).join(",")}\n`).join("");
    const link = document.createElement("a");
    // The byte-order mark makes Excel read the accents.
    link.href = URL.createObjectURL(new Blob(["\ufeff", text], { type: "text/csv" }));
    link.download = `${town.code}_${suffix}.csv`;
    link.click();
    setTimeout(() => URL.revokeObjectURL(link.href), 60000);
  }

  part("csv").addEventListener("click", () => {
    const names = seriesNames();
    const rows = town.years.map((year, k) => [year, ...names.map((name) => town[name][k])]);
    download("totals", ["year", ...names], rows);
  });
  part("csv-ages").addEventListener("click", () => {
    const cells = ["male", "female"].flatMap((sex) => town.ages.map((age) => [sex, age]));
    const rows = town.years.flatMap((year, k) =>
      cells.map((cell, position) => [year, ...cell, town.pyramids[k][position]]),
    );
    download("by_sex_and_age", ["year", "sex", "age", "population"], rows);
  });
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
    onMessage: (text) => write("message", text),
  });
  write("coverage", index.coverage);
  part("finder").hidden = false;
  new ResizeObserver(draw).observe(part("trend").parentElement);
  window.addEventListener("hashchange", follow);
  follow();
})();
