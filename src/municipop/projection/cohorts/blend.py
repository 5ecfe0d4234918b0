"""The book's own method: signals move the totals, and cohort ratios supply the ages."""

import numpy as np

from municipop.methods import blend, duchesne, extremes
from municipop.methods.arrays import Floats, Integers, ratio
from municipop.methods.closure import close
from municipop.projection.cohorts.steps import FEWEST_AGE_GROUPS, Settings, project_ages
from municipop.projection.constants import VINTAGES, blend_constants
from municipop.projection.cube import batches, coarsen
from municipop.projection.inputs import Inputs, Options
from municipop.projection.totals.drift import drift, total_shares


def run(inputs: Inputs, years: Integers, options: Options) -> Floats:
    drifts = drift(inputs)
    shares = total_shares(inputs, years, drifts)
    if inputs.later[0].size == 1:
        return (shares * inputs.control_totals(np.add(years, 0.5))[:, None])[..., None, None]
    path = by_cohorts(inputs, years, drifts.rate)
    still, weight = blend.profile(inputs.later), blend_constants(inputs.census_years[1])["still"]
    bulge = np.zeros(1)
    if inputs.earlier.shape == inputs.later.shape and still.shape[2] >= FEWEST_AGE_GROUPS:
        bulge = blend.lasting_bulge(inputs.earlier, inputs.later)
    for batch in batches(path):
        people = path[batch]
        cells = people.sum(axis=1, keepdims=True)
        mixed = np.maximum(blend.mix(blend.profile(people), still, weight), bulge) * cells
        cells = cells.reshape(len(people), -1)
        totals = shares[batch] * cells.sum(axis=1, keepdims=True)
        table = blend.rake(mixed.reshape(*totals.shape, -1), totals, cells)
        people[...] = table.reshape(people.shape)
    return path


def by_cohorts(inputs: Inputs, years: Integers, rate: Floats) -> Floats:
    """Duchesne's pattern by age at the blend's level, or fixed shares where cohorts are lacking."""
    ages = inputs.later.shape[2]
    shares_no_cohort = inputs.earlier.shape[2] > 1 and inputs.gap > duchesne.STEP * (ages - 2)
    if ages < FEWEST_AGE_GROUPS or shares_no_cohort:
        return constant_shares(inputs, years)

    def at_level(factors: Floats, residents: Inputs) -> Floats:
        overall = extremes.overall_factor(factors, duchesne.at_risk(residents.later))
        level = np.exp(rate * duchesne.STEP / blend.DECADE)[:, None, None]
        return ratio(factors, overall, empty=1.0) * level

    settings = Settings(
        revise=at_level,
        fertility_lasts=blend_constants(inputs.census_years[1])["fertility"],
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
