"""Counts of households, pinned or the user's, and the user's totals and headship rates."""

import pandas as pd

from municipop.data import bundled, indicators
from municipop.data.loading.areas import refuse_first, say_unused, with_newer
from municipop.data.loading.censuses import HOMES, Censuses
from municipop.errors import InputError, option, some
from municipop.methods.ages import OLDEST
from municipop.methods.households import HEADSHIP_BANDS
from municipop.request import HouseholdRequest, TableLike
from municipop_tables import journal
from municipop_tables.read import read_columns, read_table
from municipop_tables.tidy import AGE_WIDTH, SEXES
from municipop_tables.vocabulary import words
from municipop_tables.vocabulary.municipalities import abbreviated, state_of

# People per household in a larger area. Beyond it lie counts in thousands, or of something else.
LARGEST_SIZE = 20.0


def own_counts(
    request: HouseholdRequest, censuses: Censuses, areas: pd.Index
) -> pd.DataFrame | None:
    """Households by year and area: from their own files if given, else from the census's column."""
    table = censuses.own if request.households is None else _read(request)
    if table is None or "households" not in table:
        return None
    # The reader repeats an area's households on each of its rows by sex and age.
    rows = table.dropna(subset="households").astype({"area": str})
    counts = rows.groupby(["year", "area"]).first().filter(["households", "dwellings"])
    counts.attrs["origin"] = origin = table.attrs.get("origin", "The households")
    if not set(censuses.years) & set(years := counts.index.unique("year")):
        raise InputError(
            f"{origin} counts households in {some(years)}, but the censuses are of "
            f"{some(censuses.years)}. Correct its years, or change {option('censuses')}."
        )
    if request.households is not None:
        if others := sorted(set(years) - set(censuses.years)):
            journal.note(f"{origin}: only the censuses' years are used, not {some(others)}.")
        say_unused(rows["area"][rows["year"] == censuses.years[1]], areas, origin)
    return counts


def _read(request: HouseholdRequest) -> pd.DataFrame:
    assert request.households is not None
    options, beside_census = dict(request.reading or {}), request.census is not None
    if beside_census:  # a sheet, and a year for each file, are meant for the census
        options.pop("sheet", None)
        if not isinstance(options.get("year"), int):
            options.pop("year", None)
    try:
        return read_table(request.households, role="households", **options)
    except InputError:
        if not beside_census or not options.get("columns"):
            raise
        # So may the named columns be.
        options["columns"] = {k: x for k, x in options["columns"].items() if k in HOMES}
        return read_table(request.households, role="households", **options)


def census_counts(
    areas: pd.Index, label: str, censuses: Censuses, own: pd.DataFrame | None, pinned: bool
) -> pd.DataFrame:
    """The ``counts`` of :class:`Homes`.

    A size is worked out on its own census's boundaries, and taken to hold on the later ones.
    """
    found = {}
    for year, prefix in zip(censuses.years, ("earlier_", ""), strict=True):
        origin, counts = label, pd.DataFrame(columns=["households", "population"], dtype=float)
        if own is not None and year in own.index.unique("year"):
            origin = own.attrs["origin"]
            counts = own.loc[year].astype(float).assign(population=censuses.as_counted(year))
        elif pinned and year in indicators.HOUSEHOLD_YEARS:
            counts = with_newer(indicators.household_counts(year), after=censuses.years[1])
        elif not prefix:
            raise InputError(
                f"{label}: there is no count of households for {year}. Give {option('households')} "
                "a file with the columns area, year and households. The pinned counts, which "
                f"{option('state')} brings, are of {some(indicators.HOUSEHOLD_YEARS)}."
            )
        counts = counts.reindex(areas)
        absent = areas[counts["households"].isna()]
        if len(absent) and not prefix:
            raise InputError(
                f"{origin}: there is no count of households in {year} for {some(absent)}. Give "
                f"every area's with {option('households')}."
            )
        if len(absent) and origin != label:
            journal.note(f"{origin}: no households in {year} for {some(absent)}; not in the fit.")
        residents, homes = counts.get("residents", counts["population"]), counts["households"]
        found[f"{prefix}size"] = _size(residents, homes, year, origin)
        found[f"{prefix}at_home"] = (residents / counts["population"]).fillna(1.0)
    found["earlier_size"] = found["earlier_size"].where(found["size"].notna())
    # An area with no households yet will have those of the larger area's size.
    found["size"] = found["size"].fillna(residents.sum() / homes.sum())
    if "dwellings" in counts and counts["dwellings"].notna().all():
        if (counts["dwellings"] < homes).any():
            raise InputError(
                f"{origin}: {some(areas[counts['dwellings'] < homes])} has fewer dwellings than "
                "households. Count all private dwellings, the occupied included."
            )
        found["dwellings"] = (counts["dwellings"] / homes.where(homes > 0)).fillna(1.0)
    else:
        journal.note(f"Dwellings are left out, since not every area has a count for {year}.")
    return pd.DataFrame(found)


