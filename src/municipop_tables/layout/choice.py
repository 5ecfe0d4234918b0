"""Choosing among a table's columns: those that label the rows, and those that hold counts."""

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
from municipop_tables.vocabulary.ages import BARE, YEAR, span_of
from municipop_tables.vocabulary.words import MUNICIPALITY, REGION, STATE, Role, fold, words_of

_SAMPLE = 200


def _entries(column: Column) -> list[str]:
    if column.all_typed and len(column.typed) > 10_000:
        column = column.take(slice(_SAMPLE))
    return [text for text in column.texts[:_SAMPLE] if text]


def _mostly(flags: list[bool]) -> bool:
    return sum(flags) > 0.7 * len(flags)


def _are_official(texts: list[str]) -> bool:
    least = 6 if len(texts) > 2 else 7  # a count or two may look like a short code
    return _mostly([x[:7] in municipalities.codes() and len(x) >= least for x in texts])


def is_numeric(column: Column) -> bool:
    rows = column.codes[:5000]
    return column.figure[rows].sum() >= 0.5 * column.filled[rows].sum()


def _may_be_area(heading: Heading) -> bool:
    return (
        heading.role is None
        or heading.role.kind in ("place", "text")
        or heading.role == Role("name", MUNICIPALITY)
    )


def _may_be_labels(heading: Heading, column: Column) -> bool:
    return not heading.meaning.plain or (heading.meaning.age is not None and not is_numeric(column))


def guess_roles(headings: list[Heading], cells: list[Column]) -> None:
    """Give a role by its entries to a column whose header says nothing, or misleads."""
    for heading in headings:
        column = cells[heading.place]
        if heading.chosen:
            continue
        if heading.role and not column.filled.any():
            heading.role = Role("empty")
        elif heading.role and heading.role.kind == "place" and heading.role.level is None:
            decimals = any("." in x or "," in x for x in _entries(column) if not x.endswith(".0"))
            named = any(not is_numeric(cells[x.place]) for x in headings if _may_be_area(x))
            if decimals and named and is_numeric(column):
                heading.role = None  # an area in square kilometres
        elif (
            heading.role is None and _may_be_labels(heading, column) and (texts := _entries(column))
        ):
            taken = {x.role.kind for x in headings if x.role}
            spans = [span_of(text) for text in texts]
            if _are_official(texts):
                heading.role = Role("code", MUNICIPALITY)
            elif is_numeric(column):
                _join_split_code(heading, headings, cells)
            elif "sex" not in taken and {0, 1} <= set(words.sexes_of(texts)) <= {0, 1, 2, 3}:
                heading.role = Role("sex")
            elif "age" not in taken and _mostly([bool(x and x.end != BARE) for x in spans]):
                heading.role = Role("age")
            elif {fold(text) for text in texts} - {"total"} <= words.SUBGROUPS and len(texts) > 1:
                heading.role = Role("category")
            else:
                heading.role = Role("text")


def _join_split_code(heading: Heading, headings: list[Heading], cells: list[Column]) -> None:
    """IBGE's spreadsheets give the state in one column and the rest of the code in another."""
    if heading.place > 8 or any(
        x.role and x.role.kind == "code" and x.role.level != STATE for x in headings
    ):
        return
    rows = range(min(len(cells[heading.place].codes), 30))
    ends = [cells[heading.place].at(row).removesuffix(".0").zfill(5) for row in rows]
    for other in (x for x in headings[:8] if not x.role or x.role.level == STATE):
        starts = (municipalities.state_of(cells[other.place].at(row)) for row in rows)
        if _mostly([x + y in municipalities.names() for x, y in zip(starts, ends, strict=True)]):
            heading.role, other.role = Role("code", MUNICIPALITY), other.role or Role("code", STATE)
            return


