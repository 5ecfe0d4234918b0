"""All that the press is told about one build."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from pathlib import Path
from typing import Any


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

    def stamp(self) -> list[str]:
        """What every page shows."""
        return [f"Version {self.version}", f"built {self.built.isoformat()}", *self.basis]
