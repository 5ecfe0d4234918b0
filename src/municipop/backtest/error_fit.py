"""Learning the widths of the intervals from past errors."""

import numpy as np
import pandas as pd

from municipop.backtest import further, trials
from municipop.backtest.trials import EARLY, LONG, RECENT, SHAPES, Trial
from municipop.data import regions, revisions
from municipop.data.censuses import CENSUS_DATES, census_totals
from municipop.methods.blend import DECADE
from municipop.methods.intervals import miss, width_of_sum
from municipop.projection.catalogue import METHODS
from municipop.projection.homes.path import HOUSEHOLD_METHODS
from municipop.projection.results import intervals
from municipop.projection.results.intervals import COVERAGES
from municipop_tables import journal

# Classes of size, as quantiles. The narrow ones at the ends follow the smallest and the largest.
SIZE_CLASSES = (0, 0.02, 0.1, 0.3, 0.5, 0.7, 0.9, 0.98, 1)
BANDS = (0, 15, 30, 60)  # whose past sums stand for any band wider than five years
LEVEL = 0.8  # at which the further terms are fitted
LATE = 18  # years, from which a horizon counts as long
HOUSEHOLD_EXPONENT = 0.5  # measured at one horizon only, so taken to grow as a random walk


def trial_for(vintage: int, method: str) -> Trial:
    """The blend keeps, in every vintage, the widths that were tested on 2022."""
    return RECENT if vintage >= RECENT.target and method != "blend" else EARLY


def errors(vintage: int) -> pd.DataFrame:
    tables = [method_errors(vintage, method) for method in METHODS] + [control_errors()]
    if vintage >= RECENT.target:
        tables += [household_errors(rule) for rule in HOUSEHOLD_METHODS]
    return pd.concat(tables).round(4)


def misses(rows: pd.DataFrame) -> pd.DataFrame:
    """Add by how much each row missed, in log odds and without sign."""
    rows = rows.query("counted < control")
    error = miss(*(rows[column].to_numpy() for column in ("projected", "counted", "control")))
    return rows.assign(miss=np.abs(error))


def exponent(trial: Trial, method: str) -> float:
    """The power of the horizon with which errors grow, from two horizons of one projection.

    Up to 2010 only constant shares, which need one census, can be followed over two horizons.
    """
    if trial == RECENT:
        near, far = (misses(trials.compare(x, method))["miss"].median() for x in (EARLY, LONG))
        return float(np.log(far / near) / np.log(LONG.horizon / EARLY.horizon))
    totals = pd.DataFrame({year: census_totals(year, 2010) for year in EARLY})
    shares = np.log(totals / totals.groupby(totals.index.str[:2]).transform("sum"))
    near, far = ((shares[year] - shares[EARLY.earlier]).abs().median() for year in EARLY[1:])
    short, long = (CENSUS_DATES[year] - CENSUS_DATES[EARLY.earlier] for year in EARLY[1:])
    return float(np.log(far / near) / np.log(long / short))


def method_errors(vintage: int, method: str) -> pd.DataFrame:
    """Quantiles of a method's misses by size, brought to ten years."""
    trial, parts = trial_for(vintage, method), []
    power = exponent(trial, method)
    for by in (*SHAPES, "band") if trials.has_ages(trial, method) else ["total"]:
        rows = trials.compare(trial, method, "age" if by == "band" else by)
        if by == "band":
            keys = ["area", "sex", np.digitize(rows["age"], BANDS)]
            rows = rows.groupby(keys, observed=True)[["projected", "counted", "control"]].sum()
        rows = misses(rows).reset_index(drop=True)
        classes = pd.qcut(rows["projected"], SIZE_CLASSES)
        parts.append(_quantiles(rows, classes, method, by, trial.horizon, power))
    return pd.concat(parts)


def control_errors() -> pd.DataFrame:
    """How far the revisions of 2013 and 2018 were in 2022 from that of 2024, made after it."""
    tables = {x: revisions.all_states(x).query("state != 'BR'") for x in revisions.REVISIONS}

    def missed(year: int, keys: list[str]) -> pd.DataFrame:
        *old, new = (
            x[x["year"] == year].groupby(keys)["population"].sum() for x in tables.values()
        )
        rows = [pd.DataFrame({"projected": x, "miss": np.abs(np.log(x / new))}) for x in old]
        return pd.concat(rows, ignore_index=True)

    parts, start = [], CENSUS_DATES[RECENT.later] - 0.5
    for by, keys in (("total", ["state"]), ("age", ["state", "sex", "age"])):
        near, far = (missed(year, keys) for year in (2016, RECENT.target))
        power = np.log(far["miss"].mean() / near["miss"].mean()) / np.log(
            RECENT.horizon / (2016 - start)
        )
        parts.append(_quantiles(far, np.zeros(len(far)), "control", by, RECENT.horizon, power))
    return pd.concat(parts)


