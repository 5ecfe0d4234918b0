"""Five-year groups into single years of age, and those into the user's bands."""

from collections.abc import Sequence

import numpy as np

from municipop.methods import ages
from municipop.methods.arrays import Floats, Integers
from municipop.methods.duchesne import STEP
from municipop.methods.interpolation import between_years
from municipop.projection.cube import batches, coarsen
from municipop.projection.inputs import Inputs
from municipop_tables import journal


def in_bands(inputs: Inputs, years: Integers, people: Integers, bounds: Sequence[int]) -> Integers:
    """Split (year, area, sex, group) into single years, and add those up from each bound."""
    people = coarsen(people, 2, ages.OLDEST // STEP + 1)
    shape = _shape(inputs, years, people, max(bounds)).astype(np.float32)
    census = inputs.extras.single_census
    bumps = None if census is None else ages.cohort_bumps(census[: ages.OLDEST]).astype(np.float32)
    result = np.empty((*people.shape[:3], len(bounds)), dtype=np.int64)
    for batch in batches(people[..., 0], 1 << 14):  # one group is split at a time
        groups = np.ascontiguousarray(people[batch].transpose(3, 0, 2, 1))
        single = _split(groups, shape[:, batch], bumps, years[batch] - inputs.census_years[1])
        if len(bounds) < len(single):
            single = np.add.reduceat(single, bounds, axis=0)
        result[batch] = single.transpose(1, 3, 2, 0)
    return result


def _split(
    groups: Integers, shape: np.ndarray, bumps: np.ndarray | None, elapsed: Integers
) -> Integers:
    """(group, year, sex, area) into (age, year, sex, area)."""
    leans = ages.leaning(groups.astype(np.float32))
    leans[-1] = 0  # an open group has no middle to lean about
    single = np.empty((ages.OLDEST + 1, *groups.shape[1:]), dtype=np.int64)
    for number, (group, lean) in enumerate(zip(groups, leans, strict=True)):
        span = slice(STEP * number, STEP * (number + 1) if number < len(groups) - 1 else None)
        weights = ages.weights(shape[span], lean)
        if bumps is not None:
            then = np.arange(len(single))[span, None] - elapsed  # each cohort's age at the census
            kept = 0.5 ** (elapsed / ages.BUMP_HALF_LIFE) * ((then >= 0) & (then < len(bumps)))
            own = bumps[then.clip(0, len(bumps) - 1)] * kept[..., None].astype(np.float32)
            weights *= (1 + own)[:, :, None]
        single[span] = ages.split(group, weights, shape[span].astype(float))
    return single


def _shape(inputs: Inputs, years: Integers, people: Integers, highest: int) -> Floats:
    """The larger area's single years, (age, year, sex): the control's, or else its own smoothed."""
    control = inputs.extras.single_control
    if control is None:
        shape = ages.graduate(people.sum(axis=1).astype(float))
    else:
        knots = control.areas.to_numpy(float)
        shape = between_years(knots, control.counts, years.astype(float))
    if (known := shape.shape[2] - 1) < highest:
        journal.warn(
            f"{inputs.label}: the data end at {known} and over. Older ages are spread along a "
            "model curve."
        )
    shape = coarsen(ages.extend(shape), people.shape[2], ages.OLDEST + 1) + 1e-6
    return np.moveaxis(np.broadcast_to(shape, (len(years), people.shape[2], shape.shape[2])), 2, 0)
