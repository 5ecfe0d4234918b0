"""The counts of all files in one array, so that repeats, gaps and totals can be seen."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from municipop_tables import journal
from municipop_tables.counting import groups
from municipop_tables.counting.groups import Counts
from municipop_tables.errors import InputError, or_give, some
from municipop_tables.figures.strips import Piece, Strip
from municipop_tables.opening import limits
from municipop_tables.places.kinds import AREA
from municipop_tables.request import Request
from municipop_tables.tidy import MEASURES, Floats
from municipop_tables.vocabulary import numerals
from municipop_tables.vocabulary.ages import ALL, Span, settle_bare
from municipop_tables.vocabulary.words import BOTH, fold

AXES = ("year", "part", "sex", "age")
_STRETCH = 1 << 21  # rows at a time, to keep memory small
_SEXES = ("men", "women", "", "unknown sex")


@dataclass
class Tally:
    """One measure as (year, part, sex, age, place). A count that no file gives is NaN."""

    origin: str
    pieces: list[Piece]
    places: pd.DataFrame
    lookups: list[np.ndarray]  # for each piece, its places' positions
    measure: str
    unit: str  # how messages call what is counted
    labels: dict[str, list[Any]] = field(default_factory=dict)
    counts: Floats = field(default_factory=lambda: np.empty(0))

    def are(self, *kinds: str) -> np.ndarray:
        return self.places["kind"].isin(kinds).to_numpy()

    def known(self, year: int, places: Any = slice(None)) -> dict[int, Counts]:
        """A year's figures by sex and age, unchecked: all signs but the dash are NaN."""
        raw = self.counts[year][..., places]
        raw = np.where(raw == numerals.DASH, 0, np.where(raw > numerals.BLANK, raw, np.nan))
        cells = groups.add(*raw)
        if self.labels["part"][0] == "":
            cells = np.where(np.isnan(raw[0]), cells, raw[0])
        used = ~np.isnan(cells).all(axis=-1)
        ages = np.flatnonzero(used.any(axis=0))
        spans = dict(zip(ages, settle_bare([self.labels["age"][x] for x in ages]), strict=True))
        found: dict[int, Counts] = {}
        for sex, age in zip(*np.nonzero(used), strict=True):
            found.setdefault(self.labels["sex"][sex], {})[spans[age]] = cells[sex, age]
        return found

    def people(self, year: int, places: Any = slice(None)) -> Floats:
        """Each place's total, as stated or else as added up; NaN if it has no figure."""
        nowhere = np.full(len(self.places), np.nan)[places]
        return groups.of_sex(self.known(year, places), BOTH, ALL, nowhere)

    def cells(
        self, number: int, strip: Strip, rows: slice = slice(None)
    ) -> tuple[np.ndarray, Floats]:
        """Where a strip's counts go in the flattened array, and the counts (NaN if nowhere)."""

        def part(codes: Any) -> Any:
            return codes[rows] if np.ndim(codes) else codes

        cell: Any = np.int32(0)
        for name in AXES:
            axis, positions = strip.axes[name], {x: n for n, x in enumerate(self.labels[name])}
            lookup = np.array([positions[label] for label in axis.labels], dtype=np.int32)
            cell = cell * len(positions) + lookup[part(axis.codes)]
        place = self.lookups[number][part(strip.place)]
        values = strip.values[strip.codes[rows]]
        return np.broadcast_to(cell * len(self.places) + place, values.shape), values

    def strips(self) -> list[tuple[int, Strip]]:
        every = ((n, x) for n, piece in enumerate(self.pieces) for x in piece.strips)
        return [(number, strip) for number, strip in every if strip.measure == self.measure]

    def sources(self, cell: int) -> list[tuple[str, float]]:
        """The file, row and column of each count given for a cell."""
        found = []
        for number, strip in self.strips():
            cells, values = self.cells(number, strip)
            column = f", column {strip.header}" if len(self.pieces[number].strips) > 1 else ""
            for row in np.flatnonzero((cells == cell) & ~np.isnan(values))[:20].tolist():
                found.append((self.pieces[number].where(row) + column, float(values[row])))
        return found

    def where(self, year: int, place: int, marked: np.ndarray | None = None) -> str:
        """The row of a place's first count in a year, or of the first that is ``marked``."""
        marked = ~np.isnan(self.counts[year, ..., place]) if marked is None else marked
        inner = np.unravel_index(marked.argmax(), marked.shape)
        found = self.sources(int(np.ravel_multi_index((year, *inner, place), self.counts.shape)))
        return found[0][0] if found else self.origin

    def describe(self, place: int, year: int, sex: int = 2, age: Span = ALL) -> str:
        area, name = self.places.iloc[place][["area", "name"]]
        coded = area not in (name, "") and self.places["kind"].iloc[place] == AREA
        shown = f"{name} ({area})" if coded else name
        facts = [shown, year if year > 1 else "", _SEXES[sex], "" if age == ALL else f"age {age}"]
        return ", ".join(str(fact) for fact in facts if fact) or "the population"


