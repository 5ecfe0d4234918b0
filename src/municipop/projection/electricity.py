"""Each area's electricity coverage and year of universal service: the user's, or ANEEL's rule."""

import numpy as np
import pandas as pd

from municipop.data import boundaries, indicators
from municipop.data.censuses import CENSUS_DATES
from municipop.errors import InputError, some
from municipop.methods.arrays import Floats
from municipop.methods.connections import BANDS, coverage_path, target_year
from municipop.projection.inputs import Inputs
from municipop.projection.options import TableLike
from municipop_tables import journal

POSSIBLE_YEARS = (1900, 2200)


def read_coverage(source: TableLike, gathered: list[Inputs]) -> pd.DataFrame:
    """The user's ``coverage`` (as a share), its ``year`` and the ``target_year``, by area."""
    from municipop_tables.read import read_columns

    columns = ["coverage", "year", "target_year"]
    rows = read_columns(source, {"area": "area"}, dict.fromkeys(columns, "number"))
    origin = rows.attrs.get("origin", "--coverage")
    if "coverage" not in rows and "target_year" not in rows:
        raise InputError(f"{origin} has no column `coverage` or `target_year`. Add one or both.")
    rows = rows.reindex(columns=["area", *columns])
    coverage, years = rows["coverage"], rows[["year", "target_year"]]
    known = rows["area"].isin(np.concatenate([inputs.areas.index for inputs in gathered]))
    if gathered[0].state:  # one file may serve every state
        known |= ~rows["area"].str[:2].isin({inputs.areas.index[0][:2] for inputs in gathered})
        known &= rows["area"].str.fullmatch(r"\d{7}")
    in_shares = coverage.max() <= 1
    faults = {
        "the census has no such area. Correct its code": ~known,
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
    for fault, wrong in faults.items():
        if wrong.any():
            row = wrong.idxmax()
            raise InputError(f"{origin}, row {row} ({rows['area'][row]}): {fault}.")
    if in_shares:
        journal.note(f"{origin}: no coverage is above 1, so it is read as a share, not in percent.")
    table = rows.assign(coverage=coverage / (1 if in_shares else 100)).set_index("area")
    table.attrs["origin"] = origin
    return table


def atlas_coverage(areas: pd.Index, year: int) -> pd.Series:
    """The share of people with electricity at a census; a newer municipality has its parent's."""
    atlas = indicators.atlas()
    shares = atlas[atlas["year"] == year].set_index("area")["electricity_percent"] / 100
    newer = boundaries.CREATED_2010_TO_2022 | boundaries.CREATED_AFTER_2022
    return shares.reindex([newer.get(area, [area])[0] for area in areas]).set_axis(areas)


def coverage_at(inputs: Inputs, dates: Floats, own: pd.DataFrame | None = None) -> Floats | None:
    """The share of households served, as (date, area); None when nothing is known of it."""
    areas = inputs.areas.index
    if own is None and inputs.state is None:
        journal.note("Connections are left out. Give --coverage FILE to have them.")
        return None
    plan = pd.DataFrame(np.nan, index=areas, columns=["coverage", "year", "target_year"])
    if own is not None:
        plan = own.reindex(areas)
        if plan.isna().all(axis=None):
            journal.warn(f"{own.attrs['origin']} has no area of {inputs.label}.")
    start = (plan["year"] + 0.5).fillna(inputs.dates[1])
    # Service is universal by the end of the target year. A coverage given alone stays put.
    target = (plan["target_year"] + 1).fillna(np.inf)
    coverage, lacking = plan["coverage"], plan["coverage"].isna()
    if own is not None:
        _check_plan(inputs, own.attrs["origin"], lacking, (target <= start) & (coverage < 1))
    if lacking.any():
        by_rule = lacking & np.isinf(target)
        if by_rule.any() and dates[-1] >= max(BANDS) + 1:
            journal.warn(
                f"ANEEL's years of universal service ended in {max(BANDS)}, so connections equal "
                "households from then on: an upper bound. --coverage FILE sets your own path."
            )
        if lacking.equals(by_rule) and dates[0] >= max(BANDS) + 1:
            coverage = coverage.fillna(1.0)  # so the Atlas need not be downloaded
        else:
            year = 2010 if inputs.census_years[1] >= 2010 else 2000
            # A municipality that the Atlas cannot place is taken to be like the others.
            then, latest = (atlas_coverage(areas, x) for x in (2000, year))
            coverage = coverage.fillna(latest).fillna(latest.median())
            start = start.mask(lacking, CENSUS_DATES[year])
            target = target.mask(by_rule, target_year(then.fillna(then.median())) + 1.0)
    # A target that had passed when coverage was measured is taken to be met at once.
    target = np.maximum(target, start)
    return coverage_path(coverage.to_numpy(), start.to_numpy(), target.to_numpy(), dates)


def _check_plan(inputs: Inputs, origin: str, lacking: pd.Series, overdue: pd.Series) -> None:
    if inputs.state is None and lacking.any():
        raise InputError(
            f"{origin} gives no coverage for {some(lacking.index[lacking])}. Add it for every area."
        )
    if overdue.any():
        raise InputError(
            f"{origin}: the target year of {some(overdue.index[overdue])} had passed when coverage "
            "was below 100%. Give a later target_year, or the coverage's own date in `year`."
        )
