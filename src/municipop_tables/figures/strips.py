"""From a block of cells to its counts, each with a place, a year, a sex and an age."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from municipop_tables import journal
from municipop_tables.errors import InputError, or_give, some
from municipop_tables.figures import axes
from municipop_tables.figures.axes import NO_YEAR, Axis
from municipop_tables.layout.blocks import Block, NoTable, refuse_extra_cells
from municipop_tables.layout.body import IDENTITY, Body, above_notes, read_body
from municipop_tables.layout.captions import Context, measure_of, scale_of
from municipop_tables.layout.count_columns import (
    areas_across,
    count_columns,
    is_subgroup,
    series_columns,
)
from municipop_tables.layout.headers import Heading, read_header
from municipop_tables.layout.label_columns import guess_roles, label_columns
from municipop_tables.opening.grid import Column, Grid, Rows, of_texts
from municipop_tables.places.identify import one_place, read_places
from municipop_tables.request import Request
from municipop_tables.tidy import COUNTED, RATIOS, Floats
from municipop_tables.vocabulary import numerals, words
from municipop_tables.vocabulary.ages import ALL
from municipop_tables.vocabulary.words import BOTH, MUNICIPALITY, fold


@dataclass
class Strip:
    """One column of counts."""

    measure: str
    header: str
    values: Floats  # for each entry of the column, and then NaN
    codes: np.ndarray  # each row's entry; -1 for a row of another measure
    place: Any  # positions in the piece's places
    axes: dict[str, Axis]  # year, sex, age and part
    pivoted: bool  # a blank may be a combination that does not occur


@dataclass
class Piece:
    """One table of one file."""

    origin: str
    places: pd.DataFrame
    strips: list[Strip]
    where: Callable[[int], str]  # names a row
    context: Context
    block: Block
    rows: Rows  # of the grid: those read, and those under the labels in `aside`
    counts: list[Heading]
    aside: list[str]
    ignored: list[str]  # headers
    named: set[str]  # the roles that `columns` found here
    ours: bool  # a result of ours
    bands: bool  # its ages are labelled bands, as in our results


def read_block(block: Block, context: Context, request: Request, recorded: bool) -> Piece:
    grid, origin = block.grid, block.grid.origin
    if block.start == block.stop:
        raise NoTable(f"{origin} has a header and no rows. Check that the export is complete.")
    if context.variable and not measure_of(context.variable) and not request.series:
        raise axes.not_a_count(origin, repr(context.variable))
    cells = [column.take(slice(block.start, block.stop)) for column in grid.columns]
    sample = above_notes(cells)
    # A record outlives an edit, such as a row of totals typed in below.
    ours = recorded and block.header[-1][:2] == ["area", "name"] and not request.named
    ours = ours and all(x.filled.all() for x in cells[:2])
    headings = read_header(block.header, {"area": ["#1"]} if ours else request.named)
    guess_roles(headings, sample)
    labels = label_columns(headings, sample, origin)
    if request.series:
        counts = series_columns(headings, sample, request.series, origin)
        labels.pop("variable", None)
    else:
        counts = count_columns(headings, sample, labels, origin)
    years_across = len({heading.meaning.year for heading in counts}) > 1
    if years_across and "year" in labels and len(sample[labels["year"].place].texts) == 1:
        del labels["year"]  # SIDRA's projections give the revision's year in the rows
    body = read_body(block, cells, labels, counts)
    read = body.rows

    def where(position: int) -> str:
        return f"{origin}, row {grid.number(body.row(position))}"

    refuse_extra_cells(grid, block.header, body.rows)
    axes.keep_totals(body, where)
    measures = axes.keep_counts(body, origin)
    columns = [grid.columns[heading.place].take(body.rows) for heading in counts]
    if not len(columns[0].codes):
        raise NoTable(f"{origin} has a header and no rows. Check that the export is complete.")
    numbers = _numbers(grid, counts, columns, context, request, where)
    packed = fold(str(labels.get("age"))) in ("fxetaria", "fx etaria")
    rows = {**axes.row_axes(body, packed, where), "part": axes.parts(body, context.part)}
    if context.period and "year" not in rows and not counts[0].meaning.year:
        raise InputError(
            f"{origin} adds up the years {context.period}. Export one year at a time, or put the "
            "year in the rows or the columns."
        )
    across = not body.labels.keys() & set(IDENTITY) and areas_across(counts)
    places, positions = _places(
        body, labels, counts if across else [], context, where, request, ours
    )
    for key in (*IDENTITY, "region"):  # `where` keeps the body alive, and these are large
        body.labels.pop(key, None)
    strips = []
    for number, (heading, column, values) in enumerate(zip(counts, columns, numbers, strict=True)):
        meaning = heading.meaning
        measure = meaning.measure or measure_of(context.variable) or "population"
        own = _own_axes(heading, context, rows, across)
        place = positions[number] if across else positions
        pivoted = across or bool(meaning.year or meaning.age or request.series)
        strips += [
            Strip(name, str(heading), np.append(values, np.nan), entries, place, own, pivoted)
            for name, entries in _entries(column, measures, measure, body).items()
        ]
    _say_guesses(origin, labels, [] if across else counts)
    states = [x for x in headings if x.role and x.role.level == words.STATE]  # in every code
    used = {x.place for x in (*labels.values(), *counts, *states)}
    ignored = [str(x) for x in headings if x.place not in used and sample[x.place].filled.any()]
    found = {heading.chosen for heading in headings}
    return Piece(
        origin, places, strips, where, context, block, read, counts, body.aside,
        ignored, found, ours, "bands" in labels
    )  # fmt: skip


def _entries(
    column: Column, measures: dict[str, np.ndarray], measure: str, body: Body
) -> dict[str, np.ndarray]:
    """The column's codes for each measure that has rows of its own, with -1 in the other rows."""
    found = {name: np.where(rows, column.codes, -1) for name, rows in measures.items()}
    found = found or {measure: column.codes}
    if (urban := body.labels.get("urban")) is None:
        return found
    alone = np.asarray(urban.texts == "alone")[urban.codes]
    whole = {name: np.where(alone, -1, codes) for name, codes in found.items()}
    if "population" in found:
        whole["urban"] = np.where(urban.filled[urban.codes], found["population"], -1)
    return whole


