"""Projecting from two past censuses, and setting the result beside a later one."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cache
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from municipop.data import boundaries, censuses, indicators
from municipop.data.loading import load_all
from municipop.errors import InputError, SourceUnavailable, some
from municipop.methods.arrays import Floats, Integers, group_sums, ratio
from municipop.projection.catalogue import METHODS, run
from municipop.projection.cohorts.blend import constant_shares
from municipop.projection.cube import coarsen
from municipop.projection.inputs import Inputs
from municipop.projection.matching import match
from municipop.projection.results import intervals
from municipop.projection.totals.drift import drift, total_shares
from municipop.request import Request
from municipop_tables import journal
from municipop_tables.brazil import register
from municipop_tables.tidy import AGE_WIDTH, SEXES

REVISION = 2013  # the oldest that is pinned, and the first made after the census of 2010
SHAPES = {"total": (1, 1), "sex": (2, 1), "age": (2, 17)}
VIEWS = ("scaled", "projected")  # to the state's count, or with the state's projection


class Trial(NamedTuple):
    """Two censuses to project from, and the one to score on."""

    earlier: int
    later: int
    target: int

    @property
    def horizon(self) -> float:
        return self.target + 0.5 - censuses.CENSUS_DATES[self.later]


EARLY, RECENT, LONG = Trial(1991, 2000, 2010), Trial(2000, 2010, 2022), Trial(1991, 2000, 2022)

# What is scored: each method as it runs by default, then its variants, then the yardsticks.
VARIANTS: dict[str, tuple[str, dict[str, Any]]] = {
    **{name: (method.label, {"method": name}) for name, method in METHODS.items()},
    "aibi_paper": ("AiBi, papers' form", {"method": "aibi", "form": "paper"}),
    "projpeq_paper": ("ProjPeq, papers' form", {"method": "projpeq", "form": "paper"}),
    "duchesne_raw": ("Duchesne, raw", {"method": "duchesne", "prior": "none"}),
    "duchesne_region": ("Duchesne, regional prior", {"method": "duchesne", "prior": "region"}),
    "duchesne_neighbours": ("Duchesne, neighbours", {"method": "duchesne", "prior": "neighbours"}),
}
LABELS = {name: label for name, (label, _) in VARIANTS.items()} | {
    "constant_share": "Constant share",
    "ibge_estimates": "IBGE's estimates",
    "seade": "Seade",
}


class Known(NamedTuple):
    """What the blend may use from after the census."""

    as_of: int | None = None
    series: tuple[str, ...] = indicators.SERIES


def states(trial: Trial, name: str = "blend", known: Known = Known()) -> list[Inputs]:  # noqa: B008
    """Every state's inputs for a contender, on the boundaries of 2010."""
    if known.as_of is not None:
        return [cut(x, known) for x in _loaded(*trial[:2], as_of=trial.target)]
    asked = VARIANTS.get(name, VARIANTS["blend"])[1]
    method = METHODS[asked["method"]]
    special = method.splits_only or method.uses_vital_rates or asked.get("prior") == "neighbours"
    needs = {key: x for key, x in asked.items() if key != "form"} if special else {}
    return _loaded(*trial[:2], **needs)


def cut(inputs: Inputs, known: Known) -> Inputs:
    """Keep only some series, to some year."""
    series = {x: y.loc[:, : known.as_of] for x, y in inputs.extras.indicators.items()}
    series = {
        name: table
        for name, table in series.items()
        if name in known.series and table.columns.max() > inputs.census_years[1]
    }
    return replace(inputs, extras=replace(inputs.extras, indicators=series))


@cache
def _loaded(earlier: int, later: int, **options: Any) -> list[Inputs]:
    with journal.keep(quiet=True):
        request = Request(state="all", censuses=(earlier, later), revision=REVISION, **options)
        return [match(loaded) for loaded in load_all(request)]


