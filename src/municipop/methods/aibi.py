"""AiBi: each small area keeps its part of the larger area's growth.

``coefficients`` and ``project`` are the method of Madeira and Simões. ``stable`` is this book's
variant for a larger area that is flat or turns round.
"""

import numpy as np
from numpy.typing import ArrayLike

from municipop.methods.arrays import Floats, Integers, group_sums, ratio

__all__ = ["coefficients", "growth_weight", "project", "repeats", "stable", "stable_repeats"]


def coefficients(
    earlier: Floats, later: Floats, regions: Integers | None = None
) -> tuple[Floats, Floats]:
    r"""Each area's part of the growth between two censuses, and the constant that goes with it.

    Parameters
    ----------
    earlier, later : (area,) array
        The two counts, on the same boundaries.
    regions : (area,) array of int, optional
        Numbers the larger areas from zero, where there are several.

    Returns
    -------
    a, b : (area,) array
        Not a number where the larger area did not change, unless the area is all of it.

    Notes
    -----
    .. math::
        a_i = \frac{N_i(t_1) - N_i(t_0)}{R(t_1) - R(t_0)}, \qquad b_i = N_i(t_1) - a_i R(t_1)

    Examples
    --------
    >>> coefficients(np.array([600.0, 400]), np.array([850.0, 350]))
    (array([ 1.25, -0.25]), array([-650.,  650.]))
    """
    regions = _numbered(regions, len(later))
    before, after = group_sums(earlier, regions)[regions], group_sums(later, regions)[regions]
    alone = np.bincount(regions)[regions] == 1
    a = ratio(later - earlier, after - before, empty=np.where(alone, 1.0, np.nan))
    return a, later - a * after


def project(
    earlier: Floats, later: Floats, control: ArrayLike, regions: Integers | None = None
) -> Floats:
    r"""Share out the larger area's population at any dates, as the papers do.

    Parameters
    ----------
    earlier, later, regions
        As in :func:`coefficients`.
    control : (date,) or (date, region) array
        The larger area's population, between the censuses or after them.

    Returns
    -------
    (date, area) array
        Adds up to the control. Nothing keeps it above zero.

    Notes
    -----
    .. math:: N_i(t) = a_i R(t) + b_i

    Assumes that the larger area changed markedly between the censuses and goes on in the same
    direction, and that each area keeps its part of that change.

    Examples
    --------
    >>> project(np.array([600.0, 400]), np.array([850.0, 350]), [1100, 1400])
    array([[ 725.,  375.],
           [1100.,  300.]])
    """
    regions = _numbered(regions, len(later))
    a, b = coefficients(earlier, later, regions)
    return a * _by_region(control)[:, regions] + b


def repeats(before: ArrayLike, after: ArrayLike, control: ArrayLike) -> Floats:
    r"""How many times :func:`project` repeats the shift in shares seen between the censuses.

    Notes
    -----
    AiBi is the same as :math:`s_i(t) = s_i(t_1) + \theta(t) \, [s_i(t_1) - s_i(t_0)]`, with

    .. math:: \theta(t) = \frac{R(t_0)}{R(t)} \, \frac{R(t) - R(t_1)}{R(t_1) - R(t_0)}

    Zero is returned where this is undefined.

    Examples
    --------
    >>> repeats(1000, 1200, [1000, 1200, 1500])
    array([-1.,  0.,  1.])
    """
    before, after, control = np.asarray(before), np.asarray(after), np.asarray(control)
    return ratio(before, control) * ratio(control - after, after - before)


def growth_weight(before: Floats, after: Floats, moved: Floats) -> Floats:
    r"""How far the larger area's growth can account for the shift in shares, from zero to one.

    Notes
    -----
    With :math:`M` the people who would have to move to restore the earlier shares,

    .. math:: \lambda = \frac{[R(t_1) - R(t_0)]^2}{[R(t_1) - R(t_0)]^2 + M^2}

    Examples
    --------
    >>> growth_weight(np.array([1000.0, 1000]), np.array([1000.0, 1200]), np.array([100.0, 100]))
    array([0. , 0.8])
    """
    return ratio((after - before) ** 2, (after - before) ** 2 + moved**2)


