"""The methods, one entry each. Help, labels, the backtest and the property tests follow from it."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass

import numpy as np

from municipop.methods.arrays import Floats, Integers, ratio
from municipop.projection.cohorts import blend, cedeplar, gonzaga2014, steps
from municipop.projection.cube import coarsen
from municipop.projection.inputs import Inputs, Options
from municipop.projection.totals import aibi, projpeq


@dataclass(frozen=True)
class Method:
    label: str
    run: Callable[[Inputs, Integers, Options], Floats]  # gives (year, area, sex, age)
    options: tuple[str, ...]  # the keywords that apply to it and not to every method
    by_age: bool = True
    interpolates: bool = False  # gives years between the censuses too
    uses_vital_rates: bool = False
    splits_only: bool = False  # heeds new areas, but no other change of boundary


_COHORT = ("prior", "fertility_index", "births")
METHODS = {
    "blend": Method("Blend", blend.run, ("as_of", "indicator")),
    "aibi": Method("AiBi", aibi.run, ("form", "nested"), by_age=False, interpolates=True),
    "projpeq": Method(
        "ProjPeq", projpeq.run, ("form", "scenario"), by_age=False, uses_vital_rates=True
    ),
    "duchesne": Method("Duchesne", steps.run, _COHORT),
    "gonzaga2014": Method("Gonzaga et al.", gonzaga2014.run, _COHORT, splits_only=True),
    "cedeplar": Method("Cedeplar", cedeplar.run, _COHORT),
}


def run(
    inputs: Inputs, method: str, years: Iterable[int], options: Options | None = None
) -> Floats:
    """One larger area's projection as (year, area, sex, age): closed, but not rounded."""
    wanted = np.fromiter(years, dtype=np.int64)
    path = METHODS[method].run(inputs, wanted, options or Options())
    sums = path.sum(axis=1)
    control = coarsen(inputs.control_at(wanted + 0.5), *sums.shape[1:])
    path *= ratio(control, coarsen(sums, *control.shape[1:]))[:, None]
    return path
