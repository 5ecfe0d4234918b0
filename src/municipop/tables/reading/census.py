"""One year of a tally as a complete (sex, age, place) array, or the reason why it cannot be."""

from dataclasses import dataclass

import numpy as np

from municipop import journal
from municipop.errors import InputError, some
from municipop.methods.arrays import Floats, ratio
from municipop.tables.reading import groups, municipalities, words
from municipop.tables.reading.ages import ALL, OPEN, UNKNOWN, YEAR, Span, settle_bare
from municipop.tables.reading.groups import WIDTH, Counts, add
from municipop.tables.reading.kinds import AREA
from municipop.tables.reading.numerals import BLANK, DASH, UNAVAILABLE, WITHHELD
from municipop.tables.reading.tally import Tally
from municipop.tables.reading.words import BOTH, FEMALE, MALE, UNKNOWN_SEX

SPARSE_FROM = 85 * YEAR  # from here on, a table may skip an age because nobody has it
OLD = 60 * YEAR
MOST_EXPECTED = 20  # a missing row is taken as zero only if about this many or fewer were due
MOST_SHORT = 0.05  # of an area's own total, before its ages are refused
_NO_FIGURE = {
    BLANK: "the count is blank. Fill it in, with 0 if there is nobody",
    UNAVAILABLE: "the count is not available (... or ..). Replace it with a number",
    WITHHELD: "the count is withheld (X). Replace it with an estimate, or join the area to another",
}


@dataclass
class Census:
    year: int
    counts: Floats  # (sex, age, place); an axis that the files do not distinguish has length one
    present: np.ndarray  # the areas that have counts
    absent: np.ndarray  # those that are listed without any
    totals: Floats  # of every place, as stated or else as added up; NaN if neither can be


def read_year(tally: Tally, index: int, by: str | None) -> Census | None:
    year = tally.labels["year"][index]
    raw = tally.counts[index]
    is_area = (tally.places["kind"] == AREA).to_numpy()
    listed = is_area & ~np.isnan(raw).all(axis=(0, 1, 2))
    present = listed & (raw >= 0).any(axis=(0, 1, 2))
    for place in np.flatnonzero(listed & ~present):
        signs = set(raw[..., place].ravel().tolist())
        # No municipality is empty: TabNet writes a dash for one that did not exist.
        dashes = DASH in signs and len(area := tally.places["area"].iloc[place]) in (6, 7)
        municipal = dashes and area.isdecimal() and municipalities.state_of(area[:2])
        present[place] = bool(signs & {WITHHELD, BLANK}) or (DASH in signs and not municipal)
    if not present.any():
        return None
    reader = _Year(tally, index, present)
    counts, totals = reader.read(by)
    return Census(year, counts, present, listed & ~present, totals)


