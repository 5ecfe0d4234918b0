"""Households from population: by a line through two growth rates, or by headship rates."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from municipop.methods.arrays import Floats, ratio
from municipop.methods.duchesne import STEP

__all__ = [
    "HEADSHIP_BANDS",
    "LIMIT_SIZE",
    "Line",
    "fit_headship",
    "fit_line",
    "growth_rate",
    "heads",
    "level_off",
    "recursion",
    "size_path",
]

HEADSHIP_BANDS = (15, 30, 45, 60)  # lower bounds of the ages that share an estimated rate
LIMIT_SIZE = 2.0  # people per household: an assumption, not an estimate


class Line(NamedTuple):
    """A fitted line, with the 95% confidence interval of each coefficient."""

    intercept: float
    intercept_low: float
    intercept_high: float
    slope: float
    slope_low: float
    slope_high: float
    r_squared: float
    p_value: float  # of the slope, against zero


def growth_rate(before: ArrayLike, after: ArrayLike, years: ArrayLike) -> Floats:
    """The geometric rate of growth a year; zero where there was nobody to begin with.

    Examples
    --------
    >>> growth_rate([100.0], [121.0], 2).round(3)
    array([0.1])
    """
    return ratio(after, before, empty=1.0) ** (1 / np.asarray(years)) - 1


def fit_line(population_growth: ArrayLike, household_growth: ArrayLike) -> Line:
    r"""Regress the areas' growth in households on their growth in population.

    Notes
    -----
    .. math:: q_i = \alpha + \beta r_i + \varepsilon_i

    Ordinary least squares, with every area counting the same whatever its size.

    Examples
    --------
    >>> line = fit_line(np.array([0.0, 0.01, 0.02]), np.array([0.014, 0.025, 0.030]))
    >>> round(line.intercept, 3), round(line.slope, 3)
    (0.015, 0.8)
    """
    from statsmodels.regression.linear_model import OLS

    design = np.column_stack([np.ones(np.shape(population_growth)), population_growth])
    fit = OLS(np.asarray(household_growth), design).fit()
    coefficients = np.column_stack([fit.params, fit.conf_int()]).ravel().tolist()
    with np.errstate(divide="ignore", invalid="ignore"):  # a perfect fit has no residuals
        return Line._make([*coefficients, float(fit.rsquared), float(fit.pvalues[1])])


def recursion(
    households: ArrayLike,
    population: Floats,
    intercept: ArrayLike,
    slope: ArrayLike,
    steps: ArrayLike = 1.0,
) -> Floats:
    r"""Grow households along a path of population, as Eletrobrás (2007) does.

    Parameters
    ----------
    households
        Each area's households at the path's first date.
    population
        The path, as (date, area).
    intercept, slope
        The line: one for all, or one for each area.
    steps
        The years from each date to the next.

    Returns
    -------
    numpy.ndarray
        Households as (date, area), from the second date on.

    Notes
    -----
    .. math:: H_i(t+1) = H_i(t) \, [1 + \alpha + \beta r_i(t)]

    The line is assumed to hold for ever. With a positive intercept, households then outnumber
    people sooner or later: see :func:`level_off`.

    Examples
    --------
    >>> recursion([1000.0], np.array([[5000.0], [5100], [5100]]), 0.015, 0.8).round(1)
    array([[1031. ],
           [1046.5]])
    """
    years = np.reshape(steps, (-1, 1))
    growth = np.asarray(intercept) + np.asarray(slope) * growth_rate(
        population[:-1], population[1:], years
    )
    return np.asarray(households) * np.cumprod(np.maximum(1 + growth, 0) ** years, axis=0)


def level_off(
    size: ArrayLike, plain_size: ArrayLike, fitted_size: ArrayLike, limit: float = LIMIT_SIZE
) -> Floats:
    r"""Slow the recursion's change in household size as the size nears a limit.

    Parameters
    ----------
    size
        People per household at the census.
    plain_size
        People per household later on, by the plain recursion.
    fitted_size
        The typical size in the areas and years that the line was fitted on.
    limit
        The size that a long fall tends to.

    Notes
    -----
    Let :math:`z` be the size, :math:`z^*` the limit, :math:`\bar z` the fitted size and :math:`L`
    the fall in log size under the plain recursion. Then

    .. math::

        \frac{d \ln z}{dL} = -\min \left( 1, \frac{\ln (z / z^*)}{\ln (\bar z / z^*)} \right).

    So the line holds in full while households are at least as large as those it was fitted on, and
    fades below that. A rise is the mirror image of a fall, and an area at or below the limit keeps
    its size. The result always lies between the census's size and the plain recursion's. This step
    is ours, not the report's.

    Examples
    --------
    >>> level_off(5.0, np.array([5.0, 4.0, 2.0, 0.01]), fitted_size=4.0).round(2)
    array([5.  , 4.  , 2.58, 2.  ])
    """
    room = np.log(np.maximum(size, limit) / limit)
    fitted_room = np.log(np.maximum(fitted_size, limit) / limit)
    fall = np.log(size) - np.log(plain_size)
    in_full = np.minimum(np.abs(fall), np.maximum(room - fitted_room, 0))
    fading = (room - in_full) * -np.expm1(-ratio(np.abs(fall) - in_full, fitted_room))
    return np.asarray(size) * np.exp(-np.sign(fall) * (in_full + fading))


def size_path(
    size: Floats,
    population: Floats,
    steps: ArrayLike,
    intercept: ArrayLike,
    slope: ArrayLike,
    fitted_size: ArrayLike,
) -> Floats:
    """People per household as (date, area), from the second date on: the recursion, levelled off.

    Examples
    --------
    >>> size_path(np.array([4.0]), np.full((3, 1), 1000.0), [1, 29], 0.015, 0.8, 4.0).round(2)
    array([[3.94],
           [2.88]])
    """
    people = np.maximum(population, 1)  # an empty area has no growth rate, and no size
    homes = recursion(people[0] / size, people, intercept, slope, steps)
    return level_off(size, ratio(people[1:], homes, empty=np.inf), fitted_size)


def heads(people: Floats, rates: Floats) -> Floats:
    r"""The households that a pyramid forms, if each sex and age heads them at the given rates.

    Parameters
    ----------
    people : (..., sex, age) array
    rates : (sex, age) or (age,) array

    Notes
    -----
    .. math:: H^*_i(t) = \sum_x h_x N_{i,x}(t), \qquad H_i(t) = H_i(t_1) \, H^*_i(t) / H^*_i(t_1)

    Only the change in :math:`H^*` is used, so each area keeps its own level.

    Examples
    --------
    >>> heads(np.array([[300.0, 200, 100]]), np.array([0, 0.4, 0.6]))
    np.float64(140.0)
    """
    return (people * rates).sum(axis=(-2, -1))


def fit_headship(people: Floats, households: Floats) -> Floats:
    r"""Estimate headship rates by age from areas' pyramids and their totals of households.

    Parameters
    ----------
    people : (area, age) array
        In five-year groups.
    households : (area,) array

    Returns
    -------
    (age,) array
        Zero under 15, and one rate for each of ``HEADSHIP_BANDS``.

    Notes
    -----
    Least squares of households per person on the bands' shares of the people, with rates that
    cannot fall from one band to the next. This is inference from areas to persons: it takes
    whatever else sets older places apart for an effect of age.

    Examples
    --------
    >>> people = np.random.default_rng(1).uniform(50, 150, (30, 14))
    >>> true = np.repeat([0, 0.2, 0.4, 0.5, 0.6], 3)[:14]
    >>> fit_headship(people, people @ true)[::3].round(2)
    array([0. , 0.2, 0.4, 0.5, 0.6])
    """
    from scipy.optimize import nnls

    reached = STEP * np.arange(people.shape[1])[:, None] >= np.array(HEADSHIP_BANDS)
    everyone = people.sum(axis=1)
    rises, _ = nnls(people @ reached / everyone[:, None], households / everyone)
    return reached @ rises
