"""One year as a complete (sex, age, place) array of five-year groups."""

from dataclasses import dataclass

import numpy as np

from municipop_tables import journal
from municipop_tables.counting import checks, groups
from municipop_tables.counting.tally import Tally
from municipop_tables.counting.year import Year
from municipop_tables.errors import InputError
from municipop_tables.places.kinds import AREA
from municipop_tables.tidy import Floats, ratio
from municipop_tables.vocabulary import municipalities
from municipop_tables.vocabulary.ages import ALL, UNKNOWN
from municipop_tables.vocabulary.numerals import BLANK, DASH, WITHHELD
from municipop_tables.vocabulary.words import BOTH, FEMALE, MALE, UNKNOWN_SEX


@dataclass
class Census:
    year: int
    counts: Floats  # (sex, age, place); an axis that the files do not distinguish has length one
    present: np.ndarray  # the areas that have counts
    totals: Floats  # of every place, as stated or else as added up; NaN if neither can be


def read_year(tally: Tally, index: int, by: str | None) -> Census | None:
    present = _present(tally, index)
    if not present.any():
        return None
    year = Year(tally, index, present)
    sexes = _sexes(year, by)
    aged = any(map(year.ages, sexes))
    if aged and (by in (None, "age") or not all(map(year.all_stated, sexes))):
        counts = _by_age(year, sexes, in_groups=by in (None, "age"))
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
    return Census(
        year.year, counts, present, _first_known([stated, np.where(added < 0, np.nan, added)])
    )


def _first_known(arrays: list[Floats]) -> Floats:
    first, *rest = arrays
    return np.where(np.isnan(first), _first_known(rest), first) if rest else first


def _present(tally: Tally, index: int) -> np.ndarray:
    """The areas that existed. No municipality is empty: TabNet's dash means that it did not."""
    raw, inner = tally.counts[index], (0, 1, 2)
    is_area = (tally.places["kind"] == AREA).to_numpy()
    present = is_area & ((raw >= 0) | (raw == WITHHELD) | (raw == BLANK)).any(axis=inner)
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


def _by_age(year: Year, sexes: list[int], in_groups: bool) -> Floats:
    ages = [year.ages(sex) for sex in sexes]
    spans = [ALL]
    if in_groups:
        spans = groups.five_year_groups(min(groups.open_from(x, year.present) for x in ages if x))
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
