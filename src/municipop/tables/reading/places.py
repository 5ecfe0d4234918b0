"""From the labels of a row to its area, or to the larger area of which it is a total."""

from collections import Counter
from collections.abc import Callable

import numpy as np
import pandas as pd

from municipop import journal
from municipop.errors import InputError, some
from municipop.tables.reading import municipalities as register
from municipop.tables.reading import words
from municipop.tables.reading.grid import Column

LABELS = ("code", "name", "state", "region", "parent", "level")
# A place's kind. The `area` of a LARGER one is the start of its members' codes.
AREA, LARGER, TOTAL, UNKNOWN = "area", "larger", "total", "unknown"
_SMALLEST_LEVELS = ("mu", "municipio", "di", "distrito", "sd", "subdistrito", "ba", "bairro")


def read_places(
    labels: dict[str, Column], state: str, municipal: bool, where: Callable[[int], str]
) -> tuple[pd.DataFrame, np.ndarray]:
    """The distinct places (area, name, region, parent, kind) and each row's position among them.

    ``state`` is that of names which give none; ``municipal`` says that the header announces
    municipalities; ``where`` names a row.
    """
    columns = {key: labels[key] for key in LABELS if key in labels}
    length = len(next(iter(columns.values())).codes)
    changes = np.zeros(length, dtype=bool)
    changes[0] = True
    for column in columns.values():
        changes[1:] |= column.codes[1:] != column.codes[:-1]
    starts = np.flatnonzero(changes)
    runs = np.arange(len(starts))
    if not _listed_under_states(columns):
        runs = np.zeros(len(starts), dtype=np.int64)
        for column in columns.values():
            runs = pd.factorize(runs * len(column.typed) + column.codes[starts])[0]
    firsts = np.empty(runs.max() + 1, dtype=np.int64)
    firsts[runs[::-1]] = starts[::-1]
    places = pd.DataFrame({key: x.texts[x.codes[firsts]] for key, x in columns.items()})
    places = places.reindex(columns=LABELS, fill_value="").astype("str").assign(row=firsts)
    _identify(places, state, municipal, _listed_under_states(columns), where)
    positions = np.repeat(runs.astype(np.int32), np.diff(starts, append=length))
    return places[["area", "name", "region", "parent", "kind"]], positions


def _listed_under_states(columns: dict[str, Column]) -> bool:
    main = columns.get("code") or columns["name"]
    if "state" in columns or main.figure.any() or len(main.typed) > 10_000:
        return False
    others = [text for text in main.texts if register.larger_area(text) is None]
    if not any(map(register.state_of, main.texts)):
        return False
    return sum(bool(register.named(words.without_footnote(x))) for x in others) > len(others) / 2


def _identify(
    places: pd.DataFrame, state: str, municipal: bool, listed: bool, where: Callable[[int], str]
) -> None:
    code = places["code"].str.replace(r"^(\d+)[.,]0+$", r"\1", regex=True)
    label = code.where(code != "", places["name"])
    if (label == "").any():
        row = places["row"][label == ""].iloc[0]
        raise InputError(f"{where(row)}: the area is blank. Fill it in, or remove the row.")
    if len(rounded := places["row"][label.str.fullmatch(r"\d[.,]\d+[eE]\+?\d+")]):
        raise InputError(
            f"{where(rounded.iloc[0])}: a spreadsheet has rounded the code to "
            f"{label[rounded.index[0]]}. Export it again with the codes formatted as text."
        )
    places["area"], places["kind"] = label, AREA
    for column in (label, places["name"]):
        likely = column[column.str.contains("total|tod[oa]s|all|soma|sum", case=False)]
        totals = likely[[words.is_total(text) for text in likely]] if len(likely) else likely
        coded = code[totals.index].str.contains(r"\d") & (code[totals.index] != totals)
        places.loc[totals.index[~coded], "kind"] = TOTAL
    known = places["kind"] == AREA
    states = places["state"].map({x: register.state_of(x) for x in places["state"].unique()})
    if not (
        _by_code(places, known, states)
        or _by_name(places, known, states, state, municipal, listed, where)
    ):
        _tell_namesakes_apart(places)
    totals = places["kind"] == TOTAL
    places["parent"] = places["state"] + "\t" + places["parent"]
    places.loc[places["name"] == "", "name"] = places["area"]
    places.loc[totals, "area"] = label[totals] + "\t" + places["parent"] + "\t" + places["region"]


