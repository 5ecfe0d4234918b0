// What every page's scripts may use, and the filter of a long list.
window.book = (() => {
  const locale = document.documentElement.lang.replace("_", "-");
  return {
    locale,
    // Where attachments are served from, with its closing slash.
    staticUrl: new URL(".", document.currentScript.src).href,
    // The page's wording of an English text, with `values` put where it has {name}.
    say: (text, values = {}) =>
      (window.bookWords?.[text] ?? text).replace(/\{(\w+)\}/g, (whole, name) => values[name] ?? whole),
    number: (x, decimals = 0) =>
      x
        .toLocaleString(locale, { minimumFractionDigits: decimals, maximumFractionDigits: decimals })
        .replace(/^-(?=.*[1-9])/, "−")
        .replace("-", ""),
  };
})();

// Only the browser knows where the site is. It tells the line that installs the package, and the
// first cell of each notebook that is downloaded.
document.addEventListener("DOMContentLoaded", () => {
  const site = new URL("..", book.staticUrl).href;
  for (const line of document.querySelectorAll(".install pre")) {
    line.textContent = line.textContent.replace(/"\.\/((\w+)-.*\.whl)(\[\w+\])"/, (_, file, name, extra) => `"${name}${extra} @ ${site}${file}"`);
  }
  for (const link of site.startsWith("http") ? document.querySelectorAll('a[href$=".ipynb"]') : []) {
    if (!link.href.startsWith(site)) continue;
    link.addEventListener("click", async (event) => {
      event.preventDefault();
      const reply = await fetch(link.href);
      if (!reply.ok) return location.assign(link.href);
      const notebook = (await reply.text()).replace('site, wheel = \\"\\"', () => `site, wheel = \\"${site}\\"`);
      const href = URL.createObjectURL(new Blob([notebook], { type: "application/x-ipynb+json" }));
      Object.assign(document.createElement("a"), { href, download: link.href.split("/").pop() }).click();
    });
  }
});

// The button that copies code knows only a few languages.
if (typeof messages === "object" && messages.en) {
  Object.assign(messages.en, { copy: book.say("Copy"), copy_success: book.say("Copied") });
}

// A page opened from a folder may not read others, so its search cannot quote them.
if (location.protocol === "file:") DOCUMENTATION_OPTIONS.SHOW_SEARCH_SUMMARY = false;

(() => {
  const bare = (text) => text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();
  let sought = ""; // by the site's search, which clears this once the page has loaded
  try {
    sought = localStorage.getItem("sphinx_highlight_terms") ?? "";
  } catch {}

  function addFilter(list) {
    const rows = [...list.querySelectorAll("tbody tr")].map((row) => [row, bare(row.textContent)]);
    const box = Object.assign(document.createElement("input"), { type: "search" });
    box.placeholder = box.ariaLabel = book.say("Filter this list");
    const matching = (text) => rows.filter(([, own]) => bare(text).split(/\s+/).every((word) => own.includes(word)));
    const filter = () => {
      const shown = new Set(matching(box.value));
      rows.forEach((entry) => (entry[0].hidden = !shown.has(entry)));
    };
    box.addEventListener("input", filter);
    list.prepend(box);
    const inTitle = bare(document.title).includes(bare(sought));
    if (sought && !inTitle && matching(sought).length) {
      box.value = sought;
      filter();
      window.addEventListener("load", () => list.scrollIntoView({ block: "center" }));
    }
  }

  document.addEventListener("DOMContentLoaded", () => document.querySelectorAll(".searchable").forEach(addFilter));
})();
