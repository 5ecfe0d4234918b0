"""Learning the constants of ``blend``, and checking its form by leaving states out."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from statsmodels.regression.quantile_regression import QuantReg

from municipop.backtest import trials as backtest
from municipop.backtest.trials import EARLY, RECENT, Trial
from municipop.data import counts, indicators
from municipop.methods import bayes, blend, duchesne
from municipop.methods.arrays import Floats
from municipop.projection.blend import SIGNALS, signals
from municipop.projection.cohort import Settings, fertility_index
from municipop.projection.inputs import Inputs

SAME_TERRITORY = 0.01  # the 1991 count may differ this much from the Atlas's on 2010 boundaries
CHILDREN = ["boys_0_4", "boys_5_9", "girls_0_4", "girls_5_9"]


def fit(vintage: int) -> pd.Series:
    """All the constants of one vintage, from no census later than its year."""
    trials = [trial for trial in (EARLY, RECENT) if trial.target <= vintage]
    samples = [sample(trial) for trial in trials]
    rows = pd.concat(x.assign(**centred(x, SIGNALS)).query("trusted") for x in samples)
    # The part of past growth that returns in the next decade also sets the fade, which in turn
    # converts a trial's horizon to decades. A few rounds settle both.
    persistence = 0.5
    for _ in range(3):
        change = rows["change"] / blend.decades(rows["horizon"], persistence)
        weights = median_regression(change, rows[SIGNALS])
        persistence = weights["own"] + weights["region"]
    return pd.concat([weights, pd.Series({"persistence": persistence}), fit_ages()])


def sample(trial: Trial) -> pd.DataFrame:
    """Each municipality's softened signals, and the ``change`` in its log share that followed.

    A row is ``trusted`` if the municipality kept its territory over all three censuses.
    """
    table = backtest.places(trial).assign(counted=backtest.counted(trial).sum(axis=(1, 2)))
    raw = np.concatenate([signals(inputs) for inputs in backtest.states(*trial[:2])])
    table[SIGNALS] = blend.soften(raw)
    table[[f"raw_{name}" for name in SIGNALS]] = raw
    sums = table.groupby("state")[["base", "counted"]].transform("sum")
    change = np.log(table["counted"] / table["base"] * sums["base"] / sums["counted"])
    trusted = table["scored"] & _same_territory(trial)
    return table.assign(change=change, horizon=trial.horizon, trusted=trusted)


def centred(rows: pd.DataFrame, columns: Sequence[str]) -> pd.DataFrame:
    """Signals less their state's mean by people, which closing to the control would take away."""
    weighted = rows[list(columns)].mul(rows["base"], axis=0).groupby(rows["state"]).transform("sum")
    means = weighted.div(rows["base"].groupby(rows["state"]).transform("sum"), axis=0)
    return rows[list(columns)] - means


def median_regression(outcome: pd.Series | Floats, predictors: pd.DataFrame) -> pd.Series:
    """Least absolute errors, so that a few boom towns do not set the weights."""
    model = QuantReg(np.asarray(outcome), predictors.to_numpy())
    return pd.Series(model.fit(q=0.5, p_tol=1e-5).params, index=predictors.columns)


def leave_states_out(rows: pd.DataFrame, columns: Sequence[str]) -> pd.Series:
    """Percentage errors over one decade, each state projected with weights fitted on the others."""
    predictors, errors = centred(rows, columns), []
    for state, part in rows.groupby("state", sort=False):
        others = rows["trusted"] & (rows["state"] != state)
        weights = median_regression(rows["change"][others], predictors[others])
        grown = part["base"] * np.exp(part[list(columns)] @ weights)
        errors.append(100 * (grown * part["counted"].sum() / grown.sum() / part["counted"] - 1))
    return pd.concat(errors)


def fit_ages() -> pd.Series:
    """How much of an area's cohort ratios, pyramid and fertility carried over to 2000-2010.

    The only ages known for 1991 are the Atlas's children, who were 10 to 19 in 2000.
    """
    trusted = _same_territory(EARLY)
    children = indicators.atlas().query("year == 1991").set_index("area")
    usable = [x for x in backtest.states(*RECENT[:2]) if x.earlier.shape == x.later.shape]
    teens = pd.concat(_teenagers(inputs, children) for inputs in usable)
    teens = teens[trusted[teens.index].to_numpy()]
    fertility = pd.concat(_fertility(inputs) for inputs in usable)
    fertility = fertility[trusted[fertility.index].to_numpy()]
    weights = median_regression(teens["surprise"], teens[["cohort", "still"]])
    # The cohort projection has the weight 1 - still, and its ratios are damped within that.
    weights["cohort"] /= 1 - weights["still"]
    return pd.concat([weights, median_regression(fertility["next"], fertility[["fertility"]])])


def _teenagers(inputs: Inputs, atlas: pd.DataFrame) -> pd.DataFrame:
    """For ages 10-14 and 15-19 in 2010: what ageing in place missed, and two guesses at it."""
    atlas, areas = atlas.loc[inputs.areas.index], len(inputs.areas)
    in_1991 = np.zeros_like(inputs.earlier)
    in_1991[..., :2] = atlas[CHILDREN].to_numpy().reshape(areas, 2, 2)
    gap = backtest.states(*EARLY[:2])[0].gap
    before, after = (x[..., :2] for x in duchesne.cohorts(in_1991, inputs.earlier, gap))
    ratios = np.log(bayes.shrink(after, duchesne.expected(before, after)))
    growth = blend.log_ratio(inputs.earlier.sum(axis=(1, 2)), atlas["population"].to_numpy())
    then, now = _profile(inputs.earlier), _profile(inputs.later)
    columns = {
        "surprise": now[..., 2:4] - then[..., :2],
        "cohort": (ratios - growth[:, None, None]) * blend.DECADE / gap,
        "still": then[..., 2:4] - then[..., :2],
    }
    flat = {name: values.ravel() for name, values in columns.items()}
    return pd.DataFrame(flat, index=inputs.areas.index.repeat(4))


def _fertility(inputs: Inputs) -> pd.DataFrame:
    (earlier,) = (x for x in backtest.states(*EARLY[:2]) if x.state == inputs.state)
    indices = np.column_stack([fertility_index(x, Settings()) for x in (earlier, inputs)])
    return pd.DataFrame(np.log(indices), inputs.areas.index, ["fertility", "next"])


def _profile(people: Floats) -> Floats:
    """The logarithm of each cell's weight in its area over its weight in the state."""
    expected = people.sum(axis=(1, 2), keepdims=True) * people.sum(axis=0) / people.sum()
    return np.log((people + 1) / (expected + 1))


def _same_territory(trial: Trial) -> pd.Series:
    """Whether the earlier census, as counted, is already on the boundaries of 2010."""
    moved = np.concatenate([x.earlier.sum(axis=(1, 2)) for x in backtest.states(*trial[:2])])
    as_counted = counts.official_totals()[str(trial.earlier)].reindex(backtest.places(trial).index)
    return (as_counted / moved - 1).abs() < SAME_TERRITORY
