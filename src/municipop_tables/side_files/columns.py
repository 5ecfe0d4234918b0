"""Small tables of named columns: crosswalks, groups, rates, scenarios and coverage."""

from collections.abc import Callable, Iterable, Mapping

import numpy as np
import pandas as pd

from municipop_tables import journal
from municipop_tables.errors import InputError, some, without_reading_options
from municipop_tables.layout.blocks import refuse_extra_cells
from municipop_tables.opening.grid import Column, Grid
from municipop_tables.opening.sources import Opened, Source, open_source
from municipop_tables.side_files.areas import read_areas
from municipop_tables.side_files.header import MAY_BE_PERCENT, find_header
from municipop_tables.side_files.rows import table_rows
from municipop_tables.vocabulary import ages, numerals

_COUNTS = ("births", "households")


def read_columns(
    source: Source,
    required: Mapping[str, str],
    optional: Mapping[str, str] | None = None,
    areas: Iterable[str] = (),
) -> pd.DataFrame:
    """Read columns of the kinds ``text``, ``area``, ``age``, ``integer``, ``number`` and ``share``.

    The index holds each row's number in the file, and ``attrs["origin"]`` the file's name. A
    blank is refused in a required column, and is NaN in an optional one. The run's ``areas``
    tell which places bare names mean.
    """
    with without_reading_options():
        return columns_of(open_source(source), required, optional or {}, areas)


def columns_of(
    opened: Opened,
    required: Mapping[str, str],
    optional: Mapping[str, str],
    areas: Iterable[str] = (),
) -> pd.DataFrame:
    kinds, expected = {**required, **optional}, pd.Index(areas, dtype="str")
    tables = [x for grid in opened.grids if (x := find_header(grid, kinds, required, False))]
    if len(tables) > 1:
        raise InputError(f"{opened.name} has this table on several sheets. Keep one.")
    header = tables[0] if tables else find_header(opened.grids[0], kinds, required, True)
    assert header is not None
    grid, rows = header.grid, table_rows(header, kinds, required, expected)
    if others := [x.sheet for x in opened.grids if x is not grid and len(x)]:
        journal.warn(
            f"{opened.name}: the sheet {some(others)} lacks these columns, and is not used."
        )
    refuse_extra_cells(grid, grid.header or [header.cells], rows)
    columns = {key: grid.columns[place].take(rows) for key, place in header.places.items()}

    def where(position: int) -> str:
        return f"{opened.name}, row {grid.number(rows[position])}"

    for key in required:
        if not columns[key].filled.all():
            raise InputError(
                f"{where(columns[key].first_row(~columns[key].filled))}: {key} is blank. Fill "
                "it in."
            )
    frame = pd.DataFrame(index=grid.number(rows))
    aside: dict[int, str] = {}
    for key, column in sorted(columns.items(), key=lambda x: kinds[x[0]] == "area"):
        if kinds[key] == "area":  # last, since a share tells a city from its state
            place = header.state_column()
            pieces = np.broadcast_to(frame.get("share", 1) < 1, len(frame))
            states = None if place is None else grid.columns[place].take(rows)
            frame[key], wanted = read_areas(column, states, pieces, expected, where)
            aside |= {frame.index[x]: column.at(x) for x in np.flatnonzero(~wanted).tolist()}
        elif kinds[key] == "text":
            texts = column.texts.str.replace(r"^(\d+)\.0+$", r"\1", regex=True)
            frame[key] = texts.where(texts != "")[column.codes]
        elif kinds[key] == "age" and not column.figure.all():
            frame[key] = _first_ages(column, where)
        else:
            values = _numbers(grid, column, key, kinds[key], key in required, where)
            if kinds[key] == "share" and header.in_percent(key):
                values = _from_percent(values, column, f"{opened.name}: {key}")
            frame[key] = values[column.codes]
    if aside:
        listed = some(f"{row} ({label})" for row, label in aside.items())
        journal.note(f"{opened.name}: set aside totals and unknown places, in row {listed}.")
    frame = frame.drop(index=list(aside))[list(columns)]
    frame.attrs = {"origin": opened.name}
    return frame


def _first_ages(column: Column, where: Callable[[int], str]) -> np.ndarray:
    """The lower bound of labels such as ``15 a 24 anos`` and ``60+``."""
    spans = [ages.span_of(text) for text in column.texts]
    starts = np.array([x.start if x and x not in (ages.ALL, ages.UNKNOWN) else -1 for x in spans])
    if (wrong := starts % ages.YEAR > 0).any():
        row = column.first_row(wrong)
        raise InputError(
            f"{where(row)}: {column.at(row)!r} is not an age in years. Write it as 15, or 15-24."
        )
    return (starts // ages.YEAR)[column.codes]


def _numbers(
    grid: Grid, column: Column, key: str, kind: str, required: bool, where: Callable[[int], str]
) -> np.ndarray:
    """The value of each of the column's entries."""

    def cell(_: int, position: int) -> str:
        return f"{where(position)}, column {key}"

    integer = kind in ("integer", "age")
    whole = integer or key in _COUNTS or key.endswith("year")
    (values,) = numerals.read_numbers(grid, [column], cell, counts=whole)
    if key not in MAY_BE_PERCENT and (percent := column.texts.str.endswith("%")).any():
        raise InputError(
            f"{cell(0, column.first_row(percent))}: this cannot be in percent. Give it in the "
            "column's own unit, with no sign."
        )
    dashes = values == numerals.DASH
    signs = dashes | ((values == numerals.BLANK) & column.filled)
    if signs.any() and not (whole or required):
        row = column.first_row(signs)
        journal.warn(
            f"{cell(0, row)}: {column.at(row)!r} is read as a blank, here and below. "
            "If it means none, write 0."
        )
    values[dashes] = 0 if key in _COUNTS else numerals.BLANK
    values[(values == numerals.BLANK) & (not required)] = np.nan
    wrong = (values <= numerals.BLANK) | ((values % 1 > 0) & integer)
    if wrong.any():
        row = column.first_row(wrong)
        what = "a whole number" if integer else "a number"
        raise InputError(f"{cell(0, row)}: {column.at(row)!r} is not {what}. Correct it.")
    return values.astype(np.int64) if integer and not np.isnan(values).any() else values


def _from_percent(values: np.ndarray, column: Column, what: str) -> np.ndarray:
    """Under a header that says percent. A cell with its own sign is a share already."""
    bare = ~np.asarray(column.texts.str.endswith("%")) & (values > 0)
    if bare.any() and values[bare].max() <= 1:  # as a workbook stores a cell shown in percent
        journal.warn(f"{what} is headed as a percentage, but none is above 1. 1 is read as 100%.")
        return values
    if (bare & (column.typed <= 1)).any():
        journal.warn(
            f"{what} is headed as a percentage, so 0.5 is read as 0.5%. If some cells are "
            "formatted as percentages and others are not, make them alike."
        )
    return np.where(bare, values / 100, values)
