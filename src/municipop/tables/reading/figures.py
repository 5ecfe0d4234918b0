"""From a block of cells to its counts, each with a place, a year, a sex and an age."""

import re
from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from municipop import journal
from municipop.errors import InputError, some
from municipop.methods.arrays import Floats
from municipop.tables.reading import choice, numerals, words
from municipop.tables.reading.ages import ALL, spans_of
from municipop.tables.reading.body import IDENTITY, Body, read_body
from municipop.tables.reading.captions import Context, measure_of, scale_of
from municipop.tables.reading.grid import Column, of_texts
from municipop.tables.reading.headers import (
    CARRIED,
    MEASURES,
    NAMEABLE,
    RATIOS,
    Heading,
    Named,
    read_header,
)
from municipop.tables.reading.kinds import AREA
from municipop.tables.reading.layout import Block, NoTable, refuse_extra_cells
from municipop.tables.reading.places import read_places
from municipop.tables.reading.words import BOTH, MUNICIPALITY, fold

NO_YEAR, ALL_YEARS = 0, 1
_EXPONENT = re.compile(r"[0-9](\.[0-9]+)?[eE]\+?0?[0-3]")
_CURES = {
    "year": "is not a year. Write it in four digits",
    "sex": "is not a sex. Write male or female (or Homens or Mulheres)",
    "age": "is not an age. Write it as 5, 5-9 or 80+, in cells formatted as text",
}


class Axis(NamedTuple):
    """Row ``r`` has the label ``labels[codes[r]]``; a single code serves all rows."""

    labels: Sequence[Hashable]
    codes: Any = 0


@dataclass
class Strip:
    """One column of counts."""

    measure: str
    header: str
    values: Floats  # for each entry of the column
    codes: np.ndarray
    place: Any  # positions in the piece's places
    axes: dict[str, Axis]  # year, sex, age and part
    pivoted: bool  # a blank may be a combination that does not occur


@dataclass
class Piece:
    origin: str
    places: pd.DataFrame
    strips: list[Strip]
    where: Callable[[int], str]  # names a row
    title_year: int | None
    ignored: list[str]  # headers
    named: set[str]  # roles that --column found here


