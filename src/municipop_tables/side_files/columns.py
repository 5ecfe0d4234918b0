"""Small tables of named columns: crosswalks, births, scenarios and coverage."""

import difflib
import re
from collections.abc import Callable, Mapping

import numpy as np
import pandas as pd

from municipop_tables import journal
from municipop_tables.errors import InputError, some, without_reading_options
from municipop_tables.layout.blocks import refuse_extra_cells
from municipop_tables.opening.grid import Column, Grid
from municipop_tables.opening.sources import Opened, Source, open_source
from municipop_tables.places.identify import read_places
from municipop_tables.places.kinds import AREA, UNKNOWN
from municipop_tables.vocabulary import numerals, words
from municipop_tables.vocabulary.words import fold, role_of

_OTHER_HEADERS = {
    "from": ("de", "origem", "old", "antigo"),
    "to": ("para", "destino", "new", "novo"),
    "share": ("parcela", "proporcao", "fracao", "peso", "weight"),
    "group": ("grupo", "sistema", "regiao de saude"),
    "age": ("idade",),
    "sex": ("sexo",),
    "rate": ("taxa", "taxa de chefia"),
    "births": ("nascimentos", "nascidos vivos"),
    "households": ("domicilios",),
    "region": ("regiao", "microrregiao", "microregion"),
    "state": ("uf", "estado"),
    "birth_rate": ("natalidade", "taxa de natalidade", "tbn"),
    "death_rate": ("mortalidade", "taxa de mortalidade", "tbm"),
    "attractiveness": ("atratividade",),
    "coverage": ("cobertura", "atendimento"),
    "target_year": ("ano meta", "meta"),
}
_COUNTS = ("births", "households")


def read_columns(
    source: Source, required: Mapping[str, str], optional: Mapping[str, str] | None = None
) -> pd.DataFrame:
    """Read columns of the kinds ``text``, ``area``, ``integer`` and ``number``.

    The index holds each row's number in the file, and ``attrs["origin"]`` the file's name. A
    blank is refused in a required column, and is NaN in an optional one.
    """
    with without_reading_options():
        return columns_of(open_source(source), required, optional or {})


def columns_of(
    opened: Opened, required: Mapping[str, str], optional: Mapping[str, str]
) -> pd.DataFrame:
    kinds = {**required, **optional}
    tables = [x for grid in opened.grids if (x := _find_header(grid, kinds, required, False))]
    if len(tables) > 1:
        raise InputError(f"{opened.name} has this table on several sheets. Keep one.")
    table = tables[0] if tables else _find_header(opened.grids[0], kinds, required, True)
    assert table is not None
    grid, start, places = table
    rows = _rows(grid, start)
    refuse_extra_cells(grid, grid.header or [grid.row(start - 1)], rows)
    columns = {key: grid.columns[place].take(rows) for key, place in places.items()}

    def where(position: int) -> str:
        return f"{opened.name}, row {grid.number(rows[position])}"

    for key in required:
        if not columns[key].filled.all():
            raise InputError(
                f"{where(columns[key].first_row(~columns[key].filled))}: {key} is blank. Fill "
                "it in."
            )
    frame = pd.DataFrame(index=grid.number(rows))
    keep = np.ones(len(rows), dtype=bool)
    for key, column in columns.items():
        if kinds[key] == "area":
            found, positions = read_places({"code": column}, "", 0, where)
            frame[key] = found["area"].to_numpy()[positions]
            keep &= (found["kind"] != UNKNOWN).to_numpy()[positions]
            if (found["kind"] == AREA).any():
                keep &= found["kind"].isin([AREA, UNKNOWN]).to_numpy()[positions]
        elif kinds[key] == "text":
            texts = column.texts.str.replace(r"^(\d+)\.0+$", r"\1", regex=True)
            frame[key] = texts.where(texts != "")[column.codes]
        else:
            frame[key] = _numbers(grid, column, key, kinds[key], key in required, where)
    if not keep.all():
        journal.note(
            f"{opened.name}: set aside totals and unknown places, in row "
            f"{some(frame.index[~keep])}."
        )
    frame = frame[keep]
    frame.attrs = {"origin": opened.name}
    return frame


