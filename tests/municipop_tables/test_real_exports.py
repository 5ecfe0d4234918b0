"""Real files, against the totals that IBGE publishes."""

import os
from pathlib import Path

import pandas as pd
import pytest

from municipop import InputError, read_table
from municipop.data.sources import locate
from municipop_tables import journal
from municipop_tables.read import read_indicator, read_single_ages

USER_FILES = Path(os.environ.get("MUNICIPOP_SOURCES", "absent")).parent / "user-files"
exports = pytest.mark.skipif(
    not USER_FILES.is_dir(), reason="needs a folder user-files beside MUNICIPOP_SOURCES"
)


def read(path, **options):
    with journal.keep(quiet=True) as said:
        return read_table(path, **options), "\n".join(said.notes + said.warnings)


def people(table, by="year"):
    return table.groupby(by, observed=True)["population"].sum().to_dict()


@exports
def test_sidra_with_names_and_no_codes():
    table, said = read(USER_FILES / "sidra200_2010_wide_no_codes.csv")
    assert table["area"].cat.categories.str.fullmatch(r"\d{7}").sum() == 5565
    assert people(table) == {2010: 190_755_831}
    assert all(x in said for x in ("Cococi", "sample", "190,755,799", "Grão-Pará"))


@exports
def test_sidra_with_merged_cells_and_months():
    table, said = read(USER_FILES / "sidra1378_paraiba_2010.xlsx")
    assert table["area"].nunique() == 223
    assert people(table, "sex") == {"male": 1_821_925, "female": 1_939_723}
    assert "4,880 short" in said


@exports
def test_tabnet_with_years_across():
    table, said = read(USER_FILES / "tabnet_municipal_totals_1980_2012.csv")
    assert (people(table)[1991], people(table)[2010]) == (146_825_475, 190_755_799)
    assert table["year"].value_counts()[[1991, 2010]].tolist() == [4491, 5565]
    assert "differs" not in said


@exports
def test_estimates_with_a_split_code():
    table, _ = read(USER_FILES / "ibge_estimates_2025.csv", year=2025)
    assert (len(table), people(table)) == (5571, {2025: 213_421_037})


@exports
@pytest.mark.parametrize(
    ("name", "complaint"),
    [
        ("sidra9514_acre_children_only.csv", "268,726 of 830,018"),
        ("sidra9606_header_removed.csv", "no header"),
        ("tabnet_brazil_1980_age_sex.csv", "ten-year groups 20-29"),
        ("ibge_estimates_2025.csv", "gives no year"),
    ],
)
def test_exports_that_cannot_serve(name, complaint):
    with pytest.raises(InputError, match=complaint):
        read(USER_FILES / name)


@pytest.mark.sources
def test_the_pinned_sidra_exports():
    table, _ = read(locate("census2022_sex_age_sidra9514.xlsx"))
    assert (table["area"].nunique(), people(table)) == (5570, {2022: 203_080_756})
    table, _ = read(locate("census_totals_1991_2010_sidra202.xlsx"))
    assert people(table) == {1991: 146_825_475, 2000: 169_799_170, 2010: 190_755_799}


@pytest.mark.sources
@pytest.mark.parametrize(
    ("name", "state", "year", "published"),
    [
        ("projection_rev2013.xls", "RN", 2030, 1_885_912 + 1_961_668),
        ("projection_rev2018.xls", "BR", 2030, 224_868_462),
        ("projection_rev2024.csv", "BR", 2024, 212_583_750),
    ],
)
def test_ibges_projections_as_controls(name, state, year, published):
    table, _ = read(locate(name), role="control", state=state)
    assert list(table) == ["year", "sex", "age", "population"]
    assert people(table)[year] == published


@pytest.mark.sources
def test_urban_people_and_single_ages():
    table, said = read(locate("census2022_urban_rural.xlsx"), year=2022)
    assert table[["population", "urban"]].sum().tolist() == [203_080_756, 177_508_417]
    assert "counts only" not in said
    files = [locate(f"census2010_age_{sex}.csv") for sex in ("men", "women")]
    table = read_single_ages(files, role="census", year=2010)
    assert people(table, "sex") == {"male": 93_406_990, "female": 97_348_809}
    assert table["age"].nunique() == 101


@exports
@pytest.mark.sources
def test_the_electoral_courts_file():
    pairs = pd.read_csv(locate("tse_ibge_codes.csv"))[["cod_municipio_tse", "cod_municipio_ibge"]]
    codes = dict(pairs.astype(str).to_numpy().tolist()) | {"73709": "5101837"}
    path = USER_FILES / "tse_detalhe_votacao_munzona_2024.csv"
    with journal.keep(quiet=True):
        voters = read_indicator(path, "turnout", electoral_codes=lambda: codes)
    assert (len(voters), voters["value"].sum()) == (5569, 122_115_611)
