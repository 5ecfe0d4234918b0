"""All that a page shows of one larger area, computed once."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from municipop.errors import InputError
from municipop.methods.arrays import Floats, Integers, ratio
from municipop.projection import population
from municipop.projection.cube import AGE_WIDTH, to_tidy
from municipop.projection.gather import DEFAULT_REVISION, gather
from municipop.projection.households import tabulate_households
from municipop.projection.inputs import Inputs
from municipop.projection.intervals import whole_bounds
from municipop.projection.options import TableLike
from municipop.projection.record import as_paths, record
from municipop_tables import journal

METHOD, INTERVAL = "blend", 80
SCHOOL_AGES = slice(1, 4)  # 5 to 19: the five-year groups nearest to Brazil's compulsory 4 to 17
OLD_AGE, YOUNGEST_OLD_AGE = 65, 50
# Beyond either, a page keeps only every fifth year, to spare memory and the size of its files.
MOST_CELLS, MOST_TOTALS = 20_000_000, 1_000_000


@dataclass
class Outlook:
    """The blend from the later census's year, where it is the count scaled to the control."""

    inputs: Inputs
    years: Integers
    # What was said at each stage: input, method, interval and households.
    said: dict[str, journal.Journal]
    parameters: dict[str, Any] = field(default_factory=dict)
    people: Integers = field(init=False)  # (year, area, sex, age)

    def __post_init__(self) -> None:
        with journal.keep(quiet=True) as self.said["method"]:
            path = population.run(self.inputs, METHOD, self.years)
            self.people = population.in_whole_people(self.inputs, self.years, path)

    @property
    def base(self) -> int:
        return int(self.years[0])

    @property
    def horizon(self) -> int:
        return int(self.years[-1])

    @property
    def size(self) -> int:
        return len(self.inputs.areas)

    @property
    def old_age(self) -> int | None:
        """Where old age starts on this page; None if the age groups do not reach it."""
        open_age = (self.people.shape[3] - 1) * AGE_WIDTH
        return min(open_age, OLD_AGE) if open_age >= YOUNGEST_OLD_AGE else None

    @cached_property
    def totals(self) -> Integers:
        """As (year, area), like the three that follow."""
        return self.people.sum(axis=(2, 3))

    @cached_property
    def school(self) -> Integers:
        return self.people[..., SCHOOL_AGES].sum(axis=(2, 3))

    @cached_property
    def old(self) -> Integers:
        return self.people[..., (self.old_age or 0) // AGE_WIDTH :].sum(axis=(2, 3))

    @cached_property
    def interval(self) -> tuple[Integers, Integers]:
        totals = self.totals[..., None, None]
        with journal.keep(quiet=True) as self.said["interval"]:
            low, high = whole_bounds(self.inputs, METHOD, self.years, totals, INTERVAL)
        return low[..., 0, 0], high[..., 0, 0]

    @cached_property
    def areas(self) -> pd.DataFrame:
        """A row an area. Growth is in percent a year, and blank where there was nobody."""
        names = self.inputs.areas["name"]
        earlier, later = self.inputs.adjusted_totals()
        return pd.DataFrame(
            {
                "name": names.where(
                    ~names.duplicated(keep=False), names + " (" + names.index + ")"
                ),
                "start": self.totals[0],
                "end": self.totals[-1],
                "low": self.interval[0][-1],
                "high": self.interval[1][-1],
                "growth": growth(self.totals[0], self.totals[-1], self.horizon - self.base),
                "past_growth": growth(earlier, later, self.inputs.gap),
            }
        )

    @cached_property
    def marks(self) -> Integers:
        """Positions in ``years`` of the first, every fifth and the last."""
        return np.flatnonzero(_every_fifth(self.years))

    @cached_property
    def methods(self) -> dict[str, Floats]:
        """Totals as (mark, area), by every method that these data allow."""
        results = {METHOD: self.totals[self.marks].astype(float)}
        for method in [x for x in population.METHODS if x != METHOD]:
            try:
                with journal.keep(quiet=True):
                    path = population.run(self.inputs, method, self.years[self.marks])
            except InputError:
                continue
            results[method] = path.sum(axis=(2, 3))
        return results

    @cached_property
    def households(self) -> Integers | None:
        """As (year, area); None if there are no counts of households to start from."""
        people = pd.DataFrame(self.totals.T, self.inputs.areas.index, self.years)
        try:
            with journal.keep(quiet=True) as self.said["households"]:
                by_column = pd.concat({"population": people}, axis=1)
                table = tabulate_households(self.inputs, by_column, self.years, connections=False)
        except InputError as refusal:
            self.said["households"] = journal.Journal(notes=[str(refusal)])
            return None
        return table["households"].to_numpy().reshape(self.size, -1).T

    def table(self, by_age: bool = False) -> pd.DataFrame:
        """The tidy result: totals with intervals and households, or people by sex and age."""
        columns = {"population": self.people}
        if not by_age:
            low, high = self.interval
            ends = {"low": low, "high": high} if self.size > 1 else {}
            totals = {"population": self.totals, **ends, "households": self.households}
            columns = {name: x[..., None, None] for name, x in totals.items() if x is not None}
        by_area = {name: values.swapaxes(0, 1) for name, values in columns.items()}
        table = to_tidy(self.inputs.areas["name"], self.years, **by_area)
        parameters = self.parameters | {
            "state": self.inputs.state,
            "censuses": self.inputs.census_years,
            "revision": self.inputs.revision,
            "years": self.years,
            "by": "age" if "age" in table else "sex" if "sex" in table else "total",
            "interval": INTERVAL if "low" in table else None,
        }
        said = journal.Journal()
        for stage in ("input", "method", *(() if by_age else ("interval", "households"))):
            said.warnings += self.said[stage].warnings
            said.sources |= self.said[stage].sources
        table.attrs["record"] = record(METHOD, parameters, said)
        return table

    def census(self) -> pd.DataFrame:
        """The later census as counted, tidy."""
        counts = self.inputs.later[:, None]
        return to_tidy(self.inputs.areas["name"], self.years[:1], population=counts)


def outlooks(
    state: str | None = None,
    censuses: Sequence[int] | None = None,
    revision: int = DEFAULT_REVISION,
    horizon: int | None = None,
    census: Sequence[TableLike] = (),
    control: TableLike | None = None,
    crosswalk: TableLike | None = None,
    households: Sequence[TableLike] = (),
    census_dates: Sequence[str] | None = None,
    reading: Mapping[str, Any] | None = None,
) -> list[Outlook]:
    """One outlook for each state named, or one for the user's own areas."""
    with journal.keep(quiet=True) as said:
        gathered = gather(
            list(census) or None,
            control,
            state=state,
            censuses=censuses,
            revision=revision,
            crosswalk=crosswalk,
            households=list(households) or None,
            census_dates=census_dates,
            reading=reading,
        )
    parameters = {
        "crosswalk": as_paths(crosswalk),
        "households": as_paths(households) or None,
        "census_dates": census_dates,
        "reading": reading,
    }
    return [Outlook(x, _years(x, horizon), {"input": said}, parameters) for x in gathered]


def growth(before: Floats | Integers, after: Floats | Integers, years: float) -> Floats:
    """Compound growth in percent a year.

    >>> growth(np.array([100, 0]), np.array([121, 5]), 2).round(6)
    array([10., nan])
    """
    return 100 * (ratio(after, before, empty=np.nan) ** (1 / years) - 1)


def _years(inputs: Inputs, horizon: int | None) -> Integers:
    base = inputs.census_years[1]
    if horizon is not None and horizon <= base:
        raise InputError(f"--horizon {horizon}: choose a year after the census of {base}.")
    last = population.choose_years(inputs, None if horizon is None else [horizon])[-1]
    years = np.arange(base, last + 1)
    most_years = min(MOST_CELLS / inputs.later.size, MOST_TOTALS / len(inputs.later))
    return years[_every_fifth(years)] if len(years) > most_years else years


def _every_fifth(years: Integers) -> np.ndarray:
    return (years % 5 == 0) | (years == years[0]) | (years == years[-1])
