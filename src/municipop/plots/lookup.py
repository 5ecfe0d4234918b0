"""One state's results, packed for the look-up page (``book/static/lookup.js`` unpacks them)."""

import json

import numpy as np
import pandas as pd

from municipop.methods.arrays import Integers


def lookup_data(
    state: str,
    projection: pd.DataFrame,
    totals: pd.DataFrame,
    households: pd.DataFrame | None,
    census: pd.DataFrame,
    interval: int = 80,
) -> str:
    """Pack tidy tables as compact JSON text.

    ``projection`` and ``census`` (the later one alone) are by sex and age. ``totals`` has a row
    for each area and year, with ``low`` and ``high`` covering ``interval`` percent where known.
    """
    names = totals.groupby("area", observed=True)["name"].first()
    areas = names.index.astype(str)
    years = sorted(totals["year"].unique().tolist())
    open_age = min(projection["age"].max(), census["age"].max())
    ages = list(range(0, int(open_age) + 1, 5))
    census_year = int(census["year"].max())

    # A year's pyramid is stored as its change from the year before, which needs fewer digits.
    changes = np.diff(_pyramids(projection, areas, years, ages), axis=1, prepend=0)
    counted = _pyramids(census, areas, [census_year], ages)[:, 0]
    series = {
        column: _by_year(frame, column, areas, years)
        for column, frame in [
            ("population", totals),
            ("low", totals),
            ("high", totals),
            ("households", households),
        ]
        if frame is not None and column in frame
    }
    data = {
        "state": state,
        "years": years,
        "ages": ages,
        "censusYear": census_year,
        "interval": interval if "low" in series else None,
        "record": totals.attrs.get("record", {}),
        "areas": [
            {
                "code": area,
                "name": str(name),
                **{column: rows[row] for column, rows in series.items()},
                "census": counted[row].tolist(),
                "changes": changes[row].tolist(),
            }
            for row, (area, name) in enumerate(zip(areas, names, strict=True))
        ],
    }
    return json.dumps(data, separators=(",", ":"), allow_nan=False)


def _pyramids(frame: pd.DataFrame, areas: pd.Index, years: list[int], ages: list[int]) -> Integers:
    """People by (area, year, cell); the cells run through men's ages, then women's."""
    keys = ["area", "year", "sex", "age"]
    cells = frame.assign(age=frame["age"].clip(upper=ages[-1])).groupby(keys, observed=True)
    grid = pd.MultiIndex.from_product([areas, years, ["male", "female"], ages])
    people = cells["population"].sum().reindex(grid, fill_value=0).round()
    return people.to_numpy(dtype=np.int64).reshape(len(areas), len(years), -1)


def _by_year(
    frame: pd.DataFrame, column: str, areas: pd.Index, years: list[int]
) -> list[list[int | None]]:
    wide = frame.astype({"area": str}).pivot(index="area", columns="year", values=column)
    values = wide.reindex(index=areas, columns=years).to_numpy(dtype=float)
    return [[None if np.isnan(value) else round(value) for value in row] for row in values]
