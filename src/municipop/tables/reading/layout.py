"""Finding the tables in a grid: the titles above each, its header rows and its body."""

import re
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from municipop.errors import InputError
from municipop.tables.reading import municipalities
from municipop.tables.reading.grid import FIGURE, Grid
from municipop.tables.reading.headers import meaning_of
from municipop.tables.reading.words import is_note, role_of, year_of

_FIGURE = re.compile(FIGURE)
_MOST_TITLE_ROWS = 100
_MOST_DETAIL_ROWS = 12  # lines such as "Rows,80" above the header


class NoTable(InputError):
    """There are no counts here. Another sheet, or a table further down, may have them."""


@dataclass
class Block:
    grid: Grid
    captions: list[str]
    header: list[list[str]]
    start: int
    stop: int  # the notes below are included


def find_blocks(grid: Grid) -> list[Block]:
    if grid.header:
        return [Block(grid, [], grid.header, 0, len(grid))]
    figures = np.zeros(len(grid), dtype=bool)
    for column in grid.columns:
        figures |= column.figure[column.codes]
    if not figures.any():
        raise NoTable(f"{grid.origin} has no row of numbers. Check that the export is complete.")
    sample = np.flatnonzero(figures[:2000])[:50]
    extent = np.median([max(_filled(grid.row(row))) for row in sample]) if len(sample) else 0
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


def _filled(cells: list[str]) -> list[int]:
    return [place for place, cell in enumerate(cells) if cell]


def _block_from(grid: Grid, top: int, extent: float) -> Block:
    captions: list[str] = []
    header: list[list[str]] = []
    after_gap, first_figures, details = False, None, 0

    def demote() -> None:
        captions.extend(" ".join(filter(None, cells)) for cells in header)
        header.clear()

    for row in range(top, min(len(grid), top + _MOST_TITLE_ROWS)):
        cells = grid.row(row)
        filled = _filled(cells)
        if not filled:
            after_gap = True
            continue
        complete = _says_what_is_counted(header)
        if _is_header(cells, header if complete else []):
            if after_gap or (len(header) == 1 and _is_title(header[0], cells, extent)):
                demote()
            header.append(cells)
        elif complete or len(header) > 1 or (header and not _is_title(header[0], cells, extent)):
            if complete or filled[-1] >= extent:
                return Block(grid, _after_notes(captions), header, row, len(grid))
            header.append(cells)
        else:
            demote()
            captions.append(" ".join(filter(None, cells)))
            if filled[-1] >= extent and len(filled) > 1:
                first_figures, details = first_figures or grid.number(row), details + 1
                if details > _MOST_DETAIL_ROWS:
                    break
        after_gap = False
    if first_figures is None:
        raise NoTable(
            f"{grid.origin}: found no header with rows of numbers under it. Put the names of the "
            "columns in one row, and the counts below."
        )
    raise NoTable(
        f"{grid.origin}, row {first_figures}: the numbers start with no header above them, so "
        "their sex, age and year are unknown. Export the table again with its header, or add a "
        "row that names the columns (such as area, year, sex, age, population)."
    )


def _says_what_is_counted(header: list[list[str]]) -> bool:
    if len(header) == 1 and len(_filled(header[0])) == 1:  # a title, or a label over others
        return False
    return any(meaning_of(cell).plain for cells in header for cell in cells if cell)


def _is_title(cells: list[str], below: list[str], extent: float) -> bool:
    """A line of text at the left, perhaps cut up at its commas, and not the table's own."""
    filled, under = _filled(cells), _filled(below)
    if len(filled) == 1:
        return filled[0] <= under[0] and (filled[0] < extent or len(under) > 1)
    first = cells[filled[0]]
    keyed = first.endswith(":") or re.match(r"(Tabela|Table) \d|Vari[aá]vel - ", first)
    return bool(keyed) or (
        filled[-1] < min(extent, under[-1]) and not role_of(first) and not filled[0]
    )


def _is_header(cells: list[str], above: list[list[str]]) -> bool:
    """Whether this row can be a header, or go on with the complete header ``above``."""
    figures = [cell for cell in cells if _FIGURE.fullmatch(cell)]
    if figures and not _are_labels(figures):
        return False
    if not above:
        return not (figures and any(map(municipalities.codes().get, cells[:1])))
    stub = min(_filled(row)[0] for row in above)
    column = [row[stub] for row in above]
    if not any(cells[: stub + 1]):  # under merged cells
        return True
    units = not figures and all(x[0] + x[-1] in ("()", "[]") for x in cells if x)
    roles_above = any(role_of(x) for row in above for x in row[: stub + 1])
    renamed = any(map(role_of, cells[: stub + 1])) and not roles_above
    return cells[stub] in column or units or renamed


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
    return len(ages) == len(figures) and len(set(ages)) > 3 and ages[0] == 0 and steps


def _after_notes(captions: list[str]) -> list[str]:
    """The source line of one table comes before the title of the next."""
    titles = [place for place, text in enumerate(captions) if re.match(r"Tabela \d", text)]
    return (
        captions[titles[-1] :] if titles else [x for x in captions if not is_note(x)]
    )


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