def stable_repeats(
    before: Floats, after: Floats, moved: Floats, control: Floats, elapsed: Floats
) -> Floats:
    r"""A tally of repeats that never runs backwards and never outruns the calendar.

    Parameters
    ----------
    before, after : (region,) array
        The larger areas at the two censuses.
    moved : (region,) array
        As in :func:`growth_weight`.
    control : (date, region) array
    elapsed : (date,) array
        :math:`(t - t_1) / g`, ascending, in steps of about a year.

    Notes
    -----
    A weighted mean of two tallies. One is :func:`repeats`, with each step kept between zero and
    the calendar's. The other is the calendar, fading as :math:`\ln(1 + h/g)` after the later
    census. The first has the weight :func:`growth_weight`.

    Examples
    --------
    A flat larger area leaves only the calendar.

    >>> flat, moved = np.array([1000.0]), np.array([50.0])
    >>> stable_repeats(flat, flat, moved, np.array([[990.0], [980]]), np.array([0.1, 1])).round(3)
    array([[0.095],
           [0.693]])
    """
    paper, calendar, ahead = repeats(before, after, control), elapsed[:, None], elapsed > 0
    tamed = np.clip(paper, -1, 0)
    steps, limits = (np.diff(count[ahead], axis=0, prepend=0) for count in (paper, calendar))
    tamed[ahead] = np.clip(steps, 0, limits).cumsum(axis=0)
    fading = np.maximum(calendar, -1)
    fading[ahead] = np.log1p(calendar[ahead])
    weight = growth_weight(before, after, moved)
    return weight * tamed + (1 - weight) * fading


def stable(
    earlier: Floats,
    later: Floats,
    control: ArrayLike,
    elapsed: ArrayLike,
    regions: Integers | None = None,
) -> Floats:
    r"""AiBi for any larger area: growing, flat, shrinking or turning round.

    Parameters
    ----------
    earlier, later, control, regions
        As in :func:`project`.
    elapsed : (date,) array
        Time since the later census, in census gaps: -1 at the earlier one. Ascending, and in
        steps of about a year after the later census, so that a turn of the control is seen.

    Returns
    -------
    (date, area) array
        Adds up to the control, and is positive for any area inhabited at the later census.

    Notes
    -----
    Shares go on shifting as they did between the censuses, :func:`stable_repeats` times. An
    area that would lose the part :math:`z` of its share keeps

    .. math:: 1 - z \text{ while } z \le 1/2, \qquad 1 / (4z) \text{ beyond,}

    and the gainers divide what the losers give up. So no share changes direction. The result is
    close to :func:`project` where the larger area grows steadily and no area loses half its share.

    Examples
    --------
    >>> stable(np.array([500.0, 500]), np.array([600.0, 400]), [1000, 900], [1, 2]).round()
    array([[669., 331.],
           [639., 261.]])
    """
    regions, control = _numbered(regions, len(later)), _by_region(control)
    before, after = group_sums(earlier, regions), group_sums(later, regions)
    even = 1 / np.bincount(regions)[regions]
    share = ratio(later, after[regions], empty=ratio(earlier, before[regions], empty=even))
    shift = share - ratio(earlier, before[regions], empty=share)
    gain, loss = np.maximum(shift, 0), np.maximum(-shift, 0)
    shifted = group_sums(gain, regions)

    times = stable_repeats(before, after, shifted * after, control, np.asarray(elapsed, float))
    lost = times[:, regions] * loss
    lost = np.where(2 * lost > share, share - ratio(share**2, 4 * lost), lost)
    gained = ratio(group_sums(lost.T, regions).T, shifted)[:, regions] * gain
    # The absolute value only mends the sign of a rounding error in an area that was empty.
    return np.abs(share + gained - lost) * control[:, regions]


def _numbered(regions: Integers | None, areas: int) -> Integers:
    return np.zeros(areas, dtype=np.int64) if regions is None else regions


def _by_region(control: ArrayLike) -> Floats:
    values = np.asarray(control, dtype=float)
    return values[:, None] if values.ndim == 1 else values
