"""Birth and death rates for ProjPeq: each region's level, on the larger area's path."""

import numpy as np

from municipop.data.indicators import vital_events
from municipop.data.revisions import INDICATORS, vital_path
from municipop.errors import SourceUnavailable
from municipop.methods.arrays import Floats, Integers, group_sums, ratio
from municipop.projection.inputs import Inputs
from municipop_tables import journal

# Matters only when a scenario gives a birth rate without a death rate, or the reverse.
DEFAULT_DEATH_RATE = 0.007
PANDEMIC_YEARS = (2020, 2021, 2022)


def vital_rates(
    inputs: Inputs, regions: Integers, dates: Floats, growth: Floats
) -> tuple[Floats, Floats]:
    """Births and deaths per person per year, as (date, region), or (date, 1) if all are alike.

    ``growth`` is the larger area's rate at each date; the first is that between the censuses.
    """
    registered, path = None, None
    if inputs.state is not None:
        try:
            registered = registered_rates(inputs, regions)
            path = _revision_path(inputs, dates)
        except SourceUnavailable as missing:
            journal.warn(f"ProjPeq goes without some births and deaths. {missing}")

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
    """Registered birth and death rates, by region (2, region) and overall (2,), if there are any.

    They are pooled over the full years between the censuses, the pandemic's left out.
    """
    first, last = inputs.census_years
    events = vital_events(until=last - 1)
    events = events[(events["year"] > first) & ~events["year"].isin(PANDEMIC_YEARS)]
    events = events[events["area"].isin(inputs.areas.index)]
    if events.empty:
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


def _revision_path(inputs: Inputs, dates: Floats) -> Floats | None:
    """The state's own projected rates (2, date), from the control's revision and no other."""
    if inputs.revision is None or inputs.revision not in INDICATORS:
        return None
    path = vital_path(inputs.revision).query("state == @inputs.state").sort_values("year")
    rates = (path[event] / path["population"] for event in ("births", "deaths"))
    return np.array([np.interp(dates, path["year"] + 0.5, rate) for rate in rates])
