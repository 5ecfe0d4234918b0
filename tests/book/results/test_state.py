import json
import re
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import municipop
from municipop import backtest

pytestmark = pytest.mark.filterwarnings("error")


@pytest.mark.sources
def test_a_whole_page(show):
    page = show("state", state="RN")
    assert "counted 3,302,729 people in 167 municipalities" in page.text
    assert "Indicators used: births to 2025." in page.text
    assert list(page.figures) == ["fig-state-growth", "fig-state-methods", "fig-state-ages"]
    assert page.tables["list"].count("<tr>") == 1 + 167 and ">Caicó<" in page.tables["list"]
    totals = pd.read_csv("downloads/RN_2022_2050_totals.csv").query("year == 2050")
    asked = {"state": "RN", "years": [2050], "as_of": 2025, "interval": 80, "state_error": True}
    homes = municipop.project_households(**asked)
    for column in ("population", "low", "high", "households", "households_low", "dwellings"):
        assert list(totals[column]) == list(homes[column])
    bands = pd.read_parquet("downloads/RN_2022_2050_bands.parquet")
    assert list(bands["ages"].unique()) == ["0-3", "4-5", "6-14", "15-17", "18-59", "60+"]
    record = json.loads(Path("downloads/RN_2022_2050_totals.csv.json").read_bytes())
    assert "projection_rev2024.csv" in record["sources"] and record["parameters"]["as_of"] == 2025


@pytest.mark.sources
def test_births_alone_help_three_years_after_a_census():
    """Why the pages use them: births run to 2025."""
    without, with_births = (
        backtest.compare(backtest.RECENT, **options)
        for options in ({}, {"as_of": 2013, "series": ["births"]})
    )
    for summary in (np.median, np.mean, lambda x: np.average(x, weights=without["counted"])):
        assert summary(with_births["error"].abs()) < summary(without["error"].abs())


@pytest.mark.sources
@pytest.mark.parametrize(
    ("state", "said"),
    [
        ("AL", "The peak comes in 2026"),
        ("RO", r"the count of 2022 by \\?\+9\.\d%"),
        ("MS", "did not count Paraíso das Águas"),
        ("Mato Grosso", "Boa Esperança do Norte"),
    ],
)
def test_what_is_known_of_some_states_is_said(show, state, said):
    assert re.search(said, show("state", state=state, horizon=2030).text)


@pytest.mark.sources
def test_the_federal_district_on_older_censuses(show):
    page = show("state", state="DF", censuses=[2000, 2010], revision=2013)
    assert "The 2010 census counted 2,570,160 people in Brasília" in page.text
    assert (
        "municipalities" not in page.text.replace("Brazilian municipalities", "")
        and "side by side" not in page.text
    )
    assert page.names["as_of"] is None and page.names["horizon"] == 2030
    (row,) = page.names["areas"].itertuples()
    assert row.low < 0.95 * row.end and row.high > 1.05 * row.end


@pytest.mark.sources
def test_a_later_census_of_totals_with_a_new_municipality(show):
    counted = municipop.load_census(2022, "MT").astype({"area": str})
    people = (counted.groupby("area")["population"].sum() * 1.1).round()
    people["5101837"], people["5107925"] = 6_000, people["5107925"] - 6_000
    people.reset_index().assign(year=2030).to_csv("made_up.csv", index=False)
    page = show("state", state="MT", censuses=[2022, 2030], census=["made_up.csv"], horizon=2060)
    assert "in 142 municipalities" in page.text
    for said in ("There are no pyramids", "Households are left out", "Nothing observed since"):
        assert said in page.text
    assert "has no row here" not in page.text
    assert "lack 1 of the areas" in page.figures["fig-state-growth"]


@pytest.mark.sources
def test_a_reader_follows_another_town(run_chapter):
    edit = {'town = areas["later"].idxmax()': 'town = "uiramuta"'}
    assert run_chapter("state", edit, "print(code)", state="RR", as_of=None) == "1400704"


@pytest.mark.parametrize(("state", "municipal"), [("RN", True), ("AM", True), ("DF", False)])
def test_without_sources_a_page_holds_the_papers_tables(show, monkeypatch, state, municipal):
    monkeypatch.setenv("MUNICIPOP_SOURCES", "nowhere")
    monkeypatch.setenv("MUNICIPOP_CACHE", "empty")
    page = show("state_from_papers", state=state)
    assert "municipop fetch" in page.text
    assert "imulated" not in page.text
    assert ("tab-state-population" in page.tables) == municipal
    assert not Path("attachments").exists()
    if state == "DF":
        assert ">3,806,000<" in page.tables["tab-state-cedeplar"]  # Annex 2.3, for 2040
