"""Learning the constants of ``blend``, and the weights of the indicators."""

from collections.abc import Sequence
from functools import cache
from itertools import product

import numpy as np
import pandas as pd

from municipop.backtest import further, trials
from municipop.backtest.error_fit import LATE, LEVEL
from municipop.backtest.trials import EARLY, RECENT, Known, Trial
from municipop.data import counts, indicators
from municipop.methods import bayes, blend, duchesne
from municipop.methods.arrays import Floats
from municipop.projection.cohorts.steps import Settings, fertility_index
from municipop.projection.constants import blend_constants
from municipop.projection.inputs import Inputs
from municipop.projection.totals import indicators as symptoms
from municipop.projection.totals.drift import SIGNALS, signals
from municipop_tables import journal

VITAL = {"none": (), "births": ("births",), "deaths": ("deaths",), "both": ("births", "deaths")}
FADES = np.arange(0.3, 0.96, 0.05).round(2)
SAME_TERRITORY = 0.01  # the 1991 count may differ this much from the Atlas's on 2010 boundaries
CHILDREN = ["boys_0_4", "boys_5_9", "girls_0_4", "girls_5_9"]


def constants(vintage: int) -> pd.DataFrame:
    """One row: all the blend's constants, from no census later than the vintage."""
    rows = pd.concat(sample(trial) for trial in (EARLY, RECENT) if trial.target <= vintage)
    errors = {}
    for fade in FADES:
        long = further.compare_long_run(fade)
        long = long[(long["target"] <= vintage) & (long["target"] - long["launch"] >= LATE)]
        errors[fade] = np.abs(np.log(long["projected"] / long["counted"])).mean()
    fade = pd.Series({"persistence": min(errors, key=errors.__getitem__)})
    alone = fit_weights(rows, SIGNALS[:2]).add_suffix("_alone")
    return pd.concat([fit_weights(rows, SIGNALS), fade, fit_ages(), alone]).round(3).to_frame().T


def sample(trial: Trial) -> pd.DataFrame:
    """What the blend learns from: each municipality's signals, and the change that followed.

    Returns
    -------
    pandas.DataFrame
        By code: the signals ``own``, ``region``, ``young`` and ``size``; the ``change`` in log
        share, brought to one decade; and ``trusted``, if it kept its territory throughout.
    """
    table = trials.places(trial).assign(counted=trials.counted(trial).sum(axis=(1, 2)))
    table = table.join(pd.concat(map(signals, trials.states(trial))))
    sums = table.groupby("state")[["base", "counted"]].transform("sum")
    change = np.log(table["counted"] / table["base"] * sums["base"] / sums["counted"])
    change /= blend.decades(trial.horizon, blend_constants(trial.later)["persistence"])
    trusted = table.pop("scored") & _same_territory(trial)
    return table.drop(columns="by_age").assign(change=change, target=trial.target, trusted=trusted)


def fit_weights(rows: pd.DataFrame, columns: Sequence[str]) -> pd.Series:
    """Regress ``change`` on these columns, over the trusted rows of a :func:`sample`.

    It is a median regression, so that a few boom towns do not set the weights. Each state's mean
    is taken out first, since closing to the control removes whatever its areas share.
    """
    within = _within_states(rows, columns)
    return median_regression(within["change"], within[list(columns)])


def indicator_weights(vintage: int, ages: bool = True) -> pd.DataFrame:
    """A row for each set of series and each lag."""
    cases = product(VITAL, range(blend.DECADE + 1), (0, 4, 8))
    rows = [
        indicator_row(vintage, vital, lag, turnout, ages)
        for vital, lag, turnout in cases
        if (vital == "none") == (lag == 0) and (lag or turnout)
    ]
    order = ["vital", "lag", "turnout_years", *SIGNALS, *symptoms.SIGNALS, "narrowing"]
    return pd.DataFrame(rows).filter(order)


