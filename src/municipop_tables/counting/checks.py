"""Whether a year's counts are whole: all ages, no gaps, and in line with their own totals."""

import numpy as np

from municipop_tables import journal
from municipop_tables.counting import groups
from municipop_tables.counting.year import Year
from municipop_tables.errors import InputError, option, some
from municipop_tables.tidy import Floats, ratio
from municipop_tables.vocabulary.ages import OPEN, YEAR, Span
from municipop_tables.vocabulary.numerals import BLANK, UNAVAILABLE, WITHHELD
from municipop_tables.vocabulary.words import BOTH

SPARSE_FROM = 85 * YEAR  # from here on, a table may skip an age because nobody has it
LOWEST_USUAL_TOP = 50 * YEAR
MOST_EXPECTED = 20  # a row left out is taken as zero only if no more people were due in it
MOST_APART, MOST_PEOPLE_APART = 0.05, 10  # between an area's parts and its own total
_NO_FIGURE = {
    BLANK: "the count is blank or marked as missing. Fill it in, with 0 if there is nobody, "
    "or with ... if the area did not exist",
    WITHHELD: "the count is withheld (X). Replace it with an estimate, or join the area to another",
    UNAVAILABLE: "the count is not available (... or ..). Replace it with a number",
}


def _for_totals() -> str:
    return f"for totals alone, convert it first with {option('by', 'total')}"


def check_age_labels(year: Year, sexes: list[int], spans: list[Span]) -> None:
    """Refuse ages that are too coarse for ``spans``, or that leave part of life out."""
    labels = {span: cells for sex in sexes for span, cells in year.ages(sex).items()}
    gaps = [gap for span in spans for gap in groups.gaps_in(span, labels)]
    long = [gap for gap in gaps if gap.end - gap.start >= YEAR]
    closed = [label for label in sorted(labels) if label.end < OPEN]
    if wide := [x for x in closed if any(x.start < y.end and y.start < x.end for y in long)]:
        ten = "ten-year " * any(x.end - x.start == 10 * YEAR for x in wide)
        raise InputError(
            f"{year.name}: the {ten}groups {some(wide)} cannot be made into the five-year groups "
            f"that a cohort method needs. Export five-year groups or single years; {_for_totals()}."
        )
    if serious := [gap for gap in long if gap.start < SPARSE_FROM]:
        _refuse_unless_empty(year, sexes, serious)
    top = max(label.end for label in labels)
    if top < OPEN:
        journal.warn(f"{year.origin} has no open age group, so the last is taken as one.")
    elif max(labels).start < LOWEST_USUAL_TOP:
        journal.warn(
            f"{year.origin}: the highest age is read as {max(labels)}. If older people are left "
            "out, export all ages."
        )
    if slight := [gap for gap in gaps if gap not in serious and gap.start < top]:
        journal.warn(f"{year.origin} has no count for the age {some(slight)}. Export it too.")


def _refuse_unless_empty(year: Year, sexes: list[int], gaps: list[Span]) -> None:
    held = sum(np.nansum(year.sum_of_ages(sex)[year.present]) for sex in sexes)
    totalled = [BOTH] if year.all_stated(BOTH) else sexes
    stated = sum(year.stated(sex)[year.present].sum() for sex in totalled)
    if held >= 0.9995 * stated:
        return
    joined = gaps[:1]
    for gap in gaps[1:]:
        start = joined.pop().start if joined[-1].end == gap.start else gap.start
        joined.append(Span(start, gap.end))
    share = f", and the ages hold {held:,.0f} of {stated:,.0f} people" if stated > 0 else ""
    raise InputError(
        f"{year.name} is no complete census by age: nothing covers {some(joined)}{share}. Export "
        f"all ages, ending in an open group such as 80+{f'; {_for_totals()}' if share else ''}."
    )


