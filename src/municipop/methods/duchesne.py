"""Duchesne's cohort ratios: equations (1) to (5) of Gonzaga et al. (2014), for any census gap.

Populations are arrays whose last two axes are sex and five-year age; the last group is open.
"""

import numpy as np

from municipop.methods.arrays import Floats, ratio

__all__ = [
    "STEP",
    "at_risk",
    "children_from_births",
    "children_from_women",
    "cohorts",
    "expected",
    "five_year_factors",
    "mothers",
    "survival_ratios",
    "survivors",
]

STEP = 5  # years in an age group, and in one step of the projection


def cohorts(earlier: Floats, later: Floats, gap: float) -> tuple[Floats, Floats]:
    r"""The size of each cohort at both censuses; the last cohort is open.

    Notes
    -----
    Where the gap is no multiple of five, a cohort straddles two groups of the later census. People
    are taken to be spread evenly within a group, so that for :math:`g = 5(k + f)`

    .. math:: O_x = (1 - f) N_{x+5k}(t_1) + f N_{x+5k+5}(t_1)

    Examples
    --------
    >>> cohorts(np.array([90.0, 80, 70, 60, 50, 40]), np.array([9.0, 9, 100, 50, 40, 60]), 12)
    (array([ 90.,  80., 220.]), array([80., 46., 84.]))
    """
    gap = round(gap, 6)  # or 10.000000001 would straddle two groups
    skip, part = int(gap // STEP), gap % STEP / STEP
    count = earlier.shape[-1] - skip - (part > 0)
    aged = (1 - part) * _at_least(later)[..., skip : skip + count]
    if part:
        aged += part * _at_least(later)[..., skip + 1 : skip + 1 + count]
    return _in_groups(_at_least(earlier)[..., :count]), _in_groups(aged)


def expected(before: Floats, after: Floats) -> Floats:
    r"""Each area's cohorts at the later census, had they changed as the larger area's did.

    Notes
    -----
    .. math:: E_{i,x} = N_{i,x}(t_0) \, R_{x+g}(t_1) / R_x(t_0)

    Examples
    --------
    >>> expected(np.array([100.0, 300]), np.array([60.0, 300]))
    array([ 90., 270.])
    """
    return before * ratio(after.sum(axis=0), before.sum(axis=0))


def five_year_factors(ratios: Floats, gap: float, ages: int) -> Floats:
    r"""Turn intercensal cohort ratios into a factor for each five-year step of age.

    Notes
    -----
    A ratio is brought to five years by the power :math:`5/g`. The factor for the step from
    :math:`x` to :math:`x + 5` averages the cohorts that took that step, each weighted by how much
    of it they took. For :math:`g = 10` this is the paper's equation (5):

    .. math:: K_x = (\rho_{x-5}^{1/2} + \rho_x^{1/2}) / 2

    Examples
    --------
    >>> five_year_factors(np.array([1.21, 1.0, 0.81]), gap=10, ages=5)
    array([1.1 , 1.05, 0.95, 0.9 ])
    """
    start = STEP * np.arange(ratios.shape[-1])[:, None]
    step = STEP * np.arange(ages - 1)
    overlap = np.maximum(np.minimum(start + gap, step + STEP) - np.maximum(start, step), 0)
    return ratios ** (STEP / gap) @ (overlap / overlap.sum(axis=0))


def at_risk(population: Floats) -> Floats:
    """Those who will form each group from 5-9 upward; the last two groups merge."""
    return _in_groups(_at_least(population)[..., :-1])


def survival_ratios(now: Floats, then: Floats) -> Floats:
    """The larger area's five-year ratios, which carry its mortality and its migration.

    Notes
    -----
    .. math:: S_x(t) = R_{x+5}(t+5) / R_x(t)

    Examples
    --------
    >>> survival_ratios(np.array([100.0, 60, 40]), np.array([95.0, 90, 50]))
    array([0.9, 0.5])
    """
    return ratio(then[..., 1:], at_risk(now))


def survivors(population: Floats, survival: Floats, factors: Floats) -> Floats:
    r"""Everyone aged five and over, five years on.

    Notes
    -----
    .. math:: N_{i,x+5}(t+5) = N_{i,x}(t) \, S_x(t) \, K_{i,x}

    Examples
    --------
    >>> survivors(np.array([100.0, 60, 40]), np.array([0.9, 0.5]), np.array([1.1, 1.0]))
    array([99., 50.])
    """
    return at_risk(population) * survival * factors


def mothers(population: Floats, end_age: int = 50) -> Floats:
    """Women from 15 up to ``end_age``, or all people of those ages in a table without sexes."""
    return population[..., -1:, 15 // STEP : end_age // STEP].sum(axis=-1)


def children_from_women(women: Floats, child_woman_ratio: Floats, index: Floats) -> Floats:
    r"""Children under five: the area's women, the larger area's ratio, the area's fertility.

    Notes
    -----
    .. math:: N_{i,0}(t+5) = W_i(t+5) \, \frac{R_0(t+5)}{W(t+5)} \, F_i

    Examples
    --------
    >>> children_from_women(np.array([1000.0]), np.array([0.25]), np.array([1.2]))
    array([300.])
    """
    return women * child_woman_ratio * index


def children_from_births(births: Floats, survival: Floats, factor: Floats) -> Floats:
    r"""Equation (1): five years of births, the larger area's survival, the area's differential.

    Notes
    -----
    .. math:: N_{i,0}(t+5) = B_i \, S_b(t) \, K_{i,b}

    Examples
    --------
    >>> children_from_births(np.array([500.0]), np.array([0.98]), np.array([0.9]))
    array([441.])
    """
    return births * survival * factor


def _at_least(population: Floats) -> Floats:
    return population[..., ::-1].cumsum(axis=-1)[..., ::-1]


def _in_groups(at_least: Floats) -> Floats:
    return np.maximum(-np.diff(at_least, axis=-1, append=0), 0)
