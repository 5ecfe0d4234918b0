"""Choosing the columns that hold counts."""

import re
from collections import defaultdict
from dataclasses import replace

import numpy as np

from municipop_tables.errors import InputError, or_give, some
from municipop_tables.layout.blocks import NoTable
from municipop_tables.layout.headers import CARRIED, Heading, Meaning
from municipop_tables.opening.grid import Column
from municipop_tables.tidy import RATIOS
from municipop_tables.vocabulary import municipalities, words
from municipop_tables.vocabulary.ages import BARE, YEAR
from municipop_tables.vocabulary.words import fold, words_of


def count_columns(
    headings: list[Heading], cells: list[Column], labels: dict[str, Heading], origin: str
) -> list[Heading]:
    """One column for each measure, year, sex and age; or several that are its parts or areas."""
    free = [x for x in headings if x.role is None and cells[x.place].filled.any()]
    chosen = {x.meaning.measure for x in free if x.chosen}
    free = [x for x in free if x.chosen or (x.meaning.measure or "population") not in chosen]
    counts = [x for x in free if x.chosen or not _is_derived(x, labels)]
    # A label over every column tells none from another.
    known = [x for x in counts if x.meaning.understood] or counts
    shared = set.intersection(*(set(x.labels[:-1]) for x in known)) if known else set()
    for heading in counts:
        rest = [x for x in heading.meaning.rest if x not in shared or is_subgroup(x)]
        heading.meaning = replace(heading.meaning, rest=tuple(rest))
    _refuse_short_years(counts, origin)
    has_area = "code" in labels or "name" in labels
    explicit = any(x.meaning.measure == "population" and x.meaning.plain for x in counts)
    if not has_area and not explicit and areas_across(counts):
        return counts
    by_key = defaultdict(list)
    for heading in counts:
        meaning = heading.meaning
        parts = meaning.rest and all(map(is_subgroup, meaning.rest))
        if meaning.plain or meaning.measure or parts:
            key = (meaning.measure or "population", meaning.year, meaning.sex, meaning.age)
            by_key[key].append(heading)
    picked = [x for rivals in by_key.values() for x in _pick(rivals, origin)]
    picked = _without_redundant(picked, labels)
    picked = [x for x in picked if x.meaning.year] or picked  # not the Total of several years
    if not any(x.meaning.measure not in CARRIED for x in picked):
        if len(homes := [x for x in counts if x.meaning.measure == "households"]) > 1:
            raise NoTable(
                f"{origin}: {some(repr(str(x)) for x in homes)} could each be the households. Head "
                "the occupied homes `households`, and all homes `dwellings`."
            )
        listed = some((repr(str(x)) for x in headings if cells[x.place].filled.any()), 12)
        raise NoTable(
            f"{origin}: no column is headed as a count of people (found {listed or 'no rows'}). "
            f"Head it `population`{or_give('columns', {'population': 'HEADER'})}."
        )
    if not any(x.meaning.measure == "urban" for x in picked):
        picked += _urban_columns(headings, cells, picked)
    return sorted(picked, key=lambda x: (x.meaning.measure in RATIOS, x.place))