def check_subtotals(year: Year, sex: int, spans: list[Span]) -> None:
    ages = year.ages(sex)
    for span in (span for span in spans if span in ages):
        finer = {label: cells for label, cells in ages.items() if label != span}
        if groups.gaps_in(span, finer):
            continue
        parts = groups.people_in(span, finer, year.nowhere)
        off = year.present & (parts >= 0) & (np.abs(parts - ages[span]) > 5 + 0.02 * parts)
        if off.any():
            place = int(off.argmax())
            marked = year.raw[..., place] == ages[span][place]
            marked &= [label.start == span.start for label in year.tally.labels["age"]]
            journal.warn(
                f"{year.tally.where(year.index, place, marked)}: {year.describe(place, sex, span)} "
                f"is {ages[span][place]:,.0f}, but its parts add up to {parts[place]:,.0f}. The "
                "group is used; correct whichever is wrong."
            )
            return


def completed(year: Year, counts: Floats, sexes: list[int], spans: list[Span]) -> Floats:
    """Refuse signs for no figure. A row that is left out is zero, if that is believable."""
    if (unusable := (counts < 0).any(axis=(0, 1)) & year.present).any():
        place = int(unusable.argmax())
        sign = next(sign for sign in _NO_FIGURE if (year.raw[..., place] == sign).any())
        where = year.tally.where(year.index, place, year.raw[..., place] == sign)
        raise InputError(f"{where}: for {year.describe(place)}, {_NO_FIGURE[sign]}.")
    missing = np.isnan(counts) & year.present
    if not missing.any():
        return counts
    counts = np.where(missing, 0, counts)
    # What each cell would hold if its area had the structure of the areas that give it.
    ours = np.where(year.present, counts, 0)
    size = ours.sum(axis=(0, 1))
    due = ratio(ours.sum(axis=-1), (~missing * size).sum(axis=-1))[..., None] * size
    due[..., missing.all(axis=(0, 1))] = np.inf
    nobody_gives = missing[..., year.present].all(axis=-1)
    due[nobody_gives & [span.start < SPARSE_FROM for span in spans]] = np.inf
    due[..., np.abs(year.stated(BOTH) - size) < 0.5] = 0  # the area's own total vouches for it
    sex, age, place = map(int, np.unravel_index(np.where(missing, due, -1).argmax(), due.shape))
    fault = (
        f"{year.row(place)}: there is no count for {year.describe(place, sexes[sex], spans[age])}"
    )
    if due[sex, age, place] > MOST_EXPECTED:
        raise InputError(
            f"{fault}. Add it, with 0 if there is nobody, and check that the file is not cut short."
        )
    journal.warn(
        f"{fault}. Counts left out ({missing.sum():,} in all) are taken as zero; add any that "
        "are not."
    )
    return counts


def compare_with_totals(year: Year, added: Floats, stated: Floats, parts: str) -> None:
    gap = np.where(year.present, np.nan_to_num(stated - added), 0)
    stated = np.nan_to_num(stated)
    if (np.abs(gap) <= 2 + 1e-6 * stated).all():  # rounding
        return
    excess = np.abs(gap) - MOST_APART * stated - MOST_PEOPLE_APART
    place = int(excess.argmax() if excess.max() > 0 else np.abs(gap).argmax())
    example = (
        f"{year.row(place)}: the {parts} of {year.describe(place)} hold {added[place]:,.0f} of its "
        f"total of {stated[place]:,.0f}"
    )
    if excess.max() > 0:
        raise InputError(f"{example}. Export all {parts}, or correct the total.")
    whole, side = added[year.present].sum(), "short of" if gap.sum() > 0 else "above"
    journal.warn(
        f"{year.name}: the {parts} add up to {whole:,.0f}, which is {abs(gap.sum()):,.0f} {side} "
        f"the file's own totals ({whole + gap.sum():,.0f}). The widest gap is in {example}. The "
        f"{parts} are used; if some are missing, export them too."
    )
