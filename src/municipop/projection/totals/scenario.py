"""A user's scenario for ProjPeq: birth rates, death rates and attractiveness by region and year."""

import numpy as np
import pandas as pd

from municipop.methods.arrays import Floats
from municipop.projection.inputs import Inputs
from municipop_tables import journal

RATES = ("birth_rate", "death_rate", "attractiveness")


def apply_scenario(
    inputs: Inputs,
    labels: pd.Index,
    dates: Floats,
    births: Floats,
    deaths: Floats,
) -> tuple[Floats, Floats, Floats]:
    """Birth rates, death rates and further net migration, as (date, region), per person.

    A region's values run in straight lines between the years given and stay at the last. Before
    the first, and wherever the scenario is silent, the method's own values stand.
    """
    rows = inputs.extras.scenario
    assert rows is not None
    shape = (len(dates), len(labels))
    birth, death, extra = (np.broadcast_to(own, shape).copy() for own in (births, deaths, 0.0))
    for column, path in zip(RATES, (birth, death, extra), strict=True):
        for label, given in rows.dropna(subset=column).sort_values("year").groupby("region"):
            # A row dated Y applies from the step that starts on 1 July of Y.
            knots, region = given["year"].to_numpy() + 0.5, labels.get_loc(label)
            values = np.interp(dates, knots, given[column] / 1000)
            path[:, region] = np.where(dates >= knots[0], values, path[:, region])
            no_past = inputs.extras.vital_events is None and knots[0] > inputs.dates[1]
            if column != "attractiveness" and no_past:
                journal.warn(
                    "The scenario gives birth or death rates for the future alone, so they are "
                    "set against a default past, and growth may jump. Add each region's rates "
                    f"for {inputs.census_years[0]} to it."
                )
    return birth, death, extra
