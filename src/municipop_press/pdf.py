"""The PDF: the built HTML pages, set by Typst. Pandoc translates the formulas."""

import re
import subprocess
from collections.abc import Iterable, Mapping
from datetime import UTC, datetime, time
from importlib.resources import files
from pathlib import Path

import pypandoc
import typst
from bs4 import BeautifulSoup, Tag

from municipop_press import markup
from municipop_press.catalogue import LANGUAGES
from municipop_press.contents import Contents, Page
from municipop_press.edition import Edition
from municipop_press.errors import PressError
from municipop_press.markup import array, escape, string
from municipop_press.site import read_config, terms

NOT_IN_PRINT = (
    "script, style, link, noscript, template, button, .headerlink, .viewcode-link, .html-only, "
    ".tag_html-only, .handouts, .toctree-wrapper, details.hide, .citation > .label, .backrefs, "
    ".colon, hr"
)
COPY_FIGURE_SCALE = 0.8


def typeset(html: Path, contents: Contents, edition: Edition, pdf: Path) -> None:
    config = read_config(edition)
    articles = {page.name: _article(html, page, edition) for page in contents.pages()}
    anchors, formulas = _anchors(articles), _formulas(articles)

    def written(page: Page) -> str:
        article = articles[page.name]
        notes = {str(note["id"]): note.extract() for note in article.select("aside.footnote")}
        scale = COPY_FIGURE_SCALE if page.copy else 1
        body = markup.Writer(page.name, edition.say, anchors, formulas, notes, scale).children(
            article
        )
        return f"#compact[{body}]" if page.copy else body

    cover = {
        "title": string(config["title"].replace("'", "’")),
        "subtitle": string(edition.subtitle),
        "author": string("" if edition.report else config.get("author", "")),
        "stamp": array(map(string, edition.stamp())),
        "terms": string("" if edition.report else terms(edition)),
        "contents": "none" if edition.report else string(edition.say("Contents")),
        "locale": array(map(string, LANGUAGES[edition.language][1].split("_"))),
    }
    source = [
        (edition.root / "book" / "pdf" / "book.typ").read_text(encoding="utf-8"),
        f"#show: book.with({', '.join(f'{name}: {value}' for name, value in cover.items())})",
        f"#chapter-break\n{written(contents.front)}",
    ]
    for part in contents.parts:
        for place, page in enumerate(part.pages()):
            kicker = "" if place else f"#heading(level: 1)[{escape(part.caption)}]\n"
            source.append(f"#chapter-break\n{kicker}{written(page)}")
    _compile("\n".join(source), html, pdf, edition)


def _article(html: Path, page: Page, edition: Edition) -> Tag:
    """What is printed of a page."""
    text = (html / f"{page.name}.html").read_text(encoding="utf-8")
    text = text[text.index('<article class="bd-article"') : text.rindex("</article>")]
    article = BeautifulSoup(text, "html.parser")
    code = ", .cell_input" if page.copy or edition.report else ""
    for element in article.select(NOT_IN_PRINT + code):
        element.extract()
    # Paper cannot fold a solution away, so solutions follow the last exercise.
    for solution in article.select("div.solution"):
        if later := solution.find_next_siblings("div", class_=["exercise", "solution"]):
            later[-1].insert_after(solution)
    # An anchor before a heading could be left behind on the previous page.
    for heading in article.select("section > :is(h1, h2, h3, h4, h5, h6)"):
        holders = [heading.parent, *heading.find_previous_siblings("span")]
        names = [holder.attrs.pop("id") for holder in holders if holder and holder.get("id")]
        for name in names + [""] * (heading.name == "h1"):
            heading.append(article.new_tag("span", id=str(name)))
            heading.insert_after(heading.contents[-1])
    return article


def _anchors(articles: Mapping[str, Tag]) -> dict[tuple[str, str], str]:
    """A label for each place that is printed and that some link points to."""
    places = {(name, str(tag["id"])) for name, page in articles.items() for tag in page(id=True)}
    linked = {
        markup.target(name, link)
        for name, page in articles.items()
        for link in page("a", href=True)
        if "footnote" not in " ".join(markup.classes(link)) and link.get("role") != "doc-backlink"
    }
    return {place: f"a{number}" for number, place in enumerate(sorted(places & linked))}


def _formulas(articles: Mapping[str, Tag]) -> dict[tuple[str, bool], str]:
    """Every formula in Typst's notation, from one call of Pandoc."""
    where = {
        (markup.tex(tag), tag.name == "div"): name
        for name, page in articles.items()
        for tag in page(class_="math")
    }
    converted = _pandoc(where) if where else []
    for (formula, _), name, result in zip(where, where.values(), converted, strict=True):
        if not result.startswith("$"):
            raise PressError(
                f"{name}: the PDF cannot set the formula {formula}\n"
                r"Write it in plain LaTeX, without \rm, \tag or \prescript."
            )
    return dict(zip(where, converted, strict=True))


def _pandoc(formulas: Iterable[tuple[str, bool]]) -> list[str]:
    soup = BeautifulSoup("", "html.parser")
    for formula, displayed in formulas:
        script = soup.new_tag("script", type="math/tex" + "; mode=display" * displayed)
        # Pandoc would put a space after the comma of 0{,}75.
        script.string = re.sub(
            r"(?<![_^])\d[\d.]*(\{,\}\d+)+",
            lambda x: rf"\text{{{x[0].replace('{,}', ',')}}}",
            formula,
        )
        soup.append(soup.new_tag("p"))
        soup.contents[-1].extend(["NEXTFORMULA", script])  # type: ignore[attr-defined]
    command = [pypandoc.get_pandoc_path(), "--from=html", "--to=typst", "--wrap=none", "--quiet"]
    result = subprocess.run(
        command, input=str(soup), capture_output=True, encoding="utf-8", check=True
    )
    return [
        re.sub(r"\s*\n\s*", " ", text.strip()) for text in result.stdout.split("NEXTFORMULA")[1:]
    ]


def _compile(source: str, html: Path, pdf: Path, edition: Edition) -> None:
    """With bundled fonts alone and a fixed time, the same book gives the same bytes."""
    main = html / "book.typ"
    main.write_text(source, encoding="utf-8")
    try:
        typst.compile(
            str(main),
            output=str(pdf),
            root=str(html),
            font_paths=[str(files("matplotlib") / "mpl-data" / "fonts" / "ttf")],
            ignore_system_fonts=not edition.report,  # a user's names may be in any script
            timestamp=datetime.combine(edition.built, time(), UTC),
        )
    except typst.TypstError as error:
        detail = getattr(error, "diagnostic", "") or error
        raise PressError(f"Typst could not set the PDF. Its source is {main}.\n{detail}") from None
    main.unlink()