def _size(people: pd.Series, homes: pd.Series, year: int, origin: str) -> pd.Series:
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


def read_headship(source: TableLike) -> pd.DataFrame:
    """Rates by sex and five-year age. Each holds up to the next age; below the first, none."""
    rows = read_columns(source, {"age": "age", "rate": "share"}, {"sex": "text"})
    origin, by_sex = rows.attrs["origin"], "sex" in rows
    sexes: dict[int | None, str] = {words.MALE: SEXES[0], words.FEMALE: SEXES[1]}
    labels = rows["sex"].fillna("").tolist() if by_sex else []
    rows["sex"] = [sexes.get(x) for x in words.sexes_of(labels)] if by_sex else "both"
    ages = range(0, OLDEST + 1, AGE_WIDTH)
    faults = {
        "give the lower bound of an age group, a multiple of 5 up to 90": ~rows["age"].isin(ages),
        "give the rate as a share from 0 to 1, such as 0.45": ~rows["rate"].between(0, 1),
        "write the sex as male or female": rows["sex"].isna(),
        "this age is repeated. Keep one row": rows.duplicated(["sex", "age"]),
    }
    refuse_first(faults, origin)
    rates = rows.pivot(index="age", columns="sex", values="rate").reindex(ages).ffill().fillna(0)
    rates = rates.reindex(columns=SEXES if by_sex else ["both"]).T
    # A census may end at 60 and over, and higher rates then go unused.
    if rates.isna().any(axis=None) or not rates.loc[:, : HEADSHIP_BANDS[-1]].any(axis=None):
        raise InputError(
            f"{origin}: give rates above zero from age {HEADSHIP_BANDS[-1]} or before, for both "
            "sexes or with no sex column."
        )
    return rates


def read_control(source: TableLike, state: str | None, label: str, several: bool) -> pd.Series:
    """The larger area's households by year, named after the file."""
    rows = read_columns(source, {"year": "number", "households": "number"}, {"state": "text"})
    origin = rows.attrs["origin"]
    by_state = "state" in rows and state is not None
    if several and not by_state:
        raise InputError(f"{origin} has no column `state`. Add it, or run one state at a time.")
    if by_state:
        labels = rows["state"].fillna("")
        unknown = labels.map(abbreviated).isna() & ~labels.map(words.is_total).astype(bool)
        if unknown.any():
            listed = some(f"{row} ({x or 'blank'})" for row, x in labels[unknown].items())
            journal.warn(f"{origin}: row {listed} is not used. Write a state as RN, or in full.")
        rows["state"] = labels.map(state_of).map(bundled.STATE_OF_CODE)
    elif "state" in rows and rows["state"].nunique() > 1:
        raise InputError(f"{origin} holds several states. Keep the rows of your larger area alone.")
    faults = {
        "the year is not a whole number. Write it as 2030": rows["year"] % 1 != 0,
        "households must be above zero. Correct or remove the row": ~(rows["households"] > 0),
        "this year is repeated. Give one total a year, for the whole larger area": rows.duplicated(
            ["state", "year"] if by_state else "year"
        ),
    }
    refuse_first(faults, origin)
    own = rows[rows["state"] == state] if by_state else rows
    if own.empty:
        cure = f"Add rows with {state} under `state`." if by_state else "Add them."
        raise InputError(f"{origin} has no households for {label}. {cure}")
    series = pd.Series(own["households"].to_numpy(float), own["year"].to_numpy(int))
    return series.sort_index().rename(origin)
