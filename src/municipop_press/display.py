"""Showing figures, tables and computed prose in a notebook.

Each output reads well in Jupyter as it is. The name and caption also travel in the output's
metadata, from which the book's build makes a numbered figure or table. Files for the reader go
to ``downloads/`` and ``attachments/`` in the working folder, where the build collects them.
Outside IPython nothing is shown or written, so a chapter also runs as a plain script.
"""

import base64
import html
import inspect
import io
import math
import re
import sys
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from numbers import Integral, Real
from pathlib import Path
from typing import TYPE_CHECKING, Any

from municipop_press import files
from municipop_press.errors import PressError
from municipop_press.myst import for_jupyter, plain, with_options
from municipop_press.translator import Translator
from municipop_press.words import MINUS, MISSING

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.figure import Figure

DOTS_PER_INCH, PIXELS_PER_INCH = 220, 120  # in the file, and on a wide screen
PHONE_PIXELS, LEGIBLE_PIXELS = 375, 9  # a figure's width on a screen of 390, and its least text
MOST_ROWS = 24  # of a table without a caption

_labels: dict[str, str] = {}
_translator: Callable[[str], str] = str
_silent = ContextVar("silent", default=False)
shown: dict[str, None] = {}  # every text, in English, for the translators' tools


def configure(
    labels: Mapping[str, str] | None = None,
    language: str | None = None,
    entries: Mapping[str, str] | None = None,
    names: Iterable[str] = (),
) -> None:
    """Set the book's numbers for figures and tables, and its language. A download calls this."""
    global _translator
    _labels.update(labels or {})
    _translator = Translator(language, entries or {}, names) if language else str


def _translated(text: str) -> str:
    shown[text] = None
    return _translator(text)


@contextmanager
def silenced() -> Iterator[None]:
    """Show and write nothing, for a notebook that runs the code of others."""
    token = _silent.set(True)
    try:
        yield
    finally:
        _silent.reset(token)


def _shell() -> Any:
    ipython = None if _silent.get() else sys.modules.get("IPython")
    return ipython and ipython.get_ipython()


def _show(said: dict[str, Any], data: dict[str, str], **metadata: Any) -> None:
    from IPython.display import display

    display(captioned(data, said, _labels), metadata={"book": said, **metadata}, raw=True)


def book_metadata(output: Mapping[str, Any]) -> dict[str, Any]:
    """What a function of this module said about its output."""
    return output.get("metadata", {}).get("book", {})


def captioned(data: dict[str, str], said: dict[str, Any], labels: Mapping[str, str]) -> dict:
    """An output's data, with the numbers that ``labels`` gives to what it shows or mentions."""
    if "prose" in said:
        text = for_jupyter(said["prose"], labels)
        # jupyterlab-myst would show an opening section heading twice, once as a title.
        return {"text/markdown": "<span></span>\n\n" * text.startswith("##") + text}
    if label := labels.get(said.get("legend", "")):
        return {"text/markdown": f"**{label}.** {data['text/markdown']}"}
    if label := labels.get(said.get("table", "")):
        numbered = data["text/html"].replace("<caption>", f"<caption><b>{label}.</b> ")
        return data | {"text/html": numbered}
    return data


def as_text(value: object) -> str:
    """What prose shows for the value of an expression."""
    if isinstance(value, bool) or not isinstance(value, str | Integral):
        raise PressError(
            f"Prose takes text or a whole number, not {type(value).__name__}. "
            "Pass the value through number, percent or listing."
        )
    return " ".join(_translated(str(value)).split())


def prose(text: str | Iterable[str], /, **values: object) -> None:
    """Show sentences that code has chosen.

    Parameters
    ----------
    text : str or list of str
        MyST Markdown, or plain messages to show as a list, such as a run's warnings.
    **values
        Text or whole numbers, each put as plain text where the Markdown has ``{name}``.
    """
    if not _shell():
        return
    if isinstance(text, str):
        put = {f"{{{name}}}": plain(as_text(value)) for name, value in values.items()}
        myst = _translated(inspect.cleandoc(text).strip())
        myst = re.sub(r"\{\w+\}", lambda name: put.get(name[0], name[0]), myst)
    else:
        myst = "\n".join(f"- {with_options(_translated(message))}" for message in text)
    if myst:
        _show({"prose": myst}, {})


