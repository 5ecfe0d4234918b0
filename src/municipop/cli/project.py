"""The command ``project``."""

from typing import Annotated

from typer import Option

from municipop.cli import shared, tables


def project(
    out: shared.Out,
    state: shared.State = None,
    census: shared.Census = None,
    control: shared.Control = None,
    censuses: shared.Censuses = None,
    revision: shared.Revision = 2024,
    method: shared.Method = "blend",
    years: shared.Years = None,
    by: Annotated[
        str | None, Option(metavar="LEVEL", help="total, sex or age. Default: the finest possible.")
    ] = None,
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
    """Project the municipalities of a state, or your own areas."""
    from municipop.projection import population
    from municipop_tables.write import check_destination

    check_destination(out)
    shared.protect_inputs(out, *(census or ()), control, crosswalk, births, scenario)
    table = population.project(
        census or None,
        control,
        state=state,
        censuses=shared.parse_years(censuses, "--censuses"),
        revision=revision,
        method=method,
        years=shared.parse_years(years),
        by=by,
        interval=interval,
        crosswalk=crosswalk,
        census_dates=shared.parse_list(census_dates),
        reading=tables.reading_options(year, sheet, column, decimal, encoding) or None,
        prior=prior,
        fertility_index=fertility_index,
        births=births,
        form=form,
        nested=nested or None,
        scenario=scenario,
    )
    shared.save(table, out)