def household_errors(rule: str) -> pd.DataFrame:
    """Misses in households per person: ``total`` with the state's own, ``closed`` without."""
    rows, parts = further.compare_households(rule, "projected"), []
    people = trials.compare(RECENT)["counted"].to_numpy()
    error = np.log(rows["projected"] / rows["population"] / (rows["counted"] / people))
    within_state = error - error.groupby(rows["state"], observed=True).transform("median")
    for by, missed in (("total", error), ("closed", within_state)):
        table, whole = rows.assign(miss=missed.abs()), np.zeros(len(rows))
        parts.append(_quantiles(table, whole, rule, by, RECENT.horizon, HOUSEHOLD_EXPONENT))
    return pd.concat(parts)


def spread(vintage: int) -> pd.DataFrame:
    """The terms that depend on more than size, a row each."""
    terms = {("blend", term): value for term, value in place_terms().items()}
    rows = misses(further.compare_long_run(vintage=vintage))
    rows = rows[(rows["target"] <= vintage) & (rows["target"] - rows["launch"] >= LATE)]
    needed = np.log(rows["miss"] / rows["width"]) / np.log(
        (rows["target"] - rows["launch"]) / DECADE
    )
    terms["blend", "late_exponent"] = needed.quantile(LEVEL)
    terms |= {(name, "together"): together(trial_for(vintage, name), name) for name in METHODS}
    return pd.Series(terms).round(3).rename_axis(["method", "term"]).reset_index(name="value")


def place_terms() -> pd.Series:
    """Quantile regression of the blend's log miss, over the usual width, on growth and zone."""
    from statsmodels.regression.quantile_regression import QuantReg

    rows, states = misses(trials.compare(EARLY)), trials.states(EARLY)
    sizes = rows["projected"].to_numpy()
    usual = intervals.past_width(states[0], "blend", "total", 100 * LEVEL, sizes, EARLY.horizon)
    outcome = np.log(rows["miss"].to_numpy() / usual)
    signals = pd.concat(
        pd.DataFrame(growth, inputs.areas.index, ["boom", "bust"]).assign(zone=zones)
        for inputs in states
        for growth, zones in [intervals.place_signals(inputs)]
    ).loc[rows.index.astype(str)]
    design = pd.get_dummies(signals, prefix="", prefix_sep="", dtype=float)
    terms = QuantReg(outcome, design).fit(q=LEVEL, p_tol=1e-5).params
    growth = ["boom", "bust"]
    terms["anywhere"] = np.quantile(outcome - signals[growth] @ terms[growth], LEVEL)
    return terms


def together(trial: Trial, method: str) -> float:
    """The correlation of neighbours' errors with which the microregions' sums were covered."""
    rows, state = trials.compare(trial, method), trials.state_numbers(trial)
    people, asked = trials.projected(trial, method), intervals.Interval(method, 100 * LEVEL)
    widths = []
    for number, inputs in enumerate(trials.states(trial)):
        totals = people[None, state == number].sum(axis=(2, 3), keepdims=True)
        with journal.keep(quiet=True):
            (width,) = intervals.widths(inputs, np.array([trial.target]), totals, asked)
        widths.append(pd.Series(width.ravel(), inputs.areas.index))
    rows.index = rows.index.astype(str)
    reach = rows["projected"] * pd.concat(widths)[rows.index]
    sums = dict.fromkeys(["projected", "counted", "added", "squared"], "sum") | {"control": "first"}
    by_region = rows.assign(added=reach, squared=reach**2).groupby(
        regions.regions("microregion")["group"]
    )
    groups = misses(by_region.agg(sums))
    grid, parts = np.linspace(0, 1, 101), groups[["added", "squared", "projected"]].to_numpy().T
    covered = [(groups["miss"] <= width_of_sum(*parts, x)).mean() for x in grid]  # type: ignore[call-arg]
    return float(grid[min(int(np.searchsorted(covered, LEVEL)), len(grid) - 1)])


def _quantiles(
    rows: pd.DataFrame, classes: object, method: str, by: str, horizon: float, power: float
) -> pd.DataFrame:
    grouped = rows.assign(miss=rows["miss"] * (DECADE / horizon) ** power).groupby(
        classes, observed=True
    )
    widths = {f"within_{x}": grouped["miss"].quantile(x / 100) for x in COVERAGES}
    size = grouped["projected"].median().round(1)
    return pd.DataFrame({"method": method, "by": by, "size": size, "exponent": power, **widths})
