"""AiBi and ProjPeq as a user runs them."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from municipop import InputError, load_revision, project
from municipop.data import bundled, indicators, load
from municipop.data.censuses import census_totals
from municipop.data.revisions import revision_totals
from municipop.projection.catalogue import run
from municipop.projection.totals import vital_rates
from municipop_tables import journal

TOWNS = {"A": (50_000, 65_000), "B": (30_000, 40_000), "C": (20_000, 15_000)}
FLAT = {"A": (50_000, 60_000), "B": (30_000, 30_010), "C": (20_000, 10_000)}
REGIONS = {"A": "Coast", "B": "Hills", "C": "Hills"}
METHODS = ["aibi", "projpeq"]


def wide(result):
    return result.pivot(index="year", columns="area", values="population")


def test_papers_aibi_interpolates_and_projects(tables):
    result = project(*tables(TOWNS, 150_000), method="aibi", form="paper", years=[2015, 2030])
    assert result["population"].tolist() == [57_500, 72_500, 35_000, 45_000, 17_500, 12_500]


def test_nesting_changes_nothing_in_the_papers_form(tables):
    given = tables(TOWNS, 150_000, REGIONS)
    one, two = (project(*given, method="aibi", form="paper", nested=x) for x in (None, True))
    pd.testing.assert_frame_equal(one, two)


def test_nested_stable_form_is_two_runs_one_inside_the_other(tables):
    nested = wide(project(*tables(TOWNS, 150_000, REGIONS), method="aibi", nested=True))
    regions = {"Coast": TOWNS["A"], "Hills": (50_000, 55_000)}
    upper = wide(project(*tables(regions, 150_000), method="aibi", years=range(2010, 2051)))
    hills = tables({area: TOWNS[area] for area in "BC"}, 1)[0]
    lower = wide(project(hills, upper["Hills"].rename("population").reset_index(), method="aibi"))
    assert_allclose(nested[["B", "C"]], lower, atol=2)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("regions", [None, REGIONS])
@pytest.mark.parametrize("in_2050", [70_000, 100_010, 130_000])
def test_stable_forms_keep_winners_winning_in_a_flat_state(tables, method, regions, in_2050):
    census, control = tables(FLAT, in_2050, regions)
    result = wide(project(census, control, method=method))
    assert_allclose(result.sum(axis=1), control["population"].iloc[11:], atol=0.5)
    shares = result.div(result.sum(axis=1), axis=0)
    assert shares["A"].is_monotonic_increasing
    assert shares["C"].is_monotonic_decreasing
    assert result["C"].min() > 500


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("form", ["stable", "paper"])
def test_one_area_is_the_control(tables, method, form):
    given = tables({"A": (1000, 1000)}, 700)
    result = project(*given, method=method, form=form, years=[2020, 2030, 2050])
    assert result["population"].tolist() == [1000, 900, 700]


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("regions", [None, REGIONS])
def test_the_census_year_gives_back_the_census(tables, method, regions):
    result = project(*tables(TOWNS, 150_000, regions), method=method, years=[2020])
    assert result["population"].tolist() == [65_000, 40_000, 15_000]


@pytest.mark.parametrize("method", METHODS)
def test_areas_founded_or_abandoned_between_the_censuses(tables, method):
    counts = {"Founded": (0, 500), "Left": (400, 0), "Never": (0, 0), "Town": (9600, 10_500)}
    last = wide(project(*tables(counts, 12_000), method=method)).loc[2050]
    assert last[["Left", "Never"]].tolist() == [0, 0]
    assert 500 < last["Founded"] < 3000


@pytest.mark.parametrize(
    ("counts", "in_2050", "options", "message"),
    [
        (FLAT, 110_000, {"method": "aibi", "form": "paper"}, "blows up in 2021.*stable form"),
        ({"A": (5, 6), "B": (6, 5)}, 20, {"method": "aibi", "form": "paper"}, "blows up"),
        (TOWNS, 200_000, {"method": "aibi", "form": "paper"}, "negative population.* 2043, for C"),
        (TOWNS, 150_000, {"method": "aibi", "nested": True}, "Add a region column"),
        (TOWNS, 150_000, {"method": "projpeq", "form": "plain"}, "stable, paper"),
        (TOWNS, 150_000, {"method": "aibi", "scenario": "any.csv"}, "`method` to projpeq"),
    ],
)
def test_refusals(tables, counts, in_2050, options, message):
    with pytest.raises(InputError, match=message):
        project(*tables(counts, in_2050), **options)


def test_papers_aibi_warns_when_growth_turns_into_decline(tables, caplog):
    result = project(*tables(TOWNS, 105_000), method="aibi", form="paper", years=[2030])
    assert result["population"].tolist() == [61_250, 37_500, 16_250]
    assert "turns past growth into decline" in caplog.text


def test_projpeq_states_its_default_natural_increase(tables):
    with journal.keep(quiet=True) as said:
        project(*tables(TOWNS, 150_000), method="projpeq")
    assert "all regions get the same natural increase" in " ".join(said.notes)


@pytest.mark.sources
def test_registered_rates_are_events_over_person_years(monkeypatch):
    years = np.arange(2000, 2023)
    # Years outside the gap, and the pandemic's, are made absurd: they must not be counted.
    scale = np.where((years > 2010) & (years < 2020), 1, 100)
    events = pd.DataFrame(
        {"area": "5300108", "year": years, "births": 42_000 * scale, "deaths": 14_000 * scale}
    )
    monkeypatch.setattr(indicators, "vital_events", lambda until: events[years <= until])
    inputs = load(state="DF", method="projpeq")
    regional, _ = vital_rates.registered_rates(inputs, np.array([0]))
    assert_allclose(regional[:, 0], np.array([42_000, 14_000]) / 2.78e6, rtol=0.02)


@pytest.mark.sources
def test_regional_rates_follow_the_revisions_path():
    inputs = load(state="RS", method="projpeq")
    births, deaths = vital_rates.vital_rates(
        inputs, inputs.groups("microregion"), np.array([2023.5, 2050.5]), np.zeros(2)
    )
    assert np.ptp(births[1] / births[0]) < 1e-12 < np.ptp(births[0])
    assert (births[1] < births[0]).all()
    assert (deaths[1] > births[1]).all()


@pytest.mark.sources
@pytest.mark.parametrize("method", METHODS)
def test_paths_have_no_kink_where_a_state_peaks(method):
    for inputs in (load(state=x, method=method) for x in ("AL", "RJ", "RS")):
        path = run(inputs, method, range(2023, 2071))[:, :, 0, 0]
        assert np.abs(np.diff(np.log(path), 2, axis=0)).max() < 0.005


@pytest.mark.sources
@pytest.mark.parametrize("method", METHODS)
def test_all_of_brazil_closes_and_stays_plausible(method):
    result = wide(project(state="all", method=method, years=[2025, 2050])).T
    result.index = result.index.astype(str)
    states = result.groupby(bundled.register()["state"]).sum()
    assert (states == revision_totals(2024).loc[[2025, 2050], states.index].T).all(axis=None)
    change = result.div(census_totals(2022), axis=0)
    assert len(change) == 5570
    assert change[2025].between(0.75, 1.6).all()
    assert change[2050].between(0.05, 20).all()


@pytest.mark.sources
def test_country_to_state_to_municipality():
    counts = {year: census_totals(year, 2010).rename_axis("area") for year in (2000, 2010)}
    census = pd.concat(counts, names=["year"]).rename("population").reset_index()
    census["region"] = census["area"].str[:2]
    states = census.groupby(["region", "year"], as_index=False)["population"].sum()
    given = {"control": load_revision(2013, "BR"), "method": "aibi", "years": [2020]}
    given["census_dates"] = ["2000-08-01", "2010-08-01"]
    nested = project(census, nested=True, **given)
    upper = project(states.assign(area="UF " + states.pop("region")), **given)
    sums = nested.groupby(nested["area"].str[:2])["population"].sum()
    assert_allclose(sums, upper["population"], atol=50)
