"""Signals from series observed after the census: births, deaths, turnout and the user's own."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from municipop.errors import InputError, option, some
from municipop.methods import blend, symptoms
from municipop.methods.arrays import Floats, ratio
from municipop.methods.duchesne import STEP
from municipop.projection.inputs import Inputs
from municipop_tables import journal

KNOWN = ("births", "deaths", "turnout")  # those with stored weights
SIGNALS = ["natural_increase", "births_growth", "turnout_growth", "children"]
NEAR = 2  # years: a series may stand for a census from this close
WINDOW = 3  # years over which births are averaged
ELECTION_CYCLE = 4
FUTURE_VOTERS = slice(5 // STEP, 15 // STEP)
FEWEST_AREAS = 8  # to fit a series on
WEAK_FIT = 0.1


class OwnSeries(NamedTuple):
    fit: symptoms.Fit
    change: Floats  # in its log since the census, relative to the larger area
    years: int  # from the census to its last observation


def signals(inputs: Inputs) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The signals of the known series, and each area's key to the stored weights."""
    year, people = inputs.census_years[1], inputs.later.sum(axis=(1, 2))
    series = inputs.extras.indicators
    table = dict.fromkeys(SIGNALS, np.full(len(people), np.nan))
    vital, lag = np.full(len(people), "none"), np.zeros(len(people), dtype=int)
    turnout_years, rates = lag, {}
    for name in ("deaths", "births"):
        if name not in series or not (series[name].columns > year).any():
            continue
        recent = series[name].loc[:, year - WINDOW + 1 :]
        events, years = _restrained(inputs, name, recent), recent.columns.to_numpy()
        rates[name] = symptoms.rate(_mean(events[:, years > year]), people)
        known = np.isfinite(rates[name])
        vital = np.where(known, np.where(vital == "none", name, "both"), vital)
        lag = np.where(known, min(years[-1] - year, blend.DECADE), lag)
        before, last = years <= year, years > max(year, years[-1] - WINDOW)
        if name == "births" and before.any():
            span = years[last].mean() - years[before].mean()
            first, final = _mean(events[:, before]), _mean(events[:, last])
            table["births_growth"] = symptoms.growth(first, final, span, people)
    if list(rates) == ["deaths"]:
        journal.warn("Deaths without births say next to nothing of growth, and hardly count.")
    births, deaths = (np.nan_to_num(rates.get(name, 0 * people)) for name in ("births", "deaths"))
    table["natural_increase"] = births - deaths
    if "turnout" in series and (ends_at := _ends(series["turnout"], year)):
        votes = _restrained(inputs, "turnout", series["turnout"][list(ends_at)])
        span = max(ends_at[1] - ends_at[0], ELECTION_CYCLE)
        table["turnout_growth"] = symptoms.growth(votes[:, 0], votes[:, 1], span, people)
        cycles = min(round(span / ELECTION_CYCLE), 2)
        turnout_years = np.where(np.isnan(table["turnout_growth"]), 0, cycles * ELECTION_CYCLE)
        if inputs.later.shape[2] > FUTURE_VOTERS.stop:
            children = blend.log_ratio(inputs.later[..., FUTURE_VOTERS].sum(axis=(1, 2)), people)
            table["children"] = symptoms.relative(blend.soften(children), people)
    elif "turnout" in series and series["turnout"].columns[-1] > year:
        raise InputError(
            f"{series['turnout'].attrs['origin']}: turnout needs an election within {NEAR} years "
            f"of the census of {year} and a later one, to measure growth. Add the one missing."
        )
    cases = {"vital": vital, "lag": lag, "turnout_years": turnout_years}
    return pd.DataFrame(table, inputs.areas.index), pd.DataFrame(cases, inputs.areas.index)


def own_series(inputs: Inputs) -> list[OwnSeries]:
    """Fit each series of the user's on the years between the censuses, and follow it on."""
    earlier, later = (x.sum(axis=(1, 2)) for x in (inputs.earlier, inputs.later))
    first, second = inputs.census_years
    found = []
    for name, series in sorted(inputs.extras.indicators.items()):
        if name in KNOWN or len(later) == 1:
            continue
        start, ends = _nearest(series, first), _ends(series, second)
        if start is None or ends is None or start >= ends[0]:
            raise InputError(
                f"{series.attrs['origin']}: {name} has no stored weight, so it must be fitted. "
                f"That needs figures within {NEAR} years of both censuses ({first} and {second}) "
                f"and a later year, up to {option('as_of')}. It has {some(series.columns)}."
            )
        values = np.log(_restrained(inputs, name, series[[start, *ends]]) + 1)
        past, since = np.diff(values).T
        past *= inputs.gap / (ends[0] - start)
        usable = np.isfinite(past) & (earlier > 0) & (later > 0)
        if usable.sum() < FEWEST_AREAS:
            raise InputError(
                f"{series.attrs['origin']}: {name} is known at both censuses for {usable.sum()} "
                f"areas of {inputs.label}, and a fit needs {FEWEST_AREAS}. Add the others."
            )
        fit = symptoms.fit(past[usable], np.log(later[usable] / earlier[usable]))
        (journal.warn if fit.explained < WEAK_FIT or fit.weight < 0 else journal.note)(
            f"{inputs.label}: {name} explained {fit.explained:.0%} of the differences in growth "
            f"between the censuses, and gets a weight of {fit.weight:.2f}."
        )
        found.append(OwnSeries(fit, symptoms.relative(since, later), ends[1] - second))
    return sorted(found, key=lambda series: (series.years, series.fit.explained))


def _nearest(series: pd.DataFrame, year: int) -> int | None:
    near = [x for x in series.columns if abs(x - year) <= NEAR]
    return min(near, key=lambda x: abs(x - year), default=None)


def _ends(series: pd.DataFrame, census_year: int) -> tuple[int, int] | None:
    """The year that stands for the census, and the last, if that is later than both."""
    start, last = _nearest(series, census_year), series.columns[-1]
    return (start, last) if start is not None and last > max(start, census_year) else None


def _restrained(inputs: Inputs, name: str, series: pd.DataFrame) -> Floats:
    """Blank the areas whose series jumps absurdly, or is out of all proportion to their people."""
    values, people = series.to_numpy(), inputs.later.sum(axis=(1, 2))
    jumps = np.zeros(len(values), dtype=bool)
    for step, years in enumerate(np.diff(series.columns)):
        jumps |= symptoms.absurd(values[:, step], values[:, step + 1], years)
    level = _mean(values)
    if name in ("births", "deaths") and np.isfinite(level).any():
        usual = people * np.nanmedian(ratio(level, people, empty=np.nan))
        jumps |= symptoms.absurd(usual, level, 2 * blend.DECADE)
    if jumps.any():
        journal.warn(
            f"{inputs.label}: the series of {name} jumps beyond belief in "
            f"{some(inputs.areas['name'][jumps], 20)}, and is not used there."
        )
    return np.where(jumps[:, None], np.nan, values)


def _mean(values: Floats) -> Floats:
    """Each area's mean over the years that are known."""
    return ratio(np.nansum(values, axis=1), np.isfinite(values).sum(axis=1), empty=np.nan)