@cache
def places(trial: Trial) -> pd.DataFrame:
    """The 5,565 municipalities of 2010: name, state, people at the base, and whether scored.

    Those that were split before the target census are not scored.
    """
    table = pd.concat(
        x.areas[["name"]].assign(
            state=register()["state"],
            base=(base := x.later.sum(axis=(1, 2))),
            past_growth=100
            * (ratio(base / base.sum(), x.earlier.sum(axis=(1, 2)) / x.earlier.sum()) - 1),
            by_age=x.later.shape[2] > 1,
        )
        for x in states(trial)
    ).rename_axis("area")
    split = [area for family in _splits(trial.target).values() for area in family]
    return table.assign(scored=~table.index.isin(split))


@cache
def counted(trial: Trial) -> Floats:
    """The target census as (area, sex, age); a newer municipality goes back to a parent."""
    census = censuses.national(trial.target)
    return coarsen(on_places(trial, census.areas, census.counts), *SHAPES["age"])


@cache
def projected(trial: Trial, name: str, known: Known = Known()) -> Floats:  # noqa: B008
    """One contender's (area, sex, age); not a number in a state where it refuses to run."""
    if name not in LABELS:
        raise InputError(f"No contender is called {name!r}. Use one of {some(LABELS, 20)}.")
    if name == "ibge_estimates":
        # The last estimates made before the census.
        year = indicators.official_estimates().query("year == @trial.target - 1")
        people = year["population"].to_numpy(dtype=float)[:, None, None]
        return on_places(trial, pd.Index(year["area"]), people)
    if name == "seade":
        return seade(trial, "population").to_numpy()[:, None, None]
    with journal.keep(quiet=True):
        parts = [_one_state(x, name, trial.target) for x in states(trial, name, known)]
    # Acre has no ages for 2000. Its totals fill the cells evenly, and only they are scored.
    cells = np.ones(max(part.shape[1:] for part in parts))
    return np.concatenate([part * (cells * part[0].size / cells.size) for part in parts])


@cache
def _informed_totals(trial: Trial, known: Known) -> Floats:
    """The blend's totals alone, which are much the quicker to make."""
    year = np.array([trial.target])
    with journal.keep(quiet=True):
        parts = [
            total_shares(x, year, drift(x))[0] * x.control_totals(year + 0.5)
            for x in states(trial, known=known)
        ]
    return np.concatenate(parts)[:, None, None]


def seade(trial: Trial, column: str) -> pd.Series:
    """Seade's figure for the target year, on a straight line between its years; São Paulo only."""
    table = indicators.seade_projection().pivot(index="year", columns="area", values=column)
    table = table.reindex(table.index.union([trial.target])).interpolate("index")
    return table.loc[trial.target].reindex(places(trial).index)


def has_ages(trial: Trial, name: str) -> bool:
    return projected(trial, name).shape[2] > 1


def compare(
    trial: Trial,
    name: str = "blend",
    by: str = "total",
    view: str = "scaled",
    interval: int | None = None,
    *,
    state_error: bool = False,
    as_of: int | None = None,
    series: Sequence[str] = indicators.SERIES,
) -> pd.DataFrame:
    """Set one contender's projection beside the census, for every municipality.

    Parameters
    ----------
    trial
        ``EARLY`` (1991 and 2000 to 2010), ``RECENT`` (2000 and 2010 to 2022) or ``LONG`` (1991
        and 2000 to 2022).
    name
        A key of ``LABELS``: a method, one of its variants, or a rival.
    by
        ``total``, ``sex`` or ``age``.
    view
        ``scaled`` closes each cell to the state's count. ``projected`` leaves in the error of
        IBGE's 2013 revision, which is the control.
    interval, state_error, as_of
        As in :func:`municipop.project`.
    series
        With ``as_of``, which of ``births``, ``deaths`` and ``turnout`` to use.

    Returns
    -------
    pandas.DataFrame
        By code: ``name``, ``state``, people at the ``base`` census, the ``past_growth`` of its
        share in percent, ``projected``, ``counted``, the state's count (``control``), and the
        ``error`` in percent of the count. Municipalities split since the base are left out.
    """
    if as_of is not None and name != "blend":
        raise InputError(f"Only the blend uses indicators, and {name} does not.")
    known = Known() if as_of is None else Known(as_of, tuple(series))
    if as_of is None:
        ours = projected(trial, name)
    else:
        ours = _informed_totals(trial, known) if by == "total" else projected(trial, name, known)
    ours, theirs = (coarsen(x, *SHAPES[by]) for x in (ours, counted(trial)))
    columns = {"projected": ours}
    if interval is not None:
        asked = intervals.Interval(VARIANTS[name][1]["method"], interval, state_error)
        columns["low"], columns["high"] = _bounds(trial, states(trial, name, known), ours, asked)
    return beside(trial, columns, theirs, view)


