"""The commands ``project`` and ``households``, and the options that they share."""

from collections.abc import Callable
from pathlib import Path
from typing import Annotated, Any

from typer import Option

from municipop.cli import shared, tables
from municipop.cli.command import also_takes
from municipop.cli.shared import HOMES, METHOD, RESULT, SINCE, file, flag, value
from municipop_tables.errors import InputError


def run_options(
    state: shared.State = None,
    census: shared.Census = None,
    control: shared.Control = None,
    censuses: shared.Censuses = None,
    revision: shared.Revision = 2024,
    crosswalk: shared.Crosswalk = None,
    census_dates: shared.CensusDates = None,
    years: Annotated[
        str | None, value("LIST", "As 2025,2030 or 2023-2050. Default: every year to 2050.", RESULT)
    ] = None,
    interval: Annotated[
        str | None, value("PERCENT", "Add low and high, covering this much (80).", RESULT)
    ] = None,
    state_error: Annotated[
        bool,
        flag(
            "--state-error",
            "Widen the interval by the past errors of the state's projection.",
            RESULT,
        ),
    ] = False,
    group: Annotated[
        str | None,
        value(
            "region|FILE",
            "Sum to regions, or to the groups in a file: area, group and, optionally, share.",
            RESULT,
        ),
    ] = None,
    urban: Annotated[
        bool, flag("--urban", "Add how many of each total are urban.", RESULT)
    ] = False,
    as_of: Annotated[
        int | None,
        value(
            "YEAR", "For {methods:as_of}: use births, deaths and turnout up to this year.", SINCE
        ),
    ] = None,
    indicator: Annotated[
        list[str] | None,
        value(
            "NAME=FILE",
            "Add or extend a series: births, deaths, turnout or your own. May repeat.",
            SINCE,
        ),
    ] = None,
    totals: Annotated[Path | None, file("Each area's total, to keep exactly.", SINCE)] = None,
    method: Annotated[str, value("NAME", "One of {methods}.", METHOD)] = "blend",
    prior: Annotated[
        str | None,
        value(
            "POOL", "For {methods:prior}: smooth over none, state, region or neighbours.", METHOD
        ),
    ] = None,
    fertility_index: Annotated[
        bool | None,
        Option(
            help="For {methods:fertility_index}: let each area keep its own fertility.",
            rich_help_panel=METHOD,
        ),
    ] = None,
    births: Annotated[
        Path | None, file("For {methods:births}: births by area and year.", METHOD)
    ] = None,
    form: Annotated[
        str | None, value("NAME", "For {methods:form}: stable (the default) or paper.", METHOD)
    ] = None,
    nested: Annotated[
        bool,
        flag(
            "--nested", "For {methods:nested}: go through the regions, then to their areas.", METHOD
        ),
    ] = False,
    scenario: Annotated[
        Path | None,
        file("For {methods:scenario}: rates and attractiveness by region and year.", METHOD),
    ] = None,
    year: tables.Year = None,
    sheet: tables.Sheet = None,
    column: tables.Column = None,
    decimal: tables.Decimal = None,
    encoding: tables.Encoding = None,
) -> dict[str, Any]:
    """The options of both commands, as the keywords of the functions behind them."""
    keywords = dict(locals())
    reading = [keywords.pop(name) for name in ("year", "sheet", "column", "decimal", "encoding")]
    series: dict[str, list[Path]] = {}
    for pair in indicator or ():
        name, _, path = pair.partition("=")
        if not (name.strip() and path):
            raise InputError(f"--indicator: cannot read {pair!r}. Write it as turnout=FILE.")
        series.setdefault(name, []).append(Path(path))
    return keywords | {
        "census": census or None,
        "censuses": shared.parse_years(censuses, "--censuses"),
        "years": shared.parse_years(years),
        "census_dates": shared.parse_list(census_dates),
        "indicator": series,
        "nested": nested or None,
        "reading": tables.reading_options(*reading) or None,
    }


@also_takes(run_options)
def project(
    out: shared.Out,
    by: Annotated[
        str | None, value("LEVEL", "total, sex or age. Default: the finest possible.", RESULT)
    ] = None,
    ages: Annotated[
        str | None,
        value(
            "single|LIST",
            "Single years to 90+, or bands by their first ages, as 0,6,15,60.",
            RESULT,
        ),
    ] = None,
    **options: Any,
) -> None:
    """Project the municipalities of a state, or your own areas."""
    from municipop import run

    _write(run.project, out, by=by, ages=ages, **run_options(**options))


@also_takes(run_options)
def households(
    out: shared.Out,
    households: shared.Households = None,
    household_method: Annotated[
        str | None, value("NAME", "line (the default), or headship, which follows the ages.", HOMES)
    ] = None,
    headship: Annotated[
        Path | None, file("Your own headship rates: age, rate and, optionally, sex.", HOMES)
    ] = None,
    household_control: Annotated[
        Path | None, file("The larger area's households by year, to add up to.", HOMES)
    ] = None,
    coverage: Annotated[
        Path | None, file("Electricity by area: coverage (%), year and target_year.", HOMES)
    ] = None,
    year_end: Annotated[
        bool, flag("--year-end", "Refer to 31 December, not 1 July.", HOMES)
    ] = False,
    by: Annotated[str, Option(hidden=True)] = "total",
    ages: Annotated[str | None, Option(hidden=True)] = None,
    **options: Any,
) -> None:
    """Project people, households, dwellings and electricity connections."""
    from municipop import run

    if by.lower() != "total" or ages:
        raise InputError(
            f"Households have no sex or age. Leave {'--ages' if ages else '--by'} out."
        )
    _write(
        run.project_households,
        out,
        households=households or None,
        household_method=household_method,
        headship=headship,
        household_control=household_control,
        coverage=coverage,
        year_end=year_end,
        **run_options(**options),
    )


def _write(function: Callable[..., Any], out: Path, **keywords: Any) -> None:
    from municipop_tables.write import check_destination

    check_destination(out)
    given = [*keywords.values(), *keywords["indicator"].values(), Path(keywords["group"] or "")]
    files = [x for item in given for x in (item if isinstance(item, list) else [item])]
    shared.protect_inputs(out, *(x for x in files if isinstance(x, Path)))
    shared.save(function(**keywords), out)
