// The look-up's two charts, drawn at the size they are shown so that labels stay legible.
window.municipopCharts = (() => {
  "use strict";
  const { say, number } = book;
  const scale = (from, to, low, high) => (value) =>
    low + ((value - from) / (to - from || 1)) * (high - low);
  const ageLabel = (ages, row) =>
    row === ages.length - 1 ? `${ages[row]}+` : `${ages[row]}–${ages[row + 1] - 1}`;

  function add(parent, tag, attributes, text = "") {
    const element = document.createElementNS(parent.namespaceURI, tag);
    for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
    element.textContent = text;
    return parent.appendChild(element);
  }

  const label = (svg, x, y, text, anchor = "middle", style = "") =>
    add(svg, "text", { x, y, "text-anchor": anchor, class: style }, text);

  function ticks(low, high, most) {
    const rough = Math.max((high - low) / most, 1);
    const power = 10 ** Math.floor(Math.log10(rough));
    const step = [1, 2, 5, 10].find((each) => each * power >= rough) * power;
    const first = Math.ceil(low / step);
    return Array.from({ length: Math.floor(high / step) - first + 1 }, (_, k) => (first + k) * step);
  }

  // Returns the year that lies under a horizontal position.
  function trend(svg, { years, censusYear, population, low, high, counted }, chosen) {
    const { width, height } = svg.getBoundingClientRect();
    const values = [counted, ...population, ...low, ...high];
    const [least, most] = [Math.min(...values), Math.max(...values)];
    // At least a tenth of the population is in view, so that a flat path looks flat.
    const margin = Math.max(0.08 * (most - least), (0.1 * most - (most - least)) / 2, 1);
    const [bottom, top] = [Math.max(least - margin, 0), most + margin];
    const levels = ticks(bottom, top, 6);
    const [left, right] = [12 + 6.5 * number(levels.at(-1)).length, width - 14];
    const [from, to] = [censusYear - 1, years.at(-1)];
    const [x, y] = [scale(from, to, left, right), scale(bottom, top, height - 24, 10)];
    const points = (series) => series.map((value, k) => `${x(years[k])},${y(value)}`);

    svg.replaceChildren();
    for (const level of levels) {
      add(svg, "line", { x1: left, x2: right, y1: y(level), y2: y(level), class: "grid" });
      label(svg, left - 6, y(level) + 4, number(level), "end");
    }
    for (const year of ticks(from, to, 6)) label(svg, x(year), height - 6, year);
    add(svg, "polygon", { points: [...points(high), ...points(low).reverse()], class: "band" });
    add(svg, "polyline", { points: points(population), class: "path" });
    add(svg, "circle", { cx: x(censusYear), cy: y(counted), r: 4, class: "census" });
    const above = counted > population[0];
    label(svg, x(censusYear) - 4, y(counted) + (above ? -9 : 18), say("Census"), "start", "strong");
    const at = x(years[chosen]);
    add(svg, "line", { x1: at, x2: at, y1: 10, y2: height - 24, class: "cursor" });
    add(svg, "circle", { cx: at, cy: y(population[chosen]), r: 6, class: "dot" });
    return scale(left, right, from, to);
  }

  function pyramid(svg, { ages, cells, census }, chosen) {
    const { width, height } = svg.getBoundingClientRect();
    const most = Math.max(1, ...census, ...cells.flat()); // one scale for every year
    const [middle, gutter] = [width / 2, 22];
    const reach = scale(0, most, gutter, middle - 8);
    const y = scale(0, ages.length, height - 24, 22);
    const thickness = y(0) - y(1);

    svg.replaceChildren();
    ["male", "female"].forEach((sex, side) => {
      const x = (people) => middle + (side ? 1 : -1) * reach(people);
      const people = side ? say("Women") : say("Men");
      for (const tick of ticks(0, most, 3)) {
        add(svg, "line", { x1: x(tick), x2: x(tick), y1: y(ages.length), y2: y(0), class: "grid" });
        label(svg, x(tick), height - 6, tick < 10000 ? number(tick) : say("{thousands}k", { thousands: number(tick / 1000) }));
      }
      const outline = [`${x(0)},${y(0)}`];
      ages.forEach((_, row) => {
        const cell = side * ages.length + row;
        const count = cells[chosen][cell];
        const bar = add(svg, "rect", {
          x: Math.min(x(0), x(count)),
          y: y(row + 1) + 0.5,
          width: reach(count) - gutter,
          height: thickness - 1,
          class: sex,
        });
        const values = { people, ages: ageLabel(ages, row), count: number(count), census: number(census[cell]) };
        add(bar, "title", {}, say("{people} aged {ages}: {count} (census: {census})", values));
        outline.push(`${x(census[cell])},${y(row)}`, `${x(census[cell])},${y(row + 1)}`);
      });
      add(svg, "polyline", { points: [...outline, `${x(0)},${y(ages.length)}`], class: "census" });
      label(svg, x(0), 15, people, side ? "start" : "end", "strong");
    });
    ages.forEach((_, row) => {
      if ((ages.length - 1 - row) % 2 === 0) label(svg, middle, y(row + 0.5) + 4, ageLabel(ages, row));
    });
  }

  return { trend, pyramid, ageLabel };
})();
