"""One year as a complete (sex, age, place) array of five-year groups, as a rule."""

import functools
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from municipop_tables import journal
from municipop_tables.counting import checks, groups
from municipop_tables.counting.tally import Tally
from municipop_tables.counting.year import Year
from municipop_tables.errors import InputError
from municipop_tables.figures.axes import ALL_YEARS
from municipop_tables.places.kinds import AREA
from municipop_tables.request import Request
from municipop_tables.tidy import Floats, ratio
from municipop_tables.vocabulary import municipalities
from municipop_tables.vocabulary.ages import ALL, UNKNOWN, Span
from municipop_tables.vocabulary.numerals import BLANK, DASH, WITHHELD
from municipop_tables.vocabulary.words import BOTH, FEMALE, MALE, UNKNOWN_SEX


@dataclass
class Census:
    year: int
    counts: Floats  # (sex, age, place); an axis that the files do not distinguish has length one
    present: np.ndarray  # the areas that have counts
    totals: Floats  # of every place, as stated or else as added up; NaN if neither can be
    ages: list[Span]

    def __str__(self) -> str:
        found = ["sex"] * (len(self.counts) > 1) + [f"ages to {self.ages[-1]}"] * (
            self.ages != [ALL]
        )
        return " and ".join(found) or "totals only"


def read_censuses(tally: Tally, request: Request) -> list[Census]:
    """Each year in which any area has counts."""
    years = [index for index, year in enumerate(tally.labels["year"]) if year != ALL_YEARS]
    if tally.measure == "households" or request.series:
        censuses = [x for index in years if (x := _totals_alone(tally, index, request))]
    else:
        censuses = [x for index in years if (x := _read_year(tally, index, request))]
    if not censuses:
        raise InputError(
            f"{tally.origin} has no counts for any area. Check that the export is complete."
        )
    # A control's years are interpolated, so they must have the same sexes and ages.
    for census in censuses[1:] if request.role == "control" else ():
        if census.counts.shape != censuses[0].counts.shape:
            raise InputError(
                f"{tally.origin}: {census.year} has {census}, but {censuses[0].year} has "
                f"{censuses[0]}. Give every year the same sexes and ages, and check that the file "
                "is not cut short."
            )
    return censuses


def of_whole_area(tally: Tally, index: int) -> Floats:
    """An area's households, say: its total, the one count that its rows repeat, or their sum."""
    known, people = tally.known(index), tally.people(index)
    rows = [cells for counts in known.values() for cells in counts.values()] or [people]
    highest, lowest = functools.reduce(np.fmax, rows), functools.reduce(np.fmin, rows)
    return np.where(highest == lowest, highest, people)


def _totals_alone(tally: Tally, index: int, request: Request) -> Census | None:
    totals = tally.people(index) if request.series else of_whole_area(tally, index)
    is_area, signs = tally.are(AREA), tally.counts[index]
    withheld = is_area & np.isnan(totals) & (signs == WITHHELD).any(axis=(0, 1, 2))
    if withheld.any() and not request.series:
        raise InputError(
            f"{tally.where(index, int(withheld.argmax()))}: the count is withheld (X). Replace it "
            "with an estimate."
        )
    present = is_area & ~np.isnan(totals)
    year = tally.labels["year"][index]
    return Census(year, totals[None, None], present, totals, [ALL]) if present.any() else None


def _read_year(tally: Tally, index: int, request: Request) -> Census | None:
    present, by = _present(tally, index), request.by
    if not present.any():
        return None
    year = Year(tally, index, present)
    sexes = _sexes(year, by)
    aged = any(map(year.ages, sexes))
    spans = _spans(year, sexes, request) if aged and by in (None, "age") else [ALL]
    if request.single_ages and spans[-1].start < checks.LOWEST_USUAL_TOP:
        return None
    if aged and (by in (None, "age") or not all(map(year.all_stated, sexes))):
        counts = _by_age(year, sexes, spans, whole_life=not in_bands(tally, request))
    else:
        counts = np.stack([year.by_sex[sex].get(ALL, year.nowhere) for sex in sexes])[:, None]
        counts = checks.completed(year, counts, sexes, [ALL])
    totals = [year.stated(BOTH)]
    if len(sexes) == 2:
        totals += [year.stated(MALE) + year.stated(FEMALE), year.sum_of_ages(BOTH)]
        if unknown := year.by_sex.get(UNKNOWN_SEX):
            people = groups.people_in(ALL, unknown, year.nowhere)
            counts = _spread(year, counts, people, "sex")
            totals[1] += np.where(people > 0, people, 0)
    stated, added = _first_known(totals), counts.sum(axis=(0, 1))
    checks.compare_with_totals(year, added, stated, "ages" if aged else "sexes")
    if by == "total":
        counts = added[None, None]
    people = _first_known([stated, added])
    people[~present] = tally.people(index, ~present)
    return Census(year.year, counts, present, people, spans)


