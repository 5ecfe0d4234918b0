"""The last touches to what Sphinx wrote: lighter pages, the theme's words, a link to each twin."""

import html
import re
import shutil
from collections.abc import Sequence
from pathlib import Path

from municipop_press import catalogue, files
from municipop_press.edition import Edition

# MathJax comes in a dozen bundles, and the pages load one. The icons are in a font as well.
UNUSED = re.compile(
    r"\.(buildinfo|map)$|^_static/(mathjax/(mml|tex)-(?!chtml\.js)|scripts/fontawesome|locales/)"
    r"|^_static/webpack-macros"
)


def finish(
    built: Path, site: Path, edition: Edition, twins: Sequence[Edition], with_pdf: bool
) -> None:
    for name, path in files.under(built).items():
        if UNUSED.search(name):
            continue
        (site / name).parent.mkdir(parents=True, exist_ok=True)
        if name.endswith(".html") and not name.startswith(("_static/", "_downloads/")):
            page = _lighter(path.read_text(encoding="utf-8"), name)
            if not with_pdf:
                page = re.sub(r'(?s)<li><a href="[^"]*\.pdf" target.*?</li>', "", page, count=1)
            page = _in_language(_accessible(page), edition)
            (site / name).write_text(_with_twins(page, name, edition, twins), encoding="utf-8")
        else:
            shutil.copyfile(path, site / name)


def _lighter(page: str, name: str) -> str:
    unwanted = ["fontawesome"]
    unwanted += ["searchtools", "language_data", "searchindex"] * (name != "search.html")
    unwanted += ["tex-chtml"] * ('class="math' not in page)
    return re.sub(rf'<script[^>]* src="[^"]*\b({"|".join(unwanted)})\.js[^>]*></script>', "", page)


def _accessible(page: str) -> str:
    """A control's name is the text that it shows, and one that shows none needs a name."""
    # ARIA has retired this role, so the list of citations would seem empty.
    page = page.replace(' role="doc-biblioentry">', ' role="listitem">')
    page = page.replace('<summary aria-label="Toggle hidden content">', "<summary>")
    page = re.sub(r'(<button class="btn search-button-field[^>]*) aria-label="[^"]*"', r"\1", page)
    toggle = '><span class="toctree-toggle"'
    return page.replace(f"<summary{toggle}", f'<summary aria-label="Pages within"{toggle}')


def _in_language(page: str, edition: Edition) -> str:
    """The theme has no translation of these. They stand alone, outside the page's own text."""
    words = "|".join(map(re.escape, catalogue.THEME_WORDS))
    pattern = rf'((?:>|\b(?:title|aria-label|placeholder|data-[\w-]+)=")\s*)({words})(?=\s*[<"])'
    pieces = re.split(r'(?s)(<article class="bd-article">.*</article>)', page)
    pieces[::2] = [
        re.sub(pattern, lambda found: found[1] + html.escape(edition.say(found[2])), piece)
        for piece in pieces[::2]
    ]
    return "".join(pieces)


def _with_twins(page: str, name: str, edition: Edition, twins: Sequence[Edition]) -> str:
    top = "../" * f"{edition.folder}{name}".count("/")
    links = "".join(
        f'<a class="twin" href="{top}{twin.folder}{name}" hreflang="{twin.language}" '
        f'lang="{twin.language}">{catalogue.LANGUAGES[twin.language][0]}</a>'
        for twin in twins
    )
    start = '<div class="article-header-buttons">'
    return page.replace(start, start + links, 1)
