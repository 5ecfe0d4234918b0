"""The censuses of 2010 and 2022 by single years of age."""

import pandas as pd

from municipop.data import bundled, indicators
from municipop.data.cache import cached
from municipop.data.formats import read_cells
from municipop.data.sources import locate
from municipop.errors import InputError, some

FILES = {
    2010: ["census2010_age_men.csv", "census2010_age_women.csv"],
    2022: ["census2022_single_age_sidra9514.xlsx", indicators.SUMMARY_2022],
}


def single_age_counts(year: int) -> pd.DataFrame:
    """A census with a row a municipality and a column an age, to 100 and over; sexes together."""
    if year not in FILES:
        raise InputError(f"Single ages are pinned for {some(FILES)}, not for {year}.")
    parse = _parse_2010 if year == 2010 else _parse_2022
    return cached(f"single-ages{year}", FILES[year], parse).rename(columns=int)


def _parse_2010() -> pd.DataFrame:
    men, women = (
        pd.read_csv(locate(name), sep=";", dtype={"cod_mun": str}).set_index("cod_mun")
        for name in FILES[2010]
    )
    return (men + women)[list(map(str, range(101)))].rename_axis("area").sort_index()


def _parse_2022() -> pd.DataFrame:
    """The file has names and no codes, with each state's row above its municipalities."""
    sheet = read_cells(FILES[2022][0], first_row=6)
    labels, rows = sheet.iloc[0], sheet.iloc[1:-1]
    single = labels.str.fullmatch(r"Menos de 1 ano|\d+ anos?( ou mais)?")
    cells = rows.loc[:, single].rename(columns=str)
    ages = cells.map(lambda cell: 0 if cell == "-" else int(cell))
    names = indicators.summary_2022()["NM_MUN"]
    # Each of the two lists spells a few names as this file does not.
    spellings = pd.concat([bundled.register()["name"], names])
    codes = {(area[:2], name): area for area, name in spellings.items()}
    areas: list[str | None] = []
    for state, _ in bundled.STATES.values():
        start, count = len(areas) + 1, (names.index.str[:2] == state).sum()
        areas += [
            None,
            *(codes[state, name.strip()] for name in rows[0].iloc[start : start + count]),
        ]
    table = ages.set_axis(pd.Index(areas, name="area")).set_axis(map(str, range(101)), axis=1)
    return table[table.index.notna()].sort_index()