def _by_code(places: pd.DataFrame, known: pd.Series, states: pd.Series) -> bool:
    """Recognise IBGE's codes, alone, split in two columns or followed by a name."""
    labels = places["area"][known]
    coded = labels[labels.str.match(r"\d")]
    code = coded.str.replace(r"^(\d+).*", r"\1", regex=True)
    attached = coded.str.replace(r"^\d+[\s.:–-]*", "", regex=True)
    short = code.str.len() <= 5
    joined = states[code.index] + code.str.zfill(5)
    if short.any() and joined[short].isin(register.names().keys()).mean() > 0.5:
        code = code.mask(short & (states[code.index] != ""), joined)
    long = code[code.str.len() >= 6]
    found = long.str[:7].map(register.codes())
    names = places["name"][code.index]
    names = names.where((names != "") & (names != coded), attached)
    if not len(long) or found.notna().mean() <= 0.5 or len(coded) < len(labels) / 2:
        return False
    if (long.str.len() == 6).all() and (names != "").all():  # other countries have six digits too
        pairs = zip(found.dropna()[:50], names[found.dropna().index[:50]], strict=True)
        if not any(x in register.named(register.split_state(y)[0]) for x, y in pairs):
            return False
    municipal = long[long.str.len() <= 7]
    sevens = {x[:6]: x for x in municipal[found[municipal.index].isna()] if len(x) == 7}
    code.update(found[municipal.index].fillna(municipal.replace(sevens)))
    names.update(
        names[municipal.index].map(lambda x: words.without_footnote(register.split_state(x)[0]))
    )
    names = names.where(names != "", code.map(register.names())).fillna("")
    places.loc[code.index, ["area", "name"]] = np.column_stack([code, names])
    places.loc[municipal.index[municipal.str.fullmatch(r"\d\d(0000\d?|9999\d?)")], "kind"] = UNKNOWN
    level = places["level"].map({x: words.fold(x) for x in places["level"].unique()})
    above = (level != "") & ~level.isin(_SMALLEST_LEVELS) & level.isin(_SMALLEST_LEVELS).any()
    starts = {x for size in (7, 9, 11) for x in code[code.str.len() > size].str[:size].unique()}
    larger = known & ((places["area"].str.len() < 6) | places["area"].isin(starts) | above)
    larger |= known & ~places.index.isin(code.index) & places["area"].map(_is_larger)
    for place in places.index[larger]:
        area, name = places.at[place, "area"], places.at[place, "name"]
        named = register.larger_area(name or area) if len(area) < 3 or not area.isdigit() else None
        unchecked = above[place] and len(area) == 6
        places.at[place, "area"] = f"?{name}" if unchecked else area if named is None else named
    places.loc[larger, "kind"] = LARGER
    rest = places["area"][known & ~larger & ~places.index.isin(code.index)]
    places.loc[[x for x, y in rest.items() if words.is_unknown(y)], "kind"] = UNKNOWN
    _drop_major_regions(places)
    return True


def _is_larger(label: str) -> bool:
    return not label[:1].isdigit() and register.larger_area(label) is not None


def _drop_major_regions(places: pd.DataFrame) -> None:
    """Norte or Sul is no group for smoothing: the register's mesoregions serve better."""
    if all(register.larger_area(x) is not None for x in places["region"].unique() if x):
        places["region"] = ""


