"""All that the press is told about one build."""

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from functools import cached_property
from pathlib import Path
from typing import Any

from municipop_press.catalogue import ENGLISH, Catalogue


@dataclass(frozen=True)
class Shortage:
    """Some of the source files that notebooks read are absent."""

    total: bool  # all are
    error: str  # the name of the exception that a notebook then raises
    cure: str  # a sentence of Markdown


@dataclass(frozen=True)
class Edition:
    root: Path  # holds _config.yml, _toc.yml, book/ and notebooks/
    version: str
    built: date
    dated: bool = False  # if not, a book in which nothing has changed keeps its earlier date
    basis: Sequence[str] = ()  # a few words on each thing that the results rest on
    key: str = ""  # changes whenever the same notebook and parameters could give other results
    environment: Mapping[str, str] = field(default_factory=dict)  # added for the kernels
    shortage: Shortage | None = None

    # A `glob` in _toc.yml stands for a page for each copy, made from notebooks/TEMPLATE.py.
    template: str = ""  # also the parameter that takes a copy's key, and the start of its label
    copies: Sequence[str] = ()
    titles: Mapping[str, str] = field(default_factory=dict)  # of all that could have been made

    # By a notebook's name. It takes the parameters that it declares; a file is given as a Path.
    parameters: Mapping[str, Mapping[str, Any]] = field(default_factory=dict)
    notes: Mapping[str, str] = field(default_factory=dict)  # Markdown, for the top of its page
    # A line of a Markdown page that holds only {{ name }} gives way to the block of that name.
    blocks: Mapping[str, Callable[[], str]] = field(default_factory=dict)

    report: str | None = None  # a notebook to publish alone, in place of the book
    title: str | None = None  # in place of that in _config.yml
    subtitle: str = ""
    pdf: str = "book.pdf"

    language: str = ENGLISH  # the texts above are already in it
    packages: Sequence[Path] = ()  # folders of the code whose texts the pages show
    names: Collection[str] = ()  # of places, which need no translation
    users_names: Collection[str] = ()  # from a user's files, which might be taken for words

    @cached_property
    def catalogue(self) -> Catalogue:
        return Catalogue(self.root, self.language)

    @property
    def say(self) -> Callable[..., str]:
        return self.catalogue.say

    @property
    def folder(self) -> str:
        """Within the site."""
        return "" if self.language == ENGLISH else f"{self.language}/"

    @property
    def pdf_name(self) -> str:
        return self.pdf.replace(".pdf", f"-{self.language}.pdf") if self.folder else self.pdf

    def stamp(self) -> list[str]:
        """What every page shows."""
        version = self.say("Version {number}", number=self.version)
        return [version, self.say("built {date}", date=self.built.isoformat()), *self.basis]
