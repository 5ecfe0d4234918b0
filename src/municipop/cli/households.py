"""The command ``households``."""

from pathlib import Path
from typing import Annotated

from typer import Option

from municipop.cli import shared, tables
from municipop.errors import InputError


def households(
    out: shared.Out,
    state: shared.State = None,
    census: shared.Census = None,
    control: shared.Control = None,
    households: shared.Households = None,
    household_control: Annotated[
        Path | None, Option(metavar="FILE", help="The larger area's households by year, to add to.")
    ] = None,
    coverage: Annotated[
        Path | None,
        Option(metavar="FILE", help="Electricity by area: coverage (%), year and target_year."),
    ] = None,
    year_end: Annotated[
        bool, Option("--year-end", help="Refer to 31 December, not 1 July.")
    ] = False,
    censuses: shared.Censuses = None,
    revision: shared.Revision = 2024,
    method: shared.Method = "blend",
    years: shared.Years = None,
    by: Annotated[str, Option(metavar="LEVEL", help="Only total applies to households.")] = "total",
    interval: shared.Interval = None,
    crosswalk: shared.Crosswalk = None,
    census_dates: shared.CensusDates = None,
    prior: shared.Prior = None,
    fertility_index: shared.FertilityIndex = None,
    births: shared.Births = None,
    form: shared.Form = None,
    nested: shared.Nested = False,
    scenario: shared.Scenario = None,
    year: tables.Year = None,
    sheet: tables.Sheet = None,
    column: tables.Column = None,
    decimal: tables.Decimal = None,
    encoding: tables.Encoding = None,
) -> None:
    """Project people, households, household size and electricity connections."""
    from municipop.projection.households import project_households
    from municipop_tables.write import check_destination

    if by != "total":
        raise InputError(f"--by {by}: households have no sex or age. Leave --by out.")
    check_destination(out)
    files = [control, household_control, coverage, crosswalk, births, scenario]
    shared.protect_inputs(out, *(census or ()), *(households or ()), *files)
    table = project_households(
        census or None,
        control,
        state=state,
        censuses=shared.parse_years(censuses, "--censuses"),
        revision=revision,
        method=method,
        years=shared.parse_years(years),
        interval=interval,
        crosswalk=crosswalk,
        census_dates=shared.parse_list(census_dates),
        reading=tables.reading_options(year, sheet, column, decimal, encoding) or None,
        households=households or None,
        household_control=household_control,
        coverage=coverage,
        year_end=year_end,
        prior=prior,
        fertility_index=fertility_index,
        births=births,
        form=form,
        nested=nested or None,
        scenario=scenario,
    )
    shared.save(table, out)
