// The live clock. Python supplies the 1st of each month (live_clock_data.js); here we fill in the
// seconds, as methods.clock.within_month does.
(() => {
  "use strict";
  const data = window.municipopClock;
  const part = (name) => document.getElementById(`clock-${name}`);
  if (!data) {
    part("message").textContent = book.say("The clock's data did not load. Build the book to make it.");
    return;
  }

  const [SECOND, HOUR, DAY] = [1000, 3600000, 86400000];
  const [firstYear, lastYear] = data.window;
  // Times are Brasília's wall clock, held as if they were UTC, so the reader's zone never enters.
  const now = () => Date.now() - 3 * HOUR;
  const monthStart = (month) => Date.UTC(firstYear, 6 + month);
  const [start, end] = [monthStart(0), Date.UTC(lastYear, 6)];
  const iso = (time) => new Date(time).toISOString().slice(0, 19);
  const whole = (value) => book.number(Math.round(value));
  const signed = (value) => (value > 0 ? "+" : value < 0 ? "−" : "") + whole(Math.abs(value));
  const locale = book.locale === "en" ? "en-GB" : book.locale; // the day before the month
  const calendar = new Intl.DateTimeFormat(locale, { dateStyle: "long", timeZone: "UTC" });

  const fit = { revision: data.revision, first: firstYear, last: lastYear };
  const outside = book.say(
    "That instant is outside the fit, which runs from 1 July {first} to the start of 1 July {last}. Choose one inside it.",
    fit,
  );

  function reading(place, time) {
    const date = new Date(time);
    const months = 12 * (date.getUTCFullYear() - firstYear) + date.getUTCMonth() - 6;
    const month = Math.min(months, place.months.length - 2); // the last instant ends a month
    const length = monthStart(month + 1) - monthStart(month);
    const growth = place.months[month + 1] / place.months[month];
    const people = place.months[month] * growth ** ((time - monthStart(month)) / length);
    return { people, perSecond: (people * Math.log(growth) * SECOND) / length };
  }

  function duration(seconds) {
    if (seconds < 120) return book.say("{count} seconds", { count: book.number(seconds, 1) });
    if (seconds < 7200) return book.say("{count} minutes", { count: book.number(seconds / 60, 1) });
    if (seconds < 172800) return book.say("{count} hours", { count: book.number(seconds / 3600, 1) });
    return book.say("{count} days", { count: whole(seconds / 86400) });
  }

  const [brazil, ...states] = data.places;
  states.sort((one, other) => one.name.localeCompare(other.name, "pt"));
  data.places = [{ ...brazil, name: book.say("Brazil") }, ...states];

  const linked = () => data.places.find((each) => `#${each.state}` === location.hash);
  let place = linked() ?? data.places[0];
  let stoppedAt = null;

  const buttons = data.places.map((each) => {
    const button = document.createElement("button");
    button.append(each.name, " ", document.createElement("b"));
    button.addEventListener("click", () => {
      choose(each);
      part("face").scrollIntoView({ block: "center" });
      part("state").focus({ preventScroll: true });
    });
    part("places").append(button);
    part("state").add(new Option(each.name, each.state));
    return button;
  });

  function write(element, text) {
    if (element.textContent !== text) element.textContent = text;
  }

  function draw() {
    const time = stoppedAt ?? now();
    const inside = start <= time && time <= end;
    write(part("place"), place.name);
    const moment = { time: iso(time).slice(11), date: calendar.format(time) };
    write(part("time"), book.say("{time} on {date}, Brasília time", moment));
    write(part("toggle"), stoppedAt === null ? book.say("Pause") : book.say("Back to now"));
    write(part("message"), inside ? "" : outside);
    part("state").value = place.state;
    part("facts").hidden = part("track").hidden = !inside;
    data.places.forEach((each, row) => {
      buttons[row].setAttribute("aria-pressed", each === place);
      write(buttons[row].lastChild, inside ? whole(reading(each, time).people) : "–");
    });
    if (!inside) return write(part("count"), "–");

    const { people, perSecond } = reading(place, time);
    const since = (from) => signed(Math.round(people) - Math.round(reading(place, from).people));
    const newYear = Date.UTC(new Date(time).getUTCFullYear());
    write(part("count"), whole(people));
    write(part("direction"), perSecond < 0 ? book.say("One person fewer every") : book.say("One person more every"));
    write(part("pace"), perSecond ? duration(1 / Math.abs(perSecond)) : "–");
    write(part("today"), since(time - (time % DAY)));
    write(part("year"), newYear < start ? "–" : since(newYear));
    // The count is rounded, so it turns over at each half.
    part("track").firstElementChild.style.width = `${100 * ((people + 0.5) % 1)}%`;
  }

  function choose(chosen) {
    place = chosen;
    history.replaceState(null, "", `#${place.state}`);
    draw();
  }

  part("state").addEventListener("change", (event) => choose(data.places[event.target.selectedIndex]));
  part("instant").addEventListener("input", (event) => {
    const time = Date.parse(`${event.target.value}Z`);
    stoppedAt = Number.isNaN(time) || !event.target.value ? null : time;
    draw();
  });
  part("toggle").addEventListener("click", () => {
    stoppedAt = stoppedAt === null ? Math.floor(now() / SECOND) * SECOND : null;
    part("instant").value = stoppedAt === null ? "" : iso(stoppedAt);
    draw();
  });
  window.addEventListener("hashchange", () => linked() && choose(linked()));

  Object.assign(part("instant"), { min: iso(start), max: iso(end) });
  part("source").textContent = book.say("From IBGE's {revision} revision.", fit);
  part("places").hidden = part("state").parentElement.hidden = data.places.length === 1;
  part("body").hidden = false;
  draw();
  const calm = matchMedia("(prefers-reduced-motion: reduce)").matches;
  setInterval(() => stoppedAt === null && draw(), calm ? SECOND : 100);
})();
