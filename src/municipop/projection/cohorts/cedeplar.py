"""Duchesne's method with the choices of Cedeplar's chapter, and our limits on extreme factors.

The chapter pulls extreme growth in, sometimes to one factor for all ages, but gives no thresholds.
"""

from dataclasses import replace

import numpy as np

from municipop.methods import duchesne, extremes
from municipop.methods.arrays import Floats, Integers
from municipop.projection.cohorts.steps import Settings, project_ages
from municipop.projection.inputs import Inputs, Options
from municipop_tables import journal

GROWTH_LIMIT = 1.02**duchesne.STEP  # 2% a year faster or slower than the larger area
SPREAD_LIMIT = 1.2  # of one cohort's factor around its area's
FEWEST_PEOPLE = 3000  # below this a cohort has about a hundred people or fewer


def revise(factors: Floats, inputs: Inputs) -> Floats:
    """Pull extreme factors in, and give boys and girls under five the mean of their 5-9 factors."""
    overall = extremes.overall_factor(factors, duchesne.at_risk(inputs.later))
    extreme, small = is_extreme(overall), is_small(inputs)
    if extreme.any() or small.any():
        journal.note(
            f"{inputs.label}: growth is pulled in for {extreme.sum():,} of {len(factors):,} areas. "
            f"These, and any under {FEWEST_PEOPLE:,} people, get one factor for all ages."
        )
    spread = np.where(extreme | small, 1.0, SPREAD_LIMIT)
    revised = extremes.pull_in(factors, overall, GROWTH_LIMIT, spread)
    revised[..., 0] = revised[..., 1].mean(axis=1, keepdims=True)
    return revised


def is_extreme(overall: Floats) -> np.ndarray:
    return (overall > GROWTH_LIMIT) | (overall < 1 / GROWTH_LIMIT)


def is_small(inputs: Inputs) -> np.ndarray:
    return inputs.later.sum(axis=(1, 2), keepdims=True) < FEWEST_PEOPLE


SETTINGS = Settings(prior="none", fertility_index=True, mothers_end_age=45, revise=revise)


def run(inputs: Inputs, years: Integers, options: Options) -> Floats:
    return project_ages(inputs, years, replace(SETTINGS, **options.given()))
