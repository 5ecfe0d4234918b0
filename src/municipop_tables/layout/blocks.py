"""Finding the tables in a grid: the titles above each, its header rows and its body."""

import re
from dataclasses import dataclass
from itertools import pairwise
from statistics import median_high
from typing import NamedTuple

import numpy as np

from municipop_tables.errors import InputError
from municipop_tables.layout.headers import meaning_of
from municipop_tables.opening.grid import FIGURE, Grid, Rows
from municipop_tables.vocabulary import municipalities
from municipop_tables.vocabulary.words import is_note, role_of, year_of

_FIGURE = re.compile(FIGURE)
_MOST_TITLE_ROWS = 100
_MOST_DETAIL_ROWS = 12  # lines such as "Rows,80" above the header


class NoTable(InputError):
    """There are no counts here. Another sheet, or a table further down, may have them."""


class Extent(NamedTuple):
    """The first and last columns of the rows that hold numbers."""

    left: int
    right: int
    indexed: bool = False  # the first column only counts the rows


@dataclass
class Block:
    grid: Grid
    captions: list[str]
    header: list[list[str]]
    top: int  # the header's first row
    start: int
    stop: int  # the notes below are included


def find_blocks(grid: Grid) -> list[Block]:
    if grid.header:
        # sidrapy's frames have codes for a header, and the columns' names in the first row.
        first = grid.row(0) if len(grid) and not _says_what_is_counted(grid.header) else []
        named = _says_what_is_counted([first]) and not any(map(_FIGURE.fullmatch, first))
        return [Block(grid, [], [first] if named else grid.header, 0, int(named), len(grid))]
    figures = np.zeros(len(grid), dtype=bool)
    for column in grid.columns:
        figures |= column.figure[column.codes]
    if not figures.any():
        raise NoTable(f"{grid.origin} has no row of numbers. Check that the export is complete.")
    sample = np.flatnonzero(figures[: figures.argmax() + 2000])[:50]
    reach = [_filled(grid.row(row)) for row in sample]
    extent = Extent(min(x[0] for x in reach), median_high(x[-1] for x in reach))
    if _has_index(grid):
        extent = extent._replace(left=1, indexed=True)
    blocks = [_block_from(grid, 0, extent)]
    for row in _later_headers(blocks[0], figures):
        if row > blocks[-1].start and figures[row:].any():
            top = row
            while top - 1 > blocks[-1].start and not figures[top - 1]:
                top -= 1
            try:
                block = _block_from(grid, top, extent)
            except NoTable:
                continue
            blocks[-1].stop = top
            blocks.append(block)
    return blocks


def _has_index(grid: Grid) -> bool:
    """Whether pandas or R saved its row numbers, which stand beside a second header row too."""
    start = [grid.columns[0].at(row) for row in range(min(len(grid), 3))]
    counted = start[1:] in (["0", "1"], ["1", "2"]) and start[0] in ("", "Unnamed: 0")
    return counted and not any(map(_FIGURE.fullmatch, grid.row(1)[1:])) and len(grid.columns) > 2


def _filled(cells: list[str]) -> list[int]:
    return [place for place, cell in enumerate(cells) if cell]


def _block_from(grid: Grid, top: int, extent: Extent) -> Block:
    """The first table from row ``top`` on."""
    above: list[list[str]] = []
    stray: list[int] = []
    for row in range(top, min(len(grid), top + _MOST_TITLE_ROWS)):
        cells = grid.row(row)
        cells[0] *= not extent.indexed
        if set(cells) <= {"", "-"}:  # a rule, or a row of units that has none
            cells = [""] * len(cells)
        titles, header = _split(above, extent)
        # Until a row reaches the labels at the left, the header cannot be whole.
        whole = _says_what_is_counted(header) and any(x[extent.left] for x in (*header, cells))
        if any(cells) and not _is_header(cells, header if whole else []):
            wide = _filled(cells)[-1] >= extent.right
            if header and (wide or max(_filled(x)[-1] for x in header) >= extent.right):
                captions = [(": " if len(x) == 2 else " ").join(x) for x in titles if x]
                return Block(
                    grid, _after_notes(captions), header, top + len(titles), row, len(grid)
                )
            stray += [grid.number(row)] * wide
            if len(stray) > _MOST_DETAIL_ROWS:
                break
            cells = [": ".join(x.rstrip(":") for x in cells if x)] + [""] * (len(cells) - 1)
        above.append(cells)
    if not stray:
        raise NoTable(
            f"{grid.origin}: found no header with rows of numbers under it. Put the names of the "
            "columns in one row, and the counts below."
        )
    raise NoTable(
        f"{grid.origin}, row {stray[0]}: the numbers start with no header above them, so their "
        "sex, age and year are unknown. Export the table again with its header, or add a row that "
        "names the columns (such as area, year, sex, age, population)."
    )


