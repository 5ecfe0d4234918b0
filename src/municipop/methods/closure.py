"""Making small areas add up to the larger area, first exactly and then in whole people."""

import numpy as np
from numpy.typing import ArrayLike

from municipop.methods.arrays import Floats, Integers, ratio


def shares(population: Floats) -> Floats:
    """Each area's part of every cell, with areas on the first axis.

    A cell that is empty everywhere is shared out by the areas' total sizes.
    """
    sizes = population.sum(axis=tuple(range(1, population.ndim)), keepdims=True)
    by_size = ratio(sizes, sizes.sum(), empty=1 / len(population))
    return ratio(population, population.sum(axis=0), empty=by_size)


def close(population: Floats, control: ArrayLike) -> Floats:
    r"""Scale the areas, cell by cell, so that they add up to the control.

    Notes
    -----
    .. math:: N_i' = R \, N_i / \sum_j N_j

    Examples
    --------
    >>> close(np.array([10.0, 30.0]), 60)
    array([15., 45.])
    """
    return shares(population) * np.asarray(control)


def whole_people(population: Floats) -> Integers:
    """Round areas (the first axis) to whole people, keeping each cell's rounded sum.

    Notes
    -----
    Everyone is rounded down, and the people left over go to the largest remainders. Ties go to
    the area that comes first.

    Examples
    --------
    >>> whole_people(np.array([1.4, 1.4, 2.2]))
    array([2, 1, 2])
    """
    whole = population.astype(np.int64)
    remainder = population - whole
    left_over = np.rint(remainder.sum(axis=0, keepdims=True)).astype(np.int64)
    rank = np.minimum(len(population) - left_over, len(population) - 1)
    lowest_winner = np.take_along_axis(np.sort(remainder, axis=0), rank, axis=0)
    above, tied = remainder > lowest_winner, remainder == lowest_winner
    places = left_over - above.sum(axis=0)
    if (tied.sum(axis=0) != places).any():
        tied &= tied.cumsum(axis=0) <= places
    return whole + (above | tied)
