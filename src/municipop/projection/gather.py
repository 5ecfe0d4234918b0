"""Collecting censuses and controls, pinned or the user's own, into the methods' inputs."""

import re
from collections.abc import Mapping, Sequence
from datetime import date
from typing import Any

import numpy as np
import pandas as pd

from municipop.data import boundaries, bundled, revisions
from municipop.data import censuses as pinned
from municipop.errors import InputError, some
from municipop.projection.alignment import align, read_crosswalk
from municipop.projection.crosswalk import apply_crosswalk
from municipop.projection.cube import Cube, coarsen, to_cube
from municipop.projection.household_counts import Tables, census_options, own_counts
from municipop.projection.inputs import Inputs
from municipop.projection.options import TableLike
from municipop_tables import journal

DEFAULT_CENSUSES = (2010, 2022)
DEFAULT_REVISION = 2024
# Control over census. Undercounts stay well inside; another place or unit falls outside.
USUAL_COVERAGE, POSSIBLE_COVERAGE = (0.85, 1.15), (0.5, 2.0)


def gather(
    census: Tables | None = None,
    control: TableLike | None = None,
    *,
    state: str | None = None,
    censuses: Sequence[int] | None = None,
    revision: int = DEFAULT_REVISION,
    crosswalk: TableLike | None = None,
    census_dates: Sequence[str | date] | None = None,
    reading: Mapping[str, Any] | None = None,
    households: Tables | None = None,
    totals_only: bool = False,
) -> list[Inputs]:
    """The inputs of each larger area: one for each state named, or one for the user's areas.

    With ``totals_only`` the sexes and ages in the user's files are not read, so any groups will do.
    """
    if state is None and (census is None or control is None):
        raise InputError(
            "Say what to project: --state RN, or both --census FILE and --control FILE."
        )
    if reading and census is None and households is None:
        option = next(iter(reading)).removesuffix("s")
        cure = "For the years to project, use --years." if option == "year" else "Leave it out."
        raise InputError(f"--{option} describes a --census file, and none was given. {cure}")
    if control is not None and revision != DEFAULT_REVISION:
        journal.warn(f"--revision {revision} is not used: --control takes its place.")
    states = None if state is None else bundled.parse_states(state)
    by = "total" if totals_only else None
    options = {"by": by, **census_options(reading, households)}
    own = None if census is None else _read(census, role="census", **options)
    origin = "The pinned censuses" if own is None else own.attrs.get("origin", "The census")
    years = _census_years(censuses, own, origin, pinned_too=states is not None)
    own_years = set() if own is None else set(own["year"].unique())
    earlier, later = (
        to_cube(_rows_of(own, year)) if year in own_years else _pinned(year, years, own_years)
        for year in years
    )
    people = {x: y.totals() for x, y in zip(years, (earlier, later), strict=True) if x in own_years}
    counts = own_counts(people, own, households, reading)
    described = _describe(later.areas, _rows_of(own, years[1]) if years[1] in own_years else None)
    if crosswalk is not None:
        if not own_years & set(years):
            raise InputError("--crosswalk needs --census: pinned censuses are already matched.")
        earlier = apply_crosswalk(earlier, read_crosswalk(crosswalk, earlier, later))
    brazilian = _are_municipalities(later.areas)
    dates = _dates(census_dates, years, brazilian)
    if brazilian and crosswalk is None and years[0] in own_years and years[0] <= 2010 < years[1]:
        journal.warn(
            f"{origin}: many municipal borders have moved since {years[0]}, and a move would "
            f"be read as growth. Unless your counts for {years[0]} are on today's borders, give "
            "--crosswalk, or --state in place of that census."
        )
    if states is None:
        earlier = align(earlier, later, years, origin)
        # IBGE's workbooks hold every state; the codes say which is meant.
        codes = later.areas.str[:2].unique() if brazilian else []
        meant = bundled.STATE_OF_CODE.get(codes[0]) if len(codes) == 1 else None
        source = _control(control, meant, by)
        return [_inputs(origin, described, years, dates, earlier, later, *source, own=counts)]

    if len(strangers := later.areas[~later.areas.str.fullmatch(r"\d{7}")]):
        raise InputError(
            f"{origin}: {some(strangers)} are not IBGE codes. "
            "For your own areas, give --control and no --state."
        )
    split = pinned.split_only_2000() if years == (2000, 2010) and not own_years else None
    if split is not None:
        described["family"] = _families(later.areas)
    table = revisions.all_states(revision) if control is None else None
    controls = {} if table is None else dict(list(table.groupby("state")))
    gathered = []
    for uf in states:
        name = bundled.STATES[uf][1]
        first, second = (
            pinned.within(cube, [uf], None if year in own_years else year)
            for cube, year in zip((earlier, later), years, strict=True)
        )
        if not len(second.areas):
            raise InputError(
                f"{origin} has no municipality of {name} in {years[1]}. Check --state."
            )
        source = (
            (to_cube(controls[uf], key="year"), f"IBGE's {revision} revision")
            if control is None
            else _control(control, uf, by)
        )
        first = align(first, second, years, origin)
        gathered.append(
            _inputs(
                name,
                described.loc[second.areas],
                years,
                dates,
                first,
                second,
                *source,
                own=counts,
                state=uf,
                revision=revision if control is None else None,
                earlier_split_only=split and pinned.within(split, [uf], 2000).counts,
            )
        )
    return gathered


