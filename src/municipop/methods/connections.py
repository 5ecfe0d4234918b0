"""Electricity coverage on its way to universal service."""

import numpy as np
from numpy.typing import ArrayLike

from municipop.methods.arrays import Floats, ratio


def coverage_path(
    coverage: ArrayLike, start: ArrayLike, target: ArrayLike, dates: Floats
) -> Floats:
    r"""The share of households with electricity, as (date, area).

    Parameters
    ----------
    coverage
        Each area's share, from 0 to 1, at the date ``start``.
    start, target
        Decimal years. Everyone is served at ``target``; where it is infinite, coverage stays put.
    dates
        The decimal years wanted.

    Notes
    -----
    .. math:: u_i(t) = u_i + (1 - u_i) \, \frac{t - t_u}{T_i - t_u}, \qquad C_i = u_i H_i

    Coverage is constant before the start, :math:`t_u`, and after the target, :math:`T_i`. The
    straight line is our assumption, since the papers give no formula. So are a target that is met
    and one connection for each household served.

    Examples
    --------
    >>> coverage_path([0.6], 2000, [2010], np.array([2000.0, 2005, 2010, 2020])).ravel()
    array([0.6, 0.8, 1. , 1. ])
    """
    done = np.clip(ratio(dates[:, None] - start, np.subtract(target, start), empty=1.0), 0, 1)
    return 1 - (1 - np.asarray(coverage)) * (1 - done)