def read_block(block: Block, context: Context, named: Named, decimal: str | None) -> Piece:
    grid, origin = block.grid, block.grid.origin
    if block.start == block.stop:
        raise NoTable(f"{origin} has a header and no rows. Check that the export is complete.")
    default = measure_of(context.variable) if context.variable else "population"
    if default is None:
        raise NoTable(
            f"{origin}: {context.variable!r} is not a count of people or households. Export the "
            "variable População residente."
        )
    cells = [column.take(slice(block.start, block.stop)) for column in grid.columns]
    above_notes = _above_notes(cells)
    headings = read_header(block.header, named)
    choice.guess_roles(headings, above_notes)
    labels = choice.label_columns(headings, above_notes, origin)
    counts = choice.count_columns(headings, above_notes, labels, origin)
    labels |= {f"category {x.place}": x for x in headings if _is_category(x, above_notes, labels)}
    body = read_body(block, cells, labels, counts)

    def where(position: int) -> str:
        return f"{origin}, row {grid.number(body.row(position))}"

    refuse_extra_cells(grid, block.header, body.rows)
    _keep_totals(body)
    measures = _variables(body, origin)
    part = _parts(body, context.part)
    if not len(grid.columns[0].codes[body.rows]):
        raise NoTable(f"{origin} has a header and no rows. Check that the export is complete.")
    columns = [grid.columns[x.place].take(body.rows) for x in counts]

    def cell(column: int, position: int) -> str:
        return f"{where(position)}, column {counts[column]}"

    people = sum(x.meaning.measure not in RATIOS for x in counts)  # these come first
    numbers = numerals.read_numbers(grid, columns[:people], cell, decimal)
    numbers += numerals.read_numbers(
        grid, columns[people:], lambda x, y: cell(people + x, y), decimal, counts=False
    )
    rows = {kind: _axis(kind, body, labels, where) for kind in _CURES if kind in body.labels}
    across = not body.labels.keys() & set(IDENTITY) and choice.areas_across(counts)
    places, positions = _places(body, labels, counts if across else [], context, where)
    years_across = any(x.meaning.year for x in counts)
    strips = []
    for place, (heading, column, values) in enumerate(zip(counts, columns, numbers, strict=True)):
        meaning = heading.meaning
        measure = meaning.measure if meaning.measure and not context.variable else default
        if measure not in CARRIED and (negative := (values < 0) & (values > numerals.BLANK)).any():
            row = column.first_row(negative)
            raise InputError(
                f"{cell(place, row)}: {column.at(row)} is negative. Correct the count."
            )
        scale = max(context.scale, scale_of(str(heading)))
        if scale == 1 and measure in MEASURES and _thousands_as_decimals(values):
            row = column.first_row((values > 0) & (values % 1 > 0))
            journal.warn(
                f"{cell(place, row)}: {column.at(row)} is not whole. If a spreadsheet took a "
                "thousands separator for a decimal mark, give the original export instead."
            )
        if scale > 1:
            journal.note(f"{origin}: the counts are in thousands, and were multiplied by 1,000.")
            values = np.where(values > 0, (values * scale).round(6), values)
        no_year = ALL_YEARS if years_across and meaning.total and not meaning.measure else NO_YEAR
        axes = {
            "year": Axis([meaning.year or no_year or context.year or NO_YEAR]),
            "sex": Axis([next(x for x in (meaning.sex, context.sex, BOTH) if x is not None)]),
            "age": Axis([meaning.age or context.age or ALL]),
            **rows,
            "part": part,
        }
        if not across and (own := [x for x in meaning.rest if choice.is_subgroup(x)]):
            axes["part"] = Axis([" ".join([str(x), *own]).strip() for x in part.labels], part.codes)
        pivoted = across or bool(meaning.year or meaning.age)
        at = positions[place] if across else positions
        for name, wanted in (measures or {measure: None}).items():
            codes = column.codes if wanted is None else np.where(wanted, column.codes, -1)
            strips.append(
                Strip(name, str(heading), np.append(values, np.nan), codes, at, axes, pivoted)
            )
    used = [*labels.values(), *counts]
    ignored = [str(x) for x in headings if x not in used and above_notes[x.place].filled.any()]
    found = {role for role in named if any(x.chosen and _has(x, role) for x in headings)}
    _say_which_columns(origin, labels, [] if across else counts)
    return Piece(origin, places, strips, where, context.title_year, ignored, found)


def _thousands_as_decimals(values: Floats) -> bool:
    """All below 1,000, some with decimals, and none with more than three."""
    if not len(values) or values.max() >= 1000:
        return False
    counts = values[values > 0]
    return bool((counts % 1 > 0).any() and np.allclose(counts, counts.round(3), rtol=0, atol=1e-9))


def _has(heading: Heading, role: str) -> bool:
    return (
        heading.meaning.measure == role
        if heading.role is None
        else heading.role == NAMEABLE.get(role)
    )


def _above_notes(cells: list[Column]) -> list[Column]:
    """The rows down to the last that has a number: notes below would mislead the guesses."""
    tail = slice(max(len(cells[0].codes) - 300, 0), None)
    numeric = np.zeros(len(cells[0].codes[tail]), dtype=np.int16)
    for column in cells:
        numeric += column.figure[column.codes[tail]]
    stop = len(numeric)
    for row in np.flatnonzero(numeric == 0).tolist():
        first = next(filter(None, (column.at(tail.start + row) for column in cells)), "")
        if words.is_note(first) and tail.start + row:
            stop = row
            break
    return cells if stop == len(numeric) else [x.take(slice(tail.start + stop)) for x in cells]


def _is_category(heading: Heading, cells: list[Column], labels: dict[str, Heading]) -> bool:
    """A further classification, such as colour or race: known by its header or its Total rows."""
    if heading.role is None or heading in labels.values():
        return False
    if heading.role.kind != "text":
        return heading.role.kind == "category"
    column = cells[heading.place]
    totals = np.asarray(column.texts.str.lower() == "total")[column.codes]
    return len(column.typed) == 1 and totals.all() or totals.sum() > max(1, len(totals) / 100)


