"""ProjPeq: regions as species that compete for the larger area's population.

Each obeys dN/dt = (c - d R) N, where c is natural increase and -d R is net migration.
``recursion`` is the papers' yearly solution; ``stable`` is this book's variant.
"""

import numpy as np
from numpy.typing import ArrayLike

from municipop.methods.arrays import Floats, ratio
from municipop.methods.closure import close

__all__ = [
    "crowding",
    "growth_factor",
    "log_growth",
    "logarithmic_mean",
    "natural_increase",
    "recursion",
    "stable",
]

# A region that was empty starts from this part of its later size, since zero has no logarithm.
SEED = 1e-6


def natural_increase(birth_rate: ArrayLike, death_rate: ArrayLike) -> Floats:
    r"""The coefficient c, from crude rates per person per year.

    Notes
    -----
    .. math:: c_i = \ln(1 + \text{birth rate}_i - \text{death rate}_i)

    Examples
    --------
    >>> natural_increase([0.025], [0.005]).round(5)
    array([0.0198])
    """
    return np.log1p(np.subtract(birth_rate, death_rate))


def log_growth(start: ArrayLike, end: ArrayLike) -> Floats:
    """ln(end / start), or zero where either is zero."""
    factor = ratio(end, start, empty=1.0)
    return np.log(np.where(factor > 0, factor, 1.0))


def logarithmic_mean(start: ArrayLike, end: ArrayLike) -> Floats:
    r"""The mean over time of a population that grows geometrically from ``start`` to ``end``.

    Notes
    -----
    .. math:: \bar R = \frac{R(t_1) - R(t_0)}{\ln R(t_1) - \ln R(t_0)}

    Examples
    --------
    >>> logarithmic_mean([100, 100], [200, 100]).round(2)
    array([144.27, 100.  ])
    """
    growth = log_growth(start, end)
    return np.asarray(start) * ratio(np.expm1(growth), growth, empty=1.0)


def crowding(earlier: Floats, later: Floats, c: ArrayLike, gap: float) -> Floats:
    r"""The coefficient d that carries each region from one census to the next.

    Parameters
    ----------
    earlier, later : (region,) array
    c : (region,) array or float
        Mean natural increase between the censuses.
    gap : float
        Years between the censuses.

    Notes
    -----
    .. math:: d_i = \frac{c_i - \ln[N_i(t_1) / N_i(t_0)] / g}{\bar R}

    Positive for a region that lost migrants. Assumes that the larger area grew geometrically.

    Examples
    --------
    Two regions stood still, one of them despite a natural increase of 2% a year.

    >>> crowding(np.array([5.0, 5]), np.array([5.0, 5]), [0.02, 0], gap=10)
    array([0.002, 0.   ])
    """
    growth = log_growth(np.maximum(earlier, SEED * later), later) / gap
    return ratio(np.asarray(c) - growth, logarithmic_mean(earlier.sum(), later.sum()))


def growth_factor(c: ArrayLike, d: ArrayLike, start: float, end: float, years: float) -> Floats:
    r"""What multiplies each region while the larger area goes from ``start`` to ``end``.

    Notes
    -----
    The exact solution of :math:`dN_i/dt = (c_i - d_i R) N_i` when :math:`R` grows geometrically:

    .. math:: N_i(t + h) / N_i(t) = \exp[(c_i - d_i \bar R) \, h]

    Examples
    --------
    >>> growth_factor([0.02, 0.02], [0.002, 0], start=10, end=10, years=10).round(4)
    array([1.    , 1.2214])
    """
    return np.exp((np.asarray(c) - np.asarray(d) * logarithmic_mean(start, end)) * years)


def recursion(
    later: Floats, c: Floats, d: Floats, control: Floats, steps: Floats
) -> tuple[Floats, Floats]:
    r"""Project the regions step by step, as the papers do.

    Parameters
    ----------
    later : (region,) array
    c, d : (step, region) array, or anything that broadcasts to it
    control : (step,) array
        The larger area at the end of each step.
    steps : (step,) array
        Their lengths in years.

    Returns
    -------
    population : (step, region) array
    stretch : (step,) array
        What every region's change was multiplied by to meet the control. The result means
        little unless this stays near one.

    Notes
    -----
    With :math:`f_i` one less than :func:`growth_factor`,

    .. math:: N_i(t+1) = N_i(t) + [R(t+1) - R(t)] \, \frac{f_i N_i(t)}{\sum_j f_j N_j(t)}

    Examples
    --------
    >>> c = np.log([1.03, 1.01])
    >>> recursion(np.array([100.0, 100]), c, np.zeros(2), np.array([208.0]), np.ones(1))
    (array([[106., 102.]]), array([2.]))
    """
    c, d = (np.broadcast_to(values, (len(steps), len(later))) for values in (c, d))
    population, stretch = np.empty(c.shape), np.empty(len(steps))
    now, start = later, later.sum()
    for k, (end, years) in enumerate(zip(control, steps, strict=True)):
        change = (growth_factor(c[k], d[k], start, end, years) - 1) * now
        stretch[k] = ratio(end - start, change.sum(), empty=1.0 if end == start else np.nan)
        now = population[k] = now + stretch[k] * change
        start = end
    return population, stretch


def stable(
    earlier: Floats,
    later: Floats,
    c: Floats,
    d: Floats,
    control: Floats,
    steps: Floats,
    extra: ArrayLike = 0.0,
) -> Floats:
    r"""ProjPeq for any larger area: growing, flat, shrinking or turning round.

    Parameters
    ----------
    earlier : (region,) array
    later, c, d, control, steps
        As in :func:`recursion`.
    extra : (step, region) array, optional
        A scenario's further net migrants, per inhabitant per year.

    Returns
    -------
    (step, region) array
        Adds up to the control, and is positive for any region inhabited at the later census.

    Notes
    -----
    Each step multiplies the regions by :func:`growth_factor` and closes them to the control in
    proportion to their sizes, so nothing is divided by a growth that may be zero.

    Migrants come from elsewhere, so a region that attracts them does not attract more by having
    grown: a negative :math:`d_i` is multiplied by :math:`\bar s_i / s_i(t)`, the region's mean
    share between the censuses over its present share.

    Examples
    --------
    >>> count, c = np.array([100.0, 100]), np.log([1.02, 0.98])
    >>> stable(count, count, c, np.zeros(2), np.array([200.0]), np.ones(1))
    array([[102.,  98.]])
    """
    shape = (len(steps), len(later))
    c, d = np.broadcast_to(c + np.asarray(extra), shape), np.broadcast_to(d, shape)
    past_share = ratio(
        logarithmic_mean(np.maximum(earlier, SEED * later), later),
        logarithmic_mean(earlier.sum(), later.sum()),
    )
    population = np.empty(shape)
    now, start = later, later.sum()
    for k, (end, years) in enumerate(zip(control, steps, strict=True)):
        diluted = np.where(d[k] < 0, d[k] * ratio(past_share * start, now), d[k])
        now = population[k] = close(now * growth_factor(c[k], diluted, start, end, years), end)
        start = end
    return population
