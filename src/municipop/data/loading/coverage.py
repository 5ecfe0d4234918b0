"""Each area's electricity coverage and year of universal service: the user's, or ANEEL's rule."""

import numpy as np
import pandas as pd

from municipop.data import indicators
from municipop.data.censuses import CENSUS_DATES
from municipop.data.loading.areas import elsewhere, refuse_first, with_newer
from municipop.errors import InputError, option, some
from municipop.methods.connections import BANDS, target_year
from municipop.request import TableLike
from municipop_tables import journal
from municipop_tables.read import read_columns

POSSIBLE_YEARS = (1900, 2200)


def read_coverage(source: TableLike, areas: pd.Index) -> pd.DataFrame:
    """The user's ``coverage`` (as a share), its ``year`` and the ``target_year``, by area."""
    columns = ["coverage", "year", "target_year"]
    rows = read_columns(source, {"area": "area"}, dict.fromkeys(columns, "number"), areas)
    origin = rows.attrs["origin"]
    if "coverage" not in rows and "target_year" not in rows:
        raise InputError(f"{origin} has no column `coverage` or `target_year`. Add one or both.")
    rows = rows.reindex(columns=["area", *columns])
    coverage, years = rows["coverage"], rows[["year", "target_year"]]
    known = rows["area"].isin(areas) | elsewhere(rows["area"], areas)
    in_shares = coverage.max() <= 1
    faults = {
        "the census has no such area. Give its code, or its name with its state": ~known,
        "this area is repeated. Keep one row": rows["area"].duplicated(),
        "coverage must be a percentage. Give it from 0 to 100": (coverage < 0) | (coverage > 100),
        "shares and percentages seem mixed. Write every coverage as 97.5, or every one as 0.975": (
            coverage.between(0, 1, inclusive="right") & (not in_shares)
        ),
        "a year cannot be read. Write it whole, as 2030": (
            years.notna() & ~years.isin(range(*POSSIBLE_YEARS))
        ).any(axis=1),
        "the row has no coverage and no target year. Fill in one, or remove the row": (
            coverage.isna() & rows["target_year"].isna()
        ),
    }
    refuse_first(faults, origin, rows["area"])
    if in_shares:
        journal.note(f"{origin}: no coverage is above 1, so it is read as a share, not in percent.")
    table = rows.assign(coverage=coverage / (1 if in_shares else 100)).set_index("area")
    table.attrs["origin"] = origin
    return table


def _atlas_coverage(areas: pd.Index, year: int) -> pd.Series:
    """The share of people with electricity at a census; a newer municipality has its parent's."""
    atlas = indicators.atlas()
    shares = atlas[atlas["year"] == year].set_index("area")["electricity_percent"] / 100
    return with_newer(shares).reindex(areas)


def plan_for(
    areas: pd.Index, label: str, pinned: bool, date: float, last_year: int, own: pd.DataFrame | None
) -> pd.DataFrame | None:
    """Each area's ``coverage``, its ``start`` and its ``target``; None when nothing is known."""
    if own is None and not pinned:
        journal.note(f"Connections are left out. Give {option('coverage')} to have them.")
        return None
    plan = pd.DataFrame(np.nan, index=areas, columns=["coverage", "year", "target_year"])
    if own is not None:
        plan, origin = own.reindex(areas), own.attrs["origin"]
        if plan.isna().all(axis=None):
            journal.warn(f"{origin} has no area of {label}.")
    start = (plan["year"] + 0.5).fillna(date)
    # Service is universal by the end of the target year. A coverage given alone stays put.
    target = (plan["target_year"] + 1).fillna(np.inf)
    coverage, lacking = plan["coverage"], plan["coverage"].isna()
    if not pinned and lacking.any():
        raise InputError(
            f"{origin} gives no coverage for {some(areas[lacking])}. Add it for every area."
        )
    if (overdue := (target <= start) & (coverage < 1)).any():
        raise InputError(
            f"{origin}: the target year of {some(areas[overdue])} had passed when coverage "
            "was below 100%. Give a later target_year, or the coverage's own date in `year`."
        )
    if lacking.any():
        by_rule = lacking & np.isinf(target)
        if by_rule.any() and last_year > max(BANDS):
            journal.warn(
                f"ANEEL's original deadlines for universal service ended in {max(BANDS)}, so from "
                "then on every occupied household counts as one connection. Holiday and empty "
                "homes, which may be connected too, are in dwellings. "
                f"{option('coverage')} sets your own path."
            )
        if lacking.equals(by_rule) and date >= max(BANDS) + 1:
            coverage = coverage.fillna(1.0)  # so the Atlas need not be downloaded
        else:
            year = 2010 if date >= 2010 else 2000
            # A municipality that the Atlas cannot place is taken to be like the others.
            then, latest = (_atlas_coverage(areas, x) for x in (2000, year))
            coverage = coverage.fillna(latest).fillna(latest.median())
            start = start.mask(lacking, CENSUS_DATES[year])
            target = target.mask(by_rule, target_year(then.fillna(then.median())) + 1.0)
    # A target that had passed when coverage was measured is taken to be met at once.
    return pd.DataFrame({"coverage": coverage, "start": start, "target": np.maximum(target, start)})
