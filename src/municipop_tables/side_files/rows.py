"""Telling a side file's rows from its units, its total and its notes."""

import re
from collections.abc import Collection, Mapping

import numpy as np
import pandas as pd

from municipop_tables import journal
from municipop_tables.errors import InputError, some
from municipop_tables.opening.grid import FIGURE
from municipop_tables.side_files.areas import area_named
from municipop_tables.side_files.header import MAY_BE_PERCENT, Header
from municipop_tables.vocabulary import ages, words

_FOOT = 30  # the last rows, in which notes are looked for


def table_rows(
    header: Header, kinds: Mapping[str, str], required: Collection[str], expected: pd.Index
) -> np.ndarray:
    """The positions of the rows that hold values."""
    grid, start = header.grid, header.start
    wanted = np.asarray(sum(x.filled[x.codes].astype(np.int16) for x in grid.columns) > 0)
    wanted[:start] = False
    if start < len(grid) and all(re.fullmatch(r"-?|[(\[].*[)\]]", x) for x in grid.row(start)):
        wanted[start] = False  # units
        for key, place in header.places.items():
            if key not in MAY_BE_PERCENT and "%" in grid.row(start)[place]:
                raise InputError(f"{grid.origin}: {key} cannot be in percent. Change its unit.")

    def is_row(row: int) -> bool:
        cells = {key: grid.row(row)[place] for key, place in header.places.items()}
        if not all(
            _fits(x, key, kinds[key], expected) if x else key not in required
            for key, x in cells.items()
        ):
            return False
        if "area" not in cells or any(cells.get(x) for x in ("year", "share")):
            return True
        # A footnote may start with the area that it is about.
        above = grid.columns[header.places["area"]].take(np.flatnonzero(wanted[:row])).texts
        return area_named(cells["area"], expected) not in {area_named(x, expected) for x in above}

    in_notes, doubtful = False, []
    for row in np.flatnonzero(wanted)[-_FOOT:].tolist():
        first, *others = filter(None, grid.row(row))
        in_notes |= (note := words.is_note(first))
        if in_notes:  # a note may run on for some lines, or stand between the rows
            wanted[row] = bool(others) and not (note and ":" in first) and is_row(row)
            if others and not note and not wanted[row]:
                doubtful.append(grid.number(row))
    if doubtful:
        journal.warn(
            f"{grid.origin}: row {some(doubtful)} is taken as part of a note, and is not used. If "
            "it belongs to the table, move it above the note."
        )
    for row in np.flatnonzero(wanted)[-1:].tolist():
        cells = list(filter(None, grid.row(row)))
        if words.is_total(cells[0]) and not any(x in expected for x in cells):
            wanted[row] = False
            journal.note(f"{grid.origin}: set aside the total in row {grid.number(row)}.")
    if not wanted.any():
        raise InputError(f"{grid.origin} has a header and no rows. Fill it in.")
    return np.flatnonzero(wanted)


def _fits(cell: str, key: str, kind: str, expected: pd.Index) -> bool:
    if kind == "area":
        return bool(area_named(cell, expected))
    if kind == "age":
        return ages.span_of(cell) is not None
    if key.endswith("year"):
        return words.year_of(cell) is not None
    return kind == "text" or re.fullmatch(FIGURE, cell) is not None