class _Year:
    def __init__(self, tally: Tally, index: int, present: np.ndarray) -> None:
        self.tally, self.index, self.present = tally, index, present
        self.year = tally.labels["year"][index]
        self.name = tally.origin + (f", {self.year}" if len(tally.labels["year"]) > 1 else "")
        self.nowhere = np.full(len(present), np.nan)
        self.by_sex = self._by_sex()

    def _by_sex(self) -> dict[int, Counts]:
        """Each sex's counts. A sign for no figure outweighs any count in a sum, and stays < 0."""
        raw, labels = self.tally.counts[self.index], self.tally.labels
        ours = raw if self.present.all() else raw[..., self.present]
        used = ((ours >= 0) | (ours == DASH) | (ours == WITHHELD)).any(axis=-1)
        used |= (ours == BLANK).any(axis=-1)
        parts = [n for n in range(len(raw)) if used[n].any()]
        if names := [labels["part"][n] for n in parts if labels["part"][parts[0]]]:
            self._say_parts(names)
        else:
            parts = parts[:1]
        used = used[parts].any(axis=0)
        ages = np.flatnonzero(used.any(axis=0))
        spans = dict(zip(ages, settle_bare([labels["age"][n] for n in ages]), strict=True))
        found: dict[int, Counts] = {}
        for sex, age in zip(*np.nonzero(used), strict=True):
            cells = add(*(np.where(x == DASH, 0, x) for x in raw[parts, sex, age]))
            counts = found.setdefault(labels["sex"][sex], {})
            earlier = counts.get(spans[age], self.nowhere)
            counts[spans[age]] = np.where(np.isnan(earlier), cells, earlier)
        return found

    def _say_parts(self, names: list[str]) -> None:
        found = {word for name in names for word in words.words_of(name)}
        whole = any(x <= found for x in words.PARTITIONS) and all(
            x <= found for x in words.PARTITIONS[-1:] if x & found
        )
        origin = self.tally.origin
        if whole:
            journal.note(f"{origin}: added up {some(names)}.")
        else:
            journal.warn(
                f"{origin} counts only {some(names)}, with no total. If that is not everyone, "
                "export the category Total."
            )

    def _ages(self, sex: int) -> Counts:
        return {x: y for x, y in self.by_sex.get(sex, {}).items() if x not in (ALL, UNKNOWN)}

    def _stated(self, sex: int) -> Floats:
        cells = self.by_sex.get(sex, {}).get(ALL, self.nowhere)
        return np.where(cells >= 0, cells, np.nan)

    def read(self, by: str | None) -> tuple[Floats, Floats]:
        sexes = self._sexes(by)
        aged = any(map(self._ages, sexes))
        if aged and (
            by in (None, "age") or any(np.isnan(self._stated(x)[self.present]).any() for x in sexes)
        ):
            counts = self._by_age(sexes, keep=by in (None, "age"))
        else:
            counts = np.stack([self.by_sex[x].get(ALL, self.nowhere) for x in sexes])[:, None]
            counts = self._complete(counts, sexes, [ALL])
        if len(sexes) == 2 and (other := self.by_sex.get(UNKNOWN_SEX)):
            unknown = other.get(ALL, groups.people_in(ALL, other, self.nowhere))
            counts = self._spread(counts, unknown, "sex")
        added = counts.sum(axis=(0, 1))
        stated = self._stated(BOTH)
        if len(sexes) == 2:
            of_ages = groups.people_in(ALL, self._ages(BOTH), self.nowhere)
            of_sexes = self._stated(MALE) + self._stated(FEMALE)
            for other_total in (of_sexes, np.where(of_ages >= 0, of_ages, np.nan)):
                stated = np.where(np.isnan(stated), other_total, stated)
        self._compare(added, stated, "ages" if aged else "sexes")
        totals = np.where(np.isnan(stated), np.where(added >= 0, added, np.nan), stated)
        return (counts.sum(axis=0, keepdims=True) if by == "total" else counts), totals

    def _sexes(self, by: str | None) -> list[int]:
        given = [sex for sex in (MALE, FEMALE) if sex in self.by_sex]
        if BOTH not in self.by_sex and len(given) < 2:
            only = ("men", "women")[given[0]] if given else "people of unknown sex"
            raise InputError(
                f"{self.name} counts only {only}. Give the file of the other sex too, or export both."
            )
        if BOTH in self.by_sex:
            lacking_ages = self._ages(BOTH) and not all(map(self._ages, given))
            if given and (len(given) < 2 or (lacking_ages and by != "sex")):
                journal.note(
                    f"{self.tally.origin}: read both sexes together, since not all counts are by sex."
                )
                return [BOTH]
            whole = ~np.isnan(self._stated(BOTH)[self.present]).any()
            if not given or (by == "total" and whole):
                return [BOTH]
        return given

    def _by_age(self, sexes: list[int], keep: bool) -> Floats:
        ages = [self._ages(sex) for sex in sexes]
        every = {span: cells for counts in ages for span, cells in counts.items()}
        opens = [
            groups.choose_open_group(
                {x: y[self.present] for x, y in z.items()}, self.nowhere[self.present]
            )
            for z in ages
        ]
        top = max(span.end for span in every)
        last = min((x for x in opens if x is not None), default=(top - 1) // WIDTH * WIDTH)
        # Tables often end in ten-year groups, as 80-89, 90-99, 100+: those join the open group.
        for span in groups.five_year_groups(last)[OLD // WIDTH : -1]:
            if groups.gaps_in(span, every) and any(
                x.start == span.start and span.end < x.end < OPEN for x in every
            ):
                last = min(last, span.start)
        spans = groups.five_year_groups(last)
        gaps = [gap for span in (spans if keep else [ALL]) for gap in groups.gaps_in(span, every)]
        self._check_labels(every, gaps, sexes, top)
        spans = spans if keep else [ALL]
        counts = np.array([[groups.people_in(x, y, self.nowhere) for x in spans] for y in ages])
        counts = self._complete(counts, sexes, spans)
        for place, sex in enumerate(sexes):
            self._check_subtotals(sex, spans)
            if UNKNOWN in self.by_sex[sex]:
                counts[place] = self._spread(counts[place][None], self.by_sex[sex][UNKNOWN], "age")[
                    0
                ]
        return counts

    def _check_labels(self, every: Counts, gaps: list[Span], sexes: list[int], top: int) -> None:
        """Refuse ages that are too coarse, or that leave part of life out."""
        cure = "Export five-year groups or single years"
        totals = "for totals alone, run `municipop convert --by total` on it first"
        serious = [x for x in gaps if x.end - x.start >= YEAR and x.start < SPARSE_FROM]
        wide = [
            x
            for x in sorted(every)
            if x.end < OPEN
            and any(x.start < y.end and y.start < x.end for y in gaps if y.end - y.start >= YEAR)
        ]
        if wide:
            width = (
                "ten-year groups" if any(x.end - x.start == 2 * WIDTH for x in wide) else "groups"
            )
            raise InputError(
                f"{self.name}: the {width} {some(wide)} cannot be made into the five-year groups "
                f"that a cohort method needs. {cure}; {totals}."
            )
        held = sum(
            np.nansum(groups.people_in(ALL, self._ages(x), self.nowhere)[self.present].clip(0))
            for x in sexes
        )
        stated = self._stated(BOTH)[self.present].sum()
        if np.isnan(stated):
            stated = sum(self._stated(x)[self.present].sum() for x in sexes)
        if serious and not held >= 0.9995 * stated:
            of = f", and the ages hold {held:,.0f} of {stated:,.0f} people" if stated > 0 else ""
            raise InputError(
                f"{self.name} is no complete census by age: nothing covers {some(_joined(serious))}{of}. "
                f"Export all ages, ending in an open group such as 80+{f'; {totals}' if of else ''}."
            )
        if top < OPEN:
            journal.warn(f"{self.tally.origin} has no open age group, so the last is taken as one.")
        elif min(x.start for x in every if x.end == OPEN) < 50 * YEAR > max(x.start for x in every):
            journal.warn(
                f"{self.tally.origin}: the highest age, {max(every).start // YEAR}, is read as "
                "that age and over. If older people are left out, export all ages."
            )
        if slight := [x for x in gaps if x not in serious and x.start < top]:
            journal.warn(
                f"{self.tally.origin}: nothing covers the age {some(slight)}, so nobody is counted there. Export it too."
            )

    def _check_subtotals(self, sex: int, spans: list[Span]) -> None:
        ages = self._ages(sex)
        for span in (x for x in spans if x in ages):
            finer = {x: y for x, y in ages.items() if x != span}
            if groups.gaps_in(span, finer):
                continue
            parts = groups.people_in(span, finer, self.nowhere)
            off = self.present & (parts >= 0) & (np.abs(parts - ages[span]) > 5 + 0.02 * parts)
            if off.any():
                place = int(off.argmax())
                marked = self.tally.counts[self.index, ..., place] == ages[span][place]
                marked &= [x.start == span.start for x in self.tally.labels["age"]]
                journal.warn(
                    f"{self.tally.where(self.index, place, marked)}: "
                    f"{self.tally.describe(place, self.year, sex, span)} is "
                    f"{ages[span][place]:,.0f}, but its parts add up to {parts[place]:,.0f}. The "
                    "group is used; correct whichever is wrong."
                )
                return

    def _complete(self, counts: Floats, sexes: list[int], spans: list[Span]) -> Floats:
        """Refuse signs for no figure. A row that is left out is zero, if that is believable."""
        if (unusable := (counts < 0).any(axis=(0, 1)) & self.present).any():
            place = int(unusable.argmax())
            raw = self.tally.counts[self.index, ..., place]
            sign = next(x for x in _NO_FIGURE if (raw == x).any())
            raise InputError(
                f"{self.tally.where(self.index, place, raw == sign)}: for "
                f"{self.tally.describe(place, self.year)}, {_NO_FIGURE[sign]}."
            )
        missing = np.isnan(counts) & self.present
        if not missing.any():
            return counts
        counts = np.where(missing, 0, counts)
        # What each cell would hold if its area had the structure of the areas that give it.
        size = np.where(self.present, counts.sum(axis=(0, 1)), 0)
        given = np.where(self.present, counts, 0).sum(axis=-1)
        due = ratio(given, (~missing * size).sum(axis=-1))[..., None] * size * missing
        due[..., np.where(missing.all(axis=(0, 1)))[0]] = np.inf
        due[missing[..., self.present].all(axis=-1) & [x.start < SPARSE_FROM for x in spans]] = (
            np.inf
        )
        due *= np.where(missing, 1, np.nan)
        sex, age, place = map(int, np.unravel_index(np.nanargmax(due), due.shape))
        what = self.tally.describe(place, self.year, sexes[sex], spans[age])
        where = self.tally.row(self.index, place)
        if due[sex, age, place] > MOST_EXPECTED:
            raise InputError(
                f"{where}: there is no count for {what}. Add it, with 0 if there is nobody, and "
                "check that the file is not cut short."
            )
        journal.warn(
            f"{where}: there is no count for {what}. This and {missing.sum() - 1:,} more like it "
            "are taken as zero. Add them if they are not."
        )
        return counts

    def _spread(self, counts: Floats, unknown: Floats, what: str) -> Floats:
        unknown = np.where(unknown > 0, unknown, 0)
        if (people := unknown[self.present].sum()) > 0:
            journal.note(f"{self.name}: spread {people:,.0f} people of unknown {what} pro rata.")
        known = counts.sum(axis=(0, 1))
        overall = counts[..., self.present].sum(axis=-1, keepdims=True)
        shares = np.where(known > 0, ratio(counts, known), ratio(overall, overall.sum()))
        return counts + shares * unknown

    def _compare(self, added: Floats, stated: Floats, parts: str) -> None:
        gap = np.where(self.present, np.nan_to_num(stated - added), 0)
        if not (np.abs(gap) > 0.5).any():
            return
        excess = np.abs(gap) - MOST_SHORT * np.nan_to_num(stated) - 10
        place = int(excess.argmax() if excess.max() > 0 else np.abs(gap).argmax())
        example = (
            f"the {parts} of {self.tally.describe(place, self.year)} hold {added[place]:,.0f} of "
            f"its total of {stated[place]:,.0f}"
        )
        if excess.max() > 0:
            raise InputError(
                f"{self.tally.row(self.index, place)}: {example}. Export all {parts}, or correct the total."
            )
        whole = added[self.present].sum()
        if (np.abs(gap) <= 2 + 1e-6 * np.nan_to_num(stated)).all():
            return  # rounding
        side = "short of" if gap.sum() > 0 else "above"
        journal.warn(
            f"{self.name}: the {parts} add up to {whole:,.0f}, which is {abs(gap.sum()):,.0f} {side} "
            f"the file's own totals ({whole + gap.sum():,.0f}). The widest gap is in "
            f"{self.tally.row(self.index, place)}: {example}. The {parts} are used; if some are "
            "missing, export them too."
        )


def _joined(spans: list[Span]) -> list[Span]:
    joined = spans[:1]
    for span in spans[1:]:
        joined[-1:] = (
            [Span(joined[-1].start, span.end)]
            if joined[-1].end == span.start
            else [joined[-1], span]
        )
    return joined
