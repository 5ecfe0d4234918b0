import json
import re
from pathlib import Path

import pandas as pd
import pytest

import municipop
from municipop.outlook import words
from municipop.outlook.cautions import cautions
from municipop.outlook.results import outlooks

pytestmark = pytest.mark.filterwarnings("error")


@pytest.mark.sources
def test_a_whole_page(show):
    page = show("state", state="RN")
    assert "counted 3,302,729 people in the 167 municipalities" in page.text
    assert list(page.figures) == ["fig-state-growth", "fig-state-ages", "fig-state-methods"]
    assert page.downloads == ["RN_2022_2050_totals.csv", "RN_2022_2050_by_sex_age.parquet"]
    totals = pd.read_csv("downloads/RN_2022_2050_totals.csv").query("year == 2050")
    homes = municipop.project_households(state="RN", years=[2050], interval=80)
    for column in ("population", "low", "high", "households"):
        assert list(totals[column]) == list(homes[column])
    assert len(json.loads(Path("attachments/lookup/RN.json").read_bytes())["areas"]) == 167
    record = json.loads(Path("downloads/RN_2022_2050_totals.csv.json").read_bytes())
    assert "projection_rev2024.csv" in record["sources"]


@pytest.mark.sources
def test_what_is_known_of_some_states_is_said():
    states = {x.inputs.state: x for x in outlooks("RO,AL,RJ,MS,MT")}
    assert "in 2026 and then falls" in words.whole(states["AL"])
    assert "in 2027 and then falls" in words.whole(states["RJ"])
    assert re.search(r"9\.\d% above the count of 2022", cautions(states["RO"])[0])
    assert "did not count Paraíso das Águas" in " ".join(cautions(states["MS"]))
    assert "Boa Esperança do Norte" in " ".join(cautions(states["MT"]))


@pytest.mark.sources
def test_the_federal_district_on_older_censuses(show):
    page = show("state", state="DF", censuses=[2000, 2010], revision=2013, horizon=2030)
    assert "The 2010 census counted 2,570,160 people in the Federal District" in page.text
    assert "municipalities" not in page.text
    assert "Households are left out" in page.text


@pytest.mark.sources
def test_a_later_census_of_totals_with_a_new_municipality(show):
    counted = municipop.load_census(2022, "MT").astype({"area": str})
    people = (counted.groupby("area")["population"].sum() * 1.1).round()
    people["5101837"], people["5107925"] = 6_000, people["5107925"] - 6_000
    people.reset_index().assign(year=2030).to_csv("made_up.csv", index=False)
    page = show("state", state="MT", censuses=[2022, 2030], census=["made_up.csv"], horizon=2060)
    assert "in the 142 municipalities of Mato Grosso" in page.text
    assert "There are no pyramids" in page.text
    assert "has no row here" not in page.text
    assert "lack 1 of the municipalities" in page.figures["fig-state-growth"]


@pytest.mark.parametrize(("state", "municipal"), [("RN", True), ("AM", True), ("DF", False)])
def test_without_sources_a_page_holds_the_papers_tables(show, monkeypatch, state, municipal):
    monkeypatch.setenv("MUNICIPOP_SOURCES", "nowhere")
    monkeypatch.setenv("MUNICIPOP_CACHE", "empty")
    page = show("state", state=state)
    assert "municipop fetch" in page.text
    assert "imulated" not in page.text
    assert ("tab-state-population" in page.tables) == municipal
    assert not Path("attachments").exists()
    if state == "DF":
        assert ">3,806,000<" in page.tables["tab-state-cedeplar"]  # Annex 2.3, for 2040
