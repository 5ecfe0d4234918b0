"""The guide to the next census, followed with a made-up census of 2030."""

import pandas as pd
import pytest
from bs4 import BeautifulSoup

from municipop import load_census, load_revision, project
from municipop.data import bundled
from municipop_press import book, contents

pytestmark = pytest.mark.sources

SANTANA, OIAPOQUE, NEW = "1600600", "1600501", "1600998"


def only_the_state_page(edition):
    return contents.excerpt(edition, [bundled.ROOT / "notebooks" / "state.py"])


def test_build_takes_a_later_census_with_a_new_municipality(cli, tmp_path, monkeypatch):
    census = load_census(2022, "AP").astype({"area": str, "name": str}).assign(year=2030)
    census.loc[census["area"] == OIAPOQUE, "population"] *= 2
    census.loc[census["area"] == SANTANA, "population"] //= 2
    half = census[census["area"] == SANTANA].assign(area=NEW, name="Made-up Town")
    census = pd.concat([census, half])
    census.to_csv(tmp_path / "2030.csv", index=False)
    (tmp_path / "changes.csv").write_text(f"from,to\n{SANTANA},{SANTANA}\n{SANTANA},{NEW}\n")
    monkeypatch.setattr(book, "contents_of", only_the_state_page)

    status, _, said = cli(
        *("build", "--states", "AP", "--censuses", "2022,2030", "--horizon", 2060),
        *("--census", tmp_path / "2030.csv", "--crosswalk", tmp_path / "changes.csv"),
        *("--out", tmp_path / "book"),
    )

    assert status == 0, said
    html = tmp_path / "book" / "html"
    page = BeautifulSoup((html / "states/AP.html").read_bytes(), "html.parser").text
    page = " ".join(page.split())
    assert "censuses of 2022 and 2030" in page
    assert f"counted {census['population'].sum():,.0f} people in 17 municipalities" in page
    result = pd.read_csv(next(html.rglob("*_totals.csv")), dtype={"area": str})
    people = result.pivot(index="area", columns="year", values="population")
    control = load_revision(2024, "AP").groupby("year")["population"].sum()
    assert people.sum().to_dict() == control.loc[2030:2060].to_dict()
    assert (people[2060] / people[2030]).idxmax() == OIAPOQUE
    assert people.at[NEW, 2060] == pytest.approx(people.at[SANTANA, 2060], rel=0.001)


def test_a_copy_of_a_pinned_census_gives_the_pinned_result():
    own = project(load_census(2022, "SE"), state="SE", years=[2040])
    assert own["population"].equals(project(state="SE", years=[2040])["population"])


def test_own_counts_of_2010_are_suspected_of_old_borders(caplog):
    censuses = [load_census(year, "SE") for year in (2010, 2022)]
    project(censuses, load_revision(2024, "SE"), years=[2030])
    assert "borders have moved since 2010" in caplog.text
