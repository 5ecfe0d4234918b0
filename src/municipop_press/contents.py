"""The book's pages, in the order of ``_toc.yml``."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import yaml

from municipop.data import bundled
from municipop.errors import InputError

FRONT = "index"
BACK_MATTER = ("colophon", "bibliography")


@dataclass(frozen=True)
class Page:
    name: str  # its path in the site, without .html
    source: Path  # a notebook's script, or Markdown
    state: str | None = None
    sections: tuple["Page", ...] = ()

    @property
    def is_notebook(self) -> bool:
        return self.source.suffix == ".py"

    @property
    def slug(self) -> str:
        return self.state or self.source.stem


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
    root: Path  # the folder of _config.yml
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
                raise InputError(f"{page.source} is missing. Restore it, or edit _toc.yml.")


def read_contents(root: Path, states: Sequence[str]) -> Contents:
    """The whole book, with a page for each of these states."""
    toc = yaml.safe_load((root / "_toc.yml").read_text(encoding="utf-8"))
    by_name = bundled.by_name(states)

    def pages(entries: list[dict[str, Any]]) -> Iterator[Page]:
        for entry in entries:
            if "glob" in entry:
                yield from (state_page(root, state) for state in by_name)
            else:
                name, sections = entry["file"], tuple(pages(entry.get("sections", [])))
                yield Page(name, _source(root, name), sections=sections)

    parts = [
        Part(part["caption"], tuple(pages(part["chapters"])), part.get("numbered", 0))
        for part in toc.get("parts", [])
    ]
    return Contents(root, Page(FRONT, _source(root, toc["root"])), parts)


def _source(root: Path, name: str) -> Path:
    return root / (f"{name}.py" if name.startswith("notebooks/") else f"{name}.md")


def state_page(root: Path, state: str) -> Page:
    return Page(f"states/{state}", root / "notebooks" / "state.py", state)


def report_contents(root: Path) -> Contents:
    """The report on a user's own areas, with the pages that say how it was made."""
    closing = [page for page in read_contents(root, []).pages() if page.slug in BACK_MATTER]
    front = Page(FRONT, root / "notebooks" / "report.py")
    return Contents(root, front, [Part("Reference", tuple(closing))] if closing else [], False)


def excerpt(root: Path, pages: Sequence[Page]) -> Contents:
    """A few pages, behind a bare front page."""
    book = read_contents(root, [])
    numbered = {page.name for part in book.parts if part.numbered for page in part.pages()}
    extra = [page for page in book.pages() if page.slug == "bibliography" and page not in pages]
    chapters = tuple(page for page in pages if page.name in numbered)
    others = tuple(page for page in (*pages, *extra) if page.name not in numbered)
    parts = [Part("Chapters", chapters, 2), Part("Other pages", others)]
    front = Page(FRONT, root / "book" / "preview.md")
    return replace(book, front=front, parts=[part for part in parts if part.chapters], whole=False)
