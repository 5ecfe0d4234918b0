"""A table's body: telling its rows of counts from headings and notes, and filling merged cells."""

from dataclasses import dataclass, field

import numpy as np

from municipop_tables import journal
from municipop_tables.errors import InputError
from municipop_tables.layout.blocks import Block
from municipop_tables.layout.headers import Heading
from municipop_tables.layout.stubs import IDENTITY, sexes_among_ages, split_stub
from municipop_tables.opening.grid import Column, Rows, last_marked, of_texts
from municipop_tables.vocabulary import words
from municipop_tables.vocabulary.ages import span_of
from municipop_tables.vocabulary.municipalities import larger_area

_MOST_NOTE_ROWS = 300


@dataclass
class Body:
    rows: Rows  # of the grid
    labels: dict[str, Column]
    aside: list[str] = field(default_factory=list)  # categories and variables that are not read

    def row(self, position: int) -> int:
        rows = self.rows
        return int(rows.start + position if isinstance(rows, slice) else rows[position])

    def keep(self, wanted: np.ndarray) -> None:
        if not wanted.all():
            rows = self.rows
            self.rows = (
                rows.start + np.flatnonzero(wanted) if isinstance(rows, slice) else rows[wanted]
            )
            self.labels = {key: column.take(wanted) for key, column in self.labels.items()}


def above_notes(cells: list[Column]) -> list[Column]:
    """The rows above the notes, which would mislead guesses about the columns."""
    start = max(len(cells[0].codes) - _MOST_NOTE_ROWS, 1)
    figures = sum(column.figure[column.codes[start:]].astype(int) for column in cells)
    for row in (start + np.flatnonzero(figures < max(np.max(figures, initial=0), 1))).tolist():
        if any(words.is_note(column.at(row)) for column in cells[:4]):
            return [column.take(slice(row)) for column in cells]
    return cells


def read_body(
    block: Block, cells: list[Column], labels: dict[str, Heading], counts: list[Heading]
) -> Body:
    body = Body(slice(block.start, block.stop), {key: cells[x.place] for key, x in labels.items()})
    data = np.zeros(block.stop - block.start, dtype=bool)
    for heading in counts:
        data |= cells[heading.place].figure[cells[heading.place].codes]
    heads = split_stub(body.labels)
    if not data.all():
        _sort_other_rows(block, cells, labels, counts, body, data, heads)
    labelled = np.zeros(len(data), dtype=bool)
    for key in labels:
        labelled |= body.labels[key].filled[body.labels[key].codes]
    if labels and (data & ~labelled).any():
        position = int((data & ~labelled).argmax())
        where = f"{block.grid.origin}, row {block.grid.number(body.row(position))}"
        if data[position + 1 :].any() or not position:
            raise InputError(f"{where}: these numbers have no label. Label the row, or remove it.")
        data[position] = False  # perhaps a total, which the ledger will see
    body.labels |= {key: body.labels.pop(f"{key} heading") for key in _headed(body)}
    body.keep(data)
    if _fill_merged_cells(body, labels) and block.grid.separator:
        journal.note(f"{block.grid.origin}: blank labels are taken to repeat those above them.")
    if "age" in body.labels and "sex" not in body.labels:
        sexes_among_ages(body.labels)
    return body


def _headed(body: Body) -> list[str]:
    return [key.split()[0] for key in body.labels if key.endswith(" heading")]


def _sort_other_rows(
    block: Block,
    cells: list[Column],
    labels: dict[str, Heading],
    counts: list[Heading],
    body: Body,
    data: np.ndarray,
    heads: np.ndarray | bool,
) -> None:
    """Mark in ``data`` the rows that should have had counts, and turn headings into labels."""
    grid = block.grid
    filled = sum(column.filled[column.codes].astype(np.int16) for column in cells)
    counted = np.flatnonzero(data)
    last = counted[-1] if len(counted) else len(data)
    headings: dict[str, dict[int, str]] = {}
    in_notes, previous = False, -1
    only_areas = len(cells) == 2 and "age" not in labels
    for position in np.flatnonzero(~(data | heads) & (filled > 0)).tolist():
        texts = [column.at(position) for column in cells]
        first = next(text for text in texts if text)
        in_notes = in_notes and not data[previous:position].any()
        in_notes |= any(map(words.is_note, texts if position > last else [first]))
        in_notes |= position > last and first.startswith(("(", "*"))
        previous = position
        alone = len(set(texts) - {""}) == 1
        follows_table = position <= last or data[position - 1]
        in_counts = any(texts[x.place] for x in counts)
        coded = any(texts[x.place] for key, x in labels.items() if key in ("year", "sex", "age"))
        if grid.header:
            data[position] = True
        elif in_notes or not follows_table:
            continue
        elif kind := _heading_kind(first, alone, position < last, labels):
            headings.setdefault(kind, {})[position] = first
        elif (only_areas and len(first) < 40 and ":" not in first) or (
            not alone and (position < last or in_counts or coded or len(labels) > 1)
        ):
            data[position] = True
        else:
            journal.warn(
                f"{grid.origin}, row {grid.number(block.start + position)}: {first[:60]!r} has no "
                "counts and is taken for a heading or a note. If it is an area, fill them in."
            )
    for kind, found in headings.items():
        marked = np.zeros(len(data), dtype=np.int32)
        marked[list(found)] = np.arange(1, len(found) + 1)
        codes = marked[last_marked(marked > 0)]
        above = (
            block.captions[-1:]
            if kind != "state" or larger_area("".join(block.captions[-1:]))
            else []
        )
        body.labels[f"{kind} heading"] = of_texts(codes, ["".join(above), *found.values()])


def _heading_kind(
    first: str, alone: bool, above_counts: bool, labels: dict[str, Heading]
) -> str | None:
    """What a row without counts says of the rows under it."""
    if not above_counts or not alone:
        return None
    if "sex" not in labels and words.sexes_of([first])[0] is not None:
        return "sex"
    if "year" not in labels and words.year_of(first):
        return "year"
    if not labels.keys() & set(IDENTITY):
        return "name" if "age" in labels and not span_of(first) else None
    return "state" if "state" not in labels and larger_area(first) else None


def _fill_merged_cells(body: Body, labels: dict[str, Heading]) -> bool:
    """A blank label repeats the one above when everything to its left does so too."""
    if all(body.labels[key].filled.all() for key in labels):
        return False
    filled = {key: body.labels[key].filled[body.labels[key].codes] for key in labels}
    named, totals, fresh = np.zeros((3, len(next(iter(filled.values())))), dtype=bool)
    for key in (key for key in IDENTITY if key in labels):
        column = body.labels[key]
        named |= filled[key]
        totals |= np.asarray(column.texts.str.contains("total|soma|sum", case=False))[column.codes]
    changed = False
    for key in sorted(labels, key=lambda key: labels[key].place):
        own = named if key in IDENTITY else filled[key]
        lasting = key in ("year", "state", "parent")  # these hold until another is given
        stands = own | (totals if lasting else fresh)
        stands |= labels[key].role == words.Role("parent")  # the top of a hierarchy has none
        if key in IDENTITY:  # where labels are written again row by row, a blank is no repeat
            codes = body.labels[key].codes
            stands |= ((codes[1:] == codes[:-1]) & filled[key][1:]).sum() > (~named).sum()
        if not stands.all():
            column = body.labels[key]
            column.codes = column.codes[last_marked(stands)]
            body.labels[key], changed = column.take(slice(None)), True
        fresh |= own
    return changed
