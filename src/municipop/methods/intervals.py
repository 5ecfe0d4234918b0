"""Errors and intervals on the odds of a share, so that neither can pass the control."""

import numpy as np

from municipop.methods.arrays import Floats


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
