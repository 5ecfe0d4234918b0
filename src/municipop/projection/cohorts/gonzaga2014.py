"""Duchesne's method as the annex of Gonzaga, Freire and Morales (2014) shows it was run."""

from dataclasses import replace

import numpy as np

from municipop.methods.arrays import Floats, Integers
from municipop.projection.cohorts.steps import Settings, project_ages
from municipop.projection.cube import coarsen
from municipop.projection.inputs import Inputs, Options

AGE_GROUPS = 17  # the last is 80 and over


def on_arrival(factors: Floats, inputs: Inputs) -> Floats:
    """Give each cohort the K of the group that it enters, not of the group that it leaves.

    Equation (5) needs two cohorts, so it stops at 70-74. The older groups repeat that factor.
    """
    steps = factors.shape[-1]
    return factors[..., np.minimum(np.arange(steps) + 1, steps - 2)]


SETTINGS = Settings(
    prior="state",
    fertility_index=False,
    hold_surplus=False,
    pool_families=True,
    children_share_factor=True,
    revise=on_arrival,
)


def run(inputs: Inputs, years: Integers, options: Options) -> Floats:
    return project_ages(as_in_paper(inputs), years, replace(SETTINGS, **options.given()))


def as_in_paper(inputs: Inputs) -> Inputs:
    """Date the censuses 1 July, and end the ages at 80 and over."""
    return replace(
        inputs,
        dates=(inputs.census_years[0] + 0.5, inputs.census_years[1] + 0.5),
        earlier=coarsen(inputs.earlier, 2, AGE_GROUPS),
        later=coarsen(inputs.later, 2, AGE_GROUPS),
        control=coarsen(inputs.control, 2, AGE_GROUPS),
    )
