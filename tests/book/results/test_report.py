"""The report on a user's areas. Its sentences must be true whichever way the figures run."""

import re

import pandas as pd
import pytest
from markdown_it import MarkdownIt

import municipop
from municipop.data import EXAMPLE

pytestmark = pytest.mark.filterwarnings("error")
CONTROL = {2010: 20_000, 2020: 21_000, 2030: 21_500}
FLAT = {2010: 20_000, 2020: 20_000, 2040: 20_000}
CALM = {"Hill": (8_000, 8_000), "Port": (12_000, 12_000)}


def example(*kept):
    keys = ["area", "name", "year", *kept]
    census = pd.read_csv(EXAMPLE / "census.csv").groupby(keys, as_index=False)["population"].sum()
    return {"census": [census], "control": EXAMPLE / "control.csv"}


def cautions(page):
    return re.findall(r"\*\*(.+?)\.\*\*", page.text.partition("Read with care")[2])


def test_the_downloads_are_what_project_gives(show):
    page = show("report")
    assert "These areas are simulated" in page.text
    files = {"census": EXAMPLE / "census.csv", "control": EXAMPLE / "control.csv"}
    totals = pd.read_csv("downloads/projection_2022_2050_totals.csv")
    expected = municipop.project(**files, years=range(2022, 2051), by="total", interval=80)
    for column in ("population", "low", "high"):
        assert list(totals[column]) == list(expected[column])
    cells = pd.read_parquet("downloads/projection_2022_2050_by_sex_age.parquet")
    control = pd.read_csv(files["control"]).query("year >= 2022")
    keys = ["year", "sex", "age"]
    assert cells.groupby(keys, observed=True)["population"].sum().tolist() == (
        control.groupby(keys)["population"].sum().tolist()
    )
    old = control.query("year == 2050 and age >= 60")["population"].sum()
    assert f">{old:,}<" in page.tables["tab-state-ages"]


@pytest.mark.parametrize("kept", [(), ("sex",), ("age",)])
def test_a_census_with_less_detail_gets_what_it_allows(show, kept):
    page = show("report", **example(*kept))
    assert ("fig-state-ages" in page.figures) == ("age" in kept)
    assert ("There are no pyramids" in page.text) == ("age" not in kept)
    assert ("These data do not allow Duchesne" in page.text) == ("age" not in kept)
    assert len(page.downloads) == 1 + len(kept) + ("age" in kept)
    assert "Households are left out" in page.text


def test_households_come_from_the_census_file(show):
    page = show("report", census=[EXAMPLE / "households.csv"], control=EXAMPLE / "control.csv")
    assert "households in 2050" in page.text
    assert "households_high" in pd.read_csv(f"downloads/{page.downloads[0]}")


def test_a_column_that_is_named_may_be_in_the_households_file_alone(show, totals):
    homes = pd.DataFrame({"area": ["A00000", "A00001"], "year": 2020, "v9": [3_000, 4_321]})
    reading = {"columns": {"households": "v9"}}
    page = show("report", **totals(CALM, FLAT), households=[homes], reading=reading)
    assert ">7,321<" in page.tables["tab-state-homes"]


def test_one_area_has_no_ranking_and_no_interval(show, totals):
    page = show("report", **totals({"Island": (20_000, 21_000)}, CONTROL))
    assert "21,000 people in Island" in page.text and "there is no interval" in page.text
    assert [name for name in page.tables if name.startswith("tab-")] == ["tab-state-counts"]
    assert list(pd.read_csv(f"downloads/{page.downloads[0]}"))[-1] == "population"


def test_areas_with_nobody_and_areas_of_one_name(show, totals):
    files = totals({"New": (0, 1_000), "Gone": (1_000, 0), "Town": (19_000, 20_000)}, CONTROL)
    files["census"][0]["name"] = files["census"][0]["name"].replace("New", "Town")
    page = show("report", **files)
    assert "Town (A00000)" in page.tables["tab-state-ranking"]
    assert not re.search(r"\b(nan|inf)\b|∞", page.text + "".join(page.tables.values()))