def indicator_row(
    vintage: int, vital: str, lag: int, turnout_years: int, ages: bool = True
) -> dict[str, object]:
    """The weights when vital events are known for ``lag`` years, and turnout over so many."""
    case, parts = {"vital": vital, "lag": lag, "turnout_years": turnout_years}, []
    for trial in (x for x in (EARLY, RECENT) if x.target <= vintage):
        election = {2000: 2002}.get(trial.later, trial.later) + turnout_years
        found = []
        for inputs in trials.states(trial, known=Known(trial.target)):
            events = trials.cut(inputs, Known(trial.later + lag, VITAL[vital]))
            votes = trials.cut(inputs, Known(election, ("turnout",) if turnout_years else ()))
            events.extras.indicators.update(votes.extras.indicators)
            with journal.keep(quiet=True):
                table, cases = symptoms.signals(events)
            frame = pd.DataFrame(table, inputs.areas.index, symptoms.SIGNALS)
            found.append(frame[[x == (vital, lag, turnout_years) for x in cases]])
        parts.append(_sample(trial).join(pd.concat(found), how="inner"))
    rows = pd.concat(parts).fillna(0)
    basic = SIGNALS if ages else SIGNALS[:2]
    columns = [
        *basic,
        *(x for x in symptoms.SIGNALS if rows[x].any() and (ages or x != "children")),
    ]
    weights, within = fit_weights(rows, columns), _within_states(rows, columns)
    if weights.get("natural_increase", 0) < 0:  # deaths alone can pass for a sign of people
        weights = fit_weights(rows, [x for x in columns if x != "natural_increase"])
    with_them, without = (
        (within["change"] - within[x.index] @ x).abs().quantile(LEVEL)
        for x in (weights, fit_weights(rows, basic))
    )
    return case | weights.round(3).to_dict() | {"narrowing": round(min(with_them / without, 1), 3)}


_sample = cache(sample)


def _within_states(rows: pd.DataFrame, columns: Sequence[str]) -> pd.DataFrame:
    rows = rows[rows["trusted"]].reset_index(drop=True)
    values = rows[["change", *columns]]
    return values - values.groupby([rows["target"], rows["state"]]).transform("mean")


def median_regression(outcome: pd.Series | Floats, predictors: pd.DataFrame) -> pd.Series:
    from statsmodels.regression.quantile_regression import QuantReg

    model = QuantReg(np.asarray(outcome), predictors.to_numpy())
    return pd.Series(model.fit(q=0.5, p_tol=1e-5).params, index=predictors.columns)


def fit_ages() -> pd.Series:
    """The weight of the still pyramid, and the part of a gap in fertility that lasted to 2010.

    The only ages known for 1991 are the Atlas's children, who were 10 to 19 in 2000.
    """
    trusted = _same_territory(EARLY)
    children = indicators.atlas().query("year == 1991").set_index("area")
    usable = [x for x in trials.states(RECENT) if x.earlier.shape == x.later.shape]
    teens = pd.concat(_teenagers(inputs, children) for inputs in usable)
    teens = teens[trusted[teens.index].to_numpy()]
    fertility = pd.concat(_fertility(inputs) for inputs in usable)
    fertility = fertility[trusted[fertility.index].to_numpy()]
    # The two guesses share the whole weight, since neither is damped.
    still = (teens["still"] - teens["cohort"]).to_frame("still")
    weights = median_regression(teens["surprise"] - teens["cohort"], still)
    return pd.concat([weights, median_regression(fertility["next"], fertility[["fertility"]])])


def _teenagers(inputs: Inputs, atlas: pd.DataFrame) -> pd.DataFrame:
    """For ages 10-14 and 15-19 in 2010: what ageing in place missed, and two guesses at it."""
    atlas, areas = atlas.loc[inputs.areas.index], len(inputs.areas)
    in_1991 = np.zeros_like(inputs.earlier)
    in_1991[..., :2] = atlas[CHILDREN].to_numpy().reshape(areas, 2, 2)
    gap = trials.states(EARLY)[0].gap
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
    (earlier,) = (x for x in trials.states(EARLY) if x.label == inputs.label)
    indices = np.column_stack([fertility_index(x, Settings()) for x in (earlier, inputs)])
    return pd.DataFrame(np.log(indices), inputs.areas.index, ["fertility", "next"])


def _profile(people: Floats) -> Floats:
    """The logarithm of each cell's weight in its area over its weight in the state."""
    expected = people.sum(axis=(1, 2), keepdims=True) * people.sum(axis=0) / people.sum()
    return np.log((people + 1) / (expected + 1))


def _same_territory(trial: Trial) -> pd.Series:
    """Whether the earlier census, as counted, is already on the boundaries of 2010."""
    moved = np.concatenate([x.earlier.sum(axis=(1, 2)) for x in trials.states(trial)])
    as_counted = counts.official_totals()[str(trial.earlier)].reindex(trials.places(trial).index)
    return (as_counted / moved - 1).abs() < SAME_TERRITORY
