"""Choosing the columns that label the rows: where, when and whom."""

import numpy as np

from municipop_tables.errors import InputError, or_give, some
from municipop_tables.layout.headers import Heading
from municipop_tables.opening.grid import Column
from municipop_tables.vocabulary import municipalities, words
from municipop_tables.vocabulary.ages import BARE, span_of
from municipop_tables.vocabulary.words import MUNICIPALITY, REGION, STATE, Role, fold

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
