"""Municipal figures other than censuses by age: vital events, voters, households, rivals."""

import zipfile

import pandas as pd

from municipop.data import bundled
from municipop.data.cache import cached
from municipop.data.formats import read_cells, read_r, read_sheet, seven_digits
from municipop.data.sources import locate
from municipop.errors import InputError, some

ATLAS = "atlas_1991_2010.rda"
ESTIMATES = "municipal_estimates_2001_2021.csv"
EVENTS = {"births": "births_2000_2022.csv", "deaths": "deaths_2000_2022.csv"}
LATER_BIRTHS, TURNOUT = "births_1996_2025.xlsx", "turnout_2002_2022.csv"
HEADS_2010, SUMMARY_2022 = "census2010_heads_sidra1378.xlsx", "census2022_municipal_summary.csv"
SEADE = "seade_projection_2011_2050.zip"
HOUSEHOLD_YEARS = (2010, 2022)
SERIES = ("births", "deaths", "turnout")
_ATLAS_COLUMNS = {
    "ano": "year",
    "pesotot": "population",
    "pesourb": "urban",
    "pesorur": "rural",
    "t_luz": "electricity_percent",
    "fectot": "total_fertility",
    "t_env": "aged_65_percent",
    "razdep": "dependency_percent",
    "homemtot": "men",
    "mulhertot": "women",
    "homem0a4": "boys_0_4",
    "mulh0a4": "girls_0_4",
    "homem5a9": "boys_5_9",
    "mulh5a9": "girls_5_9",
}


def atlas() -> pd.DataFrame:
    """The Human Development Atlas for 1991, 2000 and 2010, all on the boundaries of 2010."""

    def parse() -> pd.DataFrame:
        rows = read_r(ATLAS)
        table = rows[list(_ATLAS_COLUMNS)].rename(columns=_ATLAS_COLUMNS).astype(float)
        table.insert(0, "area", rows["codmun7"].astype(int).astype(str))
        return table.astype({"year": int}).sort_values(["area", "year"], ignore_index=True)

    return cached("atlas", [ATLAS], parse)


def vital_events(until: int) -> pd.DataFrame:
    """Registered births and deaths by municipality of residence, from 2000 to the year ``until``.

    They are not corrected for under-registration. Events of unknown residence are left out.
    """

    def parse() -> pd.DataFrame:
        events = {
            event: pd.read_csv(
                locate(name), header=0, names=["year", "area", event], dtype={"area": str}
            ).set_index(["area", "year"])[event]
            for event, name in EVENTS.items()
        }
        table = pd.DataFrame(events).fillna(0).astype(int).sort_index().reset_index()
        return table[table["area"].isin(bundled.register().index)]

    table = cached("vital-events", EVENTS.values(), parse)
    return table[table["year"] <= until].reset_index(drop=True)


def official_estimates() -> pd.DataFrame:
    """IBGE's yearly estimates for 2001 to 2021, which skip the years of a count."""

    def parse() -> pd.DataFrame:
        wide = pd.read_csv(locate(ESTIMATES), sep=";", dtype={"code_muni": str}, na_values="...")
        table = wide.rename(columns={"code_muni": "area"})
        table = table.melt("area", var_name="year", value_name="population").dropna()
        return table.astype({"year": int, "population": int}).reset_index(drop=True)

    return cached("estimates", [ESTIMATES], parse)


def indicator(name: str) -> pd.DataFrame:
    """A pinned series, with a row a municipality and a column a year.

    Parameters
    ----------
    name
        ``births`` (2000 to 2025, the last preliminary) or ``deaths`` (to 2022), as registered, by
        residence; or ``turnout``, in the first round of each presidential election to 2022.
    """

    def parse() -> pd.DataFrame:
        if name == "births":  # this file's first four years are incomplete
            rows = read_cells(LATER_BIRTHS, first_row=2)
            rows = rows[(rows[2] != "") & (rows[3] >= 2000)]
            columns = seven_digits(rows[2].astype(int)), rows[3], rows[4]
        else:
            rows = pd.read_csv(locate(file), dtype={"id_municipio": str})
            rows = rows[rows["turno"] == 1] if name == "turnout" else rows
            counts = rows["aptos"] - rows["abstencoes"] if name == "turnout" else rows["obitos"]
            columns = rows["id_municipio"], rows["ano"], counts
        table = columns[2].astype(float).groupby([columns[0], columns[1].astype(int)]).sum()
        return table.unstack().reindex(bundled.register().index).rename(columns=str)

    if name not in SERIES:
        raise InputError(f"No series called {name!r} is pinned, only {some(SERIES)}.")
    file = {"births": LATER_BIRTHS, "deaths": EVENTS["deaths"], "turnout": TURNOUT}[name]
    return cached(f"series-{name}", [file], parse).rename(columns=int).rename_axis(columns="year")


