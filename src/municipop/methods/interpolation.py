"""Smooth, never negative paths through values known every few years."""

import numpy as np

from municipop.methods.arrays import Floats

__all__ = ["between_years", "hermite_weights"]


def hermite_weights(knots: Floats, dates: Floats) -> Floats:
    """Weights (date, knot) of a cubic through the knots, with slopes from adjacent knots.

    The curve has no kinks, and a date depends on the four nearest knots alone, so asking for more
    years does not change the earlier ones. Beyond the knots it is constant.
    """
    count = len(knots)
    if count == 1:
        return np.ones((len(dates), 1))
    values = np.eye(count)
    slopes = np.gradient(values, knots, axis=0, edge_order=2 if count > 2 else 1)
    dates = np.clip(dates, knots[0], knots[-1])
    left = np.minimum(np.searchsorted(knots, dates, side="right") - 1, count - 2)
    width = (knots[left + 1] - knots[left])[:, None]
    u = (dates - knots[left])[:, None] / width
    return (
        (1 + 2 * u) * (1 - u) ** 2 * values[left]
        + u**2 * (3 - 2 * u) * values[left + 1]
        + width * u * (1 - u) * ((1 - u) * slopes[left] - u * slopes[left + 1])
    )


def between_years(knots: Floats, values: Floats, dates: Floats) -> Floats:
    """Interpolate ``values`` (knots on the first axis) to ``dates``.

    The cubic runs through square roots, which keeps a nearly empty cell from going negative.

    Examples
    --------
    >>> between_years(np.array([0.0, 5, 10]), np.array([1.0, 4, 9]), np.array([2.5, 5]))
    array([2.25, 4.  ])
    """
    result = np.tensordot(hermite_weights(knots, dates), np.sqrt(values), axes=1)
    np.square(result, out=result)
    for date, knot in zip(*np.nonzero(dates[:, None] == knots), strict=True):
        result[date] = values[knot]  # exact, where a root and a square would leave a trace
    return result