def label_columns(headings: list[Heading], cells: list[Column], origin: str) -> dict[str, Heading]:
    """The columns that say where, when and whom, by what they say."""
    found: dict[str, Heading] = {}
    for kind in ("year", "sex", "age", "variable", "level"):
        rivals = [x for x in headings if x.role and x.role.kind == kind]
        rivals = (
            [x for x in rivals if x.chosen] or [x for x in rivals if fold(str(x)) == kind] or rivals
        )
        if kind == "year":
            rivals = [x for x in rivals if len(cells[x.place].typed) > 1] or rivals
            rivals = [x for x in rivals if fold(str(x)) not in ("data", "date", "time")] or rivals
        if len({tuple(cells[x.place].codes[:_SAMPLE]) for x in rivals}) > 1:
            raise InputError(
                f"{origin}: the {kind} could be in {some(map(repr, map(str, rivals)))}. Keep one"
                f"{or_give('columns', {kind: f'#{rivals[0].place + 1}'})}."
            )
        if rivals:
            found[kind] = rivals[0]
    # Our results by bands of age give each band's label beside its lower bound.
    if "age" in found and str(found["age"]) == "age" and is_numeric(cells[found["age"].place]):
        found.update(("bands", x) for x in headings if str(x) == "ages")
    found |= _place_columns(headings, cells)
    others = [x for x in headings if x not in found.values() and _is_category(x, cells[x.place])]
    return found | {f"category {heading.place}": heading for heading in others}


def _is_category(heading: Heading, column: Column) -> bool:
    """A further classification, such as colour or race: known by its header or its Total rows."""
    if heading.role != Role("text"):
        return heading.role == Role("category")
    totals = np.asarray(column.texts.str.lower() == "total")[column.codes]
    return bool(totals.all() or totals.sum() > max(1, len(totals) / 100))


def _place_columns(headings: list[Heading], cells: list[Column]) -> dict[str, Heading]:
    def having(*kinds: str) -> list[Heading]:
        return [x for x in headings if x.role and x.role.kind in kinds]

    def level(heading: Heading) -> int | None:
        return heading.role.level if heading.role else None

    def first(**candidates: list[Heading]) -> dict[str, Heading]:
        return {key: columns[0] for key, columns in candidates.items() if columns}

    places = having("place", "name", "code")
    finest = max((level(x) or 0 for x in places), default=0)
    ours = having("chosen") or [x for x in places if fold(str(x)) == "area"]
    if ours and not ours[0].chosen and finest >= MUNICIPALITY and is_numeric(cells[ours[0].place]):
        ours = [x for x in ours if _mostly([len(y) > 5 for y in _entries(cells[x.place])])]
        places = [x for x in places if fold(str(x)) != "area" or ours]
    if ours or any(x.role.kind != "code" for x in places if x.role and level(x) is None):
        finest = max(finest, MUNICIPALITY)
    elif finest < MUNICIPALITY and (other := having("text")):
        # A column of our own districts under a header that we do not know.
        largest = max((len(cells[x.place].typed) for x in places), default=0)
        if ours := [x for x in other if len(cells[x.place].typed) > largest][:1]:
            finest = MUNICIPALITY
    own = [x for x in places if level(x) in (finest, None)]
    own.sort(key=lambda x: (not x.chosen, level(x) is None, -len(cells[x.place].typed)))
    codes = [x for x in own if x in having("code")]
    if finest <= MUNICIPALITY:  # IBGE's code, rather than an agency's own
        codes.sort(key=lambda x: not _are_official(_entries(cells[x.place])))
    names = [x for x in own if x not in codes and x not in ours]
    if ours:
        names = [x for x in names if x in having("name") or is_numeric(cells[ours[0].place])]
    elif not codes and len(names) > 1:
        codes = [x for x in names if x in having("place") and is_numeric(cells[x.place])][:1]
        names = [x for x in names if x not in codes]
    elif codes and names and level(codes[0]) is None:
        column = cells[codes[0].place]  # a mere count of the rows is no code
        if len(column.typed) >= len(column.codes) >= 2 * len(cells[names[0].place].typed):
            codes = []
    larger = [x for x in places if x not in own and x not in ours]
    larger.sort(key=lambda x: (not x.chosen, x in having("code")))
    regions = having("chosen region") or [x for x in larger if level(x) == REGION]
    return first(
        code=ours or codes,
        name=names if ours or codes or names else [],
        state=[x for x in larger if level(x) == STATE],
        region=regions,
        parent=having("parent") or [x for x in larger if level(x) == MUNICIPALITY],
    )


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