def electoral_codes() -> dict[str, str]:
    """From the electoral court's code of each municipality to IBGE's."""
    table = pd.read_csv(locate("tse_ibge_codes.csv")).astype(str)
    codes = zip(table["cod_municipio_tse"], table["cod_municipio_ibge"], strict=True)
    return {"73709": "5101837"} | dict(codes)  # Boa Esperança do Norte is newer than the file


def summary_2022() -> pd.DataFrame:
    """IBGE's summary of each municipality, under its own headers."""

    def parse() -> pd.DataFrame:
        codes = dict.fromkeys(["CD_MUN", "CD_RGI", "CD_RGINT"], str)
        path = locate(SUMMARY_2022)
        rows = pd.read_csv(path, sep=";", decimal=",", encoding="latin-1", dtype=codes)
        return rows.set_index("CD_MUN").rename_axis("area").filter(regex="MUN|RGI|^v").sort_index()

    return cached("summary2022", [SUMMARY_2022], parse)


def household_counts(year: int) -> pd.DataFrame:
    """Each municipality's occupied private households in 2010 or 2022, on that year's boundaries.

    Returns
    -------
    pandas.DataFrame
        By code: ``population``, ``households`` and their ``residents``, who are everyone but those
        in collective dwellings. For 2022 also private ``dwellings``, and of these the ``holiday``
        homes and the ``vacant``.
    """
    if year not in HOUSEHOLD_YEARS:
        raise InputError(f"Households are pinned for {some(HOUSEHOLD_YEARS)}, not for {year}.")
    if year == 2022:
        rows = summary_2022()
        names = {"v0001": "population", "v0007": "households", "v0003": "dwellings"}
        table = rows.rename(columns=names | {"v0008": "holiday", "v0009": "vacant"})
        # The mean size is printed to one decimal, so it is used only where it shows a difference.
        apart = table["population"] > table["households"] * (rows["v0005"] + 0.05)
        residents = table["population"].mask(apart, (table["households"] * rows["v0005"]).round())
        return table[[*names.values(), "holiday", "vacant"]].assign(residents=residents)

    def parse() -> pd.DataFrame:
        rows = read_sheet(HEADS_2010, first_row=2).set_index(0).rename_axis("area")
        people, heads, collective = (rows[x].replace("-", "0").astype(int) for x in (2, 3, 26))
        table = {"population": people, "households": heads, "residents": people - collective}
        return pd.DataFrame(table).sort_index()

    return cached("households2010", [HEADS_2010], parse)


def seade_projection() -> pd.DataFrame:
    """Seade's projection of São Paulo's municipalities, made in 2017: people and households.

    It is yearly to 2020, and then for every fifth year to 2050.
    """

    def parse() -> pd.DataFrame:
        with zipfile.ZipFile(locate(SEADE)) as archive, archive.open("tb_dados.txt") as file:
            rows = pd.read_csv(file, sep=";", encoding="latin-1", dtype={"mun_id": str})
        rows = rows[rows["mun_id"].isin(bundled.register().index) & rows["dist_id"].isna()]
        people = rows.filter(regex=r"^F[HM]\d").sum(axis=1)
        table = {"area": rows["mun_id"], "year": rows["ano"], "population": people}
        return pd.DataFrame(table | {"households": rows["DOM"]}).reset_index(drop=True)

    return cached("seade", [SEADE], parse)
