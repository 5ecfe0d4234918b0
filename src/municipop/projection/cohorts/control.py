"""The larger area by sex and age, even where its control gives less detail."""

import numpy as np

from municipop.methods import duchesne
from municipop.methods.arrays import Floats, ratio
from municipop.methods.duchesne import STEP
from municipop.methods.interpolation import between_years
from municipop.projection.cube import coarsen
from municipop.projection.inputs import Inputs
from municipop_tables import journal


def step_dates(inputs: Inputs, last: float) -> Floats:
    """Every fifth year from the later census; one beyond ``last`` gives the curve its slope."""
    steps = max(2, int(np.ceil((last - inputs.dates[1]) / STEP)) + 1)
    return inputs.dates[1] + STEP * np.arange(steps + 1, dtype=np.float64)


def larger_area(inputs: Inputs, dates: Floats) -> Floats:
    """The control by the census's sexes and ages, as (date, sex, age).

    Detail that the control lacks comes from the larger area's own censuses, carried forward by
    its own cohort ratios.
    """
    control = inputs.control_at(dates)
    if control.shape[1:] == inputs.later.shape[1:]:
        return control
    journal.warn(
        f"{inputs.label}: the control lacks the census's sexes or ages, so these follow the "
        "survival and fertility seen between the censuses. A control by sex and age is better."
    )
    knots, path = step_dates(inputs, dates.max()), [inputs.later.sum(axis=0)]
    survival = _own_survival(inputs.earlier.sum(axis=0), path[0], inputs.gap)
    per_woman = ratio(path[0][:, 0], duchesne.mothers(path[0]))
    for _ in knots[1:]:
        grown = np.zeros_like(path[0])
        grown[:, 1:] = duchesne.survivors(path[-1], survival, np.ones(1))
        grown[:, 0] = per_woman * duchesne.mothers(grown)
        path.append(grown)
    own = between_years(knots, np.stack(path), dates)
    sums = coarsen(own, *control.shape[1:])
    # What the control has and the census lacks altogether is spread evenly.
    return control * ratio(own, sums, empty=sums[0].size / own[0].size)


def _own_survival(earlier: Floats, later: Floats, gap: float) -> Floats:
    if earlier.shape[1] == 1:
        return duchesne.survival_ratios(later, later)  # keeps the structure as it is
    before, after = duchesne.cohorts(earlier, coarsen(later, *earlier.shape), gap)
    return duchesne.five_year_factors(ratio(after, before, empty=1.0), gap, earlier.shape[1])
