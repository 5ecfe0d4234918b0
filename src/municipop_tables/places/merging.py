"""One list of places for all the tables."""

import numpy as np
import pandas as pd

from municipop_tables import brazil, journal
from municipop_tables.places.kinds import AREA, LARGER, TOTAL
from municipop_tables.vocabulary import municipalities as register


def merge_places(
    tables: list[pd.DataFrame], origin: str, ours: bool
) -> tuple[pd.DataFrame, list[np.ndarray]]:
    """All places, sorted, and each table's positions among them.

    A Total is shared only by tables of the same places, such as the men's and the women's.
    """
    every = pd.concat([x.assign(piece=n) for n, x in enumerate(tables)], ignore_index=True)
    if not ours:
        _mark_larger(every)
    private = every["kind"] == TOTAL
    key = every["area"] + "\t" + every["kind"]
    if private.any():
        alike = pd.factorize(pd.Series([frozenset(x["area"].tolist()) for x in tables]))[0]
        key[private] += [str(x) for x in alike[every["piece"][private]]]
    positions, keys = pd.factorize(key, sort=True)
    places = every.iloc[_last_of(positions, len(keys))].reset_index(drop=True)
    for column, given in (
        ("name", every["name"] != every["area"]),
        ("region", every["region"] != ""),
    ):
        rows = np.flatnonzero(given)
        last = _last_of(positions[rows], len(keys))
        if len(rows):
            places[column] = (
                every[column]
                .iloc[rows[last]]
                .reset_index(drop=True)
                .where(last >= 0, places[column])
            )
    moved = (every["region"] != "") & (
        every["region"] != places["region"].iloc[positions].to_numpy()
    )
    if (moved := moved & (every["kind"] == AREA)).any():
        row = every[moved].iloc[0]
        journal.warn(
            f"{origin}: {row['area']} is in more than one region, and the "
            "last one given is used. Give each area one region; if they are different areas, "
            "give them different labels."
        )
    ends = np.cumsum([len(x) for x in tables])[:-1]
    return places, np.split(positions.astype(np.int32), ends)


def _last_of(positions: np.ndarray, count: int) -> np.ndarray:
    last = np.full(count, -1)
    last[positions] = np.arange(len(positions))
    return last


def _mark_larger(every: pd.DataFrame) -> None:
    """Beside Brazil's places, a state or Brazil is no area, whichever file or sheet it is on."""
    coded = every["area"].str.fullmatch("[0-9]{3,}")
    rows = every[(every["kind"] == AREA) & ~coded]
    official = (every["kind"] == LARGER) | ((every["state"] != "") & coded)
    if len(rows) > (register.MOST_NAMES if official.any() else 1000):
        return
    codes = {}
    for index, area, name in zip(rows.index, rows["area"], rows["name"], strict=True):
        code = register.larger_area(name) if len(area) <= 2 else None
        if (code := register.abbreviated(area) if code is None else code) is not None and area:
            codes[index] = code
    others = every[every["kind"].isin([AREA, LARGER])].drop(list(codes))
    if len(others):
        brazilian = official[others.index]
    else:
        brazilian = pd.Series([register.BRAZIL in codes.values() and len(set(codes.values())) > 1])
    for index, code in codes.items() if brazilian.mean() > 0.5 else ():
        name = brazil.STATES.get(brazil.STATE_OF_CODE.get(code, ""), ("", every["name"][index]))[1]
        every.loc[index, ["area", "name", "kind", "state"]] = [
            code,
            name,
            LARGER,
            code * (len(code) == 2),
        ]
