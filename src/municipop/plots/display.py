"""Showing computed prose, figures and tables in a notebook.

Each output reads well in Jupyter as it is. The name and caption also travel in the output's
metadata, from which the book's build makes a numbered figure or table. Files for the reader go
to ``downloads/`` and ``attachments/`` in the working folder, where the build collects them.
"""

import base64
import html
import inspect
import io
import re
from collections.abc import Mapping
from pathlib import Path

import matplotlib.pyplot as plt
import pandas as pd
from IPython.display import display
from matplotlib.figure import Figure
from PIL import Image

from municipop.errors import InputError
from municipop.plots.myst import for_jupyter, plain
from municipop.plots.style import use_style
from municipop_tables.files import atomically

__all__ = ["attach", "download", "figure", "plain", "prose", "table"]

DOTS_PER_INCH = 170

use_style()


def prose(markdown: str) -> None:
    """Show MyST Markdown whose numbers were computed."""
    myst = inspect.cleandoc(markdown)
    display({"text/markdown": for_jupyter(myst)}, metadata={"book": {"prose": myst}}, raw=True)


def figure(drawing: Figure, name: str, caption: str) -> None:
    """Show a figure. ``name`` is its label for ``{numref}``; the caption is plain text."""
    image = _png(drawing)
    plt.close(drawing)
    width = round(drawing.get_figwidth() * 100)
    display(
        {"image/png": base64.b64encode(image).decode(), "text/plain": caption},
        metadata={"image/png": {"width": width}, "book": {"figure": name, "caption": caption}},
        raw=True,
    )
    display({"text/markdown": f"*{plain(caption)}*"}, metadata={"book": {"omit": True}}, raw=True)


def table(
    frame: pd.DataFrame, name: str, caption: str, formats: Mapping[str, str] | str = ",.0f"
) -> None:
    """Show a table; its index is shown only if it has a name.

    ``formats`` is a format specification for all numbers, or one for each column that needs
    other than whole numbers with thousands separators. A column named Year is left bare.
    """
    if any(frame.index.names):
        frame = frame.reset_index()
    head, columns = [], []
    for label, column in frame.items():
        numeric = pd.api.types.is_numeric_dtype(column) and not pd.api.types.is_bool_dtype(column)
        default = formats if isinstance(formats, str) else formats.get(str(label), ",.0f")
        spec = ".0f" if str(label).lower() == "year" else default
        align = f' style="text-align: {"right" if numeric else "left"}"'
        head.append(f"<th{align}>{html.escape(str(label))}</th>")
        columns.append(
            [f"<td{align}>{_cell(value, spec if numeric else '')}</td>" for value in column]
        )
    rows = "\n".join(f"<tr>{''.join(cells)}</tr>" for cells in zip(*columns, strict=True))
    markup = (
        '<table class="tex2jax_ignore mathjax_ignore">\n'
        f"<caption>{html.escape(caption)}</caption>\n"
        f"<thead><tr>{''.join(head)}</tr></thead>\n<tbody>\n{rows}\n</tbody>\n</table>"
    )
    display(
        {"text/html": markup, "text/plain": caption},
        metadata={"book": {"table": name, "caption": caption}},
        raw=True,
    )


def download(frame: pd.DataFrame, filename: str, text: str) -> None:
    """Offer a table as a file; its index is written only if it has a name."""
    from municipop_tables.write import write_table

    path = _inside("downloads", filename)
    write_table(frame.reset_index() if any(frame.index.names) else frame, path)
    display(
        {"text/markdown": f"[{plain(text)}]({path.as_posix()})"},
        metadata={"book": {"download": filename, "text": text}},
        raw=True,
    )


def attach(relative_path: str, text: str) -> None:
    """Hand a text file to the built site, which serves it as ``_static/<relative_path>``."""
    with atomically(_inside("attachments", relative_path)) as scratch:
        scratch.write_text(text, encoding="utf-8", newline="\n")


def _png(drawing: Figure) -> bytes:
    """In 256 colours, which look the same and take less than half the room."""
    full, small = io.BytesIO(), io.BytesIO()
    drawing.savefig(full, format="png", dpi=DOTS_PER_INCH, pil_kwargs={"compress_level": 0})
    pixels = Image.open(full).convert("RGB")
    pixels.quantize(method=Image.Quantize.MEDIANCUT).save(small, format="png")
    return small.getvalue()


def _inside(folder: str, name: str) -> Path:
    if not re.fullmatch(r"\w[\w.-]*(/\w[\w.-]*)*", name):
        raise InputError(f"{name!r} cannot name a file of the book. Use letters, digits, - and _.")
    return Path(folder, name)


def _cell(value: object, spec: str) -> str:
    if pd.isna(value):
        return "–"
    if not spec:
        return html.escape(str(value))
    # "z" drops the sign of a value that rounds to zero.
    return format(value * 1.0, re.sub(r"^(\+?)", r"\1z", spec)).replace("-", "−")  # type: ignore[operator]
