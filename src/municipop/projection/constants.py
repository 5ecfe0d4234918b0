"""Constants learnt from past censuses. :mod:`municipop.backtest.calibration` writes them.

They come in vintages, each learnt from no census later than its year.
"""

from functools import cache

import pandas as pd

from municipop.errors import InputError, some
from municipop.paths import DATA

FOLDER = DATA / "calibration"
VINTAGES = (2010, 2022)
# Each table, and the columns that tell its rows apart within a vintage.
KEYS = {
    "blend": [],
    "indicators": ["vital", "lag", "turnout_years"],
    "indicators_without_ages": ["vital", "lag", "turnout_years"],
    "errors": ["method", "by", "size"],
    "spread": ["method", "term"],
    "headship": ["age"],
    "household_lines": ["region"],
}


def vintage_for(census_year: int) -> int:
    """The newest vintage that a projection from this census could have known, or the oldest."""
    return max((year for year in VINTAGES if year <= census_year), default=VINTAGES[0])


@cache
def stored(name: str, census_year: int) -> pd.DataFrame:
    """A table in the vintage that suits this census. Shared: do not modify."""
    table = pd.read_csv(
        FOLDER / f"{name}.csv", dtype={"region": "str"} if "region" in KEYS[name] else None
    )
    table = table[table.pop("vintage") == vintage_for(census_year)]
    return table.set_index(KEYS[name]).sort_index() if KEYS[name] else table


def constants(name: str, census_year: int = 2022) -> pd.DataFrame:
    """A copy of the stored constants that a projection from this census uses.

    ``name`` is that of a file in ``data/calibration``, such as ``blend``, ``indicators`` or
    ``headship``. The README there explains their columns.
    """
    if name not in KEYS:
        raise InputError(f"No constants are called {name!r}. Use one of {some(KEYS)}.")
    return stored(name, census_year).copy()


@cache
def blend_constants(census_year: int) -> pd.Series:
    """By name. Shared: do not modify."""
    return stored("blend", census_year).iloc[0]
