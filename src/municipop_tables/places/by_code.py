"""Recognising IBGE's codes: alone, split over two columns, or followed by a name."""

import pandas as pd

from municipop_tables.places.kinds import AREA, LARGER, UNKNOWN
from municipop_tables.vocabulary import municipalities as register
from municipop_tables.vocabulary import words

# SIDRA's names for the levels that can be areas; beside them, any other level is a total.
_SMALL_LEVELS = ("mu", "municipio", "di", "distrito", "sd", "subdistrito", "ba", "bairro")
_NESTED_LENGTHS = (7, 9, 11)  # municipality, district, subdistrict


def identify_by_code(places: pd.DataFrame, states: pd.Series) -> bool:
    """Set each place's area, name and kind, if most labels are codes; else change nothing."""
    labels = places["area"][places["kind"] == AREA]
    coded = labels[labels.str.match("[0-9]")]
    if not len(coded) or len(coded) < len(labels) / 2:
        return False
    codes = _with_state(coded.str.replace(r"^([0-9]+).*", r"\1", regex=True), states[coded.index])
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
    for index, label in labels.drop(coded.index).items():
        if (larger := register.larger_area(label)) is not None:
            places.loc[index, ["area", "name", "kind"]] = [larger, label, LARGER]
    _mark_larger(places, codes)
    return True


def _with_state(codes: pd.Series, states: pd.Series) -> pd.Series:
    """IBGE's spreadsheets keep a code's first two digits in another column."""
    short = (codes.str.len() <= 5) & (states != "")
    if not short.any():
        return codes
    joined = states[short] + codes[short].str.zfill(5)
    if register.are_codes(joined).mean() > 0.5:
        codes[short] = joined
    return codes


def _foreign(codes: pd.Series, found: pd.Series, names: pd.Series) -> bool:
    """Other countries have six-digit codes too; then no name agrees with the register."""
    if (codes.str.len() > 6).any() or (names == "").any():
        return False
    sample = found.dropna()[:50]
    return not any(code in register.named(_bare_name(names[x])) for x, code in sample.items())


def _bare_name(name: str) -> str:
    return register.split_state(words.without_footnote(name))[0]


def _mark_larger(places: pd.DataFrame, codes: pd.Series) -> None:
    levels = places["level"][codes.index]
    levels = levels.map({label: words.fold(label) for label in levels.unique()})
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
