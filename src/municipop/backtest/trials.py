"""Projecting from two past censuses, and setting the result beside a later one."""

from functools import cache
from typing import NamedTuple

import numpy as np
import pandas as pd

from municipop.data import boundaries, censuses, indicators
from municipop.errors import InputError, SourceUnavailable
from municipop.methods.arrays import Floats, Integers, group_sums, ratio
from municipop.projection import intervals, population
from municipop.projection.blend import constant_shares
from municipop.projection.cube import AGE_WIDTH, SEXES, coarsen
from municipop.projection.gather import gather
from municipop.projection.inputs import Inputs
from municipop.projection.options import Options
from municipop_tables import journal

REVISION = 2013  # the oldest that is pinned, and the first made after the census of 2010
SHAPES = {"total": (1, 1), "sex": (2, 1), "age": (2, 17)}
VIEWS = ("scaled", "projected")  # to the state's count, or with the state's projection


class Trial(NamedTuple):
    earlier: int
    later: int
    target: int

    @property
    def horizon(self) -> float:
        return self.target + 0.5 - censuses.CENSUS_DATES[self.later]


EARLY, RECENT, LONG = Trial(1991, 2000, 2010), Trial(2000, 2010, 2022), Trial(1991, 2000, 2022)
TRIALS = (EARLY, RECENT, LONG)

# What is scored: each method as it runs by default, then its variants, then two yardsticks.
VARIANTS = {method: (method, Options()) for method in population.METHODS} | {
    "aibi_paper": ("aibi", Options(form="paper")),
    "projpeq_paper": ("projpeq", Options(form="paper")),
    "duchesne_raw": ("duchesne", Options(prior="none")),
    "duchesne_region": ("duchesne", Options(prior="region")),
    "duchesne_neighbours": ("duchesne", Options(prior="neighbours")),
}
CONTENDERS = (*VARIANTS, "constant_share", "ibge_estimates")


@cache
def states(earlier: int, later: int) -> list[Inputs]:
    """Every state's inputs, on the boundaries of 2010."""
    with journal.keep(quiet=True):
        return gather(state="all", censuses=(earlier, later), revision=REVISION)


@cache
def places(trial: Trial) -> pd.DataFrame:
    """The 5,565 municipalities of 2010: name, state, people at the base, and whether scored.

    Those that were split before the target census are not scored.
    """
    table = pd.concat(
        x.areas[["name"]].assign(
            state=x.state, base=x.later.sum(axis=(1, 2)), by_age=x.later.shape[2] > 1
        )
        for x in states(*trial[:2])
    )
    split = [area for family in _splits(trial.target).values() for area in family]
    return table.assign(scored=~table.index.isin(split))


@cache
def counted(trial: Trial) -> Floats:
    """The target census as (area, sex, age); a newer municipality goes back to a parent."""
    census = censuses.national(trial.target)
    return coarsen(_on_places(trial, census.areas, census.counts), *SHAPES["age"])


@cache
def projected(trial: Trial, name: str) -> Floats:
    """One contender's (area, sex, age); not a number in a state where it refuses to run."""
    if name == "ibge_estimates":
        # The last estimates made before the census.
        year = indicators.official_estimates().query("year == @trial.target - 1")
        people = year["population"].to_numpy(dtype=float)[:, None, None]
        return _on_places(trial, pd.Index(year["area"]), people)
    with journal.keep(quiet=True):
        parts = [_one_state(x, name, trial.target) for x in states(*trial[:2])]
    # Acre has no ages for 2000. Its totals fill the cells evenly, and only they are scored.
    cells = np.ones(max(part.shape[1:] for part in parts))
    return np.concatenate([part * (cells * part[0].size / cells.size) for part in parts])


def has_ages(trial: Trial, name: str) -> bool:
    return projected(trial, name).shape[2] > 1


def compare(
    trial: Trial, name: str, by: str = "total", view: str = "scaled", interval: int | None = None
) -> pd.DataFrame:
    """A row for each scored municipality, or for each of its sexes and ages.

    ``error`` is in percent of the count, and blank where nobody was counted. The scaled view
    closes each cell to the state's count, which is ``control``.
    """
    table, state = places(trial), state_numbers(trial)
    ours, theirs = (coarsen(x, *SHAPES[by]) for x in (projected(trial, name), counted(trial)))
    columns = {"projected": ours}
    if interval is not None:
        columns["low"], columns["high"] = _bounds(trial, VARIANTS[name][0], ours, interval)
    control = group_sums(theirs, state)[state]
    if view == "scaled":
        scale = ratio(control, group_sums(ours, state)[state])
        columns = {label: values * scale for label, values in columns.items()}
    error = 100 * (ratio(columns["projected"], theirs, empty=np.nan) - 1)
    columns |= {"counted": theirs, "control": control, "error": error}

    keep = table["scored"].to_numpy() & np.isfinite(ours).all(axis=(1, 2))
    keep &= table["by_age"].to_numpy() | (by == "total")
    area, sex, age = np.indices(ours[keep].shape).reshape(3, -1)
    labels = table.loc[keep, ["name", "state", "base"]].reset_index()
    rows = labels.astype(dict.fromkeys(["area", "name", "state"], "category")).iloc[area]
    if by != "total":
        rows["sex"] = pd.Categorical.from_codes(sex, categories=pd.Index(SEXES))
    if by == "age":
        rows["age"] = age * AGE_WIDTH
    rows = rows.assign(**{label: values[keep].ravel() for label, values in columns.items()})
    return rows.set_index("area")


def state_numbers(trial: Trial) -> Integers:
    return pd.factorize(places(trial)["state"])[0].astype(np.int64)


def _one_state(inputs: Inputs, name: str, year: int) -> Floats:
    if name == "constant_share":
        return constant_shares(inputs, np.array([year]))[0]
    method, options = VARIANTS[name]
    try:
        return population.run(inputs, method, [year], options)[0]
    except InputError as refusal:
        # The papers' forms can break down, and cohorts cannot start from a census without ages.
        foreseen = options.form == "paper" or inputs.later.shape[2] == 1
        if not foreseen or isinstance(refusal, SourceUnavailable):
            raise
        return np.full((len(inputs.areas), 1, 1), np.nan)


def _bounds(trial: Trial, method: str, people: Floats, level: int) -> Floats:
    state, years = state_numbers(trial), np.array([trial.target])
    with journal.keep(quiet=True):
        ends = [
            intervals.bounds(inputs, method, years, people[None, state == number], level)
            for number, inputs in enumerate(states(*trial[:2]))
        ]
    return np.concatenate(ends, axis=2)[:, 0]


def _splits(year: int) -> dict[str, list[str]]:
    return boundaries.CREATED_2010_TO_2022 if year > 2010 else {}


def _on_places(trial: Trial, areas: pd.Index, people: Floats) -> Floats:
    parents = {area: family[0] for area, family in _splits(trial.target).items()}
    positions = places(trial).index.get_indexer(areas.map(lambda area: parents.get(area, area)))
    known = positions >= 0  # a table may list municipalities that did not yet exist
    return group_sums(people[known], positions[known])
