"""Options that several commands take, declared once."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Option

from municipop.errors import InputError
from municipop_tables import journal

if TYPE_CHECKING:
    import pandas as pd

Out = Annotated[Path, Option(metavar="FILE", help="Where to write: .csv, .parquet or .xlsx.")]
State = Annotated[str | None, Option(metavar="UF", help="A state (RN), several (RN,PB) or all.")]
Census = Annotated[
    list[Path] | None, Option(metavar="FILE", help="Your own census file. Repeat for several.")
]
Control = Annotated[
    Path | None, Option(metavar="FILE", help="Your own projection of the larger area.")
]
Censuses = Annotated[
    str | None,
    Option(metavar="YEARS", help="The two census years. Default: 2010,2022, or your latest two."),
]
CensusDates = Annotated[
    str | None,
    Option(metavar="DATES", help="Reference dates of your censuses, as 2010-08-01,2022-08-01."),
]
Revision = Annotated[
    int, Option(metavar="YEAR", help="IBGE's projection to add up to: 2013, 2018 or 2024.")
]
Crosswalk = Annotated[
    Path | None, Option(metavar="FILE", help="Boundary changes, in columns from, to and share.")
]
Households = Annotated[
    list[Path] | None,
    Option(metavar="FILE", help="Your own counts of households, by area and year. May repeat."),
]
Method = Annotated[
    str, Option(metavar="NAME", help="blend, aibi, projpeq, duchesne, gonzaga2014 or cedeplar.")
]
Years = Annotated[
    str | None,
    Option(metavar="LIST", help="As 2025,2030 or 2023-2050. Default: every year to 2050."),
]
Interval = Annotated[
    int | None, Option(metavar="PERCENT", help="Add low and high, covering this much (80).")
]
Prior = Annotated[
    str | None,
    Option(metavar="POOL", help="Cohort methods: smooth over none, state, region or neighbours."),
]
FertilityIndex = Annotated[
    bool | None, Option(help="Cohort methods: let each area keep its own fertility.")
]
Births = Annotated[
    Path | None, Option(metavar="FILE", help="Cohort methods: births by area and year.")
]
Form = Annotated[
    str | None, Option(metavar="NAME", help="AiBi and ProjPeq: stable (the default) or paper.")
]
Nested = Annotated[
    bool, Option("--nested", help="AiBi: go through the regions, then to their areas.")
]
Scenario = Annotated[
    Path | None,
    Option(metavar="FILE", help="ProjPeq: rates and attractiveness by region and year."),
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
