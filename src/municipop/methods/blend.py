"""The formulas of ``blend``, this book's own method: a few signals, a fade and a fit to margins."""

import numpy as np
from numpy.typing import ArrayLike

from municipop.methods.arrays import Floats, Integers, group_sums, ratio
from municipop.methods.duchesne import STEP

__all__ = [
    "city_size",
    "decades",
    "drifted_shares",
    "lasting_bulge",
    "log_ratio",
    "mix",
    "profile",
    "rake",
    "signals",
    "soften",
]

DECADE = 10
LIMIT = 0.5  # no signal counts for more than this, in natural logarithms
YOUNG_ADULTS = slice(20 // STEP, 35 // STEP)
CITY = 100_000  # people, above which size holds growth back
STUDENTS = slice(20 // STEP, 30 // STEP)
RAKING_ROUNDS = 12  # fixed, so that a year's result does not depend on the others asked for


def log_ratio(observed: Floats, base: Floats) -> Floats:
    r"""How far each area's ``observed`` is from what its part of ``base`` would give it.

    Notes
    -----
    .. math:: \ln \frac{O_i + 1}{E_i + 1}, \qquad E_i = B_i \sum_j O_j \Big/ \sum_j B_j

    The added person keeps an empty area finite.

    Examples
    --------
    >>> log_ratio(np.array([5999.0, 4001]), np.array([500.0, 500])).round(3)
    array([ 0.182, -0.223])
    """
    return np.log((observed + 1) / (base * ratio(observed.sum(), base.sum()) + 1))


def soften(signal: ArrayLike, limit: float = LIMIT) -> Floats:
    r"""Leave an ordinary signal almost as it is, and bend an extreme one towards the limit.

    Notes
    -----
    .. math:: [z] = L \tanh(z / L)

    Examples
    --------
    >>> soften([0.1, 0.5, 3.0]).round(3)
    array([0.099, 0.381, 0.5  ])
    """
    return limit * np.tanh(np.asarray(signal) / limit)


def signals(earlier: Floats, later: Floats, gap: float, regions: Integers | None = None) -> Floats:
    """Each area's own growth, its region's growth and its young women, before softening.

    Parameters
    ----------
    earlier, later : (area, sex, age) array
        Of the earlier census only the totals are used.
    gap
        Years between the censuses.
    regions : (area,) array of int, optional
        Without them, each area is its own region.

    Returns
    -------
    (area, 3) array
        Growth is per decade, and all three are relative to the larger area. The third counts
        women of 20 to 34, or both sexes where they are not told apart. It is zero without ages.

    Examples
    --------
    >>> earlier, later = np.array([[5000.0, 5000], [6000, 4000]])[..., None, None]
    >>> signals(earlier, later, gap=20).round(2)
    array([[ 0.09,  0.09,  0.  ],
           [-0.11, -0.11,  0.  ]])
    """
    before, after = earlier.sum(axis=(1, 2)), later.sum(axis=(1, 2))
    own = around = log_ratio(after, before) * DECADE / gap
    if regions is not None:
        totals = group_sums(after, regions), group_sums(before, regions)
        around = log_ratio(*totals)[regions] * DECADE / gap
    young = np.zeros(len(later))
    if later.shape[2] > YOUNG_ADULTS.stop:
        young = log_ratio(later[:, -1, YOUNG_ADULTS].sum(axis=1), after)
    return np.column_stack([own, around, young])


def city_size(people: Floats) -> Floats:
    r"""The fourth signal, which needs no softening: how far an area's size exceeds a city's.

    Notes
    -----
    .. math:: z_{4,i} = \ln \max(1, N_i / 100\,000)

    Examples
    --------
    >>> city_size(np.array([5000.0, 1_000_000])).round(2)
    array([0. , 2.3])
    """
    return np.log(np.maximum(people / CITY, 1))


def decades(horizon: ArrayLike, persistence: float) -> Floats:
    r"""How many first decades of drift fit into a horizon, if each keeps a part of the last.

    Notes
    -----
    .. math:: D(h) = \frac{1 - \varphi^{h/10}}{1 - \varphi}

    Examples
    --------
    >>> decades([0, 10, 20, 30], persistence=0.5)
    array([0.  , 1.  , 1.5 , 1.75])
    """
    return (1 - persistence ** (np.asarray(horizon) / DECADE)) / (1 - persistence)


def drifted_shares(people: Floats, drift: Floats, horizons: Floats, persistence: float) -> Floats:
    r"""Each area's share of the larger area, as (horizon, area).

    Parameters
    ----------
    people : (area,) array
        Totals at the later census.
    drift : (area,) array
        :math:`\delta_i`, the weighted sum of the softened :func:`signals`.
    horizons : (horizon,) array
        Years since the later census.
    persistence
        As in :func:`decades`.

    Notes
    -----
    .. math:: s_i(t_1 + h) = \frac{N_i e^{\delta_i D(h)}}{\sum_j N_j e^{\delta_j D(h)}}

    Examples
    --------
    >>> drifted_shares(np.array([50.0, 50]), np.log([1.5, 1]), np.array([0, 10]), 0.5)
    array([[0.5, 0.5],
           [0.6, 0.4]])
    """
    grown = people * np.exp(np.outer(decades(horizons, persistence), drift))
    return grown / grown.sum(axis=1, keepdims=True)


def profile(people: Floats) -> Floats:
    """Each sex and age's weight in its area, over its weight in the larger area.

    Examples
    --------
    >>> profile(np.array([[[30.0, 10]], [[20, 40]]]))[0]
    array([[1.5, 0.5]])
    """
    cells = people.sum(axis=-3, keepdims=True)
    everyone, own = (x.sum(axis=(-2, -1), keepdims=True) for x in (cells, people))
    return people * ratio(everyone, own) * ratio(1, cells)


def lasting_bulge(earlier: Floats, later: Floats) -> Floats:
    """The excess of people in their twenties that an area had at both censuses.

    Returns
    -------
    (area, sex, age) array
        The lower of the two censuses' :func:`profile` where that is above one, and else zero.

    Notes
    -----
    A large cohort passes through an age once. A bulge that two different cohorts showed at the
    same age belongs to the place, as in a university town.

    Examples
    --------
    >>> people = np.full((2, 1, 7), 100.0)
    >>> people[0, 0, 4] = 200
    >>> lasting_bulge(people, people)[0].round(2)
    array([[0.  , 0.  , 0.  , 0.  , 1.25, 0.  , 0.  ]])
    """
    lower = np.minimum(profile(earlier), profile(later))[..., STUDENTS]
    bulge = np.zeros_like(later)
    bulge[..., STUDENTS] = np.where(lower > 1, lower, 0)
    return bulge


def mix(cohorts: Floats, still: Floats, weight: float) -> Floats:
    r"""The geometric mean of two profiles: the cohort projection's and the last census's.

    Notes
    -----
    .. math:: P = (P^{\text{cohort}})^{1 - \eta} \, (P^{\text{still}})^{\eta}

    An age that was empty at the census is left to the cohorts.

    Examples
    --------
    >>> mix(np.array([1.0, 2.0]), np.array([16.0, 0]), weight=0.25)
    array([2., 2.])
    """
    return cohorts * np.where(still > 0, ratio(still, cohorts), 1) ** weight


def rake(table: Floats, rows: Floats, columns: Floats) -> Floats:
    """Scale the rows and the columns of a table in turn, until it has the sums asked for.

    Notes
    -----
    This is iterative proportional fitting. The columns are scaled last, and so are met exactly.
    Several tables may be stacked along further axes in front.

    Examples
    --------
    >>> rake(np.ones((2, 2)), rows=np.array([30.0, 10]), columns=np.array([8.0, 32]))
    array([[ 6., 24.],
           [ 2.,  8.]])
    """
    rows, columns = np.asarray(rows)[..., :, None], np.asarray(columns)[..., None, :]
    by_column = np.ones(columns.shape)
    for _ in range(RAKING_ROUNDS):
        by_row = ratio(rows, table @ by_column.mT)
        by_column = ratio(columns, by_row.mT @ table)
    return table * by_row * by_column
