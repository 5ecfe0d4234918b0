"""The urban part of each area's people."""

import numpy as np

from municipop.methods.arrays import Floats

__all__ = ["share_path", "typical_trend"]


def typical_trend(earlier: Floats, later: Floats) -> float:
    r"""The median change in the log odds of being urban, over the areas that have both kinds.

    Notes
    -----
    .. math:: \Delta = \operatorname{median}_i \, \ln
        \frac{u_i(t_1) / [1 - u_i(t_1)]}{u_i(t_0) / [1 - u_i(t_0)]}

    An area's own change says little more, since much of it is the redrawing of urban limits.

    Examples
    --------
    >>> round(typical_trend(np.array([0.5, 0.2, 1]), np.array([2 / 3, 1 / 3, 1])), 3)
    0.693
    """
    both = (np.minimum(earlier, later) > 0) & (np.maximum(earlier, later) < 1)
    before, after = (share[both] / (1 - share[both]) for share in (earlier, later))
    return float(np.median(np.log(after / before))) if both.any() else 0.0


def share_path(share: Floats, change: Floats) -> Floats:
    """Urban shares as (date, area), once their log odds have changed by so much at each date.

    Examples
    --------
    >>> share_path(np.array([0.5, 1.0]), np.log([1, 3]))
    array([[0.5 , 1.  ],
           [0.75, 1.  ]])
    """
    grown = np.outer(np.exp(change), share)
    return grown / (grown + 1 - share)