def figure(drawing: "Figure", name: str, caption: str) -> None:
    """Show a matplotlib figure with a caption, and close it.

    ``name`` is its label for ``{numref}``, such as ``"fig-growth"``. The caption is plain text.
    """
    if _shell():
        (image, texts), caption = _drawn(drawing), _translated(caption)
        inches = drawing.get_figwidth()
        scale = min(PHONE_PIXELS / inches, PIXELS_PER_INCH) / 72
        smallest = round(scale * min(texts.values(), default=99), 1)
        _show(
            {"figure": name, "caption": caption, "smallest": smallest},
            {"image/png": base64.b64encode(image).decode(), "text/plain": caption},
            **{"image/png": {"width": round(inches * PIXELS_PER_INCH)}},
        )
        _show({"legend": name}, {"text/markdown": f"*{plain(caption)}*"})
    if pyplot := sys.modules.get("matplotlib.pyplot"):
        pyplot.close(drawing)


def _drawn(drawing: "Figure") -> tuple[bytes, dict[str, float]]:
    """A PNG, and the size in points of each text in it."""
    from unittest.mock import patch

    from matplotlib.text import Text
    from PIL import Image

    texts: dict[str, float] = {}
    draw, get_text = Text.draw, Text.get_text

    def noting(text: Text, renderer: Any) -> None:
        if text.get_visible() and (words := get_text(text).strip()):
            texts[words] = min(float(text.get_fontsize()), texts.get(words, math.inf))
        draw(text, renderer)

    full, small = io.BytesIO(), io.BytesIO()
    # Only drawing tells which texts show: an axis keeps spare labels, and makes others late.
    with patch.multiple(Text, draw=noting, get_text=lambda text: _translator(get_text(text))):
        drawing.savefig(full, format="png", dpi=DOTS_PER_INCH, pil_kwargs={"compress_level": 0})
    shown.update(dict.fromkeys(texts))
    # 256 colours look the same, and take less than half the room.
    Image.open(full).convert("RGB").quantize(method=Image.Quantize.MEDIANCUT).save(small, "png")
    return small.getvalue(), texts


def table(
    frame: "pd.DataFrame | pd.Series",
    name: str | None = None,
    caption: str | None = None,
    formats: Mapping[Any, str] | str | None = None,
    *,
    searchable: bool = False,
) -> None:
    """Show a frame or a series as a table.

    Parameters
    ----------
    frame : pandas.DataFrame or pandas.Series
        Its index is shown, unless that is a frame's unnamed row numbers.
    name, caption : str, optional
        The table's label for ``{numref}``, such as ``"tab-errors"``, and its caption in plain text.
        Without them the table has no number, and a long one shows only its two ends.
    formats : str or dict, optional
        A format such as ``"+.1%"`` for all the numbers, or one for each of some columns. Others
        get decimals to suit their size. Years and the index's whole numbers are left bare.
    searchable : bool
        Make it a long list with a box to filter it. It has no number, and the PDF leaves it out.
    """
    if bool(name) != bool(caption) or (name and searchable):
        raise PressError("Give a table a name and a caption, or neither. A searchable has neither.")
    if not _shell():
        return
    head, right, rows = _cells(frame, formats)
    if not (name or searchable) and len(rows) > MOST_ROWS:
        rows = [*rows[:8], ["…"] * len(head), *rows[-4:]]
    head, *rows = (list(map(_translated, row)) for row in (head, *rows))
    caption = caption and _translated(caption)

    def line(tag: str, cells: list[str]) -> str:
        sides = (f' style="text-align: {"right" if x else "left"}"' for x in right)
        pairs = zip(sides, map(html.escape, cells), strict=True)
        return f"<tr>{''.join(f'<{tag}{side}>{cell}</{tag}>' for side, cell in pairs)}</tr>\n"

    markup = (
        '<table class="tex2jax_ignore mathjax_ignore">\n'
        + (f"<caption>{html.escape(caption)}</caption>\n" if caption else "")
        + f"<thead>{line('th', head)}</thead>\n"
        + f"<tbody>\n{''.join(line('td', row) for row in rows)}</tbody>\n</table>"
    )
    if searchable:
        markup = f'<div style="max-height: 24em; overflow: auto">{markup}</div>'
    said = {"table": name or "", "caption": caption or "", "searchable": searchable}
    _show(said, {"text/html": markup, "text/plain": caption or ", ".join(head)})


