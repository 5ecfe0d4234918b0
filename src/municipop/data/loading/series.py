"""Tables by area and year: births, indicators and given totals."""

import re
from contextlib import nullcontext
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from municipop.data import boundaries, indicators
from municipop.data.loading.areas import (
    NEWER,
    are_municipalities,
    keep_known,
    refuse_first,
    say_unused,
)
from municipop.data.loading.censuses import Censuses
from municipop.errors import InputError, SourceUnavailable, option, some
from municipop.request import Request, TableLike, named
from municipop_tables import journal
from municipop_tables.errors import MissingYear, without_reading_options
from municipop_tables.read import read_columns, read_indicator, read_table

OTHER_NAMES = {"nascimentos": "births", "óbitos": "deaths", "obitos": "deaths"}
OTHER_NAMES |= {"comparecimento": "turnout", "voters": "turnout"}


def read_births(source: TableLike, areas: pd.Index) -> pd.DataFrame:
    rows = read_columns(source, {"area": "area", "year": "integer", "births": "number"}, {}, areas)
    wrong = rows.duplicated(["area", "year"]) | ~(rows["births"] >= 0)
    refuse_first(
        {"give births once for each area and year, at least 0": wrong}, rows.attrs["origin"]
    )
    say_unused(rows["area"], areas, rows.attrs["origin"])
    table = _by_year(rows, "births")
    jumps = table.max(axis=1) > 4 * table.min(axis=1) + 30  # beyond chance, even in a village
    if len(odd := table.index[jumps].intersection(areas)):
        journal.warn(
            f"{rows.attrs['origin']}: the births of {some(odd)} differ over fourfold between "
            "years. They are used as given, so check them."
        )
    return table


def read_indicators(
    request: Request, censuses: Censuses, areas: pd.Index
) -> dict[str, pd.DataFrame]:
    """Every series that says something of the years from the later census to ``as_of``."""
    last, base = request.as_of, censuses.years[1]
    if last is None:
        return {}
    asked = option("as_of", last)
    if last < base:
        raise InputError(f"{asked} is before the census of {base}. Give that year or a later one.")
    found, brazilian = {}, are_municipalities(areas)
    for name in indicators.SERIES if brazilian else ():
        try:
            found[name] = indicators.indicator(name)
            found[name].attrs["origin"] = f"The pinned {name}"
        except SourceUnavailable as missing:
            if not request.indicator:
                raise
            journal.warn(f"The pinned {name} are not used. {missing}")
    given: dict[str, pd.DataFrame] = {}
    for typed, files in (request.indicator or {}).items():
        name = OTHER_NAMES.get(typed.strip().lower(), typed.strip().lower())
        for file in files if isinstance(files, list | tuple) else [files]:
            rows = read_indicator(
                named(file, f"of {name}"), name, electoral_codes=indicators.electoral_codes
            )
            table = _by_year(keep_known(_into_parents(rows, censuses), areas), "value")
            if name in given and (table.notna() & given[name].notna()).any(axis=None):
                raise InputError(
                    f"{rows.attrs['origin']} repeats figures of {name} that another file gave. "
                    "Give each area and year once."
                )
            given[name] = _over(table, given.get(name))
    for name, table in given.items():
        if not any(base < year <= last for year in table.columns):
            journal.warn(f"{table.attrs['origin']} has no year after {base} and up to {last}.")
        found[name] = _over(table, found.get(name))
    if not found:
        raise InputError(
            f"{asked}: the pinned series cover Brazil's municipalities alone. Give yours with "
            f"{option('indicator')}."
        )
    used = since_census({name: x.loc[:, :last] for name, x in found.items()}, areas, base)
    for name, table in used.items():
        if name in given and len(blank := areas[table.iloc[:, -1].isna()]):
            journal.warn(
                f"{table.attrs['origin']} has no {name} in {table.columns[-1]} for "
                f"{some(blank)}. They are estimated from what else is known."
            )
    if used:
        spans = some(f"{name} to {table.columns[-1]}" for name, table in used.items())
        journal.note(f"Indicators used: {spans}.")
    else:
        journal.warn(f"{asked} changes nothing: no series has a year after the census of {base}.")
    return used


def since_census(
    series: dict[str, pd.DataFrame], areas: pd.Index, year: int
) -> dict[str, pd.DataFrame]:
    """The series that reach beyond the census in these areas, each with their own years alone."""
    tables = {name: x.reindex(areas).dropna(axis=1, how="all") for name, x in series.items()}
    return {name: x for name, x in tables.items() if (x.columns > year).any()}


