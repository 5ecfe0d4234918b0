"""Constants learnt from past censuses. :mod:`municipop.backtest.calibration` writes them.

They come in vintages, each learnt from no census later than its year.
"""

from functools import cache

import pandas as pd

from municipop.data import bundled

FOLDER = bundled.DATA / "calibration"
VINTAGES = (2010, 2022)


def vintage_for(census_year: int) -> int:
    """The newest vintage that a projection from this census could have known, or the oldest."""
    return max((year for year in VINTAGES if year <= census_year), default=VINTAGES[0])


@cache
def blend_constants(vintage: int) -> pd.Series:
    """By name. Shared: do not modify."""
    return pd.read_csv(FOLDER / "blend.csv", index_col="vintage").loc[vintage]


@cache
def past_errors(vintage: int) -> pd.DataFrame:
    """Quantiles of ten-year errors, by method, level of detail and size. Shared: do not modify."""
    table = pd.read_csv(FOLDER / "errors.csv", index_col="vintage").loc[vintage]
    return table.set_index(["method", "by", "size"]).sort_index()
