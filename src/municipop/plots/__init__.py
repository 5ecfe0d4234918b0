"""Figures, tables and numbers for the book's notebooks, in one style.

Outside a notebook they show nothing, so a chapter also runs as a plain script.
"""

from functools import partial
from importlib.util import find_spec

import pandas as pd

from municipop_press import display
from municipop_press.display import attach, figure, prose, table
from municipop_press.words import listing, number, percent
from municipop_tables.write import write_table

__all__ = ["attach", "download", "figure", "listing", "number", "percent", "prose", "table"]


def download(frame: pd.DataFrame, filename: str, text: str) -> None:
    """Offer a table as a file, under a link with this text.

    The file is written to ``downloads/`` by :func:`municipop.write_table`, with the index if that
    has a name.
    """
    rows = frame.reset_index() if any(frame.index.names) else frame
    display.download(partial(write_table, rows), filename, text)


if find_spec("matplotlib"):
    from municipop.plots.style import use_style

    use_style()
