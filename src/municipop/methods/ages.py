"""Single years of age from five-year groups."""

import numpy as np

from municipop.methods.arrays import Floats, Integers, ratio
from municipop.methods.duchesne import STEP

__all__ = ["OLDEST", "cohort_bumps", "extend", "graduate", "leaning", "split", "weights"]

OLDEST = 90  # the open age
DOUBLING_YEARS = 8  # of the death rate among the old
BUMP_HALF_LIFE = 12  # years
BUMP_PRIOR = 5  # people added above and below, so that a tiny cohort's bump stays small


def graduate(groups: Floats) -> Floats:
    """Spread five-year groups (the last axis) smoothly over single years; the last stays open.

    Notes
    -----
    A monotone cubic runs through the number of people below each age, so every group keeps its
    sum and no age is negative.

    Examples
    --------
    >>> graduate(np.array([50.0, 50, 7]))
    array([10., 10., 10., 10., 10., 10., 10., 10., 10., 10.,  7.])
    """
    from scipy.interpolate import PchipInterpolator

    below = groups.cumsum(axis=-1) - groups
    curve = PchipInterpolator(STEP * np.arange(groups.shape[-1]), below, axis=-1)
    years = np.diff(curve(np.arange(STEP * (groups.shape[-1] - 1) + 1)), axis=-1)
    return np.concatenate([np.maximum(years, 0), groups[..., -1:]], axis=-1)


def extend(years: Floats) -> Floats:
    """Move the open age of single years (the last axis) to ``OLDEST``.

    Notes
    -----
    An open group below it is spread along Gompertz's curve: it starts at the size of the last
    closed age, and thins out at a rate that doubles every eight years.

    Examples
    --------
    >>> people = extend(np.append(np.full(80, 100.0), 800))
    >>> len(people), people[80:].sum().round(), bool((np.diff(people[80:90]) < 0).all())
    (91, np.float64(800.0), True)
    """
    if years.shape[-1] <= OLDEST:
        ahead = np.arange(1, OLDEST + 30 - years.shape[-1])
        rates = np.geomspace(2, 1e-4, 500)[:, None]
        curves = np.exp(-rates * np.cumsum(2 ** (ahead / DOUBLING_YEARS)))
        sums = curves.sum(axis=1)
        wanted = ratio(years[..., -1], years[..., -2])
        best = np.minimum(np.searchsorted(sums, wanted), len(sums) - 1)
        tail = years[..., -1:] * (curves / sums[:, None])[best]
        years = np.concatenate([years[..., :-1], tail], axis=-1)
    return np.concatenate([years[..., :OLDEST], years[..., OLDEST:].sum(-1, keepdims=True)], -1)


def leaning(groups: Floats) -> Floats:
    r"""How each area's share leans within each group, judged by the groups on either side.

    Parameters
    ----------
    groups : (group, ..., area) array

    Notes
    -----
    With :math:`s_x` the area's share of the group that starts at :math:`x`, the share is taken to
    change with each year of age by the part

    .. math:: \ell_x = \ln (s_{x+5} / s_{x-5}) / 10

    Examples
    --------
    >>> leaning(np.array([[999.0, 999], [999, 999], [1499, 499]]))[1].round(3)
    array([ 0.041, -0.069])
    """
    people = groups + 1
    return np.gradient(np.log(people / people.sum(axis=-1, keepdims=True)), STEP, axis=0)


def weights(shape: Floats, lean: Floats) -> Floats:
    """The larger area's single ages within one group, tilted by each area's :func:`leaning`.

    Parameters
    ----------
    shape : (age, ...) array
    lean : (..., area) array

    Examples
    --------
    >>> weights(np.full(5, 10.0), np.array([0.1])).ravel()
    array([ 8.,  9., 10., 11., 12.])
    """
    from_middle = (np.arange(len(shape)) - (len(shape) - 1) / 2).astype(lean.dtype)
    return shape[..., None] * np.maximum(1 + np.multiply.outer(from_middle, lean), 0.1)


def cohort_bumps(counted: Floats) -> Floats:
    """How far each single age of a census stands above or below what its group would give it.

    Parameters
    ----------
    counted : (age, area) array
        Single years from zero, in whole groups of five.

    Returns
    -------
    (age, area) array
        Parts of the expected number: 0.1 is a tenth more. A cohort keeps half of its bump for
        ``BUMP_HALF_LIFE`` years.

    Examples
    --------
    >>> counted = np.full((10, 2), 95.0)
    >>> counted[:2] += [[20, -20], [-20, 20]]
    >>> cohort_bumps(counted)[:3, 0].round(2)
    array([ 0.2, -0.2,  0. ])
    """
    within = counted.reshape(-1, STEP, counted.shape[1]).swapaxes(0, 1)
    groups = within.sum(axis=0)
    smooth = weights(within.sum(axis=-1), leaning(groups))
    smooth *= ratio(groups, smooth.sum(axis=0))
    bumps = (within + BUMP_PRIOR) / (smooth + BUMP_PRIOR) - 1
    return bumps.swapaxes(0, 1).reshape(counted.shape)


def split(group: Integers, weights: Floats, shape: Floats) -> Integers:
    """Deal each area's people in one group out to its single ages, in whole people.

    Parameters
    ----------
    group : (..., area) array of int
    weights : (age, ..., area) array
        Each area's own pattern, on any scale.
    shape : (age, ...) array
        The larger area's pattern, which the areas together follow.

    Returns
    -------
    (age, ..., area) array of int
        Adds up to ``group`` exactly, and is never negative.

    Notes
    -----
    One age after another takes its part of those who are left. The areas' takings are scaled to
    the larger area's, and rounded along their running sum, so that no fraction is lost.

    Examples
    --------
    >>> split(np.array([10, 30]), np.ones((2, 2)), shape=np.array([3.0, 2]))
    array([[ 6, 18],
           [ 4, 12]])
    """
    parts = ratio(shape, shape[::-1].cumsum(axis=0)[::-1])
    rest = weights.sum(axis=0)
    result, left = np.empty(weights.shape, dtype=np.int64), group.astype(float)
    for age in range(len(weights) - 1):
        taken = left * (weights[age] / np.maximum(rest, 1e-9))
        taken *= ratio(np.rint(parts[age] * left.sum(axis=-1)), taken.sum(axis=-1))[..., None]
        taken = np.rint(np.minimum(taken, left, out=taken).cumsum(axis=-1))
        taken[..., 1:] -= taken[..., :-1].copy()
        result[age] = np.minimum(taken, left, out=taken)
        left -= taken
        rest -= weights[age]
    result[-1] = left
    return result
