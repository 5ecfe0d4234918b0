"""Birth and death rates for ProjPeq: each region's level, on the larger area's path."""

import numpy as np

from municipop.methods.arrays import Floats, Integers, group_sums, ratio
from municipop.projection.inputs import Inputs
from municipop_tables import journal

# Matters only when a scenario gives a birth rate without a death rate, or the reverse.
DEFAULT_DEATH_RATE = 0.007


def vital_rates(
    inputs: Inputs, regions: Integers, dates: Floats, growth: Floats
) -> tuple[Floats, Floats]:
    """Births and deaths per person per year, as (date, region), or (date, 1) if all are alike.

    ``growth`` is the larger area's rate at each date; the first is that between the censuses.
    """
    registered, path = registered_rates(inputs, regions), _projected_rates(inputs, dates)
    if registered is None:
        journal.note(
            "ProjPeq has no registered births and deaths for these censuses, so all regions get "
            "the same natural increase and their differences are read as migration."
        )
        levels = np.ones((2, 1))
        overall = np.array([DEFAULT_DEATH_RATE + np.expm1(growth[0]), DEFAULT_DEATH_RATE])
    else:
        regional, overall = registered
        levels = ratio(regional, overall[:, None], empty=1.0)
    if path is None:
        journal.note(
            "ProjPeq has no projected births and deaths for the larger area, so natural increase "
            "rises and falls with the control's growth rate."
        )
        increase = overall[0] - overall[1] + np.expm1(growth) - np.expm1(growth[0])
        deaths = np.maximum(overall[1], -increase)
        path = np.array([deaths + increase, deaths])
    return np.outer(path[0], levels[0]), np.outer(path[1], levels[1])


def registered_rates(inputs: Inputs, regions: Integers) -> tuple[Floats, Floats] | None:
    """Any registered birth and death rates, by region (2, region) and overall (2,)."""
    events = inputs.extras.vital_events
    if events is None or events.empty:
        return None
    counts = events.groupby("area")[["births", "deaths"]].sum()
    counts = group_sums(counts.reindex(inputs.areas.index, fill_value=0).to_numpy(float), regions)
    part = (events["year"].unique() + 0.5 - inputs.dates[0]) / inputs.gap
    earlier, later = inputs.adjusted_totals()
    lived = group_sums((1 - part).sum() * earlier + part.sum() * later, regions)
    overall = counts.sum(axis=0) / lived.sum()
    # A region with no events at all is missing from the registers, not childless and immortal.
    lived[counts.sum(axis=1) == 0] = 0
    return ratio(counts.T, lived, empty=overall[:, None]), overall


def _projected_rates(inputs: Inputs, dates: Floats) -> Floats | None:
    """The rates that the control itself implies, as (2, date)."""
    if (path := inputs.extras.vital_path) is None:
        return None
    rates = (path[event] / path["population"] for event in ("births", "deaths"))
    return np.array([np.interp(dates, path["year"] + 0.5, rate) for rate in rates])
