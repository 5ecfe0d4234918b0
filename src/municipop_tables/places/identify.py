"""From the labels of a row to its area, or to the larger area of which it is a total."""

from collections import Counter
from collections.abc import Callable

import numpy as np
import pandas as pd

from municipop_tables import journal
from municipop_tables.errors import InputError
from municipop_tables.opening.grid import Column
from municipop_tables.places.by_code import identify_by_code
from municipop_tables.places.by_name import identify_by_name, listed_under_states
from municipop_tables.places.kinds import AREA, TOTAL, UNKNOWN, Clash
from municipop_tables.vocabulary import municipalities as register
from municipop_tables.vocabulary import words

LABELS = ("code", "name", "state", "region", "parent", "level")
# `state` is IBGE's two digits, and `province` the label that the row gives, in any country.
COLUMNS = ["area", "name", "kind", "state", "province", "region", "parent", "level"]


def one_place() -> pd.DataFrame:
    """The place of a table that names none."""
    return pd.DataFrame([{**dict.fromkeys(COLUMNS, ""), "kind": AREA}])


def read_places(
    labels: dict[str, Column],
    state: str,
    level: int,
    where: Callable[[int], str],
    ours: bool = False,
    blank: str = "",
) -> tuple[pd.DataFrame, np.ndarray]:
    """The distinct places, with ``COLUMNS``, and each row's position among them.

    ``state`` is that of names which give none; ``level`` is the kind of place that the header
    announces, or 0; ``where`` names a row. The areas of a result of ``ours`` stay as written: a
    group may well be called Natal, or Total. A row without an area is refused, or is labelled
    ``blank``.
    """
    columns = {key: labels[key] for key in LABELS if key in labels}
    length = len(next(iter(columns.values())).codes)
    changes = np.zeros(length, dtype=bool)
    changes[0] = True
    listed = not ours and listed_under_states(columns)
    changes |= listed and not labels.keys() & {"year", "sex", "age"}  # São Paulo under São Paulo
    for column in columns.values():
        changes[1:] |= column.codes[1:] != column.codes[:-1]
    starts = np.flatnonzero(changes)
    runs = np.arange(len(starts))
    if not listed:
        runs = np.zeros(len(starts), dtype=np.int64)
        for column in columns.values():
            runs = pd.factorize(runs * len(column.typed) + column.codes[starts])[0]
    firsts = np.empty(runs.max() + 1, dtype=np.int64)
    firsts[runs[::-1]] = starts[::-1]
    given = {key: column.texts[column.codes[firsts]] for key, column in columns.items()}
    places = pd.DataFrame({**dict.fromkeys(LABELS, ""), **given, "row": firsts})
    places["province"] = places["state"]
    places["level"] = places["level"].map({x: words.fold(x) for x in places["level"].unique()})
    places["state"] = places["state"].map(
        {x: register.state_of(x) for x in places["state"].unique()}
    )
    positions = np.repeat(runs.astype(np.int32), np.diff(starts, append=length))

    def cells(rows: np.ndarray) -> np.ndarray:
        """A number for each combination of the labels that are not about the place."""
        found = np.zeros(len(rows), dtype=np.int64)
        for column in (labels[key] for key in labels if key not in LABELS):
            found = found * len(column.typed) + column.codes[rows]
        return found

    def clash(place: int, others: list[int]) -> bool:
        own, theirs = (cells(np.flatnonzero(np.isin(positions, x))) for x in ([place], others))
        return bool(np.isin(own, theirs).any())

    if ours:
        places["state"] = (
            places["code"].str[:2].where(register.are_codes(places["code"].str[:7]), "")
        )
        return places.assign(area=places["code"], kind=AREA)[COLUMNS], positions
    if blank:
        places.loc[(places[["code", "name"]] == "").all(axis=1), "code"] = blank
    _identify(places, state, level, listed, where, lambda x, y: bool(y) and clash(x, y))
    # Each row called Subtotal is a place of its own, and so can be checked on its own.
    loose = np.flatnonzero(places["kind"].isin([TOTAL, UNKNOWN]).to_numpy()[positions])
    turn = pd.Series(loose).groupby([positions[loose], cells(loose)]).cumcount().to_numpy()
    if turn.any():
        positions[loose] += (turn * len(places)).astype(np.int32)
        positions, keys = pd.factorize(positions)
        turns, places = keys // len(places), places.iloc[keys % len(places)].reset_index()
        places["area"] += ["\t" * x for x in turns]
    return places[COLUMNS], positions


