"""``municipop build``."""

from enum import StrEnum
from importlib.util import find_spec
from pathlib import Path
from typing import Annotated

from typer import Option

from municipop.cli import shared, tables
from municipop.errors import InputError, SourceUnavailable, some
from municipop_tables import journal


class Language(StrEnum):
    en = "en"
    pt = "pt"
    all = "all"


def build(
    states: Annotated[
        str | None,
        Option(metavar="LIST", help="The states to give a page, as RN,AM. Default: all."),
    ] = None,
    censuses: shared.Censuses = None,
    revision: shared.Revision = 2024,
    horizon: Annotated[
        int | None,
        Option(
            metavar="YEAR", help="The last year projected. Default: 2050, or the control's last."
        ),
    ] = None,
    census: shared.Census = None,
    control: shared.Control = None,
    crosswalk: shared.Crosswalk = None,
    households: shared.Households = None,
    census_dates: shared.CensusDates = None,
    year: tables.Year = None,
    sheet: tables.Sheet = None,
    column: tables.Column = None,
    decimal: tables.Decimal = None,
    encoding: tables.Encoding = None,
    language: Annotated[
        Language,
        Option(metavar="en|pt|all", help="English, Portuguese (written to html/pt), or both."),
    ] = Language.en,
    no_pdf: Annotated[bool, Option("--no-pdf", help="Write only the website.")] = False,
    out: Annotated[Path, Option(metavar="DIR", help="The folder for html/ and the PDF.")] = Path(
        "_build"
    ),
) -> None:
    """Execute the notebooks and write the book, as a website and a PDF.

    With --census and --control it writes a report on your own areas instead. With --states and
    --census it feeds your census to those states' pages.
    """
    tools = ("hatchling", "jupyter_book", "jupytext", "matplotlib", "papermill", "typst")
    if not all(map(find_spec, tools)):
        raise InputError(
            "Building needs the book's tools. Install the package again with the extra [book], "
            'as in: pip install ".[book]"'
        )
    from municipop.cli import edition
    from municipop_press import book
    from municipop_press.errors import PressError

    chosen = edition.choose(
        states,
        shared.parse_years(censuses, "--censuses"),
        revision,
        horizon,
        census or (),
        control,
        crosswalk,
        households or (),
        shared.parse_list(census_dates),
        tables.reading_options(year, sheet, column, decimal, encoding) or None,
    )
    fetch_sources(chosen.needs())
    languages = ["en", "pt"] if language == "all" else [language.value]
    try:
        editions = [edition.edition_of(chosen, language=each) for each in languages]
        runs = book.build(editions, out, with_pdf=not no_pdf)
    except PressError as error:
        raise InputError(str(error)) from None
    if not chosen.is_report:
        say_what_was_left_out([run.page.slug for run in runs if run.stored])
    for each in editions:
        print(out / "html" / each.folder / "index.html")
        if not no_pdf:
            print(out / each.pdf_name)


def fetch_sources(names: list[str]) -> None:
    """Download what is missing. The build goes on without what cannot be had."""
    from municipop.data import sources

    try:
        sources.fetch([] if sources.offline() else names)
    except SourceUnavailable as error:
        journal.warn(str(error))


def say_what_was_left_out(stored: list[str]) -> None:
    from municipop.data import sources

    if not (absent := sources.missing()):
        return
    journal.warn(
        f"{len(absent)} of the {len(sources.manifest())} source files are absent "
        f"({some(absent, 3)}). "
        + (f"Shown in whole or in part from stored outputs: {', '.join(stored)}. " * bool(stored))
        + "State pages and the look-up leave out what needs those files. For the whole book, run "
        "`municipop fetch` when online, or set MUNICIPOP_SOURCES to a folder that holds them, "
        "and build again."
    )
