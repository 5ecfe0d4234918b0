"""Cures for cohort ratios that would compound a single event for ever.

Populations and factors are arrays of (area, sex, five-year age).
"""

import numpy as np

from municipop.methods.arrays import Floats, ratio
from municipop.methods.duchesne import STEP

__all__ = ["balance_sexes", "lopsided", "overall_factor", "pull_in", "surplus"]

TESTED_AGES = slice(20 // STEP, 50 // STEP)
HELD_AGES = slice(15 // STEP, 65 // STEP)
USUAL_IMBALANCE = 1.25  # times the larger area's sex ratio
STANDARD_ERRORS = 3


def lopsided(population: Floats) -> np.ndarray:
    """Whether, by area and sex, adults outnumber the other sex beyond both custom and chance."""
    adults = population[..., TESTED_AGES].sum(axis=-1)
    expected = _matching(adults)
    chance = STANDARD_ERRORS * np.sqrt(adults + expected)
    return (adults > USUAL_IMBALANCE * expected) & (adults - expected > chance)


def surplus(population: Floats) -> Floats:
    r"""People of working age beyond those that the other sex would lead us to expect.

    Notes
    -----
    For men, and likewise for women,

    .. math:: U_{i,x} = \max(0,\; N^m_{i,x} - N^f_{i,x} R^m_x / R^f_x)

    In a :func:`lopsided` area these are taken to live in a prison, a barracks or a work camp,
    where those who leave are replaced by others of the same age.

    Examples
    --------
    >>> people = np.full((2, 2, 5), 100.0)
    >>> people[0, 0, 4], people[1, 1, 4] = 400, 400
    >>> surplus(people)[0, 0]
    array([  0.,   0.,   0.,   0., 300.])
    """
    result = np.zeros_like(population)
    adults = population[..., HELD_AGES]
    result[..., HELD_AGES] = np.maximum(adults - _matching(adults), 0)
    return result


def balance_sexes(factors: Floats) -> Floats:
    r"""Stop men's and women's factors from building up more than the usual imbalance.

    Notes
    -----
    A cohort that lives through the steps up to age :math:`x` has its sex ratio multiplied by

    .. math:: Q_{i,x} = \prod_{y \le x} K^m_{i,y} / K^f_{i,y}

    Until the end of working life :math:`Q` is kept between 1/1.25 and 1.25. The mean of the two
    sexes' factors does not change.

    Examples
    --------
    >>> balance_sexes(np.array([[[1.25, 1.3], [1.0, 0.9]]]))
    array([[[1.25, 1.1 ],
            [1.  , 1.1 ]]])
    """
    result = factors.copy()
    young = result[..., : HELD_AGES.stop - 1]
    men, women = np.log(np.maximum(young, 1e-9)).swapaxes(0, 1)  # a raw factor can be zero
    limit = np.log(USUAL_IMBALANCE)
    steps = np.exp(np.diff(np.clip((men - women).cumsum(axis=-1), -limit, limit), prepend=0))
    young[:, 1] = young.sum(axis=1) / (1 + steps)
    young[:, 0] = young[:, 1] * steps
    return result


def overall_factor(factors: Floats, cohorts: Floats) -> Floats:
    """The mean of each area's factors, weighted by the cohorts that they will multiply."""
    people = cohorts.sum(axis=(1, 2), keepdims=True)
    return ratio((factors * cohorts).sum(axis=(1, 2), keepdims=True), people, empty=1.0)


def pull_in(factors: Floats, overall: Floats, growth: float, spread: Floats | float) -> Floats:
    r"""Limit an area's overall factor, and how far any one cohort's may stray from it.

    Notes
    -----
    With :math:`[v]_b` for :math:`v` kept between :math:`1/b` and :math:`b`,

    .. math:: K'_{i,x} = [\bar K_i]_{\text{growth}} \; [K_{i,x} / \bar K_i]_{\text{spread}}

    A ``spread`` of one leaves a single factor for all ages.

    Examples
    --------
    >>> pull_in(np.array([1.0, 2.0, 3.0]), np.array(2.0), growth=1.1, spread=1.25)
    array([0.88 , 1.1  , 1.375])
    """
    pattern = np.clip(ratio(factors, overall, empty=1.0), 1 / spread, spread)
    return np.clip(overall, 1 / growth, growth) * pattern


def _matching(people: Floats) -> Floats:
    """How many of each sex would go with the other, at the larger area's sex ratio."""
    other = people[:, ::-1]
    return other * ratio(people.sum(axis=0), other.sum(axis=0), empty=1.0)
