"""Ratio-correlation: judging each area's growth since the census by series that follow people.

Births, voters or pupils are *symptoms* of a population. Every signal here compares an area with
the larger area, and is not a number where the area's series is unknown.
"""

import warnings
from typing import NamedTuple

import numpy as np

from municipop.methods.arrays import Floats, ratio
from municipop.methods.blend import DECADE, soften

__all__ = ["Fit", "absurd", "fit", "growth", "rate", "relative"]

# A jump is absurd beyond a doubling, plus this much a year, plus this many standard errors.
MOST_GROWTH, STANDARD_ERRORS = 0.06, 4


class Fit(NamedTuple):
    """How an area's share moved with its share of a series, between two censuses."""

    weight: float
    explained: float  # the part of the variation among areas, from zero to one


def relative(signal: Floats, people: Floats) -> Floats:
    """A signal less its mean over the people of the areas where it is known.

    Examples
    --------
    >>> relative(np.array([0.4, 0.0, np.nan]), np.array([100.0, 300, 50]))
    array([ 0.3, -0.1,  nan])
    """
    known = np.isfinite(signal)
    return signal - ratio(signal[known] @ people[known], people[known].sum())


def growth(first: Floats, last: Floats, years: float, people: Floats) -> Floats:
    r"""The growth of a series per decade, relative to the larger area's and softened.

    Notes
    -----
    .. math:: z_i = \frac{10}{n} \left[ \ln \frac{X_i(t + n) + 1}{X_i(t) + 1} - \text{mean} \right]

    Examples
    --------
    >>> growth(np.array([999.0, 999]), np.array([1099.0, 899]), 5, np.ones(2)).round(2)
    array([ 0.2, -0.2])
    """
    return soften(relative(np.log((last + 1) / (first + 1)), people)) * DECADE / years


def rate(events: Floats, people: Floats) -> Floats:
    """Yearly events as a decade's worth for each inhabitant, relative and softened.

    Examples
    --------
    >>> rate(np.array([20.0, 10]), np.array([1000.0, 1000])).round(2)
    array([ 0.05, -0.05])
    """
    return soften(relative(DECADE * ratio(events, people, empty=np.nan), people))


def absurd(before: Floats, after: Floats, years: float) -> np.ndarray:
    """Where a series moved further from the typical area's than any growth or chance explains.

    Examples
    --------
    >>> absurd(np.array([500.0, 500, 500, 4]), np.array([510.0, 620, 5000, 0]), years=4)
    array([False, False,  True, False])
    """
    change = np.log((after + 1) / (before + 1))
    if not len(known := change[~np.isnan(change)]):
        return np.zeros(len(change), dtype=bool)
    chance = STANDARD_ERRORS * np.sqrt(2 / (np.maximum(before, after) + 1))
    return np.abs(change - np.median(known)) > np.log(2) + MOST_GROWTH * years + chance


def fit(series_change: Floats, people_change: Floats) -> Fit:
    r"""Regress the areas' change in log population on their change in the log of a series.

    Notes
    -----
    Huber's regression, so that a few freaks do not set the weight :math:`\beta`. With
    :math:`\rho^2` the part explained and :math:`m_i` the change expected without the series, the
    change after the census is estimated as

    .. math:: \beta \, \Delta \ln X_i + (1 - \rho^2) \, m_i

    Examples
    --------
    >>> change = np.array([-0.2, -0.1, 0, 0.1, 0.3])
    >>> np.round(fit(2 * change, change), 3)
    array([0.5, 1. ])
    """
    from statsmodels.robust.robust_linear_model import RLM

    if min(np.ptp(series_change), np.ptp(people_change)) < 1e-9:
        return Fit(0.0, 0.0)
    design = np.column_stack([np.ones(len(series_change)), series_change])
    with warnings.catch_warnings(action="ignore"):  # that a perfect fit has no residuals
        result = RLM(np.asarray(people_change), design).fit()
    spread = np.abs(people_change - np.median(people_change)).mean()
    unexplained = (np.abs(result.resid).mean() / spread) ** 2
    return Fit(float(result.params[1]), float(np.clip(1 - unexplained, 0, 1)))
