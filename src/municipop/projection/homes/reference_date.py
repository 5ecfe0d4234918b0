"""The people behind a projection of households: a finished table's, and those of 31 December."""

from collections.abc import Iterable

import numpy as np
import pandas as pd

from municipop.errors import InputError, option, some
from municipop.methods.arrays import Integers
from municipop.methods.closure import close, whole_people
from municipop.projection.cube import coarsen, to_cube
from municipop.projection.inputs import Inputs
from municipop.projection.results.table import Layout
from municipop.projection.years import choose_years
from municipop_tables import journal
from municipop_tables.tidy import AGE_WIDTH

# The years; each larger area's (year, area, sex, age); and the result's columns of totals.
People = tuple[Integers, list[Integers], dict[str, np.ndarray]]


def reachable_years(
    larger_areas: list[Inputs],
    asked: Iterable[int] | None,
    year_end: bool,
    population: pd.DataFrame | None,
) -> Integers:
    """The years wanted. The end of a year needs the next year's population too."""
    if population is None:
        years, known = choose_years(larger_areas, asked), larger_areas[0].control_years
        known, what = np.arange(known[0], known[-1] + 1), "The control"
    else:
        if absent := {"area", "year", "population"} - set(population):
            raise InputError(f"`population` lacks {some(sorted(absent))}. Make it with `project`.")
        keys = [x for x in ("area", "year", "sex", "age") if x in population]
        counts = pd.to_numeric(population["population"], errors="coerce")
        if (wrong := ~(counts >= 0) | population.duplicated(keys)).any():
            raise InputError(
                f"`population`, row {wrong.argmax()}: the count is blank, negative or given twice. "
                "Make it with `project`."
            )
        known, what = population["year"].unique(), "`population`"
        years = choose_years(larger_areas, known if asked is None else asked)
    possible = np.isin(years, known) & np.isin(years + year_end, known)
    if not possible.any() or (asked is not None and not possible.all()):
        year = int(years[~possible][0])
        need = f"{year} and {year + 1}, to reach 31 December" if year_end else year
        raise InputError(
            f"{option('years', [year])}: {what} must hold {need}. Ask for other years."
        )
    return years[possible]


def from_table(layout: Layout, table: pd.DataFrame, by_age: bool) -> People:
    """A finished projection. Its bounds carry over only if they are those of the rows wanted."""
    bounds = set(table.get("age", [0]))
    nests = len(bounds) > 1 and bounds >= set(range(0, int(max(bounds)) + 1, AGE_WIDTH))
    if by_age and not nests:
        raise InputError(
            "Headship rates need `population` by five-year groups or single years of age. "
            "Make it with `project`, without `by` or bands."
        )
    detail = [x for x in ("sex", "age") if x in table and nests]
    parts = _as_arrays(layout, table[["area", "year", *detail, "population"]])
    ours = [area for inputs in layout.larger_areas for area in inputs.areas.index]
    if others := sorted(set(map(str, table["area"].unique())) - set(ours)):
        journal.warn(f"`population` also holds {some(others)}, which this run leaves out.")
    columns = {"population": layout.join(parts)}
    if {"low", "high"} <= set(table):
        if "sex" in table or "age" in table or layout.pieces is not None:
            journal.note("The bounds of `population` cannot be added up, and are left out.")
        else:
            for end in ("low", "high"):
                rows = table[["area", "year"]].assign(population=table[end])
                columns[end] = layout.join(_as_arrays(layout, rows))
    columns["population"] = coarsen(columns["population"], 1, 1)
    return np.unique(table["year"]).astype(np.int64), parts, columns


def at_year_end(
    layout: Layout, years: Integers, parts: list[Integers], columns: dict[str, np.ndarray]
) -> People:
    """Everything halfway to the next 1 July, for the years that have one."""
    paired, ends = np.flatnonzero(np.diff(years) == 1), []
    for inputs, people in zip(layout.larger_areas, parts, strict=True):
        halfway = (people[paired] + people[paired + 1]) / 2
        totals = halfway.sum(axis=(2, 3)).T
        # People that did not add up to the control in July are not made to in December.
        closed = np.abs(people.sum(axis=(1, 2, 3)) - inputs.control_totals(years + 0.5)) < 1
        control = inputs.control_totals(years[paired] + 1.0)
        control = np.where(closed[paired] & closed[paired + 1], control, totals.sum(axis=0))
        whole = whole_people(close(totals, np.rint(control))).T
        cells = np.moveaxis(halfway.reshape(*whole.shape, -1), 2, 0) + 1e-9
        rounded = whole_people(cells * (whole / cells.sum(axis=0)))
        ends.append(np.moveaxis(rounded, 0, 2).reshape(halfway.shape))
    moved = {"population": layout.join([coarsen(x, 1, 1) for x in ends])}
    for name, outwards in (("low", np.minimum), ("high", np.maximum)):
        if name in columns:
            middle = np.rint((columns[name][:, paired] + columns[name][:, paired + 1]) / 2)
            moved[name] = outwards(middle.astype(np.int64), moved["population"])
    return years[paired], ends, moved


def _as_arrays(layout: Layout, table: pd.DataFrame) -> list[Integers]:
    year, years = pd.factorize(table["year"], sort=True)
    area, areas = pd.factorize(table["area"])
    cube, parts = to_cube(table.assign(area=year * len(areas) + area)), []
    for inputs in layout.larger_areas:
        own = pd.Index(areas.astype(str)).get_indexer(inputs.areas.index)
        keys = np.add.outer(len(areas) * np.arange(len(years)), own)
        rows = cube.areas.get_indexer(keys.ravel()).reshape(keys.shape)
        if len(absent := inputs.areas.index[(own < 0) | (rows < 0).any(axis=0)]):
            raise InputError(
                f"`population` lacks years for {some(absent)}. Project the same areas."
            )
        parts.append(np.rint(cube.counts[rows]).astype(np.int64))
    return parts
