"""What Brazil's sources and the user's side files add to one larger area, if the run needs it."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from municipop.data import geometry, indicators, regions, revisions, single_ages
from municipop.data.loading import coverage, households, scenario, series
from municipop.data.loading.areas import are_municipalities, with_newer
from municipop.data.loading.censuses import Censuses, census_options
from municipop.data.loading.control import Control
from municipop.errors import InputError, SourceUnavailable, option, some
from municipop.methods.ages import OLDEST
from municipop.methods.arrays import Floats
from municipop.projection.catalogue import METHODS
from municipop.projection.cube import to_cube
from municipop.projection.inputs import Extras, Homes
from municipop.projection.years import DEFAULT_HORIZON
from municipop.request import HouseholdRequest, Request
from municipop_tables import journal
from municipop_tables.read import read_single_ages

PANDEMIC_YEARS = (2020, 2021, 2022)


@dataclass
class Supplier:
    """Reads each table once for the whole run, and hands every larger area its part."""

    request: Request
    censuses: Censuses
    areas: pd.Index  # of the whole run
    totals: pd.DataFrame | None

    def extras(
        self, areas: pd.DataFrame, label: str, state: str | None, control: Control
    ) -> Extras:
        """``state`` is set when the pinned sources may speak for the areas."""
        request, codes = self.request, areas.index
        events, path = self._vital_rates(codes, state)
        maps = request.prior == "neighbours" and state is not None
        return Extras(
            neighbours=geometry.neighbours(str(state), codes) if maps else None,
            births=None if request.births is None else self._births.reindex(codes),
            scenario=None
            if request.scenario is None
            else scenario.scenario_for(self._scenario, areas, label),
            vital_events=events,
            vital_path=path,
            indicators=series.since_census(self._indicators, codes, self.censuses.years[1]),
            totals=None if self.totals is None else self.totals.loc[codes],
            single_control=control.single_ages,
            single_census=self._single_ages(codes),
            urban=self._urban(codes, label) if request.urban else None,
            homes=self._homes(request, areas, label, state)
            if isinstance(request, HouseholdRequest)
            else None,
        )

    @cached_property
    def _births(self) -> pd.DataFrame:
        return series.read_births(self.request.births, self.areas)

    @cached_property
    def _scenario(self) -> pd.DataFrame:
        return scenario.read_scenario(self.request.scenario)

    @cached_property
    def _indicators(self) -> dict[str, pd.DataFrame]:
        return series.read_indicators(self.request, self.censuses, self.areas)

    def _vital_rates(self, areas: pd.Index, state: str | None) -> list[pd.DataFrame | None]:
        """Events in the full years between the censuses, less the pandemic's; and the control's."""
        found: list[pd.DataFrame | None] = [None, None]
        if state is None or not METHODS[self.request.method].uses_vital_rates:
            return found
        (first, last), revision = self.censuses.years, self.request.revision
        try:
            events = indicators.vital_events(until=last - 1)
            events = events[(events["year"] > first) & ~events["year"].isin(PANDEMIC_YEARS)]
            found[0] = events[events["area"].isin(areas)]
            if self.request.control is None and revision in revisions.INDICATORS:
                found[1] = (
                    revisions.vital_path(revision).query("state == @state").sort_values("year")
                )
        except SourceUnavailable as missing:
            journal.warn(f"ProjPeq goes without some births and deaths. {missing}")
        return found

    @cached_property
    def _single_census(self) -> pd.DataFrame | None:
        request, year = self.request, self.censuses.years[1]
        if request.bands is None:
            return None
        if year not in self.censuses.own_totals:
            return (
                with_newer(single_ages.single_age_counts(year))
                if year in single_ages.FILES
                else None
            )
        table = read_single_ages(request.census, role="census", **census_options(request))
        if table is None or (rows := table[table["year"] == year]).empty or rows["age"].hasnans:
            return None
        cube = to_cube(rows, width=1)
        closed = (cube.counts.shape[2] - 1) // 5 * 5
        return pd.DataFrame(cube.counts.sum(axis=1)[:, :closed], cube.areas.astype(str))

    def _single_ages(self, areas: pd.Index) -> Floats | None:
        table = self._single_census
        return None if table is None else table.reindex(areas).fillna(0).to_numpy(float).T[:OLDEST]

    def _urban(self, areas: pd.Index, label: str) -> Floats:
        shares, own = [], self.censuses.own
        for year in self.censuses.years:
            if (
                own is not None
                and "urban" in own
                and own["urban"][own["year"] == year].notna().any()
            ):
                rows = own[own["year"] == year].astype({"area": str})
                sums = rows.groupby("area")[["urban", "population"]].sum(min_count=1)
                share = sums["urban"] / sums["population"].replace(0, 1)
            elif are_municipalities(areas) and year in (1991, 2000, 2010, 2022):
                share = with_newer(regions.urban_shares(year), after=year)
            else:
                raise InputError(
                    f"{option('urban')}: nothing says who in {label} was urban in {year}. Add a "
                    "column `urban` to the census, with the urban people of each row."
                )
            shares.append(share.reindex(areas).astype(float))
        earlier, later = shares
        if len(wrong := areas[~later.between(0, 1) | (earlier > 1)]):
            raise InputError(
                f"{self.censuses.name}: the urban people of {some(wrong)} are missing, or "
                "outnumber all its people. Correct them."
            )
        # An area with no urban past is not in the trend.
        return np.stack([earlier.fillna(0), later])

    @cached_property
    def _own_households(self) -> pd.DataFrame | None:
        assert isinstance(self.request, HouseholdRequest)
        return households.own_counts(self.request, self.censuses, self.areas)

    @cached_property
    def _coverage(self) -> pd.DataFrame | None:
        source = getattr(self.request, "coverage", None)
        return None if source is None else coverage.read_coverage(source, self.areas)

    def _homes(
        self, request: HouseholdRequest, areas: pd.DataFrame, label: str, state: str | None
    ) -> Homes:
        own, codes, pinned = self._own_households, areas.index, state is not None
        total, several = request.household_control, len(codes) < len(self.areas)
        last = max(request.years or [DEFAULT_HORIZON])
        return Homes(
            counts=households.census_counts(codes, label, self.censuses, own, pinned),
            own_counts=own is not None or bool(self.censuses.own_totals),
            known_regions=pinned and "microregion" in areas,
            headship=None
            if request.headship is None
            else households.read_headship(request.headship),
            control=None
            if total is None
            else households.read_control(total, state, label, several),
            coverage=coverage.plan_for(
                codes, label, pinned, self.censuses.dates[1], last, self._coverage
            ),
        )
