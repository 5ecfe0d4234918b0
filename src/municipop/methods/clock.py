"""A population clock (IBGE, 2019): a cubic gives each month, and a steady rate each second."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from municipop.methods.arrays import Floats

__all__ = [
    "Cubic",
    "Factors",
    "MINUTES_A_DAY",
    "SECONDS_A_DAY",
    "equivalent_rate",
    "fifteenth",
    "fit_cubic",
    "within_month",
]

MINUTES_A_DAY = 24 * 60
SECONDS_A_DAY = 24 * 60 * 60


@dataclass(frozen=True)
class Factors:
    """The note's change of origin and scale: X* = X - A and Y* = (Y - B) / C."""

    A: float
    B: float
    C: float

    def x_star(self, dates: ArrayLike) -> Floats:
        return np.asarray(dates, dtype=float) - self.A

    def y_star(self, population: ArrayLike) -> Floats:
        return (np.asarray(population, dtype=float) - self.B) / self.C

    def people(self, y_star: ArrayLike) -> Floats:
        return self.B + self.C * np.asarray(y_star, dtype=float)


@dataclass(frozen=True)
class Cubic:
    """A fitted curve. Call it with decimal years to get people."""

    factors: Factors
    regression: Any  # statsmodels' results

    @property
    def gamma(self) -> Floats:
        """The coefficients from the constant up: the note's d, c, b and a."""
        return self.regression.params

    @property
    def r_squared(self) -> float:
        return float(self.regression.rsquared)

    def __call__(self, dates: ArrayLike) -> Floats:
        return self.factors.people(np.polyval(self.gamma[::-1], self.factors.x_star(dates)))

    def band(self, dates: ArrayLike, level: float = 90) -> tuple[Floats, Floats]:
        """The confidence band of the curve, in people, as (low, high)."""
        prediction = self.regression.get_prediction(_powers(self.factors.x_star(dates)))
        ends = self.factors.people(prediction.conf_int(alpha=1 - level / 100))
        return ends.min(axis=1), ends.max(axis=1)  # a negative C swaps the ends


def fit_cubic(dates: ArrayLike, population: ArrayLike, origin: float = 0.0) -> Cubic:
    r"""Fit a cubic to yearly populations, on transformed variables.

    Parameters
    ----------
    dates : array
        Five or more decimal years, in order. 1 July 2010 is 2010.5.
    population : array
        People on those dates.
    origin : float
        The factor B. It changes the coefficients but not the curve.

    Notes
    -----
    With :math:`A` the first year and :math:`C` the first population less :math:`B`,

    .. math:: X^* = t - A, \qquad Y^* = (R(t) - B) / C

    and least squares gives

    .. math:: Y^* = \gamma_0 + \gamma_1 X^* + \gamma_2 X^{*2} + \gamma_3 X^{*3}

    The curve passes near the populations, not through them. It assumes that growth changes
    smoothly, and says nothing about dates beyond those fitted.

    Examples
    --------
    >>> curve = fit_cubic([2010.5, 2011.5, 2012.5, 2013.5, 2014.5], [100, 101, 108, 127, 164])
    >>> curve(2013.0).round(3)
    np.float64(115.625)
    """
    from statsmodels.regression.linear_model import OLS

    dates, population = np.asarray(dates, dtype=float), np.asarray(population, dtype=float)
    if len(dates) < 5:
        raise ValueError("A cubic needs five dates: four to fix it and one to judge it.")
    if population[0] == origin:
        raise ValueError("The origin must differ from the first population, or C is zero.")
    factors = Factors(A=np.floor(dates[0]), B=origin, C=population[0] - origin)
    model = OLS(factors.y_star(population), _powers(factors.x_star(dates)))
    return Cubic(factors, model.fit(method="qr"))


def equivalent_rate(rate: ArrayLike, parts: ArrayLike) -> Floats:
    r"""The rate which, compounded ``parts`` times, gives ``rate``. Both are fractions.

    Notes
    -----
    .. math:: r_n = (1 + r)^{1/n} - 1

    It is computed through logarithms: a rate per second is so small that adding it to one would
    lose most of its digits.

    Examples
    --------
    >>> equivalent_rate(0.21, 2).round(6)
    np.float64(0.1)
    """
    return np.expm1(np.log1p(rate) / np.asarray(parts))


def within_month(first: ArrayLike, following: ArrayLike, elapsed: ArrayLike) -> Floats:
    r"""The population when a fraction ``elapsed`` of a month has passed.

    Notes
    -----
    Growth is at one rate from the 1st of the month, :math:`R_k`, to the next, :math:`R_{k+1}`:

    .. math:: R = R_k \, (R_{k+1} / R_k)^f

    Examples
    --------
    >>> within_month(100, 121, 0.5).round(6)
    np.float64(110.0)
    """
    return first * np.divide(following, first) ** np.asarray(elapsed)


def fifteenth(first: ArrayLike, following: ArrayLike, days: ArrayLike) -> Floats:
    r"""The population as the 15th begins, on a straight line between two 1sts.

    Notes
    -----
    Fourteen of the month's :math:`D` days have then passed:

    .. math:: R = R_k + (R_{k+1} - R_k) \, 14 / D

    Examples
    --------
    >>> fifteenth(100, 130, days=30)
    np.float64(114.0)
    """
    return first + np.subtract(following, first) * 14 / np.asarray(days)


def _powers(x: Floats) -> Floats:
    return np.vander(np.atleast_1d(x), 4, increasing=True)