def _refuse_short_years(counts: list[Heading], origin: str) -> None:
    """``pop00`` and ``pop10`` are read as ages, but no census by age has just those."""
    bare = [x for x in counts if x.meaning.age and x.meaning.age.end == BARE and not x.meaning.rest]
    numbers = sorted({x.meaning.age.start // YEAR for x in bare if x.meaning.age})
    steps = np.diff([0, *numbers])
    if not bare or (len(numbers) > 5 and numbers[-1] >= 50 and steps.max() <= 10):
        return
    if not all(
        re.search(r"[^\W\d].*(?<!\d)\d\d$", x.labels[-1]) and not x.meaning.year for x in bare
    ):
        return
    if all(x.chosen for x in bare):
        for heading in bare:
            heading.meaning = replace(heading.meaning, age=None)
    elif not any(x.meaning.plain and not x.meaning.age for x in counts):
        raise InputError(
            f"{origin}: {some(repr(str(x)) for x in bare)} may be years or ages. Write years in "
            "four digits, as pop2010, or ages with their unit, as 10 anos."
        )


def _urban_columns(
    headings: list[Heading], cells: list[Column], picked: list[Heading]
) -> list[Heading]:
    """Whole numbers of urban people, beside a total or a rural count of the same year."""

    def is_urban(meaning: Meaning) -> bool:
        left = {y for x in meaning.rest for y in words_of(x)} - words.POPULATION - words.NEUTRAL
        left = {x for x in left - words.ANY_COUNT if x != str(meaning.year)}
        return bool(left) and left <= words.URBAN and meaning.measure in (None, "population")

    def is_whole(column: Column) -> bool:
        if column.all_typed:
            return not ((column.typed < 0) | (column.typed % 1 > 0)).any()
        return bool(column.texts.str.fullmatch(r"\d+(\.0)?|\d{1,3}([., ]\d{3})+|-|\.*|X|NA").all())

    people = [x.meaning for x in picked if x.meaning.measure in (None, "population")]
    years = {x.year for x in people if not is_urban(x)}
    found = [
        replace(x, meaning=replace(x.meaning, measure="urban", rest=(), total=False))
        for x in headings
        if not x.role
        and is_urban(x.meaning)
        and x.meaning.year in years
        and is_whole(cells[x.place])
    ]
    return found if len({x.meaning for x in found}) == len(found) else []


def series_columns(
    headings: list[Heading], cells: list[Column], name: str, origin: str
) -> list[Heading]:
    """An indicator's column, or one for each year: by its header, or as the only one left."""
    free = [x for x in headings if x.role is None and x.labels and cells[x.place].filled.any()]
    free = [x for x in free if not str(x).startswith("Unnamed: ")]
    called = words.SERIES.get(fold(name), set(fold(name).split()))
    picked = []
    years = [x.meaning.year for x in free] or [None]
    for year in dict.fromkeys(x for x in years if x or not any(years)):
        rivals = [x for x in free if x.meaning.year == year]
        own = {x.place: set(words_of(x.labels[-1])) - {str(year)} for x in rivals}
        counts = [x for x in rivals if not _is_derived(x, {})]
        rivals = (
            [x for x in rivals if own[x.place] and own[x.place] <= called]
            or [x for x in rivals if own[x.place] <= {"value", "valor"}]
            or [x for x in counts if own[x.place] <= words.ANY_COUNT]
            or [x for x in counts if own[x.place] & called]
            or counts
        )
        if len(rivals) != 1:
            found = some(repr(str(x)) for x in rivals or headings)
            raise NoTable(
                f"{origin}: cannot tell which column holds {name} (found {found}). Head it `value`."
            )
        picked.append(replace(rivals[0], meaning=Meaning("population", year)))
    return picked


def _is_derived(heading: Heading, labels: dict[str, Heading]) -> bool:
    if heading.meaning.measure in CARRIED:
        return "code" not in labels
    return any(words.NOT_A_COUNT.intersection(words_of(x)) for x in heading.labels[-3:])


def is_subgroup(label: str) -> bool:
    return bool(words.SUBGROUPS.intersection(words_of(label)))


def areas_across(counts: list[Heading]) -> bool:
    """Whether the labels that were not understood are areas."""
    names = {x.meaning.rest for x in counts if x.meaning.rest and not x.meaning.measure}
    brazilian = any(
        municipalities.split_state(x[-1])[1] or municipalities.larger_area(x[-1]) for x in names
    )
    others = {x for x in names if not is_subgroup(x[-1])}
    sexes = any(x.meaning.plain and x.meaning.sex is not None for x in counts)
    return brazilian or (len(others) > 1 and not sexes)


def _pick(rivals: list[Heading], origin: str) -> list[Heading]:
    plain = [x for x in rivals if x.meaning.plain]
    parts = [x for x in rivals if x.meaning.rest and all(map(is_subgroup, x.meaning.rest))]
    if len({x.meaning.rest for x in parts}) == len(rivals):
        return parts
    best = [x for x in plain if x.meaning.measure] or plain or rivals
    if best[0].meaning.measure == "households" and len(best) > 1:
        return []
    if len(best) > 1:
        raise InputError(
            f"{origin}: the same people are counted in {some(map(repr, map(str, best)))} (columns "
            f"{some(x.place + 1 for x in best)}). Remove all but one"
            f"{or_give('columns', {'population': f'#{best[-1].place + 1}'})}"
            f"{' and name the other columns to read likewise' * bool(or_give('columns'))}."
        )
    return best


def _without_redundant(picked: list[Heading], labels: dict[str, Heading]) -> list[Heading]:
    """Beside a plain count, drop columns that split by what the rows already give, or by more."""

    def doubtful(meaning: Meaning) -> bool:
        again = any(getattr(meaning, x) is not None and x in labels for x in ("year", "sex", "age"))
        return again or (bool(meaning.rest) and meaning.year is None)

    measures = {x.meaning.measure or "population" for x in picked if not doubtful(x.meaning)}
    return [
        x
        for x in picked
        if not doubtful(x.meaning)
        or (
            (x.meaning.measure or "population") not in measures
            and (not measures or x.meaning.measure != "households")
        )
    ]
