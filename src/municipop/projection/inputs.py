"""What every method is given: one larger area's censuses and control, as arrays."""

from dataclasses import dataclass, field
from difflib import get_close_matches

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from municipop.errors import InputError, some
from municipop.methods.arrays import Floats, Integers
from municipop.methods.closure import close
from municipop.methods.interpolation import between_years
from municipop.projection.cube import Cube
from municipop_tables.vocabulary.words import fold


@dataclass(frozen=True)
class Options:
    """The choices within a method. None leaves one to the method."""

    prior: str | None = None  # none, state, region or neighbours
    fertility_index: bool | None = None
    form: str | None = None  # stable or paper
    nested: bool | None = None

    def given(self) -> dict:
        return {name: value for name, value in vars(self).items() if value is not None}


@dataclass(frozen=True)
class Homes:
    """What is known of the areas' households. A frame's ``attrs["origin"]`` names its file."""

    # By area. `size` and `earlier_size` are residents per household, `at_home` and
    # `earlier_at_home` the part of the people who live in one; `dwellings` is per household.
    counts: pd.DataFrame
    own_counts: bool  # the user's, so that lines are fitted to them
    known_regions: bool  # those of the stored lines
    headship: pd.DataFrame | None = None  # the user's rates, sex by age
    control: pd.Series | None = None  # by year, named after its file
    coverage: pd.DataFrame | None = None  # by area: coverage, start and target


@dataclass(frozen=True)
class Extras:
    """What some methods and options need besides. A frame's ``attrs["origin"]`` names its file."""

    neighbours: Integers | None = None  # pairs of positions, in both directions
    births: pd.DataFrame | None = None  # area by year, for the cohort methods
    scenario: pd.DataFrame | None = None  # region, year and ProjPeq's rates
    vital_events: pd.DataFrame | None = None  # area, year, births and deaths, between the censuses
    vital_path: pd.DataFrame | None = None  # the control's own population, births and deaths
    indicators: dict[str, pd.DataFrame] = field(default_factory=dict)  # each area by year
    totals: pd.DataFrame | None = None  # area by year, to be kept
    single_control: Cube | None = None  # by year, sex and single age
    single_census: Floats | None = None  # the later one, (single age, area)
    urban: Floats | None = None  # shares, (census, area)
    homes: Homes | None = None


@dataclass(frozen=True, eq=False)
class Inputs:
    """Two censuses on the same boundaries, and the projection that their areas must add up to.

    Men come first. An axis that a table does not distinguish has length one, and the last
    five-year age group is open.

    Attributes
    ----------
    label : str
        The name of the larger area.
    areas : pandas.DataFrame
        By sorted code: ``name`` and, where known, ``region`` and ``microregion``.
    census_years : (int, int)
    dates : (float, float)
        The censuses' dates in decimal years; 1 July 2010 is 2010.5.
    earlier, later : (area, sex, age) array
    control_years : (year,) array
    control : (year, sex, age) array
        On 1 July.
    """

    label: str
    areas: pd.DataFrame
    census_years: tuple[int, int]
    dates: tuple[float, float]
    earlier: Floats
    later: Floats
    control_years: Integers
    control: Floats
    control_name: str = "The control"
    extras: Extras = field(default_factory=Extras)

    @property
    def gap(self) -> float:
        """Years between the censuses."""
        return self.dates[1] - self.dates[0]

    def position(self, name: str) -> int:
        """An area's row in the arrays, from its code or its name, whatever the case and accents."""
        if str(name) in self.areas.index:
            return self.areas.index.tolist().index(str(name))
        names, sought = self.areas["name"], fold(str(name))
        keys = [fold(str(each)) for each in names]
        if keys.count(sought) == 1:
            return keys.index(sought)
        if sought in keys:
            codes = some(names.index[np.array(keys) == sought])
            raise InputError(
                f"{self.label} has several areas called {name!r}. Use a code: {codes}."
            )
        nearest = [names.iloc[keys.index(x)] for x in get_close_matches(sought, keys, cutoff=0)]
        raise InputError(f"{self.label} has no area called {name!r}. The nearest: {some(nearest)}.")

    def groups(self, column: str | None = None) -> Integers | None:
        """Number the areas by a column of ``areas``, or by their finest regions; None if absent."""
        column = column or self.region_column
        if column not in self.areas:
            return None
        return pd.factorize(self.areas[column], sort=True)[0].astype(np.int64)

    @property
    def region_column(self) -> str:
        """The column of ``areas`` for the level between the larger area and the small ones."""
        return "microregion" if "microregion" in self.areas else "region"

    def control_at(self, dates: ArrayLike) -> Floats:
        """The control at any dates, as (date, sex, age); held constant beyond its ends."""
        return between_years(np.add(self.control_years, 0.5), self.control, np.asarray(dates))

    def control_totals(self, dates: ArrayLike) -> Floats:
        """The control's total at any dates."""
        return self.control_at(dates).sum(axis=(1, 2))

    def adjusted_totals(self) -> tuple[Floats, Floats]:
        """Each area's total at both censuses, scaled to the control so that coverage is equal.

        A census from before the control's first year is taken to be as complete as the later one.
        """
        earlier, later = self.earlier.sum(axis=(1, 2)), self.later.sum(axis=(1, 2))
        at_earlier, at_later = self.control_totals(np.array(self.dates))
        if self.census_years[0] < self.control_years[0]:
            at_earlier = earlier.sum() * at_later / later.sum()
        return close(earlier, at_earlier), close(later, at_later)
