"""The terms of the tidy table."""

import numpy as np
from numpy.typing import NDArray

SEXES = ("male", "female")
AGE_WIDTH = 5
LEVELS = ("total", "sex", "age")

# The columns of figures, in the table's order.
MEASURES = (
    *("population", "low", "high", "households", "household_size", "coverage", "connections"),
    *("urban", "households_low", "households_high", "dwellings"),
)
COUNTED = ("population", "households", "dwellings", "urban")  # the rest come from projecting
RATIOS = ("household_size", "coverage")
OF_WHOLE_AREA = ("households", "households_low", "households_high", "dwellings")

Floats = NDArray[np.float64]


def ratio(top: Floats, bottom: Floats) -> Floats:
    """Divide, giving zero wherever the denominator is zero."""
    return top / np.where(bottom == 0, np.inf, bottom)