def beside(trial: Trial, columns: dict[str, Floats], theirs: Floats, view: str) -> pd.DataFrame:
    """The rows of :func:`compare`, from arrays of (area, sex, age)."""
    if view not in VIEWS:
        raise InputError(f"There is no view {view!r}. Use one of {some(VIEWS)}.")
    table, state, ours = places(trial), state_numbers(trial), columns["projected"]
    control = group_sums(theirs, state)[state]
    if view == "scaled":
        scale = ratio(control, group_sums(ours, state)[state])
        columns = {label: values * scale for label, values in columns.items()}
    error = 100 * (ratio(columns["projected"], theirs, empty=np.nan) - 1)
    columns = columns | {"counted": theirs, "control": control, "error": error}

    keep = table["scored"].to_numpy() & np.isfinite(ours).all(axis=(1, 2))
    keep &= table["by_age"].to_numpy() | (theirs[0].size == 1)
    area, sex, age = np.indices(ours[keep].shape).reshape(3, -1)
    rows = _labels(trial, keep.tobytes()).iloc[area].copy()
    if theirs.shape[1] > 1:
        rows["sex"] = pd.Categorical.from_codes(sex, categories=pd.Index(SEXES))
    if theirs.shape[2] > 1:
        rows["age"] = age * AGE_WIDTH
    rows = rows.assign(**{label: values[keep].ravel() for label, values in columns.items()})
    return rows.set_index("area")


@cache
def _labels(trial: Trial, keep: bytes) -> pd.DataFrame:
    rows = places(trial).loc[np.frombuffer(keep, bool), ["name", "state", "base", "past_growth"]]
    return rows.reset_index().astype(dict.fromkeys(["area", "name", "state"], "category"))


def state_numbers(trial: Trial) -> Integers:
    return pd.factorize(places(trial)["state"])[0].astype(np.int64)


def on_places(trial: Trial, areas: pd.Index, people: Floats) -> Floats:
    parents = {area: family[0] for area, family in _splits(trial.target).items()}
    positions = places(trial).index.get_indexer(areas.map(lambda area: parents.get(area, area)))
    known = positions >= 0  # a table may list municipalities that did not yet exist
    return group_sums(people[known], positions[known])


def _one_state(inputs: Inputs, name: str, year: int) -> Floats:
    if name == "constant_share":
        return constant_shares(inputs, np.array([year]))[0]
    request = Request(**VARIANTS[name][1])
    try:
        return run(inputs, request.method, [year], request.options)[0]
    except InputError as refusal:
        # The papers' forms can break down, and cohorts cannot start from a census without ages.
        foreseen = request.form == "paper" or inputs.later.shape[2] == 1
        if not foreseen or isinstance(refusal, SourceUnavailable):
            raise
        return np.full((len(inputs.areas), 1, 1), np.nan)


def _bounds(
    trial: Trial, loaded: list[Inputs], people: Floats, asked: intervals.Interval
) -> Floats:
    state, ends = state_numbers(trial), []
    with journal.keep(quiet=True):
        for number, inputs in enumerate(loaded):
            cells = people[state == number]
            (width,) = intervals.widths(inputs, np.array([trial.target]), cells[None], asked)
            ends.append(intervals.ends(inputs, trial.target, cells, width, cells.sum(0), asked))
    return np.concatenate(ends, axis=1)


def _splits(year: int) -> dict[str, list[str]]:
    return boundaries.CREATED_2010_TO_2022 if year > 2010 else {}
