"""``municipop build``."""

from importlib.util import find_spec
from pathlib import Path
from typing import Annotated

from typer import Option

from municipop.cli import shared, tables
from municipop.errors import InputError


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
    out: Annotated[Path, Option(metavar="DIR", help="The folder for html/ and the PDF.")] = Path(
        "_build"
    ),
) -> None:
    """Execute the notebooks and write the book, as a website and a PDF.

    With --census and --control it writes a report on your own areas instead. With --states and
    --census it feeds your census to those states' pages.
    """
    if not all(map(find_spec, ("jupyter_book", "jupytext", "matplotlib", "papermill", "typst"))):
        raise InputError(
            "Building needs the book's tools. Install the package again with the extra [book], "
            'as in: pip install ".[book]"'
        )
    from municipop_press import book, edition, output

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
    if not chosen.is_report:
        book.fetch_sources()
    book.build(chosen, out)
    print(out / "html" / "index.html")
    print(out / output.PDF)
