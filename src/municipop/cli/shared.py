"""Options that several commands take, declared once."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from typer import Option

from municipop.errors import InputError
from municipop_tables import journal

if TYPE_CHECKING:
    import pandas as pd

# The headings of the help.
INPUT, RESULT, SINCE = "What to project", "The result", "What is known since the census"
METHOD, HOMES, READING = "The method", "Households", "Reading your files"


def value(metavar: str, text: str, heading: str | None = None) -> Any:
    return Option(metavar=metavar, help=text, rich_help_panel=heading)


def file(text: str, heading: str | None = None) -> Any:
    return value("FILE", text, heading)


def flag(name: str, text: str, heading: str | None = None, metavar: str | None = None) -> Any:
    return Option(name, metavar=metavar, help=text, rich_help_panel=heading)


Out = Annotated[Path, file("Where to write: .csv, .parquet or .xlsx.", RESULT)]
State = Annotated[str | None, value("UF", "A state (RN or Piauí), several (RN,PB) or all.", INPUT)]
Census = Annotated[list[Path] | None, file("Your own census file. Repeat for several.", INPUT)]
Control = Annotated[Path | None, file("Your own projection of the larger area.", INPUT)]
Censuses = Annotated[
    str | None,
    value("YEARS", "The two census years. Default: 2010,2022, or your latest two.", INPUT),
]
CensusDates = Annotated[
    str | None, value("DATES", "Reference dates of your censuses, as 2010-08-01,2022-08-01.", INPUT)
]
Revision = Annotated[
    int, value("YEAR", "IBGE's projection to add up to: 2013, 2018 or 2024.", INPUT)
]
Crosswalk = Annotated[Path | None, file("Boundary changes, in columns from, to and share.", INPUT)]
Households = Annotated[
    list[Path] | None, file("Your own counts of households, by area and year. May repeat.", HOMES)
]


def parse_years(text: str | None, option: str = "--years") -> list[int] | None:
    """Read ``2025,2030``, ``2023-2050`` or a mixture of the two."""
    if text is None:
        return None
    years: list[int] = []
    for part in text.split(","):
        ends = [end.strip() for end in part.split("-")]
        valid = len(ends) <= 2 and all(end.isdecimal() and len(end) == 4 for end in ends)
        if not valid or ends[0] > ends[-1]:
            raise InputError(
                f"{option}: cannot read {part!r}. Write years as 2025,2030 or 2023-2050."
            )
        years.extend(range(int(ends[0]), int(ends[-1]) + 1))
    return years


def parse_list(text: str | None) -> list[str] | None:
    return None if text is None else [part.strip() for part in text.split(",")]


def save(table: "pd.DataFrame", out: Path) -> None:
    from municipop_tables.write import write_table

    write_table(table, out)
    journal.note(f"Wrote {len(table):,} row{'s' * (len(table) != 1)} to {out}.")


def protect_inputs(out: Path, *inputs: Path | None) -> None:
    if any(path is not None and path.resolve() == out.resolve() for path in inputs):
        raise InputError(
            f"--out {out} is also an input and would be overwritten. Use another name."
        )
