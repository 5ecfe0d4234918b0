"""Each parser against totals that IBGE and the Ministry of Health publish."""

import numpy as np
import pytest

import municipop
from municipop.data import boundaries, bundled, counts, geometry, indicators, regions, revisions
from municipop.data.censuses import census_totals, national
from municipop.data.single_ages import single_age_counts

pytestmark = pytest.mark.sources


@pytest.mark.parametrize(
    ("year", "areas", "people"),
    [
        (1991, 4491, 146_825_475),
        (2000, 5507, 169_799_170),
        (2010, 5565, 190_755_799),
        (2022, 5570, 203_080_756),
    ],
)
def test_national_counts(year, areas, people):
    totals = census_totals(year)
    assert len(totals) == areas
    assert totals.sum() == pytest.approx(people, abs=0.01)
    assert totals.index.isin(bundled.register().index).all()


@pytest.mark.parametrize(
    ("year", "people", "oldest"), [(2010, 3_168_027, 80), (2022, 3_302_729, 100)]
)
def test_rio_grande_do_norte(year, people, oldest):
    census = municipop.load_census(year, "RN")
    assert census["population"].sum() == people
    assert sorted(set(census["age"])) == list(range(0, oldest + 1, 5))
    by_sex = census.groupby("sex")["population"].sum()
    assert by_sex["female"] > by_sex["male"]


def test_ages_of_2000_are_short_until_scaled():
    raw = counts.ages_2000()
    assert (len(raw.areas), raw.counts.sum()) == (5485, 169_083_619)
    np.testing.assert_allclose(census_totals(2000), counts.official_totals()["2000"].dropna())


def test_acre_gets_no_invented_ages(caplog):
    assert "age" not in municipop.load_census(2000, "AC")
    assert not municipop.load_census(2000, "AC,RO")["area"].str.startswith("12").any()
    assert "Acre" in caplog.text


def test_atlas():
    totals = indicators.atlas().groupby("year")["population"].agg(["sum", "size"])
    assert totals["sum"].tolist() == [146_825_963, 169_799_041, 190_755_799]
    assert set(totals["size"]) == {5565}


def test_households():
    earlier, brazil = indicators.household_counts(2010), indicators.household_counts(2022)
    assert (len(earlier), earlier["households"].sum()) == (5565, 57_449_271)
    assert brazil[["population", "households"]].sum().tolist() == [203_080_756, 72_522_372]


def test_single_ages_urban_people_and_constant_borders():
    assert single_age_counts(2010).sum().sum() == 93_406_990 + 97_348_809
    people = municipop.data.census_totals(2022)
    assert single_age_counts(2022).sum(axis=1).tolist() == people.tolist()
    assert regions.urban_shares(2022) @ people == pytest.approx(177_508_417)
    areas = regions.constant_borders()
    assert len(areas) == 3659
    assert areas[[1970, 1980, 2022]].sum().tolist() == [93_130_683, 119_011_052, 203_080_756]


def test_series():
    turnout = indicators.indicator("turnout")[[2002, 2022]].sum()
    assert turnout.tolist() == [94_766_238, 123_378_424]
    # The published totals include births and deaths of unknown residence.
    assert indicators.indicator("births")[2023].sum() == pytest.approx(2_537_576, rel=1e-4)
    assert indicators.indicator("deaths")[2010].sum() == pytest.approx(1_132_888, rel=5e-3)


def test_revisions():
    by_sex = municipop.load_revision(2013, "RN").query("year == 2030").groupby("sex").sum()
    assert by_sex["population"].to_dict() == {"male": 1_885_912, "female": 1_961_668}
    assert revisions.revision_totals(2018).at[2030, "BR"] == 224_868_462
    assert revisions.revision_totals(2024).at[2024, "BR"] == 212_583_750


@pytest.mark.parametrize("revision", [2018, 2024])
def test_indicators_describe_the_same_population(revision):
    path = revisions.vital_path(revision)
    totals = revisions.revision_totals(revision)
    assert path.set_index(["year", "state"])["population"].to_dict() == totals.stack().to_dict()
    assert (path["births"] / path["population"]).between(0.005, 0.04).all()
    assert (path["deaths"] / path["population"]).between(0.003, 0.02).all()


def test_estimates_and_vital_events():
    assert indicators.official_estimates().query("year == 2021")["population"].sum() == 213_317_639
    events = indicators.vital_events(until=2010)
    assert events["year"].max() == 2010
    assert events.query("year == 2010")[["births", "deaths"]].sum().tolist() == [
        2_861_785,
        1_132_888,
    ]


def test_every_municipality_has_an_outline():
    drawn = [area for state in bundled.STATES for area in geometry.outlines(state)]
    assert sorted(drawn) == sorted(bundled.register().index)


def test_neighbours_of_natal():
    names = bundled.register().query("state == 'RN'")["name"]
    pairs = geometry.neighbours("RN", names.index)
    touching = set(names.iloc[pairs[pairs[:, 0] == names.index.get_loc("2408102"), 1]])
    assert {"Parnamirim", "Extremoz", "São Gonçalo do Amarante"} <= touching
    assert "Mossoró" not in touching


def test_parents_are_found_by_whole_name():
    parents = boundaries.parents(2010)
    assert len(parents) == 58
    assert parents["2406155"] == ["2414704"]  # Jundiá, from Várzea
    assert parents["5103361"] == ["5106752"]  # from Pontes e Lacerda, which is one municipality


def test_2010_takes_ibges_adjusted_totals():
    adjusted = boundaries.adjusted_2010()
    assert adjusted["adjusted"].sum() == 190_755_799
    assert (adjusted["adjusted"] != adjusted["counted"]).sum() == 1623
    np.testing.assert_allclose(census_totals(2010, boundaries=2022), adjusted["adjusted"])


@pytest.mark.parametrize(("year", "onto"), [(2000, 2010), (2010, 2022), (2000, 2022)])
def test_moving_a_census_conserves_each_sex_and_age(year, onto):
    moved = national(year, onto)
    assert moved.areas.equals(national(onto).areas)
    assert moved.counts.min() >= 0
    np.testing.assert_allclose(moved.counts.sum(axis=0), national(year).counts.sum(axis=0))


def test_a_new_municipality_has_its_parents_structure():
    moved, counted = national(2010, 2022), national(2010)
    mojui = moved.counts[moved.areas.get_loc("1504752")]
    santarem = counted.counts[counted.areas.get_loc("1506807")]
    np.testing.assert_allclose(mojui / mojui.sum(), santarem / santarem.sum())
