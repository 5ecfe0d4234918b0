"""Brazil's censuses, on their own boundaries or on a later census's."""

import numpy as np
import pandas as pd

from municipop.data import boundaries as changes
from municipop.data import bundled, counts, indicators
from municipop.errors import InputError, option, some
from municipop.projection.crosswalk import apply_crosswalk
from municipop.projection.cube import Cube, coarsen, to_tidy
from municipop_tables import journal

# 1 September 1991, then 1 August.
CENSUS_DATES = {1991: 1991 + 8 / 12, 2000: 2000 + 7 / 12, 2010: 2010 + 7 / 12, 2022: 2022 + 7 / 12}


def load_census(year: int, state: str = "all", boundaries: int | None = None) -> pd.DataFrame:
    """Load a pinned Brazilian census as a tidy table.

    Parameters
    ----------
    year
        1991, 2000, 2010 or 2022.
    state
        An abbreviation, several separated by commas, or ``"all"``.
    boundaries
        2010 or 2022, to move the census onto that year's municipalities.

    Returns
    -------
    pandas.DataFrame
        Municipalities by sex and five-year age. Counts that were scaled or moved are fractional.

    Notes
    -----
    There are no ages for 1991, nor for Acre in 2000: asked for alone, these come as totals. The
    other states' ages for 2000 are scaled to each municipality's official total.

    Examples
    --------
    >>> int(load_census(2022, "RN")["population"].sum())
    3302729
    """
    states = bundled.parse_states(state)
    if year == 2000 and "AC" in states and len(states) > 1:
        journal.warn("Acre has no ages for 2000 and is left out. Load it alone for its totals.")
        states.remove("AC")
    census = within(national(year, boundaries), states, year)
    names = bundled.register()["name"].reindex(census.areas)
    return to_tidy(names, np.array([year]), None, population=census.counts[:, None])


def census_totals(year: int, boundaries: int | None = None) -> pd.Series:
    """Every municipality's total at a pinned census, by code; see :func:`load_census`."""
    return national(year, boundaries).totals()


def totals_with_ages_2000() -> pd.Series:
    """The people in the source of ages for 2000, by code, before it is scaled to official totals.

    It lacks Acre, and falls slightly short elsewhere.
    """
    return counts.ages_2000().totals()


def within(census: Cube, states: list[str], year: int | None) -> Cube:
    """The part of a census that lies in some states; ``year`` is None for a user's census."""
    census = census.select(census.areas.str[:2].isin([bundled.STATES[x][0] for x in states]))
    if year == 2000 and "AC" in states:
        return Cube(census.areas, coarsen(census.counts, sexes=1, ages=1))
    return census


def national(year: int, boundaries: int | None = None) -> Cube:
    """A whole census. Pass it through :func:`within` before using its ages."""
    if year not in CENSUS_DATES:
        raise InputError(
            f"There is no pinned census for {year}, only for {some(CENSUS_DATES)}. "
            f"Give another with {option('census')}."
        )
    if boundaries in (None, year):
        return counts.counted(year)
    if boundaries not in changes.FILES or boundaries < year:
        raise InputError(
            f"A census moves only forward, onto the boundaries of {some(changes.FILES)}."
        )
    if year == 1991:
        totals = indicators.atlas().query("year == 1991")
        census = Cube(pd.Index(totals["area"]), totals["population"].to_numpy()[:, None, None])
        return census if boundaries == 2010 else apply_crosswalk(census, changes.crosswalk(2022))
    steps = [step for step in changes.FILES if year < step <= boundaries]

    def move() -> Cube:
        census = counts.counted(year)
        for step in steps:
            census = apply_crosswalk(census, changes.crosswalk(step))
        return census

    files = counts.FILES[year] + [file for step in steps for file in changes.FILES[step]]
    return counts.cached_cube(f"census{year}-on-{boundaries}", files, move)


def split_only_2000() -> Cube:
    """The 2000 census with the municipalities of 2010 split from their parents, and no more."""
    return counts.cached_cube(
        "census2000-split",
        counts.FILES[2000] + changes.FILES[2010],
        lambda: apply_crosswalk(counts.counted(2000), changes.crosswalk(2010, splits_only=True)),
    )
