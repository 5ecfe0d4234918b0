"""Electricity coverage on its way to universal service."""

import numpy as np
from numpy.typing import ArrayLike

from municipop.methods.arrays import Floats, Integers, ratio

__all__ = ["BANDS", "coverage_path", "target_year"]

# Coverage in 2000 above which each target year applies. Assumed: the papers do not give the bands,
# and they are not verified against ANEEL's Resolution 223/2003.
BANDS = {2015: 0.0, 2014: 0.53, 2012: 0.65, 2010: 0.75, 2008: 0.83, 2006: 0.90, 2004: 0.96}


def target_year(coverage: ArrayLike) -> Integers:
    """The year of universal service for a coverage in 2000, from 0 to 1, by the assumed bands.

    Examples
    --------
    >>> target_year([0.99, 0.80, 0.30])
    array([2004, 2010, 2015])
    """
    band = np.searchsorted(list(BANDS.values())[1:], coverage, side="left")
    return np.array(list(BANDS), dtype=np.int64)[band]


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
    elapsed, allowed = np.subtract(dates[:, None], start), np.subtract(target, start)
    done = np.clip(ratio(elapsed, allowed, empty=1.0), 0, 1)
    return 1 - (1 - np.asarray(coverage)) * (1 - done)
