"""Reading a user's scenario for ProjPeq."""

import pandas as pd

from municipop.errors import InputError, some
from municipop.request import TableLike
from municipop_tables import journal
from municipop_tables.brazil import register
from municipop_tables.read import read_columns

# Each column's limits, per 1,000 inhabitants a year.
LIMITS = {"birth_rate": (0, 100), "death_rate": (0, 100), "attractiveness": (-500, 500)}
YEARS = (1800, 2300)


def read_scenario(source: TableLike) -> pd.DataFrame:
    """Read and check a scenario; a value that is not given is NaN."""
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


def scenario_for(rows: pd.DataFrame, areas: pd.DataFrame, label: str) -> pd.DataFrame:
    """The rows about this larger area. One file may cover the microregions of several states."""
    labels = pd.Index(areas.get("microregion", areas.get("region", areas.index))).unique()
    origin, ours = rows.attrs["origin"], rows["region"].isin(labels)
    unknown = ~ours
    if "microregion" in areas:
        unknown &= ~rows["region"].isin(register()["microregion"])
    if unknown.any():
        row = unknown.idxmax()
        raise InputError(
            f"{origin}, row {row}: {rows.loc[row, 'region']!r} is not a region of "
            f"{label}. {_cure(rows.loc[row, 'region'], areas, labels)}"
        )
    if not ours.any():
        journal.warn(f"{origin} names no region of {label}, so it changes nothing there.")
    return rows[ours]


def _cure(given: str, areas: pd.DataFrame, labels: pd.Index) -> str:
    """Name the microregion that was probably meant, or else list the regions."""
    if "microregion" not in areas:
        return f"Use one of {some(labels, most=20)}."
    table = register().reset_index()
    named = table[["area", "name", "microregion_name"]].map(str.casefold) == given.casefold()
    meant = table[named.any(axis=1)]
    if meant.empty:
        meant = table[table["microregion"].isin(labels)]
    codes = meant["microregion"] + " (" + meant["microregion_name"] + ", " + meant["state"] + ")"
    return f"Give a microregion's code: {some(sorted(set(codes)), most=20)}."
