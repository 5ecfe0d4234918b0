"""Comparing each area with the larger one, and choosing the areas that smooth the result."""

import numpy as np

from municipop.errors import InputError, option
from municipop.methods import bayes, duchesne
from municipop.methods.arrays import Floats, Integers, group_sums, ratio
from municipop.projection.inputs import Inputs

PRIORS = ("none", "state", "region", "neighbours")


def relative_ratios(
    before: Floats, after: Floats, inputs: Inputs, prior: str, pool_families: bool = False
) -> Floats:
    """Each area's ratio of after to before over the larger area's, smoothed as asked."""
    families = inputs.groups("family") if pool_families else None
    if families is not None:
        before, after = group_sums(before, families), group_sums(after, families)
    expected = duchesne.expected(before, after)
    if prior == "none":
        ratios = ratio(after, expected, empty=1.0)
    else:
        ratios = bayes.shrink(after, expected, _pool(inputs, prior, families))
    return ratios if families is None else ratios[families]


def _pool(inputs: Inputs, prior: str, families: Integers | None) -> bayes.Pool:
    if prior == "state":
        return bayes.over_all
    if prior == "region":
        regions = inputs.groups("region")
        if regions is None:
            raise InputError(
                f"{inputs.label}: {option('prior', prior)} needs a `region` column in the census."
            )
        if families is not None:
            regions = regions[np.unique(families, return_index=True)[1]]
        return bayes.over_groups(regions)
    if (pairs := inputs.extras.neighbours) is None:
        raise InputError(
            f"{option('prior', prior)} needs a map: add {option('state')}, or use "
            f"{option('prior', 'region')}."
        )
    if families is not None:
        pairs = np.unique(families[pairs], axis=0)
        pairs = pairs[pairs[:, 0] != pairs[:, 1]]
    return bayes.over_neighbours(pairs)