def _read(source: Tables, **options: Any) -> pd.DataFrame:
    from municipop_tables.read import read_table

    return read_table(source, **options)


def _rows_of(table: pd.DataFrame | None, year: int) -> pd.DataFrame:
    assert table is not None
    rows = table[table["year"] == year]
    # Of two censuses in one table, one may lack the sexes or ages that the other has.
    return rows.drop(columns=[x for x in ("sex", "age") if x in rows and rows[x].isna().all()])


def _control(source: TableLike | None, state: str | None, by: str | None) -> tuple[Cube, str]:
    assert source is not None
    try:
        table = _read(source, role="control", state=state, by=by)
    except InputError as error:
        if not re.search(r"--(column|decimal|encoding|sheet|year)\b", str(error)):
            raise
        raise InputError(
            f"{error} Here that option would go to the census, so give it to `municipop convert` "
            "with this file, and use the result as --control."
        ) from None
    return to_cube(table, key="year"), table.attrs.get("origin", "the control")


def _census_years(
    asked: Sequence[int] | None, own: pd.DataFrame | None, origin: str, pinned_too: bool
) -> tuple[int, int]:
    found = [] if own is None else sorted(int(year) for year in own["year"].unique())
    known = sorted({*found, *(pinned.CENSUS_DATES if pinned_too else ())})
    if asked is None:
        asked = [x for x in known if x <= found[-1]][-2:] if found else DEFAULT_CENSUSES
        if len(asked) < 2:
            raise InputError(f"{origin} holds one census ({found[0]}). Add another with --census.")
        if len(found) > 2:
            journal.note(f"Using {asked[0]} and {asked[1]}; --censuses chooses other years.")
    if len(asked) != 2 or asked[0] >= asked[1]:
        raise InputError("--censuses takes two years, the earlier first, as in 2010,2022.")
    if absent := [year for year in asked if year not in known]:
        raise InputError(
            f"{origin}: there is no census of {some(absent)}, only of {some(known)}. "
            "Change --censuses, or give that census with --census FILE."
        )
    if found and not set(found) & set(asked):
        raise InputError(
            f"{origin} holds {some(found)}, which --censuses leaves out. Name that year."
        )
    return int(asked[0]), int(asked[1])


def _pinned(year: int, years: tuple[int, int], own_years: set[int]) -> Cube:
    """A pinned census on the newest pinned boundaries that are not later than the base census."""
    onto = max([2010, *(x for x in boundaries.FILES if x <= years[1])])
    return pinned.national(year, None if years[0] in own_years else onto)


def _are_municipalities(areas: pd.Index) -> bool:
    return bool((bundled.register().index.get_indexer(areas) >= 0).mean() > 0.5)