def test_names_stay_text(show, totals):
    marked = "<b>=1+1</b> $x$ #x *y* [z](u) {ref}`a`"
    areas = {marked: (14_000, 14_000), "=1+1": (1_000, 3_000), "東京": (5_000, 4_000)}
    page = show("report", **totals(areas, CONTROL))
    tokens = MarkdownIt().parseInline(page.text)[0].children
    assert any(marked in token.content for token in tokens if token.type == "text")
    assert not {"html_inline", "link_open"} & {token.type for token in tokens}
    assert "&lt;b&gt;=1+1" in page.tables["tab-state-ranking"]
    assert "'=1+1" in set(pd.read_csv(f"downloads/{page.downloads[0]}")["name"])


@pytest.mark.parametrize(
    ("path", "headline", "turn"),
    [
        ({2040: 60_000}, "growth in 2 and decline in none", ""),
        ({2040: 7_000}, "growth in none and decline in 2", ""),
        ({2030: 24_000, 2040: 20_100}, "does not settle", "The peak comes in 2030, at 24,000."),
        ({2030: 16_000, 2040: 19_900}, "does not settle", "The lowest point comes in 2030"),
    ],
)
def test_the_headline_is_what_the_intervals_bear(show, totals, path, headline, turn):
    page = show("report", **totals(CALM, dict(sorted((FLAT | path).items()))))
    assert headline in re.search(r"\*\*(.+?)\*\*", page.text)[1]
    assert turn in page.text and (" comes in " in page.text) == bool(turn)
    assert "goes from 60.0% to 60.0%" in page.text
    assert cautions(page) == ["Tested on Brazil", "What the run reported"]


def test_a_rival_that_overtakes_the_largest_is_named(show, totals):
    page = show("report", **totals({"Old": (12_000, 10_010), "New": (8_000, 9_990)}, FLAT))
    assert re.search("The largest, Old.*New overtakes it", page.text)


def test_undercount_is_not_called_growth(show, totals):
    page = show("report", **totals({"Hill": (8_000, 7_272), "Port": (12_000, 10_908)}, FLAT))
    assert "counted 18,180 people" in page.text and "a change of 0.0%" in page.text
    assert page.names["areas"][["growth", "past_growth"]].abs().max(axis=None) < 1e-8
    assert re.search(r"the count of 2020 by \\?\+10.0%", page.text)


def test_abrupt_change_and_small_places_are_pointed_out(show, totals):
    page = show("report", **totals({"Mine": (1_000, 4_000), "Port": (19_000, 16_000)}, FLAT))
    assert cautions(page)[:2] == ["Abrupt change", "Small places"]
    assert "of the total in Mine." in page.text and "in 1 of the 2 areas" in page.text


def test_the_ranking_holds_both_ends_in_order(show, totals):
    page = show("report", **totals({f"Town {n}": (1_000, 905 + 10 * n) for n in range(20)}, FLAT))
    ranked = re.findall(r">Town (\d+)<", page.tables["tab-state-ranking"])
    assert list(map(int, ranked)) == [19, 18, 17, 16, 15, 4, 3, 2, 1, 0]
    assert page.tables["list"].count(">Town ") == 20


def test_very_many_areas_are_kept_every_fifth_year_and_not_listed(show, totals):
    areas = {f"Block {n}": (100, 95 + n % 11) for n in range(33_000)}
    page = show("report", **totals(areas, dict.fromkeys((2010, 2020, 2050), 3_300_000)))
    assert page.names["years"] == list(range(2020, 2051, 5))
    assert "every fifth year" in page.text and "list" not in page.tables


@pytest.mark.parametrize("horizon", [2020, 2041])
def test_a_horizon_out_of_reach_is_refused(show, totals, horizon):
    with pytest.raises(municipop.InputError, match=str(horizon)):
        show("report", horizon=horizon, **totals(CALM, FLAT))
