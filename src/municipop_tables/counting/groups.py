"""From any mixture of months, years, groups and subtotals to five-year groups, nobody twice."""

from functools import lru_cache

import numpy as np

from municipop_tables.tidy import Floats
from municipop_tables.vocabulary.ages import ALL, OPEN, UNKNOWN, YEAR, Span
from municipop_tables.vocabulary.words import BOTH

WIDTH = 5 * YEAR
_WIDE_FROM = 60 * YEAR  # wider groups from here on join the open one
Counts = dict[Span, Floats]  # each is NaN where the count is not given


def add(*arrays: Floats) -> Floats:
    """A sum that is NaN only where every term is."""
    total = arrays[0]
    for array in arrays[1:]:
        total = np.where(np.isnan(total), array, np.where(np.isnan(array), total, total + array))
    return total


def pieces_of(span: Span, counts: Counts) -> list[Span]:
    """The widest spans inside ``span`` that do not overlap, leaving ``span`` itself out."""
    return list(_pieces_of(span, frozenset(counts)))


@lru_cache(maxsize=1 << 12)  # every year and sex asks the same
def _pieces_of(span: Span, labels: frozenset[Span]) -> list[Span]:
    inside = [x for x in labels if span.start <= x.start and x.end <= span.end and x != span]
    # The set that covers the most months, and of those the one with the fewest pieces.
    best: list[tuple[int, int, int, list[Span]]] = [(0, 0, span.start, [])]
    for piece in sorted(inside, key=lambda x: (x.end, x.start)):
        months, count, _, chain = max(x for x in best if x[2] <= piece.start)
        best.append((months + piece.end - piece.start, count - 1, piece.end, [*chain, piece]))
    return max(best)[3]


def people_in(span: Span, counts: Counts, nowhere: Floats) -> Floats:
    """The span's own count where it is given, and elsewhere the sum of its pieces."""
    own = counts.get(span, nowhere)
    if not np.isnan(own).any() or not (pieces := pieces_of(span, counts)):
        return own
    return np.where(np.isnan(own), add(*(people_in(x, counts, nowhere) for x in pieces)), own)


def of_sex(by_sex: dict[int, Counts], sex: int, span: Span, nowhere: Floats) -> Floats:
    """As :func:`people_in`; both sexes and all ages take in those of unknown sex or age."""

    def own(counts: Counts) -> Floats:
        people = people_in(span, counts, nowhere)
        unknown = counts.get(UNKNOWN, nowhere) if span == ALL else nowhere
        return np.where(np.isnan(counts.get(span, nowhere)), add(people, unknown), people)

    stated = own(by_sex.get(sex, {}))
    parts = [own(counts) for other, counts in by_sex.items() if sex == BOTH != other]
    return np.where(np.isnan(stated), add(nowhere, *parts), stated)


def gaps_in(span: Span, counts: Counts) -> list[Span]:
    """The ages of ``span`` that no label covers."""
    if span in counts:
        return []
    pieces = pieces_of(span, counts)
    starts, ends = [span.start, *(x.end for x in pieces)], [*(x.start for x in pieces), span.end]
    return [Span(start, end) for start, end in zip(starts, ends, strict=True) if start < end]


def five_year_groups(open_from: int) -> list[Span]:
    return [*(Span(x, x + WIDTH) for x in range(0, open_from, WIDTH)), Span(open_from, OPEN)]


def single_years(counts: Counts, open_from: int) -> list[Span]:
    """Single years for as long as no wider group stands in for them, and then the open group."""
    years = [Span(x, x + YEAR) for x in range(0, open_from, YEAR)]
    wide = [x for x in counts if x.end - x.start > YEAR and x.end < OPEN]
    for year in years:
        if gaps_in(year, counts) and any(x.start <= year.start < x.end for x in wide):
            open_from = year.start - year.start % WIDTH
            break
    return [*years[: open_from // YEAR], Span(open_from, OPEN)]


def open_from(counts: Counts, present: np.ndarray) -> int:
    """Where the open group starts: as high as it can without losing anybody.

    60+ may be a subtotal beside 100+, and 80-89, 90-99, 100+ can only make 80+.
    """
    nowhere = np.full(len(present), np.nan)
    starts = sorted(x.start for x in counts if x.end == OPEN) or [max(x.end for x in counts) - 1]
    chosen = starts[0]
    for start in starts[1:]:
        whole = people_in(Span(chosen, OPEN), counts, nowhere)
        finer = {x: y for x, y in counts.items() if x.end < OPEN or x.start >= start}
        parts = np.nan_to_num(people_in(Span(chosen, OPEN), finer, nowhere))
        if not (whole > 1.05 * parts + 3)[present].any() and not gaps_in(Span(chosen, OPEN), finer):
            chosen = start
    chosen -= chosen % WIDTH
    for group in five_year_groups(chosen)[_WIDE_FROM // WIDTH : -1]:
        wider = any(x.start == group.start and group.end < x.end < OPEN for x in counts)
        if wider and gaps_in(group, counts):
            return group.start
    return chosen
