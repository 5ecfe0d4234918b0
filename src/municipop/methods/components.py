"""The cohort-component method, by which a larger area is projected: life table, deaths, births.

Age is the last axis of every array, and the last group is open.
"""

import numpy as np
from numpy.typing import ArrayLike

from municipop.methods import duchesne
from municipop.methods.arrays import Floats, ratio
from municipop.methods.duchesne import STEP

__all__ = ["births", "life_table", "survival", "survivors"]

# Years lived in the groups 0 and 1-4 by those who die in them. Such deaths come early.
EARLY_DEATHS = (0.1, 1.5)


def life_table(rates: ArrayLike) -> tuple[Floats, Floats, Floats]:
    r"""From death rates at ages 0, 1-4, 5-9 and so on, a life table for one newborn.

    Returns
    -------
    dying, alive, years_lived
        The chance of dying in each group, the chance of reaching it, and the years lived in it.
        These add up to life expectancy at birth.

    Notes
    -----
    Those who die in a group of :math:`n` years live :math:`a_x` of them: 0.1 for infants, 1.5 at
    ages 1 to 4, and then half. In the open group :math:`q = 1` and :math:`L = l / m`.

    .. math:: q_x = \frac{n \, m_x}{1 + (n - a_x) \, m_x}, \qquad l_{x+n} = l_x (1 - q_x),
        \qquad L_x = n \, l_{x+n} + a_x \, l_x \, q_x

    Examples
    --------
    >>> dying, alive, years_lived = life_table([0, 0, 0.1, 0.2])
    >>> alive, years_lived
    (array([1. , 1. , 1. , 0.6]), array([1., 4., 4., 3.]))
    """
    m = np.atleast_1d(np.asarray(rates, dtype=float))
    if m.shape[-1] < 3 or not (np.isfinite(m).all() and m.min() >= 0 and m[..., -1].all()):
        raise ValueError(
            "A life table needs death rates for ages 0, 1-4 and so on: none missing or negative, "
            "and the last, for the open group, above zero."
        )
    later_groups = m.shape[-1] - 2
    n = np.array([1, 4, *[STEP] * later_groups])
    a = np.array([*EARLY_DEATHS, *[STEP / 2] * later_groups])
    dying = np.minimum(n * m / (1 + (n - a) * m), 1)
    dying[..., -1] = 1
    alive = np.ones_like(m)
    alive[..., 1:] = np.cumprod(1 - dying[..., :-1], axis=-1)
    # Deaths over their rate: the formula above, and also right for the open group.
    return dying, alive, ratio(alive * dying, m, empty=n * alive)


def survival(years_lived: Floats) -> Floats:
    r"""The part of a cohort that lives five more years, by the five-year group that it enters.

    Notes
    -----
    The first ratio is for those born during the five years. The last is for the two oldest groups
    together. With the years lived at ages 0 and 1-4 added into one :math:`L_0`,

    .. math:: P_b = L_0 / 5, \qquad P_x = L_{x+5} / L_x

    Examples
    --------
    >>> survival(np.array([1.0, 3, 3, 1]))
    array([0.8 , 0.75, 0.25])
    """
    under_five = years_lived[..., :2].sum(axis=-1, keepdims=True)
    lived = np.concatenate([under_five, years_lived[..., 2:]], axis=-1)
    return np.concatenate([under_five / STEP, duchesne.survival_ratios(lived, lived)], axis=-1)


def survivors(people: Floats, ratios: Floats) -> Floats:
    r"""The same people five years on, one group older. The group 0-4 is left empty.

    Notes
    -----
    .. math:: R_{x+5}(t+5) = R_x(t) \, P_x

    Examples
    --------
    >>> survivors(np.array([100.0, 60, 40]), np.array([0.8, 0.75, 0.25]))
    array([ 0., 75., 25.])
    """
    older = np.zeros(people.shape)
    older[..., 1:] = duchesne.survivors(people, ratios[..., 1:], np.ones(1))
    return older


def births(women_now: Floats, women_then: Floats, fertility: Floats) -> Floats:
    r"""Five years of births, by the mother's age group, from yearly rates per woman.

    Notes
    -----
    .. math:: B_x = 5 f_x \, \frac{W_x(t) + W_x(t+5)}{2}

    Examples
    --------
    >>> births(np.array([900.0, 500]), np.array([1100.0, 700]), np.array([0.1, 0.05]))
    array([500., 150.])
    """
    return STEP * fertility * (women_now + women_then) / 2
