"""The terms of the tidy table."""

import numpy as np
from numpy.typing import NDArray

SEXES = ("male", "female")
AGE_WIDTH = 5
LEVELS = ("total", "sex", "age")

Floats = NDArray[np.float64]


def ratio(top: Floats, bottom: Floats) -> Floats:
    """Divide, giving zero wherever the denominator is zero."""
    return top / np.where(bottom == 0, np.inf, bottom)