def _cells(frame: Any, formats: Any) -> tuple[list[str], list[bool], list[list[str]]]:
    """The headings, whether each column is set to the right, and the rows."""
    import pandas as pd

    is_series, index = isinstance(frame, pd.Series), frame.index
    if is_series:
        frame = frame.to_frame("Value" if frame.name is None else frame.name)
    keyed = is_series or any(index.names) or not pd.api.types.is_integer_dtype(index)
    keys = [(index.names[n], index.get_level_values(n)) for n in range(index.nlevels * keyed)]
    if isinstance(formats, Mapping):
        formats = {str(label): spec for label, spec in formats.items()}
    head, right, columns = [], [], []
    for place, (label, column) in enumerate([*keys, *frame.items()]):
        parts = label if isinstance(label, tuple) else [label]
        title = ", ".join(str(part) for part in parts if part not in (None, ""))
        values = [None if pd.isna(value) is True else value for value in column]
        numbers: list[Any] = [x for x in values if _is_number(x)]
        if isinstance(formats, Mapping) and title in formats:
            spec = formats[title]
        elif (place < len(keys) or title.lower() == "year") and all(x % 1 == 0 for x in numbers):
            spec = ".0f"
        else:
            spec = formats if isinstance(formats, str) else _suited(numbers, is_series)
        cells = [_cell(value, spec) for value in values]
        head.append(title)
        figures = all(re.fullmatch(r"[-+−–]?[\d,.]*%?", cell) for cell in cells)
        right.append(place >= len(keys) and (bool(numbers) or figures))
        columns.append(cells)
    return head, right, [list(row) for row in zip(*columns, strict=True)]


def _is_number(value: object) -> bool:
    return isinstance(value, Real) and not isinstance(value, bool)


def _suited(numbers: list[Any], mixed: bool = False) -> str | None:
    """A format that gives the largest about four digits; None if each should have its own."""
    sizes = [abs(x) for x in numbers if x and math.isfinite(x)]
    if all(size % 1 == 0 for size in sizes):
        return ",.0f"
    if mixed and min(sizes) < min(max(sizes) / 1000, 100):
        return None
    magnitude = math.floor(math.log10(max(sizes)))
    return f",.{max(3 - magnitude - (magnitude < 0), 0)}f"


def _cell(value: Any, spec: str | None) -> str:
    if not _is_number(value):
        return MISSING if value is None else str(value)
    spec = spec or str(_suited([value]))
    text = format(float(value), re.sub("d$", ".0f", spec))
    # A value that rounds to zero has no sign, as in prose.
    return re.sub(r"^[-+](?=[0.]+%?$)", "", text).replace("-", MINUS)


def download(save: Callable[[Path], object], filename: str, text: str) -> None:
    """Offer the file that ``save`` writes, under a link with this text."""
    path = _inside("downloads", filename)
    if _shell():
        save(path)
        text = _translated(text)
        link = f"[{plain(text)}]({path.as_posix()})"
        _show({"download": filename, "text": text}, {"text/markdown": link})


def attach(relative_path: str, text: str) -> None:
    """Hand a text file to the built site, which serves it as ``_static/<relative_path>``."""
    path = _inside("attachments", relative_path)
    if _shell():
        files.write(path, text)


def _inside(folder: str, name: str) -> Path:
    if not re.fullmatch(r"\w[\w.-]*(/\w[\w.-]*)*", name):
        raise PressError(f"{name!r} cannot name a file of the book. Use letters, digits, - and _.")
    return Path(folder, name)


if _shell():  # or jupyterlab-myst would fill in a year as np.int64(2030)
    for _kind in ("int64", "int32", "str_"):
        _shell().display_formatter.formatters["text/plain"].for_type_by_name(
            "numpy", _kind, lambda value, printer, _: printer.text(repr(value.item()))
        )
