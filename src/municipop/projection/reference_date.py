"""A finished projection's totals on 1 July, or moved to 31 December."""

from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd

from municipop.errors import InputError, some
from municipop.methods.arrays import Integers
from municipop.methods.closure import close, whole_people
from municipop.projection.inputs import Inputs
from municipop.projection.population import choose_years


def reachable_years(
    inputs: Inputs, asked: Iterable[int] | None, year_end: bool, population: pd.DataFrame | None
) -> Integers:
    """The years wanted. The end of a year needs the next year's population too."""
    if population is None:
        years, known = choose_years(inputs, asked), inputs.control_years
        known, what = np.arange(known[0], known[-1] + 1), "The control"
    else:
        if absent := {"area", "year", "population"} - set(population):
            raise InputError(f"`population` lacks {some(sorted(absent))}. Make it with `project`.")
        known, what = population["year"].unique(), "`population`"
        years = choose_years(inputs, known if asked is None else asked)
    possible = np.isin(years, known) & np.isin(years + year_end, known)
    if not possible.any() or (asked is not None and not possible.all()):
        year = years[~possible][0]
        need = f"{year} and {year + 1}, to reach 31 December" if year_end else year
        raise InputError(f"--years {year}: {what} must hold {need}. Ask for other years.")
    return years[possible]


def by_area_and_year(population: pd.DataFrame) -> pd.DataFrame:
    """A tidy projection's totals: a row an area, and columns by name and year."""
    # Bounds by sex or age do not add up to the bounds of a total.
    detailed = "sex" in population or "age" in population
    columns = [x for x in ("population", "low", "high") if x in population][: 1 if detailed else 3]
    people = population.groupby(["area", "year"])[columns].sum().unstack("year")
    return people.set_axis(people.index.astype(str))


def at_reference_date(
    inputs: Inputs, people: pd.DataFrame, year_end: bool
) -> tuple[Integers, dict[str, Any]]:
    """The years that can be reached, and each column of ``people`` then, as (year, area)."""
    people = people.reindex(inputs.areas.index)
    if len(absent := people.index[people.isna().any(axis=1)]):
        raise InputError(f"`population` lacks years for {some(absent)}. Project the same areas.")
    years = people["population"].columns.to_numpy(np.int64)
    columns = {
        name: np.rint(people[name].to_numpy()).astype(np.int64).T
        for name in people.columns.unique(0)
    }
    if not year_end:
        return years, columns
    paired = np.flatnonzero(np.diff(years) == 1)
    halfway = {name: (x[paired] + x[paired + 1]) / 2 for name, x in columns.items()}
    control = np.rint(inputs.control_totals(years[paired] + 1.0))
    middle = whole_people(close(halfway["population"].T, control)).T
    outwards = {"low": np.minimum, "high": np.maximum}
    return years[paired], {"population": middle} | {
        name: pick(np.rint(halfway[name]).astype(np.int64), middle)
        for name, pick in outwards.items()
        if name in halfway
    }
