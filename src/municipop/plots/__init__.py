"""Figures, tables and numbers for the book's notebooks, in one style.

Outside a notebook they show nothing, so a chapter also runs as a plain script.
"""

import sys
from contextlib import AbstractContextManager
from functools import cache, partial
from importlib import import_module
from importlib.util import find_spec
from typing import TYPE_CHECKING

import pandas as pd

from municipop.plots.style import (
    BLUE,
    COLOURS,
    GREEN,
    GREY,
    INK,
    ORANGE,
    PURPLE,
    RED,
    SKY,
    THOUSANDS,
    WIDTH,
    use_style,
)
from municipop_press import display
from municipop_press.display import attach, figure, prose, table
from municipop_press.words import listing, number, percent
from municipop_tables import journal
from municipop_tables.write import write_table

__all__ = [
    "BLUE",
    "COLOURS",
    "GREEN",
    "GREY",
    "INK",
    "ORANGE",
    "PURPLE",
    "RED",
    "SKY",
    "THOUSANDS",
    "WIDTH",
    "attach",
    "choropleth",
    "download",
    "figure",
    "listing",
    "messages",
    "number",
    "percent",
    "prose",
    "pyramid",
    "table",
]


def messages() -> AbstractContextManager[journal.Journal]:
    """Collect what the package says inside a ``with`` block, instead of printing it.

    The block's value has the lists ``notes`` and ``warnings``, for :func:`prose` to show.
    """
    return journal.keep(quiet=True)


def download(frame: pd.DataFrame, filename: str, text: str) -> None:
    """Offer a table as a file, under a link with this text.

    The file is written to ``downloads/`` by :func:`municipop.write_table`, with the index if that
    has a name.
    """
    rows = frame.reset_index() if any(frame.index.names) else frame
    display.download(partial(write_table, rows), filename, text)


# matplotlib waits until it is needed: `reproduce` runs the chapters without it.
if TYPE_CHECKING:
    from municipop.plots.maps import choropleth
    from municipop.plots.pyramids import pyramid
else:
    _DRAWINGS = {"choropleth": "municipop.plots.maps", "pyramid": "municipop.plots.pyramids"}
    _style_once = cache(use_style)
    if {"IPython", "matplotlib"} & set(sys.modules) and find_spec("matplotlib"):
        _style_once()

    def __getattr__(name: str) -> object:
        if name not in _DRAWINGS:
            raise AttributeError(f"module 'municipop.plots' has no attribute {name!r}")
        _style_once()
        return getattr(import_module(_DRAWINGS[name]), name)

    def __dir__() -> list[str]:
        return list(__all__)
