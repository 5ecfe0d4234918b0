"""The book's pages, in the order of ``_toc.yml``."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import yaml

from municipop_press.edition import Edition
from municipop_press.errors import PressError

FRONT = "index"
BACK_MATTER = ("colophon", "bibliography")


@dataclass(frozen=True)
class Page:
    name: str  # its path in the site, without .html
    source: Path  # a notebook's script, or Markdown
    copy: str | None = None  # its key, if it is made from the template
    sections: tuple["Page", ...] = ()

    @property
    def is_notebook(self) -> bool:
        return self.source.suffix == ".py"

    @property
    def slug(self) -> str:
        return self.copy or self.source.stem


@dataclass(frozen=True)
class Part:
    caption: str
    chapters: tuple[Page, ...]
    numbered: int = 0

    def pages(self) -> Iterator[Page]:
        for chapter in self.chapters:
            yield from (chapter, *chapter.sections)


@dataclass(frozen=True)
class Contents:
    front: Page
    parts: list[Part] = field(default_factory=list)
    whole: bool = True  # if not, a link to a page that is left out becomes plain text

    def pages(self) -> list[Page]:
        return [self.front, *(page for part in self.parts for page in part.pages())]

    def as_toc(self) -> dict[str, Any]:
        def entry(page: Page) -> dict[str, Any]:
            sections = [entry(section) for section in page.sections]
            return {"file": page.name} | ({"sections": sections} if sections else {})

        parts = [
            {"caption": part.caption, "chapters": [entry(page) for page in part.chapters]}
            | ({"numbered": part.numbered} if part.numbered else {})
            for part in self.parts
        ]
        return {"format": "jb-book", "root": FRONT} | ({"parts": parts} if parts else {})

    def check(self) -> None:
        for page in self.pages():
            if not page.source.is_file():
                raise PressError(f"{page.source} is missing. Restore it, or edit _toc.yml.")


def contents_of(edition: Edition) -> Contents:
    """The book, or the report with the pages that say how it was made."""
    book = _book(edition)
    if not edition.report:
        return book
    closing = tuple(page for page in book.pages() if page.slug in BACK_MATTER)
    front = Page(FRONT, _source(edition.root, f"notebooks/{edition.report}"))
    return Contents(
        front, [Part(edition.say("Reference"), closing)] if closing else [], whole=False
    )


def _book(edition: Edition) -> Contents:
    toc = yaml.safe_load((edition.root / "_toc.yml").read_text(encoding="utf-8"))
    template = _source(edition.root, f"notebooks/{edition.template}")

    def pages(entries: list[dict[str, Any]]) -> Iterator[Page]:
        for entry in entries:
            if "glob" in entry:
                for key in edition.copies:
                    yield Page(entry["glob"].replace("*", key), template, key)
            else:
                name, sections = entry["file"], tuple(pages(entry.get("sections", [])))
                yield Page(name, _source(edition.root, name), sections=sections)

    parts = [
        Part(edition.say(x["caption"]), tuple(pages(x["chapters"])), x.get("numbered", 0))
        for x in toc.get("parts", [])
    ]
    return Contents(Page(FRONT, _source(edition.root, toc["root"])), parts)


def _source(root: Path, name: str) -> Path:
    return root / (f"{name}.py" if name.startswith("notebooks/") else f"{name}.md")


def excerpt(edition: Edition, sources: Sequence[Path]) -> Contents:
    """The pages made from a few files, listed in the contents or not, behind a bare front page."""
    book, pages = _book(edition), []
    listed = [replace(page, sections=()) for page in book.pages()[1:]]
    for source in sources:
        folder = "notebooks" if source.suffix == ".py" else "book"
        known = [page for page in listed if page.source == source]
        pages += known or [Page(f"{folder}/{source.stem}", source)]
    pages += [page for page in listed if page.slug == "bibliography" and page not in pages]
    bare = {page.name for part in book.parts if not part.numbered for page in part.pages()}
    parts = [
        Part("Chapters", tuple(page for page in pages if page.name not in bare), 2),
        Part("Other pages", tuple(page for page in pages if page.name in bare)),
    ]
    front = Page(FRONT, edition.root / "book" / "preview.md")
    return Contents(front, [part for part in parts if part.chapters], whole=False)