def _split(rows: list[list[str]], extent: Extent) -> tuple[list[list[str]], list[list[str]]]:
    """Rows above a table, as the filled cells of its titles and the rows of its header."""
    end = len(rows)
    while end and not any(rows[end - 1]):
        end -= 1
    start = end
    while start and any(rows[start - 1]):
        if _is_title(rows[start - 1], rows[start] if start < end else None, extent):
            break
        start -= 1
    return [[x.rstrip(":") for x in cells if x] for cells in rows[:start]], rows[start:end]


def _is_title(cells: list[str], below: list[str] | None, extent: Extent) -> bool:
    """Text at the left, perhaps cut up at its commas, as opposed to a label over columns."""
    filled = _filled(cells)
    first = cells[filled[0]]
    if first.endswith(":") or re.match(r"(Tabela|Table) \d|Vari[aá]vel - ", first):
        return True
    if below is None:
        return len(filled) == 1 and filled[0] < extent.right
    if len(filled) == 1:
        return filled[0] <= extent.left and not (role_of(first) and not below[filled[0]])
    return filled[-1] < extent.right and not filled[0] and below[0] not in ("", first)


def _says_what_is_counted(header: list[list[str]]) -> bool:
    return any(meaning_of(cell).plain for cells in header for cell in cells if cell)


def _is_header(cells: list[str], above: list[list[str]]) -> bool:
    """Whether this row can be a header, or go on with the complete header ``above``."""
    figures = [cell for cell in cells if _FIGURE.fullmatch(cell)]
    if figures and not _are_labels(figures):
        return False
    if not above:
        return not (figures and cells[0] in municipalities.codes() and len(figures) < len(cells))
    for cell, over in zip(cells, above[-1], strict=True) if figures else ():
        role = role_of(over) if cell not in ("", over, *figures) and not role_of(cell) else None
        if role and role.kind in ("place", "name") and not meaning_of(cell).plain:
            return False  # a town whose code is blank, and whose people look like a year
    stub = min(_filled(row)[0] for row in above)
    if not any(cells[: stub + 1]) or any(cells[stub] == row[stub] for row in above):
        return True  # under merged cells
    units = not figures and all(x[0] + x[-1] in ("()", "[]") for x in cells if x)
    roles = [cell for cell in cells if cell and role_of(cell)]
    roles_above = any(role_of(x) for row in above for x in row[: stub + 1])
    narrower = max(_filled(row)[-1] for row in above) < _filled(cells)[-1]
    whole = _says_what_is_counted([cells]) and (not figures or narrower or not roles_above)
    return units or (
        bool(roles) and whole and (roles[0] in cells[: stub + 1] or narrower or len(roles) > 1)
    )


def refuse_extra_cells(grid: Grid, header: list[list[str]], rows: Rows) -> None:
    """A comma in a number or a name, without quotation marks, pushes cells off the table."""
    width = max(_filled(cells)[-1] for cells in header) + 1
    for column in grid.columns[width:] if grid.ragged else ():
        if (extra := column.figure[column.codes[rows]]).any():
            row = np.arange(len(grid))[rows][extra.argmax()]
            raise InputError(
                f"{grid.origin}, row {grid.number(row)}: there are more cells than the header "
                f"has. Put quotation marks round any cell that holds a {grid.separator!r}."
            )


def _are_labels(figures: list[str]) -> bool:
    """Years, ages or municipalities' codes, as opposed to counts."""
    if all(year_of(x) for x in figures) or all(
        len(x) == 7 and x in municipalities.codes() for x in figures
    ):
        return True
    ages = [int(x) for x in figures if x.isdecimal() and len(x) < 4 and x.isascii()]
    steps = all(
        0 < y - x <= 10 or y == 0 < x or (y == x > 0) or x == y == ages[0]
        for x, y in pairwise(ages)
    )
    rising = steps and ages[:1] == [0]
    every = len(ages) > 50 and sorted(ages) == list(range(len(ages)))  # in any order
    return len(ages) == len(figures) and len(set(ages)) > 3 and (rising or every)


def _after_notes(captions: list[str]) -> list[str]:
    """The source line of one table comes before the title of the next."""
    titles = [place for place, text in enumerate(captions) if re.match(r"Tabela \d", text)]
    return captions[titles[-1] :] if titles else [x for x in captions if not is_note(x)]


def _later_headers(first: Block, figures: np.ndarray) -> list[int]:
    """Rows where another table starts: the first header again, or one after a gap or a title."""
    grid = first.grid
    stub = min(_filled(row)[0] for row in first.header)
    column, words = grid.columns[stub], {row[stub] for row in first.header} - {""}
    again = np.asarray(column.texts.isin(words))[column.codes]
    candidates = again | ~figures
    candidates[1:] |= ~figures[:-1]
    found = []
    for row in np.flatnonzero(candidates & column.filled[column.codes]).tolist():
        if row > first.start and (again[row] or role_of(column.at(row))):
            cells = grid.row(row)
            others = [x for x in cells[stub + 1 :] if x]
            named = any(role_of(x) or meaning_of(x).plain or x in first.header[0] for x in others)
            if named and _is_header(cells, []):
                found.append(row)
    return found
