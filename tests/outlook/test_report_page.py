import pandas as pd
import pytest
from markdown_it import MarkdownIt

import municipop
from municipop.data.bundled import EXAMPLE

pytestmark = pytest.mark.filterwarnings("error")
CONTROL = {2010: 20_000, 2020: 21_000, 2030: 21_500}


def example(*kept):
    keys = ["area", "name", "year", *kept]
    census = pd.read_csv(EXAMPLE / "census.csv").groupby(keys, as_index=False)["population"].sum()
    return {"census": [census], "control": EXAMPLE / "control.csv"}


def test_the_downloads_are_what_project_gives(show):
    page = show("report")
    assert "simulated" in page.text
    files = {"census": EXAMPLE / "census.csv", "control": EXAMPLE / "control.csv"}
    years = range(2022, 2051)
    totals = pd.read_csv("downloads/projection_2022_2050_totals.csv")
    expected = municipop.project(**files, years=years, by="total", interval=80)
    for column in ("population", "low", "high"):
        assert list(totals[column]) == list(expected[column])
    cells = pd.read_parquet("downloads/projection_2022_2050_by_sex_age.parquet")
    control = pd.read_csv(files["control"]).query("year >= 2022")
    keys = ["year", "sex", "age"]
    assert cells.groupby(keys)["population"].sum().equals(control.groupby(keys)["population"].sum())
    last = control.query("year == 2050").groupby("age")["population"].sum()
    assert f">{last.loc[5:15].sum():,}<" in page.tables["tab-report-glance"]
    assert f">{last.loc[65:].sum():,}<" in page.tables["tab-report-glance"]


@pytest.mark.parametrize("kept", [(), ("sex",), ("age",)])
def test_a_census_with_less_detail_gets_what_it_allows(show, kept):
    page = show("report", **example(*kept))
    assert ("fig-report-ages" in page.figures) == ("age" in kept)
    assert ("There are no pyramids" in page.text) == ("age" not in kept)
    assert len(page.downloads) == 1 + len(kept)
    assert "Households are left out" in page.text


def test_households_come_from_the_census_file(show):
    page = show("report", census=[EXAMPLE / "households.csv"], control=EXAMPLE / "control.csv")
    assert "households in 2050" in page.text
    assert "households" in pd.read_csv(f"downloads/{page.downloads[0]}")


def test_one_area_has_no_ranking_and_no_interval(show, totals):
    page = show("report", **totals({"Island": (20_000, 21_000)}, CONTROL))
    assert "21,000 people in Island, the only area" in page.text
    assert list(page.tables) == ["tab-report-glance"]
    assert list(pd.read_csv(f"downloads/{page.downloads[0]}"))[-1] == "population"


def test_areas_with_nobody_and_areas_of_one_name(show, totals):
    files = totals({"New": (0, 1_000), "Gone": (1_000, 0), "Town": (19_000, 20_000)}, CONTROL)
    files["census"][0]["name"] = files["census"][0]["name"].replace("New", "Town")
    page = show("report", **files)
    assert "Town (A00000)" in page.tables["tab-report-ranking"]
    assert not {"nan", "inf"} & set(page.text.replace("%", " ").split())


def test_names_stay_text(show, totals):
    hostile = "<b>=1+1</b> $x$ #x *y* [z](u) {ref}`a`"
    areas = {hostile: (14_000, 14_000), "=1+1": (1_000, 3_000), "東京": (5_000, 4_000)}
    page = show("report", **totals(areas, CONTROL))
    tokens = MarkdownIt().parseInline(page.text)[0].children
    assert any(hostile in token.content for token in tokens if token.type == "text")
    assert not {"html_inline", "link_open"} & {token.type for token in tokens}
    assert "&lt;b&gt;=1+1" in page.tables["tab-report-ranking"]
    assert "'=1+1" in set(pd.read_csv(f"downloads/{page.downloads[0]}")["name"])
