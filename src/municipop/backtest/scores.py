"""Summing up the backtest's errors, overall and by size, region and age."""

from collections.abc import Iterable, Iterator
from itertools import product

import numpy as np
import pandas as pd

from municipop.backtest import further, trials
from municipop.backtest.trials import EARLY, LABELS, LONG, RECENT, VIEWS, Trial
from municipop.data import bundled
from municipop.projection.catalogue import METHODS
from municipop.projection.homes.path import HOUSEHOLD_METHODS

SIZE_EDGES = (0, 5_000, 10_000, 20_000, 50_000, 100_000, np.inf)
SIZES = (
    "under 5,000",
    "5,000 to 10,000",
    "10,000 to 20,000",
    "20,000 to 50,000",
    "50,000 to 100,000",
    "100,000 or more",
)
LARGE_ERROR = 10  # percent
INTERVAL = 80
AS_OF = (2013, 2019, 2022)


def groups(rows: pd.DataFrame, grouping: str) -> pd.Categorical:
    """Class the rows of :func:`compare` by ``all``, ``size``, ``region`` or a column."""
    if grouping == "all":
        return pd.Categorical.from_codes(np.zeros(len(rows), dtype=int), pd.Index(["all"]))
    if grouping == "size":
        return pd.cut(rows["base"].to_numpy(), SIZE_EDGES, right=False, labels=SIZES)
    if grouping == "region":
        regions = {uf: bundled.MAJOR_REGIONS[code[0]] for uf, (code, _) in bundled.STATES.items()}
        return pd.Categorical(rows["state"].map(regions), list(bundled.MAJOR_REGIONS.values()))
    return pd.Categorical(rows[grouping])


def score(rows: pd.DataFrame, grouping: str = "all") -> pd.DataFrame:
    """Sum up the rows of :func:`compare`, by ``all``, ``size``, ``region`` or any of their columns.

    All is in percent: the median and mean size of the errors, their mean with signs (the bias),
    the share beyond 10%, their mean size weighted by the people counted, and their signed median.
    Rows with ``low`` and ``high`` also give the share of counts that lie between them.
    """
    rows = rows[rows["error"].notna()]
    error, counted = rows["error"].to_numpy(), rows["counted"].to_numpy()
    size = np.abs(error)
    parts = {"size": size, "error": error, "large": 100.0 * (size > LARGE_ERROR)}
    parts |= {"counted": counted, "weighted": size * counted}
    if "low" in rows:
        # To the nearest person, or a state of one municipality could miss by a rounding error.
        low, high = (rows[end].to_numpy().round() for end in ("low", "high"))
        parts["inside"] = 100.0 * ((low <= counted) & (counted <= high))
    grouped = pd.DataFrame(parts).groupby(groups(rows, grouping), observed=True)
    means, medians = grouped.mean(), grouped[["size", "error"]].median()
    measures = {
        "cells": grouped.size(),
        "median_error_percent": medians["size"],
        "mean_error_percent": means["size"],
        "bias_percent": means["error"],
        "beyond_10_percent": means["large"],
        **({"covered_percent": means["inside"]} if "low" in rows else {}),
        "weighted_error_percent": means["weighted"] / means["counted"],
        "median_bias_percent": medians["error"],
    }
    return pd.DataFrame(measures).rename_axis("group")


def league(
    trial: Trial, names: Iterable[str], by: str = "total", view: str = "scaled"
) -> pd.DataFrame:
    """The overall scores of several contenders, a row each."""
    rows = {name: score(trials.compare(trial, name, by, view)).iloc[0] for name in names}
    return pd.DataFrame(rows).T


def scores() -> pd.DataFrame:
    """Every contender in every trial, view and grouping: what ``municipop backtest`` writes."""
    table = pd.concat(part for trial in (EARLY, RECENT, LONG) for part in _scores_of(trial))
    keys = ["censuses", "year", "method", "by", "view", "grouping", "group"]
    last = ["weighted_error_percent", "median_bias_percent"]
    table = table[[*keys, *table.columns.drop(keys + last), *last]]
    return table.round(3).reset_index(drop=True)


def _scores_of(trial: Trial) -> Iterator[pd.DataFrame]:
    labels = {"censuses": f"{trial.earlier},{trial.later}", "year": trial.target}
    for name, by, view, rows in _comparisons(trial):
        for grouping in ("all", "size", "region", *(("sex", "age") if by == "age" else ())):
            part = score(rows, grouping).reset_index().astype({"group": str})
            yield part.assign(**labels, method=name, by=by, view=view, grouping=grouping)


def _comparisons(trial: Trial) -> Iterator[tuple[str, str, str, pd.DataFrame]]:
    # Both rivals were made from the census of 2010 or later.
    absent = {EARLY: ["seade"], RECENT: [], LONG: ["seade", "ibge_estimates"]}[trial]
    for name in (x for x in LABELS if x not in absent):
        # Only the recent trial has ages in both of its censuses.
        with_ages = trial == RECENT and trials.has_ages(trial, name)
        for by, view in product(("total", "age") if with_ages else ("total",), VIEWS):
            interval = INTERVAL if name in METHODS else None
            yield name, by, view, trials.compare(trial, name, by, view, interval)
    for view in VIEWS if trial == RECENT else ():
        for year in AS_OF:
            rows = trials.compare(trial, view=view, interval=INTERVAL, as_of=year)
            yield f"blend_as_of_{year}", "total", view, rows
        for name in (*HOUSEHOLD_METHODS, "seade"):
            yield name, "households", view, further.compare_households(name, view)
