"""Which of the places found are the areas wanted."""

import numpy as np
import pandas as pd

from municipop_tables import brazil
from municipop_tables.errors import InputError, some
from municipop_tables.places.kinds import AREA, LARGER, TOTAL
from municipop_tables.vocabulary import municipalities as register
from municipop_tables.vocabulary.words import fold


def select(places: pd.DataFrame, role: str | None, state: str | None, origin: str) -> pd.DataFrame:
    """The places to keep, with ``kind`` set to AREA for those to count; the index is unchanged.

    A single larger area comes back with a blank ``area``.
    """
    code = None if state is None else register.abbreviated(state)
    kinds, areas = places["kind"], places["area"]
    small = kinds == AREA
    if role == "control" or (role is None and state is not None and not small.any()):
        return _one(places, state, code, origin).assign(area="", kind=AREA)
    if (small & (areas == "")).any() and len(places) > 1:
        raise InputError(
            f"{origin}: one table names its areas and another does not. Name the column with "
            "--column area=HEADER, or choose a sheet with --sheet."
        )
    if not small.any():  # states, or else regions, are the smallest places here
        sizes = areas.str.len().where(kinds == LARGER, -1)
        return places.assign(kind=kinds.mask(sizes == sizes.max(), AREA))
    if code and (inside := areas.str.fullmatch(code + r"\d*")).any():
        return places[inside]
    if code and register.are_codes(areas).any():
        raise InputError(f"{origin} has no municipality of {state}. Check --state.")
    return places


def _one(places: pd.DataFrame, state: str | None, code: str | None, origin: str) -> pd.DataFrame:
    kinds, names = places["kind"], places["name"]
    larger = kinds == LARGER
    if state is not None:
        wanted = larger & (places["area"] == code)
        if not wanted.any() and len(places) < 20_000:
            wanted = (kinds == AREA) & (
                places["area"].isin([state, state.upper(), code or state])
                | (names.map(fold) == fold(state))
            )
        if wanted.sum() == 1:
            return places[wanted]
    if len(places) == 1 and not (larger.any() and code is not None):
        return places
    if (kinds == TOTAL).sum() == 1 and not larger.any() and code is None:
        return places[kinds == TOTAL]
    if state is None:
        cure = (
            "Choose one with --state" if larger.any() else "Keep the rows of the larger area alone"
        )
        raise InputError(
            f"{origin} holds {len(places):,} areas ({some(names, 4)}), and a control is one. "
            f"{cure}, or write it to a file of its own with `municipop convert --state`."
        )
    name = brazil.STATES.get(state.upper(), ("", state))[1]
    raise InputError(f"{origin} has no rows for {name}, only for {some(names, 4)}. Check --state.")


def renumber(kept: pd.DataFrame, count: int, lookups: list[np.ndarray]) -> list[np.ndarray]:
    positions = np.full(count, -1, dtype=np.int32)
    positions[kept.index] = np.arange(len(kept))
    return [positions[lookup] for lookup in lookups]