def _by_name(
    places: pd.DataFrame,
    known: pd.Series,
    states: pd.Series,
    state: str,
    municipal: bool,
    listed: bool,
    where: Callable[[int], str],
) -> bool:
    """Recognise states, or municipalities with their state given in one way or another."""
    rows = places[known]
    if not len(rows) or (len(rows) > 20_000 and not listed):
        return False
    numbered = rows["area"].str.fullmatch(r"\d+")
    labels = [words.without_footnote(x) for x in rows["name"].where(numbered, rows["area"])]
    larger = [register.larger_area(x) for x in labels]
    if not listed and None not in larger and any(len(x or "") == 2 for x in larger):
        if len(set(larger)) > 1 or not municipal:
            places.loc[known, "area"], places.loc[known, "kind"] = larger, LARGER
            places.loc[known, "name"] = labels
            return True
    if numbered.mean() > 0.5 and not municipal:
        return False
    names, own = map(list, zip(*map(register.split_state, labels), strict=True))
    headed, headings = register.under_states(labels) if listed else ([""] * len(rows),) * 2
    given = [x or y or z for x, y, z in zip(own, states[known], headed, strict=True)]
    is_larger = [
        code is not None and (bool(heading) or not (x and register.named(name, x)))
        for code, heading, name, x in zip(
            larger,
            headings,
            names,
            given
            if any(given)
            else [
                y if register.named(z, y) else ""
                for y, z in zip(map(str, larger), names, strict=True)
            ],
            strict=True,
        )
    ]
    small = [place for place, flag in enumerate(is_larger) if not flag]
    if not any(given):
        distinct = sorted({names[x] for x in small})
        if not (municipal or state or len(distinct) >= 5):
            return False
        state = state or register.common_state(distinct)
        if not state and not municipal:
            return False
    matches = {x: register.named(names[x], given[x] or state) for x in small}
    if sum(map(bool, matches.values())) <= (0.5 if any(given) else 0.79) * len(small):
        return False
    taken = {code for found in matches.values() for code in found}
    respelt, guessed = {}, {}
    for place, found in matches.items():
        index, name = rows.index[place], names[place]
        if len(found) > 1:
            raise InputError(
                f"{where(rows['row'].iloc[place])}: {name} is the name of {len(found)} "
                f"municipalities ({some(found)}). Write it as {name} (UF), or add a column of "
                "codes or states."
            )
        near = None if found else register.spelt_nearly(name, given[place] or state, taken)
        if code := found[0] if found else near:
            official = register.names()[code]
            places.at[index, "area"], places.at[index, "name"] = code, official
            if official.casefold() != name.casefold():
                (respelt if found else guessed)[f"{labels[place]} as {official}"] = code
        else:
            places.at[index, "area"] = labels[place]
            places.at[index, "kind"] = UNKNOWN if words.is_unknown(name) else AREA
    for place in (x for x, flag in enumerate(is_larger) if flag):
        places.loc[rows.index[place], ["area", "name", "kind"]] = [
            larger[place],
            labels[place],
            LARGER,
        ]
    origin = where(0).rpartition(", row")[0]
    if respelt:
        journal.note(
            f"{origin}: matched {len(respelt)} names spelt otherwise in the register: {some(respelt)}."
        )
    if guessed:
        journal.warn(f"{origin}: read {some(guessed)}. If that is wrong, add a column of codes.")
    _drop_major_regions(places)
    return True


def _tell_namesakes_apart(places: pd.DataFrame) -> None:
    """Many towns have a Centro: where a label repeats in another town or state, add that."""
    for column in ("parent", "state"):
        if (places[column] != "").any():
            pairs = places.loc[places["kind"] == AREA, ["area", column]].drop_duplicates()
            repeated = [x for x, count in Counter(pairs["area"].tolist()).items() if count > 1]
            shared = places["area"].isin(repeated) & (places[column] != "")
            places.loc[shared, "area"] += " (" + places[column][shared] + ")"
