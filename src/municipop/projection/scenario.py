"""A user's scenario for ProjPeq: birth rates, death rates and attractiveness by region and year."""

import numpy as np
import pandas as pd

from municipop.data import bundled
from municipop.errors import InputError, some
from municipop.methods.arrays import Floats
from municipop.projection.inputs import Inputs
from municipop.projection.options import TableLike
from municipop_tables import journal

# Each column's limits, per 1,000 inhabitants a year.
LIMITS = {"birth_rate": (0, 100), "death_rate": (0, 100), "attractiveness": (-500, 500)}
YEARS = (1800, 2300)


def apply_scenario(
    source: TableLike,
    inputs: Inputs,
    labels: pd.Index,
    dates: Floats,
    births: Floats,
    deaths: Floats,
) -> tuple[Floats, Floats, Floats]:
    """Birth rates, death rates and further net migration, as (date, region), per person.

    A region's values run in straight lines between the years given and stay at the last. Before
    the first, and wherever the scenario is silent, the method's own values stand.
    """
    rows = _rows_for(read_scenario(source), inputs, labels)
    shape = (len(dates), len(labels))
    birth, death, extra = (np.broadcast_to(own, shape).copy() for own in (births, deaths, 0.0))
    for column, path in zip(LIMITS, (birth, death, extra), strict=True):
        for label, given in rows.dropna(subset=column).sort_values("year").groupby("region"):
            # A row dated Y applies from the step that starts on 1 July of Y.
            knots, region = given["year"].to_numpy() + 0.5, labels.get_loc(label)
            values = np.interp(dates, knots, given[column] / 1000)
            path[:, region] = np.where(dates >= knots[0], values, path[:, region])
            if column != "attractiveness" and inputs.state is None and knots[0] > inputs.dates[1]:
                journal.warn(
                    "The scenario gives birth or death rates for the future alone, so they are "
                    "set against a default past, and growth may jump. Add each region's rates "
                    f"for {inputs.census_years[0]} to it."
                )
    return birth, death, extra


def read_scenario(source: TableLike) -> pd.DataFrame:
    """Read and check a scenario; a value that is not given is NaN."""
    from municipop_tables.read import read_columns

    rows = read_columns(
        source, {"region": "text", "year": "integer"}, dict.fromkeys(LIMITS, "number")
    )
    origin = rows.attrs["origin"]
    rows = rows.reindex(columns=["region", "year", *LIMITS])
    rows.attrs["origin"] = origin
    if rows[list(LIMITS)].isna().all(axis=None):
        raise InputError(f"{origin} gives no values. Fill in at least one of {some(LIMITS)}.")
    for column, (low, high) in {"year": YEARS, **LIMITS}.items():
        wrong = rows[column][(rows[column] < low) | (rows[column] > high)]
        if len(wrong):
            unit = "in four digits" if column == "year" else "per 1,000 inhabitants a year"
            raise InputError(
                f"{origin}, row {wrong.index[0]}: {column} is {wrong.iloc[0]:g}. "
                f"Give it {unit}, between {low} and {high}."
            )
    for column in LIMITS:
        sizes = rows[column].abs()
        if 0 < sizes.max() < 0.1:
            raise InputError(
                f"{origin}, row {sizes.idxmax()}: {column} is never more than {sizes.max():g}, "
                "which looks like a rate per person. Give it per 1,000 inhabitants a year."
            )
    repeated = rows[rows.duplicated(["region", "year"])]
    if len(repeated):
        region, year = repeated.iloc[0][["region", "year"]]
        raise InputError(
            f"{origin}, row {repeated.index[0]}: region {region} already has a row for {year}. "
            "Keep one row for each region and year."
        )
    return rows


def _rows_for(rows: pd.DataFrame, inputs: Inputs, labels: pd.Index) -> pd.DataFrame:
    """The rows about this larger area. One file may cover the microregions of several states."""
    origin, ours = rows.attrs["origin"], rows["region"].isin(labels)
    unknown = ~ours
    if "microregion" in inputs.areas:
        unknown &= ~rows["region"].isin(bundled.register()["microregion"])
    if unknown.any():
        row = unknown.idxmax()
        raise InputError(
            f"{origin}, row {row}: {rows.loc[row, 'region']!r} is not a region of "
            f"{inputs.label}. {_cure(rows.loc[row, 'region'], inputs, labels)}"
        )
    if not ours.any():
        journal.warn(f"{origin} names no region of {inputs.label}, so it changes nothing there.")
    return rows[ours]


def _cure(given: str, inputs: Inputs, labels: pd.Index) -> str:
    """Name the microregion that was probably meant, or else list the regions."""
    if "microregion" not in inputs.areas:
        return f"Use one of {some(labels, most=20)}."
    register = bundled.register().reset_index()
    named = register[["area", "name", "microregion_name"]].map(str.casefold) == given.casefold()
    meant = register[named.any(axis=1)]
    if meant.empty:
        meant = register[register["microregion"].isin(labels)]
    codes = meant["microregion"] + " (" + meant["microregion_name"] + ", " + meant["state"] + ")"
    return f"Give a microregion's code: {some(sorted(set(codes)), most=20)}."