def add_up(
    origin: str,
    pieces: list[Piece],
    places: pd.DataFrame,
    lookups: list[np.ndarray],
    request: Request,
) -> tuple[Tally, list[Tally]]:
    """The tally of what is counted, and those of the further columns that go with it."""
    found = {strip.measure for piece in pieces for strip in piece.strips}
    main = "households" if request.role == "households" else "population"
    if main not in found and (request.role is not None or "households" not in found):
        raise InputError(
            f"{origin} has no column of {main}. Head it `{main}`"
            f"{or_give('columns', {main: 'HEADER'})}."
        )
    main = main if main in found else "households"
    further = {"households": ("dwellings",), "control": ()}.get(request.role or "", MEASURES)
    unit = request.series or main.replace("population", "people")
    tallies = [
        _filled(Tally(origin, pieces, places, lookups, measure, unit))
        for measure in (main, *(x for x in further if x in found and x != main))
    ]
    return tallies[0], tallies[1:]


def _filled(tally: Tally) -> Tally:
    """Fill the array. A count given twice is taken once; two that differ are refused."""
    origin, places, measure = tally.origin, tally.places, tally.measure
    for name in AXES:
        tally.labels[name] = sorted({y for _, x in tally.strips() for y in x.axes[name].labels})
    shape = (*(len(tally.labels[name]) for name in AXES), len(places))
    size = int(np.prod(shape, dtype=object))
    limits.enforce(origin, size, limits.COMBINATIONS, "combinations of area, year, sex and age")
    tally.counts = np.full(shape, np.nan)
    flat = tally.counts.reshape(-1)
    is_area = tally.are(AREA)
    repeats, example = 0, None
    gaps = np.zeros((shape[0], shape[-1]), dtype=bool)  # by year and place
    stretches = (
        (number, strip, slice(start, start + _STRETCH))
        for number, strip in tally.strips()
        for start in range(0, len(strip.codes), _STRETCH)
    )
    for number, strip, rows in stretches:
        cells, values = tally.cells(number, strip, rows)
        if measure == "urban":
            unknown = cells[(values <= numerals.BLANK) & (values != numerals.DASH)]
            gaps[unknown // (size // shape[0]), unknown % len(places)] = True
        if strip.pivoted or measure != "population":
            values[values == numerals.BLANK] = np.nan
        if not (given := ~np.isnan(values)).all():
            cells, values = cells[given], values[given]
        before = flat[cells]
        flat[cells] = np.arange(len(cells))  # a repeated cell keeps only its last row's number
        again = np.flatnonzero((flat[cells] != np.arange(len(cells))) | ~np.isnan(before))
        flat[cells] = values
        cells, values, before = cells[again], values[again], before[again]
        # A file of one period has "..." where a file of another has the count.
        yielding = (values == numerals.UNAVAILABLE) & ~np.isnan(before)
        flat[cells[yielding]] = before[yielding]
        first = np.where(np.isnan(before), flat[cells], before)
        real = ~yielding & (before != numerals.UNAVAILABLE)
        differ = real & (np.abs(_zeroed(first) - _zeroed(values)) > 1e-6)
        ours = is_area[cells % len(places)]
        if (differ & ours).any():
            raise _conflict(tally, int(cells[differ & ours][0]))
        repeats += int((real & ours).sum())
        example = cells[real & ours][0] if example is None and repeats else example
    if gaps.any() and (partly := gaps & is_area & (tally.counts >= 0).any(axis=(1, 2, 3))).any():
        journal.warn(
            f"{origin}: some rows of {some(places['name'][partly.any(axis=0)])} have no figure "
            "for urban, so those rows count as rural. Fill them in."
        )
    if example is not None and measure == "population":
        (first_place, _), (second_place, _), *_ = tally.sources(int(example))
        journal.warn(
            f"{second_place} repeats {first_place}. {repeats:,} repeated count(s) were taken once; "
            "if they are different people, give their areas different labels."
        )
    return tally


def _zeroed(values: Any) -> Any:
    return np.where(values == numerals.DASH, 0, values)


def _conflict(tally: Tally, cell: int) -> InputError:
    year, _, sex, age, place = np.unravel_index(cell, tally.counts.shape)
    labels = tally.labels
    what = tally.describe(int(place), labels["year"][year], labels["sex"][sex], labels["age"][age])
    (first, one), *others = tally.sources(cell)
    second, two = next((x for x in others if _zeroed(x[1]) != _zeroed(one)), others[-1])
    one_text, two_text = (f"{x:,.10g}" if x >= 0 else "no figure" for x in (one, two))
    if ", sheet " in first and first.partition(", row")[0] != second.partition(", row")[0]:
        sheet = first.partition(", sheet ")[2].partition(", row")[0]
        sheet = "-".join(fold(sheet).split())  # as good as the name, and needs no quotation marks
        cure = f"Keep one of the sheets{or_give('sheet', sheet)}."
    else:
        cure = (
            "Keep one of them. If they differ in something that was not read, such as the year "
            f"or the sex, head its column so{or_give('columns')}; if they are parts, add them up."
        )
    return InputError(
        f"{second}: {what} is given twice, as {two_text} here and as {one_text} in {first}. {cure}"
    )
