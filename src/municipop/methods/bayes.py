"""Marshall's empirical Bayes estimator: equations (6) to (10) of Gonzaga et al. (2014)."""

from collections.abc import Callable

import numpy as np

from municipop.methods.arrays import Floats, Integers, group_sums, ratio

__all__ = ["over_all", "over_groups", "over_neighbours", "prior", "shrink"]

# For each area, the sum of a quantity over the areas that make up its prior.
Pool = Callable[[Floats], Floats]


def over_all(values: Floats) -> Floats:
    """Pool all the areas."""
    return values.sum(axis=0)


def over_groups(groups: Integers) -> Pool:
    """Pool each area with its group; ``groups`` numbers them from zero."""
    return lambda values: group_sums(values, groups)[groups]


def over_neighbours(pairs: Integers) -> Pool:
    """Pool each area with those that it touches; ``pairs`` lists both directions."""

    def pool(values: Floats) -> Floats:
        sums = values.copy()
        np.add.at(sums, pairs[:, 0], values[pairs[:, 1]])
        return sums

    return pool


def prior(observed: Floats, expected: Floats, pool: Pool = over_all) -> tuple[Floats, Floats]:
    r"""The mean ``m`` and variance ``A`` of the true ratios, by the method of moments.

    Notes
    -----
    Over the :math:`n` areas of a pool,

    .. math:: m = \frac{\sum O_i}{\sum E_i}, \qquad
              A = \max\left(0,\; \frac{\sum E_i (O_i / E_i - m)^2 - n m}{\sum E_i}\right)

    Examples
    --------
    >>> np.round(prior(np.array([80.0, 120]), np.array([100.0, 100])), 2)
    array([1.  , 0.03])
    """
    known = expected > 0
    size = pool(expected)
    mean = ratio(pool(observed * known), size, empty=1.0)
    spread = ratio(pool(ratio(observed**2, expected)), size, empty=1.0) - mean**2
    chance = mean * ratio(pool(known.astype(float)), size)
    return mean, np.maximum(spread - chance, 0.0)


def shrink(observed: Floats, expected: Floats, pool: Pool = over_all) -> Floats:
    r"""Pull each area's ratio of observed to expected towards the mean of its pool.

    Notes
    -----
    .. math:: \hat\rho_i = m + w_i (O_i / E_i - m), \qquad w_i = A / (A + m / E_i)

    Counts are taken to be Poisson. ``A`` is cut at zero, and an area with nobody expected gets
    the mean.

    Examples
    --------
    >>> shrink(np.array([11.0, 20, 29, 41]), np.array([10.0, 20, 30, 40]))
    array([1.01, 1.01, 1.01, 1.01])
    """
    mean, variance = prior(observed, expected, pool)
    weight = ratio(variance * expected, variance * expected + mean)
    return mean + weight * (ratio(observed, expected) - mean)
