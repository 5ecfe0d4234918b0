"""One state's results, packed for the look-up page (``book/static/lookup.js`` unpacks them)."""

import json

import numpy as np
import pandas as pd

from municipop.methods.arrays import Integers
from municipop.projection.constants import vintage_for
from municipop.projection.cube import AGE_WIDTH, coarsen, to_cube
from municipop.projection.intervals import HORIZONS


def lookup_data(
    state: str,
    projection: pd.DataFrame,
    totals: pd.DataFrame,
    households: pd.DataFrame | None,
    census: pd.DataFrame,
    interval: int = 80,
) -> str:
    """Pack tidy tables as compact JSON text.

    ``totals`` has a row for each area and year, with ``low`` and ``high`` covering ``interval``
    percent where known. The page draws pyramids if ``projection`` and ``census`` (the later one
    alone) both have sex and age.
    """
    names = totals.drop_duplicates("area").astype({"area": str}).set_index("area")["name"]
    areas, years = names.index, sorted(totals["year"].unique().tolist())
    census_year = int(census["year"].max())
    counted = _cells(census, areas, [census_year])[:, 0]
    series = {"counted": counted.sum(axis=(1, 2)).tolist()}
    for column in ("population", "low", "high"):
        if column in totals:
            series[column] = _by_year(totals, column, areas, years)
    if households is not None:
        series["households"] = _by_year(households, "households", areas, years)

    groups = 0
    if all(column in frame for frame in (projection, census) for column in ("sex", "age")):
        projected = _cells(projection, areas, years)
        groups = min(projected.shape[-1], counted.shape[-1])
        # The cells of a pyramid run through men's ages, then women's.
        pyramids = coarsen(projected, 2, groups).reshape(len(areas), len(years), -1)
        series["census"] = coarsen(counted, 2, groups).reshape(len(areas), -1).tolist()
        # A year is stored as its change from the year before, which needs fewer digits.
        series["changes"] = np.diff(pyramids, axis=1, prepend=0).tolist()

    record = totals.attrs.get("record", {})
    data = {
        "state": state,
        "years": years,
        "ages": [AGE_WIDTH * group for group in range(groups)],
        "censusYear": census_year,
        "interval": interval if "low" in series else None,
        "testedUntil": census_year + HORIZONS[vintage_for(census_year)][1],
        "method": record.get("method"),
        "version": record.get("version"),
        "revision": record.get("parameters", {}).get("revision"),
        "areas": [
            {"code": area, "name": str(name), **{key: rows[row] for key, rows in series.items()}}
            for row, (area, name) in enumerate(names.items())
        ],
    }
    return json.dumps(data, separators=(",", ":"), allow_nan=False)


def _slots(frame: pd.DataFrame, areas: pd.Index, years: list[int]) -> Integers:
    """Each row's place in a flattened (area, year) grid, or -1 if it has none."""
    codes, labels = pd.factorize(frame["area"])
    row = areas.get_indexer(labels.astype(str))[codes]
    column = pd.Index(years).get_indexer(frame["year"])
    return np.where((row < 0) | (column < 0), -1, row * len(years) + column)


def _cells(frame: pd.DataFrame, areas: pd.Index, years: list[int]) -> Integers:
    """People by (area, year, sex, age)."""
    slots = _slots(frame, areas, years)
    cube = to_cube(frame.assign(slot=slots)[slots >= 0], "slot")
    if len(cube.areas) < len(areas) * len(years):
        raise ValueError("The look-up's tables must all hold the same areas and years.")
    shape = (len(areas), len(years), *cube.counts.shape[1:])
    return np.rint(cube.counts).astype(np.int64).reshape(shape)


def _by_year(
    frame: pd.DataFrame, column: str, areas: pd.Index, years: list[int]
) -> list[list[int | None]]:
    slots, values = _slots(frame, areas, years), frame[column].to_numpy(dtype=float)
    known = (slots >= 0) & ~np.isnan(values)
    rows = np.full((len(areas), len(years)), None)
    rows.flat[slots[known]] = np.rint(values[known]).astype(np.int64)
    return rows.tolist()
