"""Recognising IBGE's codes: alone, split over two columns, or followed by a name."""

import pandas as pd

from municipop_tables import journal
from municipop_tables.errors import some
from municipop_tables.places.kinds import AREA, LARGER, UNKNOWN, Clash
from municipop_tables.vocabulary import municipalities as register
from municipop_tables.vocabulary import words

# SIDRA's names for the levels that can be areas; beside them, any other level is a total.
_SMALL_LEVELS = ("mu", "municipio", "di", "distrito", "sd", "subdistrito", "ba", "bairro")
_NESTED_LENGTHS = (7, 9, 11)  # municipality, district, subdistrict


def identify_by_code(places: pd.DataFrame, states: pd.Series, clash: Clash, origin: str) -> bool:
    """Set each place's area, name and kind, if most labels are codes; else change nothing."""
    labels = places["area"][places["kind"] == AREA]
    coded = labels[labels.str.match("[0-9]")]
    if not len(coded) or len(coded) < len(labels) / 2:
        return False
    codes = _with_state(coded.str.replace(r"^([0-9]+).*", r"\1", regex=True), states[coded.index])
    coded = coded[codes.index]
    names = places["name"][coded.index]
    attached = coded.str.replace(r"^[0-9]+[\s.:–-]*", "", regex=True)
    names = names.where((names != "") & (names != coded), attached)
    long = codes[codes.str.len() >= 6]
    found = long.str[:7].map(register.codes().get)
    if not found.notna().mean() > 0.5 or _foreign(long, found, names):
        return False

    municipal = long[long.str.len() <= 7]
    found = found[municipal.index]
    newer = {code[:6]: code for code in municipal[found.isna()] if len(code) == 7}
    codes.update(found.fillna(municipal.replace(newer)))
    names.update(names[municipal.index].map(_bare_name))
    places.loc[codes.index, "area"] = codes
    places.loc[codes.index, "name"] = names.mask(
        names == "", codes.map(register.names().get)
    ).fillna("")
    nowhere = municipal.str.fullmatch(r"\d\d(0000|9999)\d?")
    places.loc[municipal.index[nowhere], "kind"] = UNKNOWN
    for index in municipal.index[nowhere]:  # or else the state, with its code padded
        if register.state_named(names[index]) == municipal[index][:2]:
            places.loc[index, ["area", "kind"]] = [municipal[index][:2], LARGER]
    _find_by_name(places, labels.drop(coded.index).index, codes, clash, origin)
    _mark_larger(places, codes)
    return True


def _find_by_name(
    places: pd.DataFrame, rows: pd.Index, codes: pd.Series, clash: Clash, origin: str
) -> None:
    """The rows that lack a code, where the others have one."""
    if not len(rows):
        return
    present, states = set(codes), set(codes.str[:2])
    matched: tuple[list[str], list[str]] = [], []  # nearly, and exactly
    homes = states if len(rows) < 200 else ()  # where to look for another spelling
    for index in rows[: register.MOST_NAMES]:
        label = places["name"][index] or places["area"][index]
        name, state = register.split_state(words.without_footnote(label))
        state = state or places["state"][index]
        exact = register.named(name, state)
        found = exact or [
            y for x in ([state] if state else homes) for y in register.spelt_nearly(name, x)
        ]
        found = [x for x in found if x in present] or [x for x in found if x[:2] in states] or found
        larger = register.larger_area(name)
        # A state's row is at the edge of its municipalities, and a town of that name among them.
        beside = {codes.get(index + x, "")[:2] for x in (-1, 1)}
        if larger is not None and not (found and beside == {found[0][:2]}):
            places.loc[index, ["area", "name", "kind"]] = [larger, label, LARGER]
        elif len(found) == 1 and not clash(index, codes.index[codes == found[0]].tolist()):
            places.loc[index, ["area", "name"]] = [found[0], register.names()[found[0]]]
            matched[bool(exact)].append(f"{name} as {register.names()[found[0]]} ({found[0]})")
        else:
            places.loc[index, ["area", "state"]] = [label, state]
    for say, names in zip((journal.warn, journal.note), matched, strict=True):
        if names:
            say(f"{origin}: for want of a code, read {some(dict.fromkeys(names))}.")


def _with_state(codes: pd.Series, states: pd.Series) -> pd.Series:
    """IBGE's spreadsheets keep a code's first two digits in another column."""
    short = (codes.str.len() <= 5) & (states != "")
    if not short.any():
        return codes
    joined = states[short] + codes[short].str.zfill(5)
    if register.are_codes(joined).mean() > 0.5:
        codes[short] = joined
        return codes[~codes.str.len().between(3, 5)]  # without its state, it is no code
    return codes


def _foreign(codes: pd.Series, found: pd.Series, names: pd.Series) -> bool:
    """Other countries have six-digit codes too; then few names agree with the register."""
    if (codes.str.len() > 6).any() or (names == "").any():
        return False
    sample = found.dropna()[:50]
    agree = sum(code in register.named(_bare_name(names[x])) for x, code in sample.items())
    return agree < len(sample) / 4


def _bare_name(name: str) -> str:
    return register.split_state(words.without_footnote(name))[0]


def _mark_larger(places: pd.DataFrame, codes: pd.Series) -> None:
    levels = places["level"][codes.index]
    small = levels.isin(_SMALL_LEVELS)
    by_level = (levels != "") & ~small & small.any()
    lengths = codes.str.len()
    parents = {x for size in _NESTED_LENGTHS for x in codes[lengths > size].str[:size].unique()}
    larger = codes.index[by_level | (lengths < 6) | codes.isin(parents)]
    places.loc[larger, "kind"] = LARGER
    for index in larger[lengths[larger] <= 2]:  # 1 is both Brazil and the North
        if (code := register.larger_area(places["name"][index])) is not None:
            places.loc[index, "area"] = code
    # The codes of IBGE's newer regions look like those of mesoregions and municipalities.
    unchecked = codes.index[by_level & (lengths > 2) & ~levels.str.match("m[ei]")]
    places.loc[unchecked, "area"] = "? " + places["name"][unchecked]
