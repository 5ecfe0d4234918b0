"""Errors and intervals on the odds of a share, so that neither can pass the control."""

import numpy as np

from municipop.methods.arrays import Floats, ratio
from municipop.methods.blend import LIMIT

__all__ = ["boom_and_bust", "miss", "shifted", "width_of_sum"]


def miss(projected: Floats, counted: Floats, control: Floats) -> Floats:
    r"""The error of a projection, as the logarithm of a ratio of odds.

    Notes
    -----
    .. math:: e_i = \ln \frac{(N_i + 1) / (R - N_i)}{(\hat N_i + 1) / (R - \hat N_i)}

    For an area that is a small part of the control this is close to the relative error.

    Examples
    --------
    >>> miss(np.array([999.0]), np.array([1099.0]), np.array(1e9)).round(3)
    array([0.095])
    """
    return np.log((counted + 1) / (projected + 1) * (control - projected) / (control - counted))


def shifted(projected: Floats, error: Floats, control: Floats) -> Floats:
    """The count at which the :func:`miss` would be ``error``; from zero to the control.

    Examples
    --------
    An area that is the whole control cannot miss.

    >>> shifted(np.array([49.0, 99]), np.log([3, 3]), np.array(99.0)).round(6)
    array([74., 99.])
    """
    inside = (projected + 1) * np.exp(error)
    return np.maximum((control + 1) * inside / (inside + (control - projected)) - 1, 0)


def width_of_sum(added: Floats, squared: Floats, people: Floats, together: float) -> Floats:
    r"""The half-width for a sum of areas, whose errors partly cancel.

    Parameters
    ----------
    added, squared
        Over the areas of the sum, :math:`\sum_i w_i N_i` and :math:`\sum_i (w_i N_i)^2`, where
        :math:`w_i` is each one's own half-width.
    people
        :math:`\sum_i N_i`.
    together
        :math:`\rho`, from zero for independent errors to one for errors that never cancel. It is
        learnt from the past errors of such sums.

    Notes
    -----
    .. math:: w = \sqrt{\rho \, (\Sigma \, w_i N_i)^2 + (1 - \rho) \, \Sigma \, (w_i N_i)^2}
        \; \Big/ \; \Sigma \, N_i

    Examples
    --------
    Four equal areas with independent errors of 10%.

    >>> width_of_sum(np.array(40.0), np.array(400.0), np.array(400.0), together=0)
    array(0.05)
    """
    return ratio(np.sqrt(together * added**2 + (1 - together) * squared), people)


def boom_and_bust(growth: Floats) -> Floats:
    """An area's past growth per decade as two signals, (area, 2): its gain and its loss.

    Examples
    --------
    >>> boom_and_bust(np.array([0.3, -0.1, 2.0]))
    array([[0.3, 0. ],
           [0. , 0.1],
           [0.5, 0. ]])
    """
    return np.clip(np.column_stack([growth, -growth]), 0, LIMIT)