def in_bands(tally: Tally, request: Request) -> bool:
    """A result by single years or by bands is opened as it is, unless it is to be worked with."""
    as_it_is = request.role is None and request.by is None and not request.single_ages
    return as_it_is and len(tally.pieces) == 1 and tally.pieces[0].bands


def _spans(year: Year, sexes: list[int], request: Request) -> list[Span]:
    ages = [own for sex in sexes if (own := year.ages(sex))]
    labels = sorted({span for own in ages for span in own})
    if in_bands(year.tally, request) and all(x.end <= y.start for x, y in pairwise(labels)):
        return labels
    open_from = min(groups.open_from(own, year.present) for own in ages)
    if request.single_ages:
        return min((groups.single_years(own, open_from) for own in ages), key=len)
    return groups.five_year_groups(open_from)


def _first_known(arrays: list[Floats]) -> Floats:
    first, *rest = arrays
    return np.where(np.isnan(first), _first_known(rest), first) if rest else first


def _present(tally: Tally, index: int) -> np.ndarray:
    """The areas that existed. No municipality is empty: TabNet's dash means that it did not."""
    raw, inner = tally.counts[index], (0, 1, 2)
    is_area = tally.are(AREA)
    present = is_area & ((raw >= 0) | (raw == WITHHELD) | (raw == BLANK)).any(axis=inner)
    # NA where others have counts, before an area's first count, is how most programs write "...".
    if (blank := present & ~((raw >= 0) | (raw == WITHHELD) | (raw == DASH)).any(axis=inner)).any():
        counted = np.max(tally.counts[..., blank] >= 0, axis=(1, 2, 3))
        new = ~counted[:index].any(axis=0) & counted[index:].any(axis=0)
        present[blank] = ~(new & (present & ~blank).any())
    dashes = np.flatnonzero(is_area & ~present & (raw == DASH).any(axis=inner))
    areas = tally.places["area"][is_area]
    if len(dashes):
        present[dashes] = not municipalities.are_codes(areas).mean() > 0.5
    return present


def _sexes(year: Year, by: str | None) -> list[int]:
    given = [sex for sex in (MALE, FEMALE) if sex in year.by_sex]
    if BOTH not in year.by_sex:
        if len(given) < 2:
            only = ("men", "women")[given[0]] if given else "people of unknown sex"
            raise InputError(
                f"{year.name} counts only {only}. Give the file of the other sex too, or export "
                "both."
            )
        return given
    lacking_ages = year.ages(BOTH) and not all(map(year.ages, given)) and by != "sex"
    if given and (len(given) < 2 or lacking_ages):
        journal.note(f"{year.origin}: not all counts are by sex, so the sexes are read together.")
        return [BOTH]
    return [BOTH] if not given or (by == "total" and year.all_stated(BOTH)) else given


def _by_age(year: Year, sexes: list[int], spans: list[Span], whole_life: bool) -> Floats:
    ages = [year.ages(sex) for sex in sexes]
    if whole_life or not all(span in own for span in spans for own in ages):
        checks.check_age_labels(year, sexes, spans)
    counts = np.array([[groups.people_in(x, own, year.nowhere) for x in spans] for own in ages])
    counts = checks.completed(year, counts, sexes, spans)
    for position, sex in enumerate(sexes):
        checks.check_subtotals(year, sex, spans)
        if (unknown := year.by_sex[sex].get(UNKNOWN)) is not None:
            counts[position] = _spread(year, counts[position][None], unknown, "age")[0]
    return counts


def _spread(year: Year, counts: Floats, unknown: Floats, what: str) -> Floats:
    """Share people out as the area's others are; if it has none, as those of all areas are."""
    unknown = np.where(unknown > 0, unknown, 0)
    if (people := unknown[year.present].sum()) > 0:
        journal.note(f"{year.name}: spread {people:,.0f} people of unknown {what} pro rata.")
    known = counts.sum(axis=(0, 1))
    overall = counts[..., year.present].sum(axis=-1, keepdims=True)
    shares = np.where(known > 0, ratio(counts, known), ratio(overall, overall.sum()))
    return counts + shares * unknown
