"""The reader's one promise: every row is counted, is a total that was checked, or is named.

No stage has to report what it leaves out. The ledger starts from all the rows that hold figures and
all the places that they name, takes away those that reach the table, and names the rest with their
people. It warns, unless they were checked or the caller asked to do without them.
"""

import re

import numpy as np

from municipop_tables import journal
from municipop_tables.counting.census import Census
from municipop_tables.counting.tally import Tally
from municipop_tables.errors import some
from municipop_tables.figures.axes import ALL_YEARS
from municipop_tables.figures.pieces import Found
from municipop_tables.figures.strips import Piece
from municipop_tables.places import kinds
from municipop_tables.tidy import Floats
from municipop_tables.vocabulary.words import role_of

_DOUBTS = {
    kinds.SUBTOTAL: "each is exactly the sum of other rows, rounding aside, and is set aside as "
    "their total. If it is an area, add a row Total that includes it",
    kinds.UNKNOWN: "set aside, as rows whose area is unknown",
    kinds.STATELESS: "left out, as their state cannot be told. Give each its code",
}
_UNCHECKED = (
    "set aside as totals, though no areas were found that add up to them. If they are areas, give "
    "them codes or other names"
)


def account(found: Found, tally: Tally, censuses: list[Census], checked: np.ndarray) -> None:
    """``checked`` marks the totals held against their areas."""
    for reason in dict.fromkeys(found.passed):
        (journal.note if "is not a count" in reason else journal.warn)(f"Passed over {reason}")
    aside = _places(tally, censuses, checked)
    for grid in {id(x.block.grid): x.block.grid for x in found.pieces}.values():
        aside += _rows([piece for piece in found.pieces if piece.block.grid is grid])
        grid.columns.clear()  # nothing else needs the cells, and the table will need their memory
    for what, labels in (
        ("the rows of", [y for x in found.pieces for y in x.aside]),
        ("the columns", [y for x in found.pieces for y in x.ignored]),
        ("the sheets", found.skipped),
    ):
        if labels := list(dict.fromkeys(labels)):
            aside.append(f"{what.removesuffix('s' * (len(labels) == 1))} {some(labels, 5)}")
    if aside:
        journal.note(f"Set aside from {found.origin}: {'; '.join(aside)}.")


def _places(tally: Tally, censuses: list[Census], checked: np.ndarray) -> list[str]:
    """Warn of the places that are left out in any year; give back those that need no warning."""
    years, of_year = tally.labels["year"], {census.year: census for census in censuses}
    people = np.array(
        [of_year[x].totals if x in of_year else tally.people(n) for n, x in enumerate(years)]
    )
    counted = np.array([of_year[x].present if x in of_year else checked & False for x in years])
    left = ~counted & (people > 0)
    if ALL_YEARS in years:  # a spreadsheet's last row, which adds up every year
        row, sums = years.index(ALL_YEARS), np.where(counted, people, 0).sum(axis=0)
        left[row] &= (np.abs(people[row] - sums) > 2) & (np.abs(people[row] - sums.sum()) > 2)
    aside = []
    if checked.any():
        names = some(tally.places["name"][checked].unique(), 3)
        aside.append(f"the totals of larger areas ({names}), used as checks")
        left[[x in of_year for x in years]] &= ~checked
    if (empty := tally.are(kinds.AREA) & ~counted.any(axis=0) & ~left.any(axis=0)).any():
        aside.append(f"{some(tally.places['name'][empty], 5)}, with no counts")
    for kind in sorted(set(tally.places["kind"][left.any(axis=0)])):
        own = np.where(left & tally.are(kind), people, 0)
        if kind == kinds.ELSEWHERE:
            year = int(np.flatnonzero(own.any(axis=1))[-1])
            aside.append(
                f"the areas of other states ({some(tally.places['name'][own.any(axis=0)], 3)}), "
                f"with {own[year].sum():,.0f} {tally.unit} in {years[year]}"
            )
        elif kind == kinds.UNWANTED:
            aside.append(f"the rows not asked for: {_named(tally, own, 3)}")
        else:
            named = _named(tally, own, 3 if kind == kinds.UNKNOWN else 8)
            if kind in (kinds.UNKNOWN, kinds.STATELESS) and (own > 0).sum() > 1:
                named += f", {own.sum():,.0f} in all"
            journal.warn(f"{tally.origin}: {named}: {_DOUBTS.get(kind, _UNCHECKED)}.")
    return aside


def _named(tally: Tally, people: Floats, most: int) -> str:
    """The places that have people, each with those of its last year."""
    places, named = np.flatnonzero(people.any(axis=0)), []
    for place in places[:most]:
        last = np.flatnonzero(people[:, place])[-1]
        year = tally.labels["year"][last]
        name = tally.places["name"].iat[place] or "a row"
        named.append(
            f"{name} ({people[last, place]:,.0f} {tally.unit}{f' in {year}' * (year > 1)})"
        )
    return some(named + [""] * (len(places) - len(named)), most)


def _rows(pieces: list[Piece]) -> list[str]:
    """Likewise for the rows of one sheet that have a figure among the counts and were not read."""
    grid = pieces[0].block.grid
    unread = np.ones(len(grid), dtype=bool)
    for rows in (
        *grid.passed,
        *(y for x in pieces for y in (x.rows, slice(x.block.top, x.block.start))),
    ):
        unread[rows] = False
    places = sorted({heading.place for piece in pieces for heading in piece.counts})
    figures = np.zeros(unread.sum(), dtype=bool)
    for column in (grid.columns[place] for place in places):
        figures |= column.figure[column.codes[unread]]
    aside, lost = [], []
    for row in np.flatnonzero(unread)[figures].tolist():
        cells = grid.row(row)
        label = next(filter(None, cells))
        count = next(cells[x] for x in places if grid.columns[x].figure[grid.columns[x].codes[row]])
        if not re.match("[^.,]*[1-9]", count) or role_of(label):  # nobody, or a title: Ano;2022
            continue
        digits = re.sub(r"\D", "", count)
        sums = (
            y.values[y.codes]
            for x in pieces
            if x.block.start < row < x.block.stop
            for y in x.strips[:1]
        )
        if any(f"{x[x > 0].sum():.0f}" == digits for x in sums):
            aside.append(f"row {grid.number(row)}, which adds up those above it")
        else:
            lost.append(f"{grid.number(row)} ({f'{label[:40]}: ' * (label != count)}{count})")
    if lost:
        journal.warn(
            f"{grid.origin}, row {some(lost)}: these figures are not read, as they lack a label "
            "or a header above them. If they are counts, put them in the table."
        )
    return aside
