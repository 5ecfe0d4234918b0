"""The two censuses of a run: the user's, the pinned ones, or one of each."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from typing import Any

import pandas as pd

from municipop.data import boundaries
from municipop.data import censuses as pinned
from municipop.data.loading.areas import are_municipalities, describe, families
from municipop.errors import InputError, option, some
from municipop.projection.catalogue import METHODS
from municipop.projection.crosswalk import apply_crosswalk, complete_crosswalk
from municipop.projection.cube import Cube, to_cube
from municipop.request import Request, TableLike
from municipop_tables import journal
from municipop_tables.brazil import parse_states
from municipop_tables.read import read_columns, read_table

DEFAULT_CENSUSES = (2010, 2022)
HOMES = ("households", "dwellings")


@dataclass(frozen=True)
class Censuses:
    """Both censuses for all the larger areas together."""

    years: tuple[int, int]
    dates: tuple[float, float]
    earlier: Cube
    later: Cube
    areas: pd.DataFrame
    name: str
    own: pd.DataFrame | None  # the user's table, if households or urban people need it
    own_totals: dict[int, pd.Series]  # by the year of each census that is the user's
    dissolved: pd.Index  # areas that the user's crosswalk hands to others

    def as_counted(self, year: int) -> pd.Series:
        """A census's totals on its own boundaries."""
        return self.own_totals[year] if year in self.own_totals else pinned.census_totals(year)


def census_options(request: Request) -> dict[str, Any]:
    """The reader's options for the census, less the columns of the households' files."""
    options = dict(request.reading or {})
    if getattr(request, "households", None) is not None and options.get("columns"):
        options["columns"] = {k: x for k, x in options["columns"].items() if k not in HOMES}
    return options


def read_censuses(request: Request, by: str | None) -> Censuses:
    own = None
    if request.census is not None:
        own = read_table(request.census, role="census", **{"by": by, **census_options(request)})
    name = "The pinned censuses" if own is None else own.attrs.get("origin", "The census")
    years = _census_years(request.censuses, own, name, pinned_too=request.state is not None)
    rows = {x: part for x in years if own is not None and len(part := _rows_of(own, x))}
    # A pinned census goes onto the newest pinned boundaries that are not later than the base.
    onto = max([2010, *(x for x in boundaries.FILES if x <= years[1])])
    earlier, later = (
        to_cube(rows[x]) if x in rows else pinned.national(x, None if years[0] in rows else onto)
        for x in years
    )
    totals = {x: y.totals() for x, y in zip(years, (earlier, later), strict=True) if x in rows}
    listed = later.areas
    if not rows and request.state is not None:  # one state need not wait for all the others
        listed = pinned.within(later, parse_states(request.state), None).areas
    areas, dissolved = describe(listed, rows.get(years[1])), pd.Index([])
    brazilian = are_municipalities(later.areas)
    if request.crosswalk is not None:
        if not rows:
            raise InputError(
                f"{option('crosswalk')} needs {option('census')}: pinned censuses are already "
                "matched."
            )
        crosswalk = _read_crosswalk(request.crosswalk, earlier, later)
        earlier, dissolved = apply_crosswalk(earlier, crosswalk), pd.Index(crosswalk["from"])
        areas["parent"] = crosswalk.sort_values(["share", "from"]).groupby("to")["from"].last()
    elif brazilian and years[0] in rows and years[0] <= 2010 < years[1]:
        journal.warn(
            f"{name}: many municipal borders have moved since {years[0]}, and a move would "
            f"be read as growth. Unless your counts for {years[0]} are on today's borders, give "
            f"{option('crosswalk')}, or {option('state')} in place of that census."
        )
    if METHODS[request.method].splits_only and years == (2000, 2010) and not rows:
        earlier, areas["family"] = pinned.split_only_2000(), families(later.areas)
    dates = _dates(request.census_dates, years, brazilian)
    if own is not None and not {"households", "urban"} & set(own):
        own = None  # a large table need not be held in memory
    return Censuses(years, dates, earlier, later, areas, name, own, totals, dissolved)


def _rows_of(table: pd.DataFrame, year: int) -> pd.DataFrame:
    rows = table[table["year"] == year]
    # Of two censuses in one table, one may lack the sexes or ages that the other has.
    return rows.drop(columns=[x for x in ("sex", "age") if x in rows and rows[x].isna().all()])


def _census_years(
    asked: Sequence[int] | None, own: pd.DataFrame | None, name: str, pinned_too: bool
) -> tuple[int, int]:
    found = [] if own is None else sorted(int(year) for year in own["year"].unique())
    known, choice = (
        sorted({*found, *(pinned.CENSUS_DATES if pinned_too else ())}),
        option("censuses"),
    )
    if asked is None:
        asked = [x for x in known if x <= found[-1]][-2:] if found else DEFAULT_CENSUSES
        if len(asked) < 2:
            raise InputError(
                f"{name} holds one census ({found[0]}). Add another with {option('census')}."
            )
        if len(found) > 2:
            journal.note(f"Using {asked[0]} and {asked[1]}; {choice} chooses other years.")
    if len(asked) != 2 or asked[0] >= asked[1]:
        example = option("censuses", list(DEFAULT_CENSUSES))
        raise InputError(f"{choice} takes two years, the earlier first, as in {example}.")
    if absent := [year for year in asked if year not in known]:
        raise InputError(
            f"{name}: there is no census of {some(absent)}, only of {some(known)}. "
            f"Change {choice}, or give that census with {option('census')}."
        )
    if found and not set(found) & set(asked):
        raise InputError(f"{name} holds {some(found)}, which {choice} leaves out. Name that year.")
    return int(asked[0]), int(asked[1])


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
        example = option("census_dates", [f"{year}-08-01" for year in years])
        raise InputError(f"Give a date in each census year, as in {example}.")
    first, second = (x.year + (x.month - 1 + (x.day - 1) / x.days_in_month) / 12 for x in days)
    return first, second


def _read_crosswalk(source: TableLike, earlier: Cube, later: Cube) -> pd.DataFrame:
    """A user's crosswalk, checked against both censuses and with every share filled in."""
    areas = earlier.areas.union(later.areas)
    rows = read_columns(source, {"from": "area", "to": "area"}, {"share": "share"}, areas)
    origin = rows.attrs["origin"]
    for column, census, which in (("from", earlier, "earlier"), ("to", later, "later")):
        unknown = ~rows[column].isin(census.areas)
        if unknown.any():
            raise InputError(
                f"{origin}, row {unknown.idxmax()}: the {which} census has no area "
                f"{some(rows[column][unknown].unique())}. Correct the `{column}` column, or "
                "remove rows about areas outside this run."
            )
    return complete_crosswalk(rows, later.totals(), origin)