def _own_axes(
    heading: Heading, context: Context, rows: dict[str, Axis], across: bool
) -> dict[str, Axis]:
    """The rows' labels hold first, then the column's header, then the titles."""
    meaning, part = heading.meaning, rows["part"]
    subgroups = [] if across else [x for x in meaning.rest if is_subgroup(x)]
    return {
        "year": Axis([meaning.year or context.year or NO_YEAR]),
        "sex": Axis([next(x for x in (meaning.sex, context.sex, BOTH) if x is not None)]),
        "age": Axis([meaning.age or context.age or ALL]),
        **rows,
        "part": Axis([" ".join([x, *subgroups]).strip() for x in part.labels], part.codes),
    }


def _numbers(
    grid: Grid,
    counts: list[Heading],
    columns: list[Column],
    context: Context,
    request: Request,
    where: Callable[[int], str],
) -> list[Floats]:
    def cell(number: int, position: int) -> str:
        return f"{where(position)}, column {counts[number]}"

    decimal = request.decimal
    whole = sum(x.meaning.measure not in RATIOS for x in counts)  # these come first
    numbers = numerals.read_numbers(grid, columns[:whole], cell, decimal)
    numbers += numerals.read_numbers(
        grid, columns[whole:], lambda x, y: cell(whole + x, y), decimal, counts=False
    )
    doubt = None
    for number, (heading, column, values) in enumerate(zip(counts, columns, numbers, strict=True)):
        if heading.meaning.measure not in (None, *COUNTED):
            continue
        if (negative := (values < 0) & (values > numerals.BLANK)).any():
            row = column.first_row(negative)
            raise InputError(f"{cell(number, row)}: {column.at(row)} is negative. Correct it.")
        if max(context.scale, scale_of(str(heading))) > 1:
            journal.note(f"{grid.origin}: the counts are in thousands, and were multiplied.")
            values[values > 0] = (1000 * values[values > 0]).round(6)
        elif doubt is None and not request.series and _thousands_as_decimals(values):
            row = column.first_row((values > 0) & (values % 1 > 0))
            doubt = f"{cell(number, row)}: {column.at(row)}"
    if not request.series and 0 < max(x.max() for x in numbers[:whole]) < 1:
        raise axes.not_a_count(grid.origin, f"{counts[0]}, in which every figure is below 1,")
    if doubt:
        journal.warn(
            f"{doubt} is not whole. Give people, not thousands; and if a spreadsheet took a "
            "thousands separator for a decimal mark, give the original export instead."
        )
    return numbers


def _thousands_as_decimals(values: Floats) -> bool:
    """All below 1,000, some with decimals, and none with more than three."""
    if values.max() >= 1000:
        return False
    counts = values[values > 0]
    return bool((counts % 1 > 0).any() and np.allclose(counts, counts.round(3), rtol=0, atol=1e-9))


def _places(
    body: Body,
    labels: dict[str, Heading],
    across: list[Heading],
    context: Context,
    where: Callable[[int], str],
    request: Request,
    ours: bool,
) -> tuple[pd.DataFrame, Any]:
    """From the header, from the rows, from a title, or else one place without a name."""
    if across:
        names = [x.meaning.rest[-1] if x.meaning.rest else "Total" for x in across]
        column = of_texts(np.arange(len(names)), names)
        return read_places({"name": column}, context.state, 0, lambda _: where(0))
    if body.labels.keys() & set(IDENTITY):
        roles = [labels[key].role for key in IDENTITY if key in labels]
        level = max((role.level or 0 for role in roles if role), default=0)
        if level == MUNICIPALITY and not any("mun" in fold(str(x)) for x in labels.values()):
            level = 0  # a city or a county may be anywhere
        as_written, blank = ours and request.role is None, "unknown" * bool(request.series)
        return read_places(body.labels, context.state, level, where, as_written, blank)
    if context.place:
        column = of_texts(np.zeros(1, dtype=int), [context.place])
        return read_places({"name": column}, "", 0, where)[0], 0
    return one_place(), 0


def _say_guesses(origin: str, labels: dict[str, Heading], counts: list[Heading]) -> None:
    area = labels.get("code")
    if area and area.role == words.Role("text"):
        journal.note(
            f"{origin}: took {str(area)!r} for the area. For another, head that one `area`"
            f"{or_give('columns', {'area': 'HEADER'})}."
        )
    if unsure := [repr(str(x)) for x in counts if x.meaning.rest and not is_subgroup(str(x))]:
        journal.warn(
            f"{origin}: took the counts from {some(unsure)}. Check that they are everyone."
        )
