"""Intervals around a projection, from past errors by size and horizon."""

from statistics import NormalDist

import numpy as np

from municipop.methods.arrays import Floats, Integers
from municipop.projection.inputs import Inputs


def bounds(
    inputs: Inputs, method: str, years: Integers, population: Floats, level: int
) -> tuple[Floats, Floats]:
    """The low and high ends for a projection of (year, area, sex, age)."""
    horizon = np.abs(years + 0.5 - inputs.dates[1])[:, None, None, None]
    width = NormalDist().inv_cdf(0.5 + level / 200) * 0.009 * horizon
    return population * np.exp(-width), population * np.exp(width)
