// The look-up page. notebooks/lookup.py writes its index and notebooks/state.py its figures. Both
// come by script tag, so that the page also works from a folder. Names only ever enter it as text.
(async () => {
  "use strict";
  const { say, number } = book;
  const { trend, pyramid, ageLabel } = window.municipopCharts;
  const part = (name) => document.getElementById(`lookup-${name}`);
  const write = (name, text) => (part(name).textContent = text);
  const sum = (values) => values.reduce((total, value) => total + value, 0);
  const percent = (share) => `${number(100 * share, 1)}%`;
  const change = (before, after) => (before ? (after >= before ? "+" : "") + percent(after / before - 1) : "–");
  const AGE_GROUPS = { young: (age) => age < 15, old: (age) => age >= 65 };
  const STATES = 27;
  const bookTitle = document.title;
  const loading = new Map();
  let wanted; // the place last asked for: a slower, earlier answer must not replace it
  let town, chosen, yearAt, player;

  // ---- Data

  window.municipopLookup = {};
  function load(file) {
    if (!loading.has(file)) {
      const arrival = new Promise((resolve) => {
        const script = document.createElement("script");
        script.src = `${book.staticUrl}lookup/${file}.js`;
        script.onload = script.onerror = () => {
          if (!window.municipopLookup[file]) loading.delete(file);
          resolve(window.municipopLookup[file]);
        };
        document.head.append(script);
      });
      loading.set(file, arrival);
    }
    return loading.get(file);
  }

  // Each series holds its years in turn, as changes from the year before.
  function unpack({ areas, ...shared }, place) {
    const { census, ...packed } = areas[place.code];
    const found = { ...shared, ...place, census, counted: sum(census), censusYear: shared.years[0] };
    for (const [name, changes] of Object.entries(packed)) {
      const [width, rows] = [changes.length / shared.years.length, []];
      for (let start = 0; start < changes.length; start += width) {
        rows.push(changes.slice(start, start + width).map((step, cell) => step + (rows.at(-1)?.[cell] ?? 0)));
      }
      found[name] = width > 1 ? rows : rows.flat();
    }
    found.household_size = found.household_size?.map((thousandths) => thousandths / 1000);
    return found;
  }

  const index = await load("index");
  if (!index) {
    write("message", say("There is nothing to look up in this copy. Run “municipop fetch” and build it again."));
    return;
  }
  const places = index.flatMap(({ state, name: stateName, areas }) =>
    areas.map(([code, name, size, other]) => ({ code, name, size, other, state, stateName })),
  );
  const held = { count: number(places.length), states: index.map(({ name }) => name).join(", ") };
  const coverage =
    index.length === STATES
      ? say("This copy of the book holds {count} municipalities, in every state.", held)
      : say("This copy of the book holds only {states}.", held);

  // ---- Showing a municipality

  async function show(place, year) {
    wanted = place;
    stop();
    part("input").value = `${place.name} (${place.state})`;
    write("message", say("Loading {name}…", place));
    const data = await load(place.code.slice(0, 3));
    if (wanted !== place) return;
    reveal(Boolean(data));
    if (!data) return write("message", say("{name} did not load. Choose it again to retry.", place));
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

  function summary({ name, statePath, censusYear, counted, years, population, low, high, alone }) {
    const [first, last, peak] = [population[0], population.at(-1), Math.max(...population)];
    const values = {
      name,
      censusYear,
      horizon: years.at(-1),
      counted: number(counted),
      first: number(first),
      last: number(last),
      change: change(first, last),
      state: change(statePath[0], statePath.at(-1)),
      peak: years[population.indexOf(peak)],
    };
    return [
      say("The {censusYear} census counted {counted} people in {name}.", values),
      first !== counted && say("Adjusted to the state's projection, that is {first}.", values),
      say("We project {last} in {horizon}, a change of {change}.", values),
      alone
        ? say("It is its state's only municipality, so this is the state's own projection.")
        : say("The whole state changes by {state}.", values),
      // In a small place, rounding alone makes little peaks.
      peak > 1.005 * Math.max(first, last) + 5 && say("The peak comes around {peak}.", values),
      low.at(-1) <= first && first <= high.at(-1) && say("The interval allows for either a rise or a fall."),
    ];
  }

  function fillTable(name, heads, rows) {
    const row = (tag, texts) => {
      const line = document.createElement("tr");
      for (const text of texts) line.appendChild(document.createElement(tag)).textContent = text;
      return line;
    };
    part(name).tHead.replaceChildren(row("th", heads));
    part(name).tBodies[0].replaceChildren(...rows.map((texts) => row("td", texts)));
  }

  function describe() {
    const { years, ages } = town;
    write("name", town.name);
    write("code", say("IBGE code {code}", town));
    write("state", town.stateName);
    part("state").href = new URL(`../states/${town.state}.html`, book.staticUrl);
    write("summary", summary(town).filter(Boolean).join(" "));
    write("trend-key", say("Shaded: 80% interval"));
    write("pyramid-key", say("Outline: the {censusYear} census", town));
    for (const element of part("result").querySelectorAll("[data-needs-age]")) {
      element.hidden = !(ages.at(-1) >= Number(element.dataset.needsAge));
    }
    part("ages").hidden = part("csv-bands").hidden = !town.bands.length;
    const made = [
      say("Figures are for 1 July, by the blend."),
      town.asOf && say("It uses indicators up to {asOf}.", town),
      town.revision && say("It adds up to IBGE's {revision} revision.", town),
      `municipop ${town.version}.`,
    ];
    write("record", made.filter(Boolean).join(" "));
    Object.assign(part("slider"), { min: 0, max: years.length - 1 });

    const columns = [
      [say("People"), town.population],
      [say("Low"), town.low],
      [say("High"), town.high],
      [say("Households"), town.households],
      [say("Low"), town.households_low],
      [say("High"), town.households_high],
      [say("Dwellings"), town.dwellings],
    ].filter(([, series]) => series);
    const rows = years.map((year, k) => [year, ...columns.map(([, series]) => number(series[k]))]);
    fillTable("table", [say("Year"), ...columns.map(([head]) => head)], rows);
  }

  function setYear(position) {
    chosen = position;
    const year = town.years[chosen];
    const figure = (series) => (series ? number(series[chosen]) : "–");
    const interval = (low, high) =>
      `${say("80% interval:")}\n${say("{low} to {high}", { low: figure(low), high: figure(high) })}`;
    part("slider").value = chosen;
    part("slider").setAttribute("aria-valuetext", year);
    write("year", year);
    write("population", figure(town.population));
    write("interval", interval(town.low, town.high));
    write("households", figure(town.households));
    const size = town.households && say("{size} people in each", { size: number(town.household_size[chosen], 2) });
    write("size", size ? `${interval(town.households_low, town.households_high)}\n${size}` : say("not projected"));
    write("dwellings", figure(town.dwellings));
    write("dwellings-note", town.dwellings ? say("with holiday and empty homes") : say("not projected"));
    for (const [name, within] of Object.entries(town.ages.length ? AGE_GROUPS : {})) {
      const count = (cells) => sum(cells.filter((_, cell) => within(town.ages[cell % town.ages.length])));
      const share = (cells) => ({ share: percent(count(cells) / (sum(cells) || 1)) });
      const cells = town.cells[chosen];
      write(name, number(count(cells)));
      write(`${name}-share`, `${say("{share} of people", share(cells))}\n${say("Census: {share}", share(town.census))}`);
    }
    write("pyramid-title", say("People by age in {year}", { year }));
    write("bands-title", say("School ages and old age in {year}, with the 80% interval", { year }));
    const bands = town.bands.map((_, row) => [
      ageLabel(town.bands, row),
      ...[town.band_population, town.band_low, town.band_high].map((series) => number(series[chosen][row])),
      change(town.band_population[0][row], town.band_population[chosen][row]),
    ]);
    fillTable("bands", [say("Ages"), say("People"), say("Low"), say("High"), say("Since {censusYear}", town)], bands);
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
    write("message", code ? say("No municipality here has the code {code}.", { code }) : "");
  }

  // ---- The year

  function stop() {
    player = clearInterval(player);
    write("play", say("Play"));
  }

  function finish() {
    stop();
    remember();
  }

  part("play").addEventListener("click", () => {
    if (player) return finish();
    const last = town.years.length - 1;
    if (chosen === last) setYear(0);
    write("play", say("Pause"));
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
  part("csv-bands").addEventListener("click", () => window.municipopCsv.byBand(town));
  part("share").addEventListener("click", async () => {
    finish();
    try {
      await navigator.clipboard.writeText(location.href);
      write("shared", say("Link copied."));
    } catch {
      write("shared", say("Copy the link from the address bar."));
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
    onMessage: (text) => write("message", text && part("start").hidden ? `${text} ${coverage}` : text),
  });
  write("coverage", coverage);
  part("finder").hidden = false;
  new ResizeObserver(draw).observe(part("trend").parentElement);
  window.addEventListener("hashchange", follow);
  follow();
})();
