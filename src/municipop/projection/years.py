"""The years of a result."""

from collections.abc import Iterable

import numpy as np

from municipop.errors import InputError, option, some
from municipop.methods.arrays import Integers
from municipop.projection.inputs import Inputs
from municipop_tables import journal

DEFAULT_HORIZON = 2050


def choose_years(
    larger_areas: list[Inputs], years: Iterable[int] | None, intercensal: bool | None = None
) -> Integers:
    """The years to project, sorted; those that the data cannot reach are refused.

    ``intercensal`` says whether the method gives years between the censuses; None if none would.
    """
    inputs = min(larger_areas, key=lambda inputs: inputs.control_years[-1])
    base, last, control = inputs.census_years[1], int(inputs.control_years[-1]), inputs.control_name
    if (given := inputs.extras.totals) is not None:
        if given.columns[-1] > last:
            raise InputError(
                f"{option('totals')} has {given.columns[-1]}, and {control} ends in {last}. "
                "Remove the later totals, or give a longer control."
            )
        years = given.columns if years is None else years
    if years is None:
        if last <= base:
            raise InputError(f"{control} ends in {last}. Give one that runs beyond {base}.")
        years = range(base + 1, default_horizon(base, last) + 1)
    wanted = np.unique(np.fromiter(years, dtype=np.int64))
    first = max(inputs.census_years[0], int(inputs.control_years[0])) if intercensal else base
    if not len(wanted):
        raise InputError(f"{option('years')} is empty. Name at least one year.")
    if wanted[-1] > last:
        asked = option("years", [int(wanted[-1])])
        raise InputError(f"{asked}: {control} ends in {last}. Ask for no later year.")
    if wanted[0] < first:
        cure = f", or use {option('method', 'aibi')} with a control that covers those between"
        helps = intercensal is False and wanted[0] >= inputs.census_years[0]
        raise InputError(
            f"{option('years', [int(wanted[0])])}: these censuses and this control give no year "
            f"before {first}. Ask for later years{cure if helps else ''}."
        )
    if len(between := np.setdiff1d(wanted, inputs.control_years)):
        journal.warn(f"{control} has no figures for {some(between)}, so they are interpolated.")
    return wanted


def default_horizon(base: int, last: int) -> int:
    """The last year projected from the census of ``base``, with a control that ends in ``last``."""
    return min(last, DEFAULT_HORIZON) if base < DEFAULT_HORIZON else last
