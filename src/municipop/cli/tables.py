"""``convert`` and ``download``, and the options that tell the reader about a file."""

from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Option

from municipop.cli.shared import READING, Out, flag, parse_years, protect_inputs, save
from municipop.errors import InputError
from municipop_tables import journal

Year = Annotated[
    list[str] | None,
    flag("--year", "The year of files that lack one; or one for each file.", READING, "YEAR"),
]
Sheet = Annotated[
    str | None, flag("--sheet", "The sheet to read, by name or number.", READING, "NAME")
]
Column = Annotated[
    list[str] | None,
    flag("--column", "Name a column, as area=Bairro. May repeat.", READING, "ROLE=HEADER"),
]
Decimal = Annotated[
    str | None, flag("--decimal", "The decimal mark: point or comma.", READING, "MARK")
]
Encoding = Annotated[
    str | None, flag("--encoding", "The text encoding, such as cp850.", READING, "NAME")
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
    columns: dict[str, list[str]] = {}
    for pair in column or []:
        role, equals, header = pair.partition("=")
        if not equals:
            raise InputError(f"--column: cannot read {pair!r}. Write it as area=Bairro.")
        columns.setdefault(role.strip().lower(), []).append(header.strip())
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
    year: Year = None,
    state: Annotated[
        str | None, Option(metavar="UF", help="Keep one state's municipalities, or its projection.")
    ] = None,
    by: Annotated[
        str | None, Option(metavar="LEVEL", help="total, sex or age. Default: the finest given.")
    ] = None,
    sheet: Sheet = None,
    column: Column = None,
    decimal: Decimal = None,
    encoding: Encoding = None,
) -> None:
    """Turn exports and spreadsheets into one tidy table."""
    from municipop.record import record
    from municipop_tables.read import read_table
    from municipop_tables.write import check_destination

    check_destination(out)
    protect_inputs(out, *files)
    options = {"state": state, "by": by, **reading_options(year, sheet, column, decimal, encoding)}
    with journal.keep() as said:
        table = read_table(files, **options)
    # A result of ours that only changes its format keeps the record of how it was projected.
    table.attrs.setdefault("record", record("convert", options, said))
    save(table, out)


def download(
    year: Annotated[int, Option("--year", metavar="YEAR", help="The year of the census.")],
    state: Annotated[str, Option(metavar="UF", help="A state (RN), several (RN,PB) or all.")],
    out: Out,
    households: Annotated[
        bool, Option("--households", help="Count households, not people by sex and age.")
    ] = False,
    table: Annotated[
        int | None, Option(metavar="NUMBER", min=1, help="SIDRA's table. Default: the usual one.")
    ] = None,
) -> None:
    """Get a census from IBGE's API. Not yet tried on the live service."""
    from municipop.data import api
    from municipop.record import record
    from municipop_tables.write import check_destination

    check_destination(out)
    measure = "households" if households else "population"
    with journal.keep() as said:
        counts = api.download(year, state, measure, table)
    parameters = {"year": year, "state": state, "table": table or api.TABLES[measure][year]}
    counts.attrs["record"] = record("download", parameters, said)
    save(counts, out)
