"""Trials beyond the usual one: households, sums of municipalities, and horizons of decades."""

from functools import cache
from itertools import combinations

import numpy as np
import pandas as pd

from municipop.backtest import trials
from municipop.backtest.trials import RECENT, REVISION, Trial
from municipop.data import indicators, regions
from municipop.data.loading.areas import describe
from municipop.methods import blend
from municipop.projection.constants import blend_constants
from municipop.projection.inputs import Inputs
from municipop.projection.results import intervals
from municipop.projection.results.table import Layout
from municipop.projection.totals.drift import drift
from municipop.run import project_households
from municipop_tables import journal
from municipop_tables.brazil import STATE_OF_CODE


def compare_households(name: str = "line", view: str = "scaled") -> pd.DataFrame:
    """Households projected from the count of 2010, beside those of 2022.

    ``name`` is ``line``, ``headship`` or ``seade``. The people are the blend's, and the rows are
    those of :func:`compare`, with an 80% interval and the projected ``population``.
    """
    counts = indicators.household_counts(RECENT.target)["households"]
    counted = trials.on_places(RECENT, counts.index, counts.to_numpy(float)[:, None, None])
    if name == "seade":
        table = pd.DataFrame({x: trials.seade(RECENT, x) for x in ("households", "population")})
    else:
        table = _households(name)
    labels = {"households": "projected", "households_low": "low", "households_high": "high"}
    columns = {
        new: table[old].to_numpy(float)[:, None, None]
        for old, new in labels.items()
        if old in table
    }
    rows = trials.beside(RECENT, columns, counted, view)
    return rows.assign(population=table["population"].reindex(rows.index.astype(str)).to_numpy())


@cache
def _households(rule: str) -> pd.DataFrame:
    with journal.keep(quiet=True):
        table = project_households(
            state="all",
            censuses=RECENT[:2],
            revision=REVISION,
            years=[RECENT.target],
            interval=80,
            household_method=rule,
        )
    return table.astype({"area": str}).set_index("area")


def compare_regions(
    trial: Trial = RECENT, name: str = "blend", level: str = "immediate", interval: int = 80
) -> pd.DataFrame:
    """As :func:`compare`, for the sums of each ``immediate`` region, ``microregion`` and so on."""
    places, loaded = trials.places(trial), trials.states(trial, name)
    pieces = regions.regions(level).loc[places.index].reset_index().assign(share=1.0)
    layout, state = Layout(loaded, pieces), trials.state_numbers(trial)
    ours = np.rint(trials.projected(trial, name).sum(axis=(1, 2), keepdims=True)).astype(np.int64)
    parts = [ours[None, state == number] for number in range(len(loaded))]
    people = layout.join(parts)
    with journal.keep(quiet=True):
        asked = intervals.Interval(name, interval)
        low, high = layout.bounds(np.array([trial.target]), parts, people, asked)
    counts = places.assign(
        counted=trials.counted(trial).sum(axis=(1, 2)), group=pieces["group"].array
    )
    rows = counts.groupby("group").agg({"state": "first", "base": "sum", "counted": "sum"})
    rows = rows.assign(
        name=layout.names, projected=people.ravel(), low=low.ravel(), high=high.ravel()
    )
    sums = rows.groupby("state")[["counted", "projected"]].transform("sum")
    for column in ("projected", "low", "high"):
        rows[column] = rows[column] * sums["counted"] / sums["projected"]
    rows["error"] = 100 * (rows["projected"] / rows["counted"] - 1)
    return rows.assign(control=sums["counted"]).rename_axis("area")


def compare_long_run(persistence: float | None = None, vintage: int = 2022) -> pd.DataFrame:
    """The blend's totals on the areas of constant borders, from every census since 1980.

    Parameters
    ----------
    persistence
        The part of a decade's drift that is left in the next. Default: the vintage's.
    vintage
        2010 or 2022, for the default persistence. The signals' weights are always those of 2010.

    Returns
    -------
    pandas.DataFrame
        The rows of :func:`compare`, scaled to each state, for each ``launch`` and ``target``
        census, with the ``width`` in log odds of the 80% interval at ten years.
    """
    fade, parts = persistence or blend_constants(vintage)["persistence"], []
    for rows in _launches():
        horizon = rows["target"] - rows["launch"]
        grown = rows["base"] * np.exp(rows["drift"] * blend.decades(horizon, fade))
        ours = grown * rows["control"] / grown.groupby(rows["state"]).transform("sum")
        parts.append(rows.assign(projected=ours, error=100 * (ours / rows["counted"] - 1)))
    return pd.concat(parts)


@cache
def _launches() -> list[pd.DataFrame]:
    counts = regions.constant_borders()
    areas, found = describe(counts.index, None), {}
    state = pd.Series(counts.index.str[:2].map(STATE_OF_CODE), counts.index)
    for years in zip(counts.columns[:-2], counts.columns[1:-1], strict=True):
        parts = []
        for label, people in counts.groupby(state):
            earlier, later = (people[x].to_numpy()[:, None, None] for x in years)
            control = np.array(years), people[list(years)].sum().to_numpy()[:, None, None]
            inputs = Inputs(label, areas.loc[people.index], years, years, earlier, later, *control)
            width = intervals.total_width(inputs, "blend", 80, later.ravel())
            columns = {"base": later.ravel(), "drift": drift(inputs).rate, "width": width}
            parts.append(inputs.areas[["name"]].assign(state=label, **columns))
        found[years[1]] = pd.concat(parts)
    return [
        found[launch]
        .assign(launch=launch, target=target, counted=counts[target])
        .assign(control=counts[target].groupby(state).transform("sum"))
        .query("counted < control")
        for launch, target in combinations(counts.columns[1:], 2)
    ]