def read_totals(request: Request, censuses: Censuses) -> pd.DataFrame:
    """The rows of the given totals. The reading options are theirs if there is no census file."""
    source = request.totals
    assert source is not None
    options: dict[str, Any] = dict(request.reading or {}) if request.census is None else {}
    with nullcontext() if request.census is None else without_reading_options():
        try:
            table = read_table(source, role="census", by="total", **options)
        except MissingYear:
            options["year"] = _year_of(source, list(request.years or ()))
            table = read_table(source, role="census", by="total", **options)
    origin = table.attrs["origin"]
    if len(early := table["year"][table["year"] < censuses.years[1]].unique()):
        if len(early) == table["year"].nunique():
            raise InputError(
                f"{origin} ends before the census of {censuses.years[1]}. Add a later year."
            )
        journal.note(f"{origin}: the years before the census ({some(early)}) are not used.")
    if request.as_of is not None and (last := table["year"].max()) > request.as_of:
        asked = option("as_of", request.as_of)
        journal.warn(f"{origin}: its totals of {last} are used, though they are after {asked}.")
    return table[table["year"] >= censuses.years[1]].astype({"area": str})


def _year_of(source: TableLike, asked: list[int]) -> int:
    name = "The table of totals" if isinstance(source, pd.DataFrame) else Path(source).name
    in_name = [int(x) for x in re.findall(r"(?<!\d)20\d\d(?!\d)", name)]
    years = in_name if len(in_name) == 1 else asked
    if len(years) != 1:
        raise InputError(
            f"{name} gives no year. Add a column of years, or ask for its year alone, as in "
            f"{option('years', [2025])}."
        )
    reason = "which is in its name" if years is in_name else "the year asked for"
    journal.warn(f"{name} has no column of years, and is read as {years[0]}, {reason}.")
    return years[0]


def totals_by_year(rows: pd.DataFrame, areas: pd.Index) -> pd.DataFrame:
    table = _by_year(keep_known(rows, areas), "population").reindex(areas)
    for area, parents in NEWER.items():
        if all(x in areas for x in (area, *parents)):
            _take_from_parents(table, area, parents)
    for year in table.columns[table.isna().any()]:
        raise InputError(
            f"{rows.attrs['origin']} has no total in {year} for {some(areas[table[year].isna()])}. "
            "Give every area's, or remove that year."
        )
    if (table % 1 != 0).any(axis=None):
        journal.note(f"{rows.attrs['origin']}: the totals are rounded to whole people.")
    return table.round().astype(np.int64)


def _take_from_parents(table: pd.DataFrame, area: str, parents: list[str]) -> None:
    """Put the years before a municipality was created on the later boundaries, as the census is."""
    created = 2025 if area in boundaries.CREATED_AFTER_2022 else 2013
    years = table.columns[(table.columns < created) & table.loc[area].isna()]
    family = table.loc[[area, *parents]].dropna(axis=1)
    if years.empty or family.empty or table.loc[parents, years].isna().any(axis=None):
        return
    ceded = (table.loc[parents, years] * family.iloc[0, 0] / family.iloc[:, 0].sum()).round()
    table.loc[parents, years] -= ceded
    table.loc[area, years] = ceded.sum()
    journal.warn(
        f"{table.attrs['origin']}: {area} did not exist in {some(years)}, so its people are taken "
        f"out of the totals of its parents, {some(parents)}. The sum of them all is kept."
    )


def _by_year(rows: pd.DataFrame, column: str) -> pd.DataFrame:
    table = rows.astype({"area": str}).pivot(index="area", columns="year", values=column)
    table.attrs = {"origin": rows.attrs["origin"]}
    return table.astype(float)


def _over(table: pd.DataFrame, under: pd.DataFrame | None) -> pd.DataFrame:
    both = table if under is None else table.combine_first(under).sort_index(axis=1)
    both.attrs = dict(table.attrs)
    return both


def _into_parents(rows: pd.DataFrame, censuses: Censuses) -> pd.DataFrame:
    """Hand the figures of a municipality newer than the census back to its parents, by size."""
    people, attrs = censuses.later.totals(), rows.attrs
    rows = rows.astype({"area": str})
    for area, parents in NEWER.items():
        own = rows["area"] == area
        if own.any() and area not in people.index and set(parents) <= set(people.index):
            shares = people[parents] / people[parents].sum()
            back = [rows[own].assign(area=x, value=rows["value"][own] * shares[x]) for x in parents]
            rows = pd.concat([rows[~own], *back]).groupby(["area", "year"], as_index=False).sum()
            journal.note(f"{attrs['origin']}: {area} is counted with its parents, {some(parents)}.")
    rows.attrs = attrs
    return rows
