"""Intervals around a projection, from the method's past errors by size and horizon."""

import numpy as np

from municipop.methods.arrays import Floats, Integers
from municipop.methods.blend import DECADE
from municipop.methods.intervals import shifted
from municipop.projection.constants import past_errors, vintage_for
from municipop.projection.inputs import Inputs
from municipop_tables import journal

COVERAGES = (50, 60, 70, 80, 90, 95)
# The shortest and the longest horizon at which each vintage's errors were measured.
HORIZONS = {2010: (10, 10), 2022: (10, 22)}
TESTED_YEARS = HORIZONS[2022][1]


def bounds(
    inputs: Inputs, method: str, years: Integers, population: Floats, level: int
) -> tuple[Floats, Floats]:
    """The ends of the ``level`` percent interval of a projection (year, area, sex, age).

    They take the control as given, so an area that is the whole of it has no interval.
    """
    vintage = vintage_for(inputs.census_years[1])
    by = "age" if population.shape[3] > 1 else "sex" if population.shape[2] > 1 else "total"
    errors = past_errors(vintage).loc[method, by]
    sizes = errors.index.to_numpy()
    widths = [np.interp(level, COVERAGES, row) for row in errors.filter(like="within").to_numpy()]
    # Between the censuses, the horizon is the time to the nearer one.
    horizons = np.abs(years[:, None] + 0.5 - np.array(inputs.dates)).min(axis=1)
    _say_what_is_left_out(inputs, vintage, horizons.max(), np.median(population[0]) < sizes[0])

    low, high = np.empty(population.shape), np.empty(population.shape)
    for position, people in enumerate(population):
        width = np.interp(np.log1p(people), np.log1p(sizes), widths)
        width *= (horizons[position] / DECADE) ** errors["exponent"].iloc[0]
        control = people.sum(axis=0)
        # Rounding keeps a trace of arithmetic from becoming a whole person.
        low[position] = np.minimum(shifted(people, -width, control).round(4), people)
        high[position] = np.maximum(shifted(people, width, control).round(4), people)
    if population.shape[1] == 1:
        low[...] = high[...] = population
    return low, high


def whole_bounds(
    inputs: Inputs, method: str, years: Integers, people: Integers, level: int
) -> tuple[Integers, Integers]:
    """:func:`bounds`, rounded outward to whole people."""
    low, high = bounds(inputs, method, years, people.astype(float), level)
    return np.floor(low, out=low).astype(np.int64), np.ceil(high, out=high).astype(np.int64)


def _say_what_is_left_out(inputs: Inputs, vintage: int, horizon: float, tiny: bool) -> None:
    journal.note(
        f"The intervals come from past errors in Brazil's municipalities, up to {vintage}. They "
        "leave out any error in the larger area's own projection."
    )
    longest = HORIZONS[vintage][1]
    if horizon > longest:
        journal.note(
            f"Errors were measured up to {longest} years after a census. Beyond "
            f"{inputs.census_years[1] + longest} the intervals are extrapolated."
        )
    if tiny and inputs.state is None:
        journal.warn(
            f"{inputs.label}: most areas are smaller than those on which errors were measured, "
            "so the intervals are probably too narrow."
        )
