"""How many of each area's people are urban."""

import numpy as np

from municipop.methods import blend, urban
from municipop.methods.arrays import Floats, Integers
from municipop.projection.constants import blend_constants
from municipop.projection.inputs import Inputs


def urban_people(inputs: Inputs, dates: Floats, people: Integers) -> Integers:
    """Of (date, area, 1, 1). The typical area's past trend goes on, and fades as drift does."""
    assert inputs.extras.urban is not None
    earlier, later = inputs.extras.urban
    decades = (dates - inputs.dates[1]) / blend.DECADE
    fade = blend_constants(inputs.census_years[1])["persistence"]
    decades = np.where(decades > 0, blend.decades(dates - inputs.dates[1], fade), decades)
    trend = urban.typical_trend(earlier, later) * blend.DECADE / inputs.gap
    shares = urban.share_path(later, trend * decades)
    return np.rint(people * shares[..., None, None]).astype(np.int64)
