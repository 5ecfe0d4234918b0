"""Numbers as Brazilians and English speakers write them, and the signs that stand for none."""

import re
import unicodedata
from collections.abc import Callable

import numpy as np
import pandas as pd
import pyarrow as pa

from municipop_tables import journal
from municipop_tables.errors import InputError, or_give
from municipop_tables.opening.grid import Column, Grid
from municipop_tables.request import MARKS
from municipop_tables.tidy import Floats

# Cells without a figure travel as values that no count can have.
BLANK, UNAVAILABLE, WITHHELD, DASH = -1e300, -2e300, -3e300, -4e300
_SIGNS = {
    **dict.fromkeys(["", "na", "n/a", "nan", "null", "none", "nd", "n.d.", "."], BLANK),
    **dict.fromkeys(["..", "...", ":"], UNAVAILABLE),
    **dict.fromkeys(["x", "(x)"], WITHHELD),
    **dict.fromkeys(["-", "–", "—", "--"], DASH),
}
_FOOTNOTES = re.compile(r"(\s*(\(\d\d?\)|\(\*+\)|\*+|[¹²³⁴⁵⁶⁷⁸⁹⁽⁾]+))+$|^\((\d\d?|\*+)\)\s*(?=\d)")
_WRITTEN_WITH = {
    point: rf"[-+]?(?:[0-9]*|[1-9][0-9]{{0,2}}(?:[{other} '’][0-9]{{3}})+)"
    rf"(?:[{point}]\d*)?(?:[eE][-+]?\d+)?"
    for point, other in (".,", ",.")
}
_PLAIN = r"[0-9]+(?:\.[0-9]+)?"  # the bulk of a large file: nothing to tidy


def read_numbers(
    grid: Grid,
    columns: list[Column],
    where: Callable[[int, int], str],
    decimal: str | None = None,
    counts: bool = True,
) -> list[Floats]:
    """Each column's value for each of its entries. ``where(column, row)`` names a cell.

    One decimal mark must fit all the columns. ``counts`` says that whole numbers are expected.
    """
    values = [np.where(np.isnan(column.typed), BLANK, column.typed) for column in columns]
    entries = []
    for place, column in enumerate(columns):
        written = np.flatnonzero(np.isnan(column.typed) & column.filled)
        if len(written):
            entries.append(pd.DataFrame({"column": place, "entry": written}))
            entries[-1]["text"] = column.texts[written]

    def cell(place: int, entry: int) -> str:
        column = columns[place]
        row = column.first_row(np.arange(len(column.typed)) == entry)
        return f"{where(place, row)}: {column.at(row)!r}"

    if entries:
        cells = pd.concat(entries, ignore_index=True)
        parsed = _parse(cells["text"], lambda x: cell(*cells.iloc[x, :2]), grid, decimal, counts)
        for part, numbers in zip(
            entries, np.split(parsed, np.cumsum([*map(len, entries)]))[:-1], strict=True
        ):
            values[part["column"].iloc[0]][part["entry"]] = numbers
    for place, numbers in enumerate(values):
        if np.isinf(numbers).any() or (numbers > 1e15).any():
            raise InputError(f"{cell(place, int(numbers.argmax()))} is too large. Correct it.")
    return values


def _parse(
    texts: pd.Series, cell: Callable[[int], str], grid: Grid, decimal: str | None, counts: bool
) -> Floats:
    odd = ~texts.str.fullmatch(_PLAIN)
    bare = texts.copy()
    bare[odd] = [
        unicodedata.normalize("NFKC", _FOOTNOTES.sub("", text) or text).replace("−", "-")
        for text in texts[odd]
    ]
    values = np.full(len(texts), np.nan)
    values[odd] = bare[odd].str.lower().map(_SIGNS).to_numpy(dtype=float)
    footnoted = bare != texts
    bare = bare[np.isnan(values)]
    percent = bare.str.endswith("%") & (not counts)
    bare[percent] = bare[percent].str.rstrip("% ")
    fits = {mark: _fullmatch(bare, pattern) for mark, pattern in _WRITTEN_WITH.items()}
    if len(wrong := bare.index[~fits["."] & ~fits[","]]):
        raise InputError(f"{cell(wrong[0])} is not a number. Correct it, or remove the row.")
    if decimal is None and (fits["."] & fits[","]).all():
        mark = _likelier_mark(bare, footnoted[bare.index], cell, grid, counts)
    else:
        mark = MARKS[decimal] if decimal else max(".,", key=lambda x: fits[x].sum())
    if len(wrong := bare.index[~fits[mark]]):
        other = or_give("decimal", "comma" if mark == "." else "point") if decimal else ""
        raise InputError(
            f"{cell(wrong[0])} does not fit a table whose decimal mark is {mark!r}. Write all "
            f"numbers the same way{other}."
        )
    plain = bare.str.replace(f"[{'.,'.replace(mark, '')} '’+]", "", regex=True).str.replace(
        ",", "."
    )
    values[bare.index] = pa.array(plain).cast(pa.float64()).to_numpy() / np.where(percent, 100, 1)
    return values


def _fullmatch(texts: pd.Series, pattern: str) -> pd.Series:
    return texts.str.fullmatch(pattern) & texts.str.contains("^[^eE]*[0-9]")


def _likelier_mark(
    texts: pd.Series, footnoted: pd.Series, cell: Callable[[int], str], grid: Grid, counts: bool
) -> str:
    """Decide on numbers such as 1.234 when no other number of the table settles the matter."""
    doubtful = texts[texts.str.contains("[.,]")]
    if not len(doubtful):
        return "."
    seen = "." if "." in doubtful.iloc[0] else ","
    usual = {",": ".", ";": ","}.get(grid.separator, "" if counts else ".")
    if not counts and seen == usual:
        return seen
    small, large = (texts.str.fullmatch(x).any() for x in (r"[1-9]\d{0,2}", r"\d{4,}"))
    both_marks = not doubtful.str.contains(seen, regex=False).all()
    grouped = footnoted[doubtful.index].all() or (not large and (small or seen != usual))
    other = or_give("decimal", "point" if seen == "." else "comma")
    if counts and grouped and not both_marks:
        journal.note(
            f"{cell(doubtful.index[0])} is read as {doubtful.iloc[0].replace(seen, '')}, and the "
            f"others likewise. If those are decimals, write other than three{other}."
        )
        return ".,".replace(seen, "")
    thousands = or_give("decimal", "comma" if seen == "." else "point")
    raise InputError(
        f"{cell(doubtful.index[0])} may hold decimals or thousands. If thousands, remove the "
        f"separators{thousands}. If decimals, write other than three of them{other}."
    )