def _identify(
    places: pd.DataFrame,
    state: str,
    level: int,
    listed: bool,
    where: Callable[[int], str],
    clash: Clash,
) -> None:
    code = places["code"].str.replace(r"^(\d+)[.,]0+$", r"\1", regex=True)
    code = _unformatted(code)
    label = code.where(code != "", places["name"])
    grouped = (places["region"] != "") | (places["province"] != "")
    label = label.mask((label == "") & grouped, "Total")
    if (label == "").any():
        row = places["row"][label == ""].iloc[0]
        raise InputError(f"{where(row)}: the area is blank. Fill it in, or remove the row.")
    if len(rounded := places["row"][label.str.fullmatch(r"\d[.,]\d+[eE]\+?\d+")]):
        raise InputError(
            f"{where(rounded.iloc[0])}: a spreadsheet has rounded the code to "
            f"{label[rounded.index[0]]}. Export it again with the codes formatted as text."
        )
    places["area"], places["kind"] = label, _kinds(code, label, places["name"])
    states, origin = places["state"].copy(), where(0).rpartition(", row")[0]
    # Many districts bear a municipality's name, so names under such a header are left alone.
    brazilian = identify_by_code(places, states, clash, origin) or (
        level <= words.MUNICIPALITY
        and identify_by_name(
            places, states, state, level == words.MUNICIPALITY, listed, where, clash
        )
    )
    if brazilian:
        coded = places["area"].str.match("[0-9]{2}") & (places["kind"] != TOTAL)
        places["state"] = places["state"].mask(coded, places["area"].str[:2])
    else:
        _tell_namesakes_apart(places)
    if brazilian and {
        len(register.larger_area(x) or "") for x in places["region"].unique() if x
    } == {1}:
        journal.note(f"{origin}: the major regions are too wide for smoothing, and are not used.")
        places["region"] = ""
    totals = places["kind"] == TOTAL
    places["name"] = places["name"].mask(places["name"] == "", places["area"])
    if totals.any():
        scoped = (
            label + "\t" + places["province"] + "\t" + places["parent"] + "\t" + places["region"]
        )
        places["area"] = places["area"].mask(totals, scoped)


def _unformatted(codes: pd.Series) -> pd.Series:
    """Municipalities' codes that a spreadsheet shows as 2.408.102 or 2.408102E+06."""
    shown = codes[codes.str.fullmatch(r"[0-9]{1,3}([., ][0-9]{3})+|[0-9][.,][0-9]{6}[eE]\+?0?6")]
    digits = shown.str.replace("[eE].*|[., ]", "", regex=True)
    known = [x in register.codes() for x in digits]
    return (
        codes.mask(codes.index.isin(digits.index), digits) if sum(known) > len(known) / 2 else codes
    )


def _kinds(codes: pd.Series, labels: pd.Series, names: pd.Series) -> np.ndarray:
    kinds = np.full(len(labels), AREA, dtype=object)
    likely = (labels + " " + names).str.contains("tota|tod|all|soma|sum|ignor|unknown", case=False)
    for row in np.flatnonzero(likely):
        code, label, name = codes.iat[row], labels.iat[row], names.iat[row]
        if words.is_total(label) or (words.is_total(name) and not any(map(str.isdigit, code))):
            kinds[row] = TOTAL
        elif words.is_unknown(label):
            kinds[row] = UNKNOWN
    return kinds


def _tell_namesakes_apart(places: pd.DataFrame) -> None:
    """Many towns have a Centro: where a label repeats in another town or state, add that."""
    for column in ("parent", "province"):
        if (places[column] != "").any():
            pairs = places.loc[places["kind"] == AREA, ["area", column]].drop_duplicates()
            repeated = [x for x, count in Counter(pairs["area"].tolist()).items() if count > 1]
            shared = places["area"].isin(repeated) & (places[column] != "")
            places.loc[shared, "area"] += " (" + places[column][shared] + ")"