def _answers(header: str, key: str) -> bool:
    text, role = fold(header), role_of(header)
    if key == "area":
        return role is not None and role.kind in ("place", "code") and role.level not in (0, 1, 2)
    return text in (fold(key), *_OTHER_HEADERS.get(key, ())) or (
        key == "year" and role == words.Role("year")
    )


def _find_header(
    grid: Grid, kinds: Mapping[str, str], required: Mapping[str, str], insist: bool
) -> tuple[Grid, int, dict[str, int]] | None:
    """The grid, its first row of values, and each column's place."""
    rows = (
        [(0, grid.header[-1])]
        if grid.header
        else [(x + 1, grid.row(x)) for x in range(min(len(grid), 50))]
    )
    best: tuple[int, list[str], dict[str, list[int]]] = (0, [], {})
    for start, cells in rows:
        found = {key: [n for n, x in enumerate(cells) if x and _answers(x, key)] for key in kinds}
        found = {key: places for key, places in found.items() if places}
        if len(found) > len(best[2]) or not any(best[1]):
            best = start, cells, found
    start, cells, found = best
    if absent := [key for key in required if key not in found]:
        if not insist:
            return None
        raise InputError(
            f"{grid.origin}: no column {absent[0]!r} (found "
            f"{some(filter(None, cells)) or 'none'}). "
            f"Head the columns {some(required)}."
        )
    for key, places in found.items():
        exact = [x for x in places if fold(cells[x]) == fold(key)]
        coded = [x for x in places if key == "area" and role_of(cells[x]).kind == "code"]  # type: ignore[union-attr]
        if len(places := exact or coded or places) > 1:
            raise InputError(
                f"{grid.origin}: {some(cells[x] for x in places)} could all be {key}. Keep one."
            )
        found[key] = places
    chosen = {key: places[0] for key, places in found.items()}
    unused = {fold(key): key for key in kinds if key not in chosen}
    for place, header in enumerate(cells):
        near = difflib.get_close_matches(fold(header), unused, n=1, cutoff=0.8)
        if near and place not in chosen.values():
            raise InputError(
                f"{grid.origin}: is the column {header!r} meant as {unused[near[0]]!r}? Rename it."
            )
    spare = [x for n, x in enumerate(cells) if x and n not in chosen.values()]
    if unused and (strange := [x for x in spare if not role_of(x)]):
        journal.warn(
            f"{grid.origin}: the column {some(map(repr, strange))} is not used. If it is meant as "
            f"{' or '.join(unused.values())}, head it so."
        )
    return grid, start, chosen


def _rows(grid: Grid, start: int) -> np.ndarray:
    """The rows below the header, without blank ones, units, a total and notes."""
    filled = sum(x.filled[x.codes].astype(np.int16) for x in grid.columns)
    wanted = np.asarray(filled > 0)
    wanted[:start] = False
    if start < len(grid) and all(re.fullmatch(r"-?|[(\[].*[)\]]", x) for x in grid.row(start)):
        wanted[start] = False  # units
    last = np.flatnonzero(wanted)[-30:].tolist()
    for row in last:
        first = next(filter(None, grid.row(row)))
        if words.is_note(first):
            wanted[row:] = False
        elif words.is_total(first) and row >= last[-1]:
            wanted[row] = False
    if not wanted.any():
        raise InputError(f"{grid.origin} has a header and no rows. Fill it in.")
    return np.flatnonzero(wanted)


def _numbers(
    grid: Grid, column: Column, key: str, kind: str, required: bool, where: Callable[[int], str]
) -> np.ndarray:
    def cell(_: int, position: int) -> str:
        return f"{where(position)}, column {key}"

    whole = kind == "integer" or key in _COUNTS or key.endswith("year")
    (values,) = numerals.read_numbers(grid, [column], cell, counts=whole)
    values[values == numerals.DASH] = 0 if key in _COUNTS else numerals.BLANK
    values[(values == numerals.BLANK) & (not required)] = np.nan
    wrong = (values <= numerals.BLANK) | ((values % 1 > 0) & (kind == "integer"))
    if wrong.any():
        row = column.first_row(wrong)
        what = "a whole number" if kind == "integer" else "a number"
        raise InputError(f"{cell(0, row)}: {column.at(row)!r} is not {what}. Correct it.")
    integers = kind == "integer" and not np.isnan(values).any()
    return (values.astype(np.int64) if integers else values)[column.codes]
