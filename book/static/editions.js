// The switcher between editions. It sleeps until municipop_press.editions puts above it this copy's
// name, and the folder of its language, such as "pt/".
(() => {
  const [current, language] = window.municipopEdition ?? [];
  if (!current) return;
  const home = new URL(language ? "../.." : "..", document.currentScript.src);
  const { say } = window.book;
  const page = location.pathname.slice(home.pathname.length) || "index.html";

  // The same page in another edition, or its front page if it has no such page.
  function addressIn(edition) {
    const front = (edition.pages.includes(`${language}index.html`) ? language : "") + "index.html";
    const there = edition.pages.includes(page) ? page + location.search + location.hash : front;
    return new URL(`../${edition.name}/${there}`, home).href;
  }

  function addMenu(editions) {
    const menu = document.createElement("select");
    menu.setAttribute("aria-label", say("Edition"));
    editions.forEach((edition, place) => {
      const shown = edition.name === current;
      const option = new Option(place ? edition.name : say("{name} (latest)", edition), edition.name, shown, shown);
      option.title = edition.about;
      menu.add(option);
    });
    menu.addEventListener("change", () => location.assign(addressIn(editions[menu.selectedIndex])));
    window.addEventListener("pageshow", () => (menu.value = current));
    document.querySelector(".edition").append(menu);
  }

  function pointToLatest(latest) {
    const notice = Object.assign(document.createElement("p"), { className: "older-edition" });
    const link = Object.assign(document.createElement("a"), { href: addressIn(latest) });
    link.textContent = latest.name;
    notice.append(say("You are reading edition {current}. The latest is", { current }), " ", link, ".");
    document.querySelector(".bd-article").prepend(notice);
  }

  // A script, not JSON, so that a site opened from a folder can load it too.
  document.addEventListener("DOMContentLoaded", () => {
    const listing = document.createElement("script");
    listing.src = new URL("../editions.js", home);
    listing.onload = () => {
      const editions = window.municipopEditions;
      addMenu(editions);
      if (editions[0].name !== current) pointToLatest(editions[0]);
    };
    document.head.append(listing);
  });
})();
