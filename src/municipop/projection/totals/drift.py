"""The blend's totals: each area's drift, from its past and from indicators since the census."""

from functools import cache
from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np
import pandas as pd

from municipop.methods import blend, symptoms
from municipop.methods.arrays import Floats, Integers
from municipop.methods.closure import close
from municipop.projection.constants import blend_constants, stored, vintage_for
from municipop.projection.inputs import Inputs
from municipop.projection.totals import indicators

SIGNALS = ["own", "region", "young", "size"]
NARROWEST = 0.5  # a user's series, fitted and judged on one period, at best halves the error


class Drift(NamedTuple):
    rate: Floats  # each area's change in log share over the first decade
    narrowing: Floats  # its error with the indicators, over its error without
    observed: int  # years from the census to the last indicator
    own: list[indicators.OwnSeries]


# Weighing the indicators is slow, and both the projection and its intervals need it.
_informed: WeakKeyDictionary[Inputs, Drift] = WeakKeyDictionary()


def signals(inputs: Inputs) -> pd.DataFrame:
    """What the censuses say of each area: its growth, its region's, its young women, its size."""
    softened = blend.soften(
        blend.signals(inputs.earlier, inputs.later, inputs.gap, inputs.groups())
    )
    size = blend.city_size(inputs.later.sum(axis=(1, 2)))
    return pd.DataFrame(np.column_stack([softened, size]), inputs.areas.index, SIGNALS)


def drift(inputs: Inputs) -> Drift:
    """Weigh the signals. Each area gets the weights that were fitted for the series it has."""
    if inputs in _informed:
        return _informed[inputs]
    year, people = inputs.census_years[1], inputs.later.sum(axis=(1, 2))
    constants, table = blend_constants(year), signals(inputs).to_numpy()
    # Without ages the other signals must stand in for the young, so they have weights of their own.
    has_ages = inputs.later.shape[2] > blend.YOUNG_ADULTS.stop
    if has_ages:
        rate = table @ [constants[name] for name in SIGNALS]
    else:
        rate = table[:, :2] @ [constants["own_alone"], constants["region_alone"]]
    narrowing = np.ones(len(table))
    if not inputs.extras.indicators:
        return Drift(rate, narrowing, 0, [])
    rate = symptoms.relative(rate, people)
    found, cases = indicators.signals(inputs)
    table = np.column_stack(
        [*(symptoms.relative(x, people) for x in table.T), np.nan_to_num(found)]
    )
    for case in set(cases) - {indicators.Case()}:
        areas = np.array([x == case for x in cases])
        *weights, narrowing[areas] = _weights(vintage_for(year), has_ages)[case]
        rate[areas] = table[areas] @ weights
    observed = max(x.columns.max() for x in inputs.extras.indicators.values()) - year
    if observed > blend.DECADE:  # the signals are then means over more than the first decade
        rate *= observed / blend.DECADE / blend.decades(observed, constants["persistence"])
    own = indicators.own_series(inputs)
    for series in own:
        left = max(np.sqrt(1 - series.fit.explained), NARROWEST)
        narrowing = np.maximum(narrowing * np.where(np.isnan(series.change), 1, left), NARROWEST)
    return _informed.setdefault(inputs, Drift(rate, narrowing, observed, own))


@cache
def _weights(vintage: int, has_ages: bool) -> dict[tuple, Floats]:
    table = stored("indicators" if has_ages else "indicators_without_ages", vintage)
    table = table.reindex(columns=[*SIGNALS, *indicators.SIGNALS, "narrowing"])
    return dict(zip(table.index, table.fillna(0).to_numpy(), strict=True))


def total_shares(inputs: Inputs, years: Integers, drifts: Drift) -> Floats:
    """Each area's share of the control's total, as (year, area)."""
    fade = blend_constants(inputs.census_years[1])["persistence"]
    people, horizons = inputs.later.sum(axis=(1, 2)), years + 0.5 - inputs.dates[1]
    shares = blend.drifted_shares(people, drifts.rate, horizons, fade)
    # Each series of the user's revises the estimate for its last year. The correction builds up
    # from the census to then, and stays.
    revised = np.zeros(len(people))
    for series in drifts.own:
        expected = drifts.rate * blend.decades(series.years, fade) + revised
        expected = symptoms.relative(expected, people)
        correction = np.nan_to_num(
            series.fit.weight * series.change - series.fit.explained * expected
        )
        shares *= np.exp(np.outer(np.clip(horizons / series.years, 0, 1), correction))
        revised += correction
    return close(shares.T, 1.0).T if drifts.own else shares
