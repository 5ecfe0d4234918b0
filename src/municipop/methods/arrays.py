"""Array types and the one arithmetic convention that the formulas share."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

__all__ = ["group_sums", "ratio"]

Floats = NDArray[np.float64]
Integers = NDArray[np.int64]


def ratio(top: ArrayLike, bottom: ArrayLike, empty: ArrayLike = 0.0) -> Floats:
    """Divide, giving ``empty`` wherever the denominator is zero."""
    top, bottom = np.asarray(top, dtype=float), np.asarray(bottom, dtype=float)
    if bottom.all():  # the usual case, and much the quicker
        return np.asarray(top / bottom)
    result = np.empty(np.broadcast_shapes(top.shape, bottom.shape))
    result[...] = empty
    return np.divide(top, bottom, out=result, where=bottom != 0)


def group_sums(values: Floats, groups: Integers) -> Floats:
    """Sum the rows of ``values`` by group, for groups numbered from zero."""
    sums = np.zeros((groups.max() + 1, *values.shape[1:]))
    np.add.at(sums, groups, values)
    return sums
