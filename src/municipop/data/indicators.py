"""Municipal figures other than censuses by age: vital events, households, estimates, the Atlas."""

import pandas as pd

from municipop.data import bundled
from municipop.data.cache import cached
from municipop.data.formats import read_r, seven_digits
from municipop.data.sources import locate

ATLAS = "atlas_1991_2010.rda"
ESTIMATES = "municipal_estimates_2001_2021.csv"
EVENTS = {"births": "births_2000_2022.csv", "deaths": "deaths_2000_2022.csv"}
HOUSEHOLDS = {
    2010: "census2010_households_legal_amazon.csv",
    2022: "census2022_municipal_summary.csv",
}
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


def household_counts(year: int) -> pd.DataFrame:
    """People and occupied private households.

    For 2010: permanent households, and their residents, in the Legal Amazon alone. For 2022: all
    of Brazil, improvised households included.
    """

    def parse() -> pd.DataFrame:
        path = locate(HOUSEHOLDS[year])
        if year == 2010:
            rows = pd.read_csv(path)
            area = seven_digits(rows["municipio_id"])
            people, households = rows["população"], rows["domicilios_particulares_permanentes"]
        else:
            rows = pd.read_csv(path, sep=";", encoding="latin-1", dtype={"CD_MUN": str})
            area, people, households = rows["CD_MUN"], rows["v0001"], rows["v0007"]
        table = pd.DataFrame({"area": area, "population": people, "households": households})
        return table.sort_values("area", ignore_index=True)

    return cached(f"households{year}", [HOUSEHOLDS[year]], parse)
