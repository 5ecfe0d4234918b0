"""People per household at the two censuses, from the user's counts or the pinned ones."""

from collections.abc import Mapping, Sequence
from typing import Any, TypeAlias

import pandas as pd

from municipop.data import censuses as pinned
from municipop.data import indicators
from municipop.errors import InputError, some
from municipop.projection.inputs import Inputs, OwnCounts
from municipop.projection.options import TableLike
from municipop_tables import journal

Tables: TypeAlias = TableLike | Sequence[TableLike]
# People per household in a larger area. Beyond it lie counts in thousands, or of something else.
LARGEST_SIZE = 20.0


def census_options(reading: Mapping[str, Any] | None, households: Tables | None) -> dict[str, Any]:
    """The reader's options for the census, less a column that belongs to the households' files."""
    options = dict(reading or {})
    if households is not None and options.get("columns"):
        options["columns"] = {k: x for k, x in options["columns"].items() if k != "households"}
    return options


def own_counts(
    people: dict[int, pd.Series],
    census: pd.DataFrame | None,
    households: Tables | None,
    reading: Mapping[str, Any] | None,
) -> OwnCounts:
    """Households from their own files if given, else from the census's ``households`` column."""
    table = census if households is None else _read(households, reading, census is not None)
    if table is None or "households" not in table:
        return OwnCounts(people)
    # The reader repeats an area's households on each of its rows by sex and age.
    counts = table.dropna(subset="households").groupby(["year", "area"])["households"].first()
    return OwnCounts(people, _by_year(counts), table.attrs.get("origin", "The households"))


def _read(
    households: Tables, reading: Mapping[str, Any] | None, beside_census: bool
) -> pd.DataFrame:
    from municipop_tables.read import read_table

    options = dict(reading or {})
    if beside_census:  # a sheet, and a year for each file, are meant for the census
        options.pop("sheet", None)
        if not isinstance(options.get("year"), int):
            options.pop("year", None)
    try:
        return read_table(households, role="households", **options)
    except InputError:
        if not beside_census or not options.get("columns"):
            raise
        # So may the named columns be.
        options["columns"] = {k: x for k, x in options["columns"].items() if k == "households"}
        return read_table(households, role="households", **options)


def census_sizes(inputs: Inputs) -> pd.DataFrame:
    """Each area's people per household as ``earlier`` (blank where unknown) and ``later``.

    A size is worked out on its own census's boundaries, and taken to hold on the later ones.
    """
    own, areas, (first, second) = inputs.own, inputs.areas.index, inputs.census_years
    if own.households and not {first, second} & set(own.households):
        raise InputError(
            f"{own.origin} counts households in {some(own.households)}, but the censuses are of "
            f"{first} and {second}. Correct its years, or change --censuses."
        )
    homes = {year: _households(inputs, year).reindex(areas) for year in (first, second)}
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


def _households(inputs: Inputs, year: int) -> pd.Series:
    if year in inputs.own.households:
        return inputs.own.households[year]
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
