// The look-up's search box: matching names as people type them, and the list of suggestions.
"use strict";
window.municipopSearch = (places, input, list, { onPick, onMessage }) => {
  const SHOWN = 8;
  const words = (text) =>
    text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase().match(/[\p{L}\p{N}]+/gu) ?? [];

  const entries = places.map((place) => ({
    place,
    joined: words(place.name).join(""), // so that d'Oeste, d Oeste and doeste are one name
    words: words(`${place.name} ${place.other} ${place.state} ${place.code}`),
    stateWords: words(place.stateName),
  }));

  function edits(a, b) {
    let row = Array.from({ length: b.length + 1 }, (_, j) => j);
    for (let i = 0; i < a.length; i++) {
      const next = [i + 1];
      for (let j = 0; j < b.length; j++) {
        next.push(Math.min(next[j] + 1, row[j + 1] + 1, row[j] + (a[i] !== b[j])));
      }
      row = next;
    }
    return row[b.length];
  }

  // Lower is better; Infinity is no match.
  function closeness(entry, typed, joined) {
    const begin = (known) => typed.every((word) => known.some((each) => each.startsWith(word)));
    if ([entry.joined, entry.joined + entry.place.state.toLowerCase()].includes(joined)) return 0;
    if (entry.joined.startsWith(joined)) return 1;
    if (begin(entry.words)) return 2;
    if (begin([...entry.words, ...entry.stateWords])) return 3;
    return entry.joined.includes(joined) ? 4 : Infinity;
  }

  function misspelling(entry, joined) {
    const allowed = joined.length < 4 ? 0 : joined.length < 6 ? 1 : 2;
    if (Math.abs(entry.joined.length - joined.length) > allowed) return Infinity;
    const count = edits(entry.joined, joined);
    return count <= allowed ? count : Infinity;
  }

  const ranked = (score) =>
    entries
      .map((entry) => ({ place: entry.place, score: score(entry) }))
      .filter((match) => match.score < Infinity)
      .sort((a, b) => a.score - b.score || b.place.size - a.place.size)
      .map((match) => match.place);

  let [offered, active] = [[], 0];

  function activate(position) {
    active = (position + offered.length) % offered.length;
    [...list.children].forEach((item, row) => item.setAttribute("aria-selected", row === active));
    input.setAttribute("aria-activedescendant", list.children[active].id);
    list.children[active].scrollIntoView({ block: "nearest" });
  }

  function offer(found) {
    offered = found;
    list.replaceChildren(
      ...offered.map((place, row) => {
        const [item, detail] = ["li", "small"].map((tag) => document.createElement(tag));
        item.id = `${list.id}-${row}`;
        item.setAttribute("role", "option");
        detail.textContent = place.stateName;
        item.append(place.other ? `${place.name} (${place.other})` : place.name, " ", detail);
        item.addEventListener("click", () => pick(place));
        return item;
      }),
    );
    list.hidden = !offered.length;
    input.setAttribute("aria-expanded", !list.hidden);
    input.removeAttribute("aria-activedescendant");
    if (offered.length) activate(0);
  }

  function search() {
    const typed = words(input.value);
    const joined = typed.join("");
    onMessage("");
    if (!joined) return offer([]);
    let found = ranked((entry) => closeness(entry, typed, joined));
    if (!found.length) found = ranked((entry) => misspelling(entry, joined));
    if (!found.length) onMessage(book.say("No municipality here matches “{typed}”.", { typed: input.value.trim() }));
    offer(found.slice(0, SHOWN));
  }

  function pick(place) {
    offer([]);
    onPick(place);
  }

  input.addEventListener("input", search);
  input.addEventListener("focus", () => input.select());
  input.addEventListener("blur", () => offer([]));
  list.addEventListener("mousedown", (event) => event.preventDefault()); // keeps the focus
  input.addEventListener("keydown", (event) => {
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (event.key === "Escape") offer([]);
    else if (event.isComposing || (!step && event.key !== "Enter")) return;
    else if (!offered.length) search();
    else if (step) activate(active + step);
    else pick(offered[active]);
    event.preventDefault();
  });
};
