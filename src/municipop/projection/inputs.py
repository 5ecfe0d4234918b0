"""What every method is given: one larger area's censuses and control, as arrays."""

from dataclasses import dataclass, field

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from municipop.methods.arrays import Floats, Integers
from municipop.methods.closure import close
from municipop.methods.interpolation import between_years


@dataclass(frozen=True)
class OwnCounts:
    """The user's totals by census year, each on that census's own boundaries."""

    people: dict[int, pd.Series] = field(default_factory=dict)
    households: dict[int, pd.Series] = field(default_factory=dict)
    origin: str = ""  # of the households


@dataclass(frozen=True)
class Inputs:
    """Two censuses on the same boundaries, and the projection that their areas must add up to.

    Census arrays are (area, sex, age) and the control is (year, sex, age). Men come first. An
    axis that a table does not distinguish has length one; the last age group is open.
    """

    label: str  # how messages name the larger area
    areas: pd.DataFrame  # by sorted code: name and, where known, region, microregion, family
    census_years: tuple[int, int]
    dates: tuple[float, float]  # decimal years; 1 July 2010 is 2010.5
    earlier: Floats
    later: Floats
    control_years: Integers
    control: Floats  # on 1 July
    state: str | None = None  # set when the areas are the municipalities of one state
    revision: int | None = None  # set when the control is a pinned IBGE revision
    # The 2000 census with new municipalities split off but no other boundary change.
    earlier_split_only: Floats | None = None
    own: OwnCounts = field(default_factory=OwnCounts)

    @property
    def gap(self) -> float:
        return self.dates[1] - self.dates[0]

    def groups(self, column: str) -> Integers | None:
        """Number the areas by a column of ``areas``; None if there is no such column."""
        if column not in self.areas:
            return None
        return pd.factorize(self.areas[column], sort=True)[0].astype(np.int64)

    def control_at(self, dates: ArrayLike) -> Floats:
        """The control at any dates, as (date, sex, age); held constant beyond its ends."""
        return between_years(np.add(self.control_years, 0.5), self.control, np.asarray(dates))

    def control_totals(self, dates: ArrayLike) -> Floats:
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
