"""``convert`` and ``download``, and the options that tell the reader about a file."""

from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Option

from municipop.cli.shared import Out, parse_years
from municipop.errors import InputError

Year = Annotated[
    list[str] | None,
    Option("--year", metavar="YEAR", help="The year of files that lack one; or one for each file."),
]
Sheet = Annotated[
    str | None, Option("--sheet", metavar="NAME", help="The sheet to read, by name or number.")
]
Column = Annotated[
    list[str] | None,
    Option("--column", metavar="ROLE=HEADER", help="Name a column, as area=Bairro. May repeat."),
]
Decimal = Annotated[
    str | None, Option("--decimal", metavar="MARK", help="The decimal mark: point or comma.")
]
Encoding = Annotated[
    str | None, Option("--encoding", metavar="NAME", help="The text encoding, such as cp850.")
]


def reading_options(
    year: list[str] | None,
    sheet: str | None,
    column: list[str] | None,
    decimal: str | None,
    encoding: str | None,
) -> dict[str, Any]:
    """The options that were given, as keywords for ``read_table``."""
    years = parse_years(",".join(year), "--year") if year else None
    columns = {}
    for pair in column or []:
        role, equals, header = pair.partition("=")
        if not equals:
            raise InputError(f"--column: cannot read {pair!r}. Write it as area=Bairro.")
        columns[role.strip().lower()] = header.strip()
    options = {
        "year": years[0] if years and len(years) == 1 else years,
        "sheet": sheet,
        "columns": columns or None,
        "decimal": decimal,
        "encoding": encoding,
    }
    return {key: value for key, value in options.items() if value is not None}


def convert(
    files: Annotated[list[Path], Argument(metavar="FILE...", help="Exports or spreadsheets.")],
    out: Out,
) -> None:
    """Turn exports and spreadsheets into one tidy table."""
    from municipop.tables.read import read_table
    from municipop.tables.write import check_destination, write_table

    check_destination(out)
    write_table(read_table(files), out)


def download() -> None:
    raise NotImplementedError
