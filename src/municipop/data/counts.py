"""The censuses as they were counted, each on its own boundaries."""

from collections.abc import Callable

import numpy as np
import pandas as pd

from municipop.data.cache import cached
from municipop.data.formats import read_cells, read_r, read_sheet, seven_digits
from municipop.data.sources import locate
from municipop.projection.cube import SEXES, Cube, to_cube

TOTALS = "census_totals_1991_2010_sidra202.xlsx"
AGES_2000 = ["census2000_age_men.csv", "census2000_age_women.csv"]
AGES_2010 = "census2010_sex_age_datasus.rda"
AGES_2022 = "census2022_sex_age_sidra9514.xlsx"
FILES = {1991: [TOTALS], 2000: [*AGES_2000, TOTALS], 2010: [AGES_2010], 2022: [AGES_2022]}


def counted(year: int) -> Cube:
    """A census by sex and age; totals alone for 1991.

    The ages for 2000 are scaled to the official totals. They lack Acre, whose rows hold the
    national structure here as a filler that :mod:`municipop.data.censuses` never lets out.
    """
    if year == 1991:
        totals = official_totals()["1991"].dropna()
        return Cube(totals.index, totals.to_numpy()[:, None, None])
    parse = {2000: _scaled_2000, 2010: _parse_2010, 2022: _parse_2022}[year]
    return cached_cube(f"census{year}", FILES[year], parse)


def cached_cube(name: str, files: list[str], build: Callable[[], Cube]) -> Cube:
    """Cache a census by sex and age, one row an area."""

    def flat() -> pd.DataFrame:
        areas, counts = build()
        return pd.DataFrame(counts.reshape(len(areas), -1), index=areas).rename(columns=str)

    table = cached(name, files, flat)
    return Cube(table.index, np.ascontiguousarray(table).reshape(len(table), len(SEXES), -1))


def official_totals() -> pd.DataFrame:
    """Totals by area for 1991, 2000 and 2010; blank where a municipality did not exist."""

    def parse() -> pd.DataFrame:
        sheet = read_sheet(TOTALS, first_row=6)
        sheet = sheet[sheet[0].str.fullmatch(r"\d{7}")].set_index(0).rename_axis("area")
        totals = sheet[[3, 4, 5]].apply(pd.to_numeric, errors="coerce").dropna(how="all")
        return totals.set_axis(["1991", "2000", "2010"], axis=1).sort_index()

    return cached("totals", [TOTALS], parse)


def ages_2000() -> Cube:
    """The file of ages for 2000 as it stands: without Acre, and slightly short elsewhere."""

    def parse() -> Cube:
        by_sex = [
            pd.read_csv(locate(name), sep=";", dtype={"cod_mun": str})
            .melt("cod_mun", var_name="age", value_name="population")
            .assign(sex=sex)
            for sex, name in zip(SEXES, AGES_2000, strict=True)
        ]
        return to_cube(pd.concat(by_sex), key="cod_mun")

    return cached_cube("ages2000", AGES_2000, parse)


def _scaled_2000() -> Cube:
    totals, ages = official_totals()["2000"].dropna(), ages_2000()
    structure = np.repeat(ages.counts.sum(axis=0)[None], len(totals), axis=0)
    structure[totals.index.get_indexer(ages.areas)] = ages.counts
    scale = totals.to_numpy() / structure.sum(axis=(1, 2))
    return Cube(totals.index, structure * scale[:, None, None])


def _parse_2010() -> Cube:
    rows = read_r(AGES_2010)
    table = {
        "area": seven_digits(rows["MUNIC_RES"]),
        "sex": rows["SEXO"].map({"1": "male", "2": "female"}),
        "age": rows["FXETARIA"].map(lambda x: int(x[:2])),  # "2024" is 20 to 24
        "population": rows["POPULACAO"],
    }
    return to_cube(pd.DataFrame(table))


def _parse_2022() -> Cube:
    sheet = read_cells(AGES_2022, first_row=6).replace({0: {"": None}})
    sheet = sheet[sheet[3] != ""]
    table = pd.DataFrame(
        {
            "area": sheet[0].ffill(),
            "age": sheet[3].map({label: int(label.split()[0]) for label in sheet[3].unique()}),
            "male": sheet[4].replace("-", "0").astype(float),
            "female": sheet[5].replace("-", "0").astype(float),
        }
    )
    return to_cube(table.melt(["area", "age"], var_name="sex", value_name="population"))