def _dates(
    given: Sequence[str | date] | None, years: tuple[int, int], brazilian: bool
) -> tuple[float, float]:
    if given is None:
        known = pinned.CENSUS_DATES if brazilian else {}
        return known.get(years[0], years[0] + 0.5), known.get(years[1], years[1] + 0.5)
    try:
        days = [pd.Timestamp(date.fromisoformat(str(day)[:10])) for day in given]
    except ValueError:
        days = []
    if tuple(day.year for day in days) != years:
        raise InputError(
            f"--census-dates needs a date in each census year, "
            f"as {years[0]}-08-01,{years[1]}-08-01."
        )
    first, second = (x.year + (x.month - 1 + (x.day - 1) / x.days_in_month) / 12 for x in days)
    return first, second


def _describe(areas: pd.Index, rows: pd.DataFrame | None) -> pd.DataFrame:
    """Names and regions: the user's where given, else the register's for Brazilian codes."""
    register = bundled.register()
    described = pd.DataFrame({"name": areas}, index=areas.rename("area"))
    # A municipality newer than the register lies in the regions of its parent.
    stand_ins = {area: family[0] for area, family in boundaries.CREATED_AFTER_2022.items()}
    known = register.reindex(described["name"].replace(stand_ins)).set_axis(described.index)
    if _are_municipalities(areas):
        described["name"] = register["name"].reindex(areas).fillna(described["name"])
        described["region"] = known["mesoregion"].fillna("unknown")
        described["microregion"] = known["microregion"].fillna("unknown")
    if rows is not None:
        columns = [column for column in ("name", "region") if column in rows]
        first = rows.loc[~rows["area"].duplicated(), ["area", *columns]].astype(str)
        for column, values in first.set_index("area").reindex(areas).items():
            described[column] = values.fillna(described.get(column, "unknown"))
        if "region" in columns:
            described = described.drop(columns="microregion", errors="ignore")
    return described


def _families(areas: pd.Index) -> pd.Series:
    """Label together the municipalities that were one territory before the splits of 2000-2010."""
    family = pd.Series(areas, index=areas)
    for area, parents in boundaries.parents(2010).items():
        family[family.isin(family[[area, *parents]])] = area
    return family


def _inputs(
    label: str,
    areas: pd.DataFrame,
    years: tuple[int, int],
    dates: tuple[float, float],
    earlier: Cube,
    later: Cube,
    control: Cube,
    control_origin: str,
    **further: Any,
) -> Inputs:
    """Bring the three tables to the detail that they share, and check that they belong together."""
    for census, year in zip((earlier, later), years, strict=True):
        if not census.counts.any():
            raise InputError(
                f"{label}: the census of {year} counts nobody. Check its population column."
            )
    tables = (earlier.counts, later.counts, control.counts)
    sexes = later.counts.shape[1]
    ages = min(x.shape[2] for x in tables if x.shape[2] > 1) if later.counts.shape[2] > 1 else 1
    first, second, path = (coarsen(table, sexes, ages) for table in tables)
    path_years = control.areas.to_numpy(dtype=np.int64)
    if not path.any(axis=(1, 2)).all():
        empty = path_years[~path.any(axis=(1, 2))]
        raise InputError(
            f"{control_origin} has nobody in {some(empty)}. Correct or remove those rows."
        )
    lead = path_years[0] - years[1]
    coverage = path[np.abs(path_years - years[1]).argmin()].sum() / second.sum()
    mismatch = f"{control_origin} is {coverage:.2f} times the {years[1]} census of {label}."
    if not POSSIBLE_COVERAGE[0] < coverage < POSSIBLE_COVERAGE[1] and lead <= 10:
        raise InputError(f"{mismatch} Give both for the same territory, in people, not thousands.")
    if not USUAL_COVERAGE[0] < coverage < USUAL_COVERAGE[1]:
        journal.warn(f"{mismatch} Check that they cover the same territory.")
    if lead > 0:
        journal.warn(
            f"{control_origin} starts after the census of {years[1]}, so that census is taken as "
            "complete. Start the control in the census year to correct for undercount."
        )
        start = coarsen(second.sum(axis=0, keepdims=True), *path.shape[1:])
        path, path_years = np.concatenate([start, path]), np.append(years[1], path_years)
    return Inputs(label, areas, years, dates, first, second, path_years, path, **further)