def _keep_totals(body: Body) -> None:
    """Of a further classification that has Total rows, only those are needed."""
    for key in [key for key in body.labels if key.startswith("category")]:
        column = body.labels[key]
        totals = np.array([words.is_total(text) for text in column.texts], dtype=bool)
        if totals.any():
            body.keep(totals[column.codes])
            del body.labels[key]


def _parts(body: Body, stated: str) -> Axis:
    """Each row's categories in the classifications that have no Total rows."""
    part = Axis([stated])
    for column in (x for key, x in body.labels.items() if key.startswith("category")):
        names = [f"{x} {y}".strip() for x in part.labels for y in column.texts]
        part = Axis(names, part.codes * len(column.texts) + column.codes.astype(np.int32))
    return part


def _variables(body: Body, origin: str) -> dict[str, np.ndarray | None]:
    """Where a column names each row's variable: the rows of each measure. Others are dropped."""
    if (column := body.labels.get("variable")) is None:
        return {}
    counted = np.array([measure_of(text) is not None for text in column.texts])
    if not counted.any():
        raise NoTable(
            f"{origin}: {some(map(repr, column.texts))} is not a count of people or households. "
            "Export the variable População residente."
        )
    body.keep(counted[column.codes])
    column = body.labels["variable"]
    measures = np.array([measure_of(text) for text in column.texts])
    return {str(x): (measures == x)[column.codes] for x in np.unique(measures)}


def _axis(kind: str, body: Body, labels: dict[str, Heading], where: Callable[[int], str]) -> Axis:
    column = body.labels[kind]
    texts = [f"{float(x):g}" if _EXPONENT.fullmatch(x) else x for x in column.texts]
    meanings: list[Any]
    if kind == "year":
        meanings = [ALL_YEARS if words.is_total(x) else words.year_of(x) for x in texts]
    elif kind == "sex":
        meanings = words.sexes_of(texts)
    else:
        meanings = spans_of(texts, packed=fold(str(labels["age"])) in ("fxetaria", "fx etaria"))
    for entry in (x for x, meaning in enumerate(meanings) if meaning is None):
        rows = np.flatnonzero(column.codes == entry)
        stubs = [body.labels[key] for key in (*IDENTITY, "year") if key in body.labels]
        if len(rows) == 1 and any(words.is_total(x.at(rows[0])) for x in stubs):
            # A spreadsheet's row of totals adds up the years and the ages too.
            meanings[entry] = {"year": ALL_YEARS, "sex": BOTH, "age": ALL}[kind]
        else:
            raise InputError(
                f"{where(int(rows[0]))}: {texts[entry]!r} {_CURES[kind]}, or name the right column "
                f"with --column {kind}=HEADER."
            )
    return Axis(meanings, column.codes)


def _places(
    body: Body,
    labels: dict[str, Heading],
    across: list[Heading],
    context: Context,
    where: Callable[[int], str],
) -> tuple[pd.DataFrame, Any]:
    if across:
        names = [x.meaning.rest[-1] if x.meaning.rest else "Total" for x in across]
        column = of_texts(np.arange(len(names)), names)
        return read_places({"name": column}, context.state, 0, lambda _: where(-1))
    if body.labels.keys() & set(IDENTITY):
        roles = [labels[key].role for key in IDENTITY if key in labels]
        level = max((role.level or 0 for role in roles if role), default=0)
        if level == MUNICIPALITY and not any("mun" in fold(str(x)) for x in labels.values()):
            level = 0  # a city or a county may be anywhere
        return read_places(body.labels, context.state, level, where)
    if context.place:
        column = of_texts(np.zeros(1, dtype=int), [context.place])
        return read_places({"name": column}, "", 0, where)[0], 0
    return pd.DataFrame([{"area": "", "name": "", "region": "", "parent": "", "kind": AREA}]), 0


def _say_which_columns(origin: str, labels: dict[str, Heading], counts: list[Heading]) -> None:
    """Mention the choices that were guesses."""
    area = labels.get("code")
    if area and area.role and area.role.kind == "text":
        journal.note(
            f"{origin}: took {str(area)!r} for the area; --column area=HEADER names another."
        )
    if unsure := [
        repr(str(x)) for x in counts if x.meaning.rest and not choice.is_subgroup(str(x))
    ]:
        journal.warn(
            f"{origin}: took the counts from {some(unsure)}. Check that everyone is in them."
        )
