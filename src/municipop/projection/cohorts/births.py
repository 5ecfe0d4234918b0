"""A user's births, gathered into the five-year steps of a cohort projection."""

import pandas as pd

from municipop.errors import InputError, some
from municipop.methods.arrays import Floats
from municipop.methods.duchesne import STEP
from municipop.projection.inputs import Inputs
from municipop_tables import journal


def births_by_step(inputs: Inputs, steps: int) -> dict[int, Floats]:
    """Births (area, 1) in each step whose five calendar years are given; -1 precedes the census."""
    if (yearly := inputs.extras.births) is None:
        return {}
    origin = yearly.attrs["origin"]
    found = {}
    for step in range(-1, steps):
        first = inputs.census_years[1] + STEP * step + 1
        period = yearly.reindex(columns=pd.RangeIndex(first, first + STEP))
        if period.notna().any().all():
            if len(lacking := period.index[period.isna().any(axis=1)]):
                raise InputError(
                    f"{origin}: births in {first}-{first + STEP - 1} are missing for "
                    f"{some(lacking)}. Add a row for every area and year."
                )
            found[step] = period.sum(axis=1).to_numpy(dtype=float)[:, None]
    if not found.keys() - {-1}:
        first = inputs.census_years[1] + 1
        raise InputError(f"{origin}: give births for at least {first}-{first + STEP - 1}.")
    if lacking_steps := [step for step in range(steps - 1) if step not in found]:
        first = inputs.census_years[1] + STEP * lacking_steps[0] + 1
        journal.note(
            f"{origin} does not cover {first}-{first + STEP - 1}. Where five years of births are "
            "not given, children come from the child-woman ratio."
        )
    return found
