"""People per household at the two censuses, from the user's counts or the pinned ones."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, TypeAlias

import pandas as pd

from municipop import journal
from municipop.brazil import censuses as pinned
from municipop.brazil import indicators
from municipop.errors import InputError, some
from municipop.projection.inputs import Inputs
from municipop.projection.options import TableLike

Tables: TypeAlias = TableLike | Sequence[TableLike]
# People per household in a larger area. Beyond it lie counts in thousands, or of something else.
LARGEST_SIZE = 20.0


@dataclass(frozen=True)
class OwnCounts:
    """The user's totals by census year, each on that census's own boundaries."""

    people: dict[int, pd.Series]
    households: dict[int, pd.Series]
    origin: str


def census_options(reading: Mapping[str, Any] | None, households: Tables | None) -> dict[str, Any]:
    """The reader's options for the census, less a column that belongs to the households' files."""
    options = dict(reading or {})
    if households is not None and options.get("columns"):
        options["columns"] = {k: x for k, x in options["columns"].items() if k != "households"}
    return options


def read_counts(
    census: Tables | None, households: Tables | None, reading: Mapping[str, Any] | None
) -> OwnCounts:
    """Households from their own files if given, else from the census's ``households`` column."""
    if census is None and households is None:
        return OwnCounts({}, {}, "")
    from municipop.tables.read import read_table

    people: dict[int, pd.Series] = {}
    if census is not None:
        with journal.keep(quiet=True):  # it has been read, and described, once already
            table = read_table(census, role="census", **census_options(reading, households))
        people = _by_year(table.groupby(["year", "area"])["population"].sum())
    if households is not None:
        options = dict(reading or {})
        if census is not None:  # a sheet, and a year for each file, are meant for the census
            options.pop("sheet", None)
            if not isinstance(options.get("year"), int):
                options.pop("year", None)
        try:
            table = read_table(households, role="households", **options)
        except InputError:
            if census is None or not options.get("columns"):
                raise
            # So may the named columns be.
            options["columns"] = {k: x for k, x in options["columns"].items() if k == "households"}
            table = read_table(households, role="households", **options)
    if "households" not in table:
        return OwnCounts(people, {}, "")
    # The reader repeats an area's households on each of its rows by sex and age.
    counts = table.dropna(subset="households").groupby(["year", "area"])["households"].first()
    return OwnCounts(people, _by_year(counts), table.attrs.get("origin", "The households"))


def census_sizes(inputs: Inputs, own: OwnCounts | None = None) -> pd.DataFrame:
    """Each area's people per household as ``earlier`` (blank where unknown) and ``later``.

    A size is worked out on its own census's boundaries, and taken to hold on the later ones.
    """
    own = own or OwnCounts({}, {}, "")
    areas, (first, second) = inputs.areas.index, inputs.census_years
    if own.households and not {first, second} & set(own.households):
        raise InputError(
            f"{own.origin} counts households in {some(own.households)}, but the censuses are of "
            f"{first} and {second}. Correct its years, or change --censuses."
        )
    homes = {year: _households(inputs, own, year).reindex(areas) for year in (first, second)}
    people = {second: pd.Series(inputs.later.sum(axis=(1, 2)), index=areas)}
    if homes[first].notna().any():
        counted = own.people[first] if first in own.people else pinned.census_totals(first)
        people[first] = counted.reindex(areas)
    if homes[second].isna().all() and second not in own.households:
        raise InputError(
            f"{inputs.label}: there is no count of households for {second}. Give --households "
            "FILE with the columns area, year and households. With --state, the pinned counts "
            "cover Brazil in 2022 and the Legal Amazon in 2010."
        )
    if len(absent := areas[homes[second].isna()]):
        raise InputError(
            f"{own.origin if second in own.households else inputs.label}: there is no count of "
            f"households in {second} for {some(absent)}. Give every area's with --households FILE."
        )
    if first in own.households and len(absent := areas[homes[first].isna()]):
        journal.note(f"{own.origin}: no households in {first} for {some(absent)}; not in the fit.")
    sizes = {year: _size(people[year], homes[year], year, own.origin) for year in people}
    # An area with no households yet will have those of the larger area's size.
    typical = people[second].sum() / homes[second].sum()
    return pd.DataFrame(
        {
            "earlier": sizes.get(first, homes[first]).where(sizes[second].notna()),
            "later": sizes[second].fillna(typical),
        }
    )


def _by_year(counts: pd.Series) -> dict[int, pd.Series]:
    return {
        int(year): pd.Series(part.to_numpy(float), part.index.get_level_values("area").astype(str))
        for year, part in counts.groupby("year")
    }


def _households(inputs: Inputs, own: OwnCounts, year: int) -> pd.Series:
    if year in own.households:
        return own.households[year]
    if inputs.state and year in indicators.HOUSEHOLDS:
        return indicators.household_counts(year).set_index("area")["households"].astype(float)
    return pd.Series(dtype=float)


def _size(people: pd.Series, homes: pd.Series, year: int, origin: str) -> pd.Series:
    origin = origin or "The pinned counts"
    wrong = (homes > people) | (homes < 0)
    if wrong.any():
        raise InputError(
            f"{origin}: in {year} the households of {some(homes.index[wrong])} are negative or "
            "outnumber the people. Count occupied households only, on the census's boundaries."
        )
    known = people.notna() & homes.notna()
    if people[known].sum() > LARGEST_SIZE * homes[known].sum():
        raise InputError(
            f"{origin}: in {year} there are {homes[known].sum():,.0f} households for "
            f"{people[known].sum():,.0f} people. Give them in units, not thousands."
        )
    return people / homes.where(homes > 0)
