"""Totals by AiBi, straight from the larger area or through its regions."""

import numpy as np
from numpy.typing import ArrayLike

from municipop.errors import InputError, some
from municipop.methods import aibi
from municipop.methods.arrays import Floats, Integers, group_sums, ratio
from municipop.projection.inputs import Inputs, Options
from municipop_tables import journal

# The papers' forms are refused once they multiply the areas' own changes by more than this.
MOST_STRETCH = 5.0
CURE = "Use the stable form, which is the default."


def run(inputs: Inputs, years: Integers, options: Options) -> Floats:
    """Project totals, as (year, area, 1, 1). Years between the censuses are interpolated."""
    paper = options.form == "paper"
    dates = every_july(inputs, years)
    earlier, later = inputs.adjusted_totals()
    control, regions = inputs.control_totals(dates), None
    if options.nested:
        regions = inputs.groups()
        if regions is None:
            raise InputError(
                f"Nested AiBi needs regions, and the census of {inputs.label} has none. "
                "Add a region column to it, or run AiBi on one level."
            )
        # In the papers' form the middle level cancels out, so only the stable form goes through it.
        if paper:
            regions = None
        else:
            totals = group_sums(earlier, regions), group_sums(later, regions)
            control = aibi.stable(*totals, control, elapsed(inputs, dates))
    return share_out(inputs, years, control, regions, paper, "AiBi")[:, :, None, None]


def every_july(inputs: Inputs, years: Integers) -> Floats:
    """1 July of every year from the later census, or the first year asked for, to the last."""
    span = np.append(years, inputs.census_years[1])
    return np.arange(span.min(), span.max() + 1) + 0.5


def elapsed(inputs: Inputs, dates: ArrayLike) -> Floats:
    """Time since the later census, in census gaps."""
    return (np.asarray(dates) - inputs.dates[1]) / inputs.gap


def share_out(
    inputs: Inputs,
    years: Integers,
    control: Floats,
    regions: Integers | None,
    paper: bool,
    method: str,
) -> Floats:
    """Divide a control, given on :func:`every_july`, among the areas; gives (year, area)."""
    dates = every_july(inputs, years)
    wanted = np.searchsorted(dates, years + 0.5)
    earlier, later = inputs.adjusted_totals()
    if not paper:
        return aibi.stable(earlier, later, control, elapsed(inputs, dates), regions)[wanted]
    population = aibi.project(earlier, later, control[wanted], regions)
    _check_stretch(inputs, years, population, regions, method)
    refuse_negative(inputs, years, population, inputs.areas["name"].to_numpy(), method)
    return np.maximum(population, 0)  # what is left below zero is rounding error


def refuse_negative(
    inputs: Inputs, years: Integers, population: Floats, names: np.ndarray, method: str
) -> None:
    negative = population < -1e-6
    if negative.any():
        year = years[negative.any(axis=1)].min()
        raise InputError(
            f"The papers' form of {method} gives a negative population in {inputs.label} in "
            f"{year}, for {some(names[negative[years == year][0]])}. {CURE}"
        )


def _check_stretch(
    inputs: Inputs, years: Integers, population: Floats, regions: Integers | None, method: str
) -> None:
    """Refuse a division by next to no growth, and warn of one that changes sign."""
    earlier, later = inputs.adjusted_totals()
    names, time = inputs.areas["name"].to_numpy(), elapsed(inputs, years + 0.5)[:, None]
    # How many times each area repeats its own change; an area that is alone follows the control.
    times = ratio(population - later, later - earlier, empty=0 * population)
    if regions is not None:
        times[:, np.bincount(regions)[regions] == 1] = 0
    elif len(later) == 1:
        return
    blown_up = ~(np.abs(times) <= np.maximum(MOST_STRETCH * np.abs(time), 1))
    if blown_up.any():
        place = inputs.label
        if regions is not None:
            place = f"the region of {names[blown_up.any(axis=0)][0]}, in {place}"
        raise InputError(
            f"The papers' form of {method} blows up in {years[blown_up.any(axis=1)].min()}: it "
            f"divides by the growth between the censuses of {place}, next to nothing. {CURE}"
        )
    turned = ((times < 0) & (time > 0)).any(axis=1)
    if turned.any():
        journal.warn(
            f"By {years[turned].min()} the papers' form of {method} turns past growth into decline "
            f"in {inputs.label}, and decline into growth, since a larger area has turned. {CURE}"
        )
