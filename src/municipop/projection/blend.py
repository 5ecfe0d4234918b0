"""The book's own method: three signals move the totals, and cohort ratios supply the ages."""

import numpy as np
import pandas as pd

from municipop.methods import blend
from municipop.methods.arrays import Floats, Integers, ratio
from municipop.methods.closure import close
from municipop.methods.duchesne import STEP
from municipop.projection.aibi import region_column
from municipop.projection.cohort import FEWEST_AGE_GROUPS, Settings, project_ages
from municipop.projection.constants import VINTAGES, blend_constants, vintage_for
from municipop.projection.cube import coarsen
from municipop.projection.inputs import Inputs
from municipop.projection.options import Options

OPTIONS = ()
SIGNALS = ["own", "region", "young"]


def run(inputs: Inputs, years: Integers, options: Options) -> Floats:
    constants = blend_constants(vintage_for(inputs.census_years[1]))
    shares = total_shares(inputs, years, constants)
    if inputs.later[0].size == 1:
        return (shares * inputs.control_totals(np.add(years, 0.5))[:, None])[..., None, None]
    path = by_cohorts(inputs, years, constants)
    for people, share in zip(path, shares, strict=True):
        cells = people.sum(axis=0)
        mixed = (1 - constants["still"]) * _pyramids(people)
        mixed += constants["still"] * _pyramids(close(inputs.later, cells))
        people[...] = blend.rake(mixed, share * cells.sum(), cells.ravel()).reshape(people.shape)
    return path


def signals(inputs: Inputs) -> Floats:
    """Own growth, the region's growth and young women, as (area, 3), before softening."""
    regions = inputs.groups(region_column(inputs))
    return blend.signals(inputs.earlier, inputs.later, inputs.gap, regions)


def total_shares(inputs: Inputs, years: Integers, constants: pd.Series) -> Floats:
    """Each area's share of the control's total, as (year, area)."""
    drift = blend.soften(signals(inputs)) @ constants[SIGNALS].to_numpy()
    people, horizons = inputs.later.sum(axis=(1, 2)), years + 0.5 - inputs.dates[1]
    return blend.drifted_shares(people, drift, horizons, constants["persistence"])


def by_cohorts(inputs: Inputs, years: Integers, constants: pd.Series) -> Floats:
    """Duchesne's projection with damped differences, or fixed shares where cohorts are lacking."""
    ages = inputs.later.shape[2]
    shares_no_cohort = inputs.earlier.shape[2] > 1 and inputs.gap > STEP * (ages - 2)
    if ages < FEWEST_AGE_GROUPS or shares_no_cohort:
        return constant_shares(inputs, years)
    settings = Settings(
        revise=lambda factors, _: factors ** constants["cohort"],
        fertility_power=constants["fertility"],
        # The guards' thresholds were set with 2022 in view, so a blind run must do without.
        hold_surplus=inputs.census_years[1] > VINTAGES[0],
    )
    return project_ages(inputs, years, settings)


def constant_shares(inputs: Inputs, years: Integers) -> Floats:
    """Every area keeps its share of each cell of the control."""
    control, cells = inputs.control_at(np.add(years, 0.5)), inputs.later.sum(axis=0)
    sums = coarsen(cells, *control.shape[1:])
    split = ratio(cells, sums, empty=sums.size / cells.size)
    return np.stack([close(inputs.later, split * year) for year in control])


def _pyramids(people: Floats) -> Floats:
    """Each area's people as parts of its own total, with sex and age on one axis."""
    flat = people.reshape(len(people), -1)
    return flat * ratio(1, flat.sum(axis=1, keepdims=True))
