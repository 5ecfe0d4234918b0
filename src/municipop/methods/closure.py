"""Making small areas add up to the larger area, first exactly and then in whole people."""

import numpy as np
from numpy.typing import ArrayLike

from municipop.methods.arrays import Floats, Integers, ratio

__all__ = ["close", "keep_totals", "shares", "whole_people", "whole_people_in_turn"]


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


def whole_people(population: Floats, owed: Floats | float = 0.0) -> Integers:
    """Round areas (the first axis) to whole people, keeping each cell's rounded sum.

    Notes
    -----
    Everyone is rounded down, and the people left over go to the largest remainders, counting in
    what each area is ``owed`` from earlier roundings. Ties go to the area that comes first.

    Examples
    --------
    >>> whole_people(np.array([1.4, 1.4, 2.2]))
    array([2, 1, 2])
    """
    whole = population.astype(np.int64)
    remainder = population - whole
    left_over = np.rint(remainder.sum(axis=0, keepdims=True)).astype(np.int64)
    claim = np.where(remainder > 0, remainder + owed, -np.inf)
    rank = np.minimum(len(population) - left_over, len(population) - 1)
    lowest_winner = np.take_along_axis(np.sort(claim, axis=0), rank, axis=0)
    above, tied = claim > lowest_winner, claim == lowest_winner
    places = left_over - above.sum(axis=0)
    if (tied.sum(axis=0) != places).any():
        tied &= tied.cumsum(axis=0) <= places
    return whole + (above | tied)


def whole_people_in_turn(cells: Floats) -> Integers:
    """Round one sex and age after another (the first axis), each over the areas (the second).

    Notes
    -----
    An area that loses in one cell has first claim in the next. Its total then stays within about
    a person of the unrounded one, where separate roundings would make a village's total wobble.

    Examples
    --------
    >>> whole_people_in_turn(np.array([[0.6, 0.4], [0.6, 0.4]]))
    array([[1, 0],
           [0, 1]])
    """
    whole, owed = np.empty(cells.shape, dtype=np.int64), np.zeros(cells.shape[1:])
    for position, people in enumerate(cells):
        whole[position] = whole_people(people, owed)
        owed += people - whole[position]
    return whole


def keep_totals(whole: Integers, totals: Integers) -> Integers:
    """Mend rounded (area, cell) counts so that each area has its given total to the person.

    Notes
    -----
    The few people missing or in excess go to the fullest cell, the same for every area, so that
    the cells keep their sums too. An area with too few there uses its own fullest.

    Examples
    --------
    >>> keep_totals(np.array([[3, 8], [2, 9]]), np.array([12, 10]))
    array([[3, 9],
           [2, 8]])
    """
    whole, rows = whole.copy(), np.arange(len(whole))
    while (lacking := totals - whole.sum(axis=1)).any():
        cell = np.full(len(whole), whole.sum(axis=0).argmax())
        cell = np.where(whole[rows, cell] + lacking < 0, whole.argmax(axis=1), cell)
        whole[rows, cell] += np.maximum(lacking, -whole[rows, cell])
    return whole
