"""The control of one larger area: IBGE's revision or the user's file."""

import re
from functools import cache
from typing import NamedTuple

import numpy as np
import pandas as pd

from municipop.data import revisions, sources
from municipop.data.censuses import CENSUS_DATES
from municipop.errors import InputError, option
from municipop.methods import ages
from municipop.projection.cube import Cube, to_cube
from municipop.request import Request
from municipop_tables import journal
from municipop_tables.read import read_single_ages, read_table
from municipop_tables.tidy import AGE_WIDTH

READING_OPTIONS = ("columns", "decimal", "encoding", "sheet", "year")


class Control(NamedTuple):
    people: Cube  # a row a year
    name: str
    single_ages: Cube | None


def read_controls(
    request: Request, states: list[str | None], by: str | None, census_year: int
) -> list[Control]:
    """One for each state, or for None where the areas are in no one state."""
    wanted = request.bands is not None
    if request.control is not None:
        first, *others = own = [_own(request, state, by, wanted) for state in states]
        if any(np.array_equal(x.people.counts, first.people.counts) for x in others):
            raise InputError(
                f"{first.name} is for one larger area, and {option('state')} names {len(own)}. "
                "Give each its own rows, under a column `state`, or run one at a time."
            )
        return own
    if seen := [x for x in CENSUS_DATES if census_year < x < request.revision]:
        journal.note(
            f"IBGE's {request.revision} revision rests on the census of {max(seen)}, so the "
            "state's own figures are no blind projection."
        )

    @cache
    def by_state(width: int) -> dict[str | None, pd.DataFrame]:
        table = revisions.all_states(request.revision, width)
        return dict(list(table[table["state"].isin(states)].groupby("state")))

    has_single = revisions.REVISIONS.get(request.revision, "").endswith(".csv")
    controls = []
    for state in states:
        people = to_cube(by_state(AGE_WIDTH)[state], key="year")
        single = _single(people, by_state(1)[state] if has_single else None) if wanted else None
        controls.append(Control(people, f"IBGE's {request.revision} revision", single))
    return controls


def is_whole_state(control: Cube, state: str) -> bool:
    """Whether a user's control repeats a revision's figures for the state, of those at hand."""
    totals = control.totals()
    for revision, file in revisions.REVISIONS.items():
        if file not in sources.missing():
            official = revisions.revision_totals(revision)[state].reindex(totals.index)
            if (np.abs(totals / official - 1) < 1e-4).any():
                return True
    return False


def _own(request: Request, state: str | None, by: str | None, single: bool) -> Control:
    assert request.control is not None
    try:
        table = read_table(request.control, role="control", state=state, by=by)
    except InputError as error:
        named = "|".join(re.escape(option(x).rstrip("`")) for x in READING_OPTIONS)
        if not re.search(rf"({named})\b", str(error)):
            raise
        raise InputError(
            f"{error} Here that option would go to the census, so give it to `municipop convert` "
            f"or `read_table` with this file, and use the result as {option('control')}."
        ) from None
    people, finer = to_cube(table, key="year"), None
    if single:
        finer = _single(people, read_single_ages(request.control, role="control", state=state))
    return Control(people, table.attrs.get("origin", "The control"), finer)


def _single(groups: Cube, table: pd.DataFrame | None) -> Cube | None:
    if table is not None:
        return to_cube(table, key="year", width=1)
    return Cube(groups.areas, ages.graduate(groups.counts)) if groups.counts.shape[2] > 2 else None
