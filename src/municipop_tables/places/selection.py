"""Which of the places found are the areas wanted."""

import pandas as pd

from municipop_tables import brazil, journal
from municipop_tables.errors import InputError, option, or_give, some
from municipop_tables.places.kinds import (
    AREA,
    ELSEWHERE,
    LARGER,
    STATELESS,
    TOTAL,
    UNKNOWN,
    UNWANTED,
)
from municipop_tables.request import Request
from municipop_tables.vocabulary import municipalities as register
from municipop_tables.vocabulary.words import fold


def select(places: pd.DataFrame, request: Request, origin: str) -> None:
    """Leave the kind AREA to the places to count. No place is removed, so none can go missing.

    A single larger area is given a blank ``area``.
    """
    role, state = request.role, request.state
    kinds, areas = places["kind"], places["area"]
    small, states = kinds == AREA, _codes(state)
    if role == "control" or (
        role is None and state and len(states) < 2 and not (states and small.any())
    ):
        chosen = _one(places, state, origin)
        places["kind"] = UNWANTED
        places.loc[chosen, ["area", "kind"]] = ["", AREA]
        return
    if (small & (areas == "")).any() and len(places) > 1:
        raise InputError(
            f"{origin}: one table names its areas and another does not. Remove that one, or head "
            f"its column of areas `area`{or_give('sheet', 'NAME')}."
        )
    if role is not None and (areas == "").all():
        raise InputError(
            f"{origin} has no column of areas. Head it `area`"
            f"{or_give('columns', {'area': 'HEADER'})}."
        )
    if not small.any():  # states, or else regions, are the smallest places here
        sizes = areas.str.len().where(kinds == LARGER, -1)
        places.loc[sizes == sizes.max(), "kind"] = AREA
    if state is not None and states != [register.BRAZIL]:
        _keep_states(places, state, states, role, origin)


def _codes(state: str | None) -> list[str]:
    """The codes of the larger areas that the option names; none if it names a user's own."""
    if state is not None and (code := register.abbreviated(state)) is not None:
        return [code]
    try:
        return [brazil.STATES[x][0] for x in brazil.parse_states(state or "")]
    except InputError:
        return []


def _keep_states(
    places: pd.DataFrame, state: str, codes: list[str], role: str | None, origin: str
) -> None:
    small, own = places["kind"] == AREA, places["state"]
    if not (own[small] != "").any():
        own = places["area"].str[:2].where(places["area"].str.isdecimal(), "")
        if not own[small].isin(list(brazil.STATE_OF_CODE)).all() or not own.isin(codes).any():
            if role is None and (places["area"] != "").any():
                journal.note(f"{origin} gives no area's state, so {option('state')} keeps all.")
            return
    codes = codes or brazil.parse_states(state)  # which refuses it
    inside = own.str.startswith(tuple(codes))
    if not (inside & small).any():
        raise InputError(f"{origin} has no municipality of {state}. Check {option('state')}.")
    inside |= (places["kind"] == UNKNOWN) & (own == "")
    places.loc[~inside, "kind"] = UNWANTED
    places.loc[~inside & small, "kind"] = ELSEWHERE
    places.loc[small & (own == ""), "kind"] = STATELESS


def _one(places: pd.DataFrame, state: str | None, origin: str) -> pd.Series:
    kinds, names = places["kind"], places["name"]
    larger = kinds == LARGER
    code = None if state is None else register.abbreviated(state)
    if state is not None:
        wanted = larger & (places["area"] == code)
        if not wanted.any() and len(places) < 20_000:
            labels = {
                fold(state),
                code or fold(state),
                fold(brazil.STATE_OF_CODE.get(code or "", state)),
            }
            wanted = (kinds == AREA) & (
                places["area"].map(fold).isin(labels) | names.map(fold).isin(labels)
            )
        if wanted.sum() == 1:
            return wanted
    if len(places) == 1 and not (larger.any() and code is not None):
        return kinds != ""
    if (kinds == TOTAL).sum() == 1 and not larger.any() and code is None:
        return kinds == TOTAL
    if state is None:
        cure = f"Choose one with {option('state')}, or keep" if larger.any() else "Keep"
        raise InputError(
            f"{origin} holds {len(places):,} areas ({some(names, 4)}), and a control is one. "
            f"{cure} the rows of the larger area alone."
        )
    name = brazil.STATES.get(state.upper(), ("", state))[1]
    raise InputError(
        f"{origin} has no rows for {name}, only for {some(names, 4)}. Check {option('state')}."
    )
