"""One year of a tally: each sex's counts under the age labels that this year uses."""

import numpy as np

from municipop_tables import journal
from municipop_tables.counting import groups
from municipop_tables.counting.groups import Counts
from municipop_tables.counting.tally import Tally
from municipop_tables.errors import some
from municipop_tables.tidy import Floats
from municipop_tables.vocabulary import words
from municipop_tables.vocabulary.ages import ALL, UNKNOWN, Span, settle_bare
from municipop_tables.vocabulary.numerals import DASH, UNAVAILABLE


class Year:
    """A sign for no figure outweighs any count in a sum, so it shows as a negative result."""

    def __init__(self, tally: Tally, index: int, present: np.ndarray) -> None:
        self.tally, self.index, self.present = tally, index, present
        self.year = tally.labels["year"][index]
        self.origin, alone = _files_of(tally, self.year)
        self.name = self.origin if alone else f"{self.origin}, {self.year}"
        self.raw = tally.counts[index]
        self.nowhere = np.full(len(present), np.nan)
        self.by_sex = self._by_sex()

    def ages(self, sex: int) -> Counts:
        return {x: y for x, y in self.by_sex.get(sex, {}).items() if x not in (ALL, UNKNOWN)}

    def sum_of_ages(self, sex: int) -> Floats:
        return _known(groups.people_in(ALL, self.ages(sex), self.nowhere))

    def stated(self, sex: int) -> Floats:
        """Each place's own total; NaN where it has none."""
        return _known(self.by_sex.get(sex, {}).get(ALL, self.nowhere))

    def all_stated(self, sex: int) -> bool:
        return not np.isnan(self.stated(sex)[self.present]).any()

    def describe(self, place: int, sex: int = words.BOTH, age: Span = ALL) -> str:
        return self.tally.describe(place, self.year, sex, age)

    def row(self, place: int) -> str:
        return self.tally.where(self.index, place).partition(", column ")[0]

    def _by_sex(self) -> dict[int, Counts]:
        labels = self.tally.labels
        used = (~np.isnan(self.raw) & (self.raw != UNAVAILABLE) & self.present).any(axis=-1)
        parts = [part for part in range(len(used)) if used[part].any()]
        if labels["part"][parts[0]] == "":
            parts = parts[:1]
        else:
            _say_parts(self.origin, [labels["part"][part] for part in parts])
        used = used[parts].any(axis=0)
        ages = np.flatnonzero(used.any(axis=0))
        spans = dict(zip(ages, settle_bare([labels["age"][age] for age in ages]), strict=True))
        found: dict[int, Counts] = {}
        for sex, age in zip(*np.nonzero(used), strict=True):
            cells = groups.add(*(np.where(x == DASH, 0, x) for x in self.raw[parts, sex, age]))
            counts = found.setdefault(labels["sex"][sex], {})
            earlier = counts.get(spans[age], self.nowhere)  # 5 and 5-9, from two files
            counts[spans[age]] = np.where(np.isnan(earlier), cells, earlier)
        return found


def _files_of(tally: Tally, year: int) -> tuple[str, bool]:
    """The files that give this year, and whether they give no other."""
    years: dict[str, set[int]] = {}
    for piece in tally.pieces:
        own = years.setdefault(piece.origin.partition(", sheet ")[0], set())
        own.update(label for strip in piece.strips for label in strip.axes["year"].labels)
    files = [name for name in years if year in years[name]]
    return some(files, 3), all(len(years[name]) == 1 for name in files)


def _known(cells: Floats) -> Floats:
    return np.where(cells >= 0, cells, np.nan)


def _say_parts(origin: str, names: list[str]) -> None:
    found = {word for name in names for word in words.words_of(name)}
    touched = [x for x in words.PARTITIONS if len(x & found) > 1 or x & found - {"rural"}]
    datasus = {"1", "2"} <= set(names) <= {"1", "2", "3"}  # urban, rural and not stated
    if datasus or (touched and all(partition <= found for partition in touched)):
        journal.note(f"{origin}: added up {some(names)}.")
    else:
        journal.warn(
            f"{origin} counts only {some(names)}, with no total. If that is not everyone, export "
            "the category Total."
        )
