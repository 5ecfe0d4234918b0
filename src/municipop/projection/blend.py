"""The book's own method: damped growth for the totals, cohort ratios for the ages."""

import numpy as np

from municipop.methods.arrays import Floats, Integers, ratio
from municipop.projection.cohort import FEWEST_AGE_GROUPS, Settings, project_ages
from municipop.projection.inputs import Inputs
from municipop.projection.options import Options

OPTIONS = ()


def run(inputs: Inputs, years: Integers, options: Options) -> Floats:
    earlier, later = inputs.adjusted_totals()
    rate = np.log((later + 1) / (earlier + 1)) / inputs.gap
    effective = 0.5 * 20 * -np.expm1(-(years + 0.5 - inputs.dates[1]) / 20)
    totals = later * np.exp(effective[:, None] * rate)
    if inputs.later.shape[2] >= FEWEST_AGE_GROUPS:
        path = project_ages(inputs, years, Settings())
    else:
        path = np.repeat(inputs.later[None], len(years), axis=0)
    return path * ratio(totals, path.sum(axis=(2, 3)))[..., None, None]
