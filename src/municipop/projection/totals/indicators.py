"""Signals from series observed after the census: births, deaths, turnout and the user's own."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from municipop.errors import InputError, option, some
from municipop.methods import blend, symptoms
from municipop.methods.arrays import Floats, Integers, ratio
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


class Case(NamedTuple):
    """What is known of an area, and so which stored weights it gets."""

    vital: str = "none"  # or births, deaths or both
    lag: int = 0  # years of them since the census
    turnout_years: int = 0


def signals(inputs: Inputs) -> tuple[Floats, list[Case]]:
    """The ``SIGNALS`` of the known series as (area, signal), and each area's case."""
    year, people = inputs.census_years[1], inputs.later.sum(axis=(1, 2))
    series, table = inputs.extras.indicators, dict.fromkeys(SIGNALS, np.full(len(people), np.nan))
    vital = np.full(len(people), "none", dtype=object)
    lag, turnout_years = np.zeros((2, len(people)), dtype=int)
    table["natural_increase"] = np.zeros(len(people))
    for name, sign in (("deaths", -1), ("births", 1)):
        if name not in series:
            continue
        years = np.array([x for x in series[name].columns if x > year - WINDOW])
        events = _restrained(inputs, name, years)
        rate = symptoms.rate(_mean(events[:, years > year]), people)
        table["natural_increase"] += sign * np.nan_to_num(rate)
        known = np.isfinite(rate)
        vital[known] = np.where(vital[known] == "none", name, "both")
        lag[known] = min(years[-1] - year, blend.DECADE)
        first, last = years <= year, years > max(year, years[-1] - WINDOW)
        if name == "births" and first.any():
            span = years[last].mean() - years[first].mean()
            before, after = _mean(events[:, first]), _mean(events[:, last])
            table["births_growth"] = symptoms.growth(before, after, span, people)
    if "deaths" in series and "births" not in series:
        journal.warn("Deaths without births say next to nothing of growth, and hardly count.")
    if "turnout" in series:
        if not (ends := _ends(series["turnout"], year)):
            raise InputError(
                f"{series['turnout'].attrs['origin']}: turnout needs an election within {NEAR} "
                f"years of the census of {year} and a later one, to measure growth. Add it."
            )
        before, after = _restrained(inputs, "turnout", np.array(ends)).T
        span = max(ends[1] - ends[0], ELECTION_CYCLE)
        table["turnout_growth"] = symptoms.growth(before, after, span, people)
        turnout_years[np.isfinite(before + after)] = (
            min(round(span / ELECTION_CYCLE), 2) * ELECTION_CYCLE
        )
        if inputs.later.shape[2] > FUTURE_VOTERS.stop:
            children = blend.log_ratio(inputs.later[..., FUTURE_VOTERS].sum(axis=(1, 2)), people)
            table["children"] = symptoms.relative(blend.soften(children), people)
    return np.column_stack(list(table.values())), list(
        map(Case, vital, lag.tolist(), turnout_years.tolist())
    )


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
        values = np.log(_restrained(inputs, name, np.array([start, *ends])) + 1)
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


def _mean(values: Floats) -> Floats:
    """Over the years in which each area is known."""
    return ratio(np.nansum(values, axis=1), np.isfinite(values).sum(axis=1), empty=np.nan)


def _restrained(inputs: Inputs, name: str, years: Integers) -> Floats:
    """A series as (area, year), blank where it jumps absurdly or is out of all proportion."""
    series, people = inputs.extras.indicators[name], inputs.later.sum(axis=(1, 2))
    values = series.to_numpy()[:, series.columns.get_indexer(years)]
    jumps = np.zeros(len(values), dtype=bool)
    for step, span in enumerate(np.diff(years)):
        before, after = values[:, step], values[:, step + 1]
        jumps |= symptoms.absurd(before, after, span)
        if name not in KNOWN or not (both := np.isfinite(before + after)).any():
            continue
        # Areas are judged against each other, which cannot show that a whole year is wrong. So
        # the middle one is judged against two places that stood still.
        was, now = np.median(before[both]), np.median(after[both])
        if symptoms.absurd(np.array([was, 0, 0]), np.array([now, 0, 0]), span)[0]:
            raise InputError(
                f"{series.attrs['origin']}: a typical area goes from {was:,.0f} in {years[step]} "
                f"to {now:,.0f} in {years[step + 1]}. Give whole years of {name}, and leave what "
                "is unknown blank."
            )
    per_person = ratio(level := _mean(values), people, empty=np.nan)
    if name in ("births", "deaths") and np.isfinite(per_person).any():
        jumps |= symptoms.absurd(people * np.nanmedian(per_person), level, 2 * blend.DECADE)
    if jumps.any():
        journal.warn(
            f"{inputs.label}: the series of {name} jumps beyond belief in "
            f"{some(inputs.areas['name'][jumps], 20)}, and is not used there."
        )
    return np.where(jumps[:, None], np.nan, values)
