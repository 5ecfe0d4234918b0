"""Blend on made-up areas, where the answer can be worked out by hand."""

import math

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from municipop import project
from municipop.data import bundled
from municipop.methods import blend
from municipop.projection.constants import blend_constants, vintage_for
from municipop.simulate import simulate

CENSUS = pd.read_csv(bundled.EXAMPLE / "census.csv")
CONTROL = pd.read_csv(bundled.EXAMPLE / "control.csv")


def from_totals(earlier, later, regions=None, **options):
    areas = [f"area {number}" for number in range(len(later))]
    census = pd.concat(
        pd.DataFrame({"area": areas, "year": year, "population": people})
        for year, people in ((2000, earlier), (2010, later))
    )
    if regions:
        census["region"] = regions * 2
    control = pd.DataFrame({"year": [2010, 2020, 2100], "population": sum(later)})
    return project(census, control, **{"years": [2020], **options})["population"].tolist()


def test_two_censuses_of_totals_by_hand():
    constants = blend_constants(2010)
    weight = constants["own_alone"] + constants["region_alone"]
    grown = [n * math.exp(weight * 0.5 * math.tanh(2 * math.log(n / 5e5))) for n in (6e5, 4e5)]
    expected = [1e6 * n / sum(grown) for n in grown]
    assert from_totals([500_000] * 2, [600_000, 400_000]) == pytest.approx(expected, abs=1)


def test_of_two_like_areas_the_one_in_a_growing_region_grows_more():
    people = from_totals([1000] * 4, [1000, 1500, 1000, 500], regions=["up", "up", "down", "down"])
    assert people[0] > people[2]


def test_an_area_settled_from_nothing_does_not_explode_and_an_emptied_one_stays_empty():
    new, emptied, _ = from_totals([0, 500, 10**6], [1000, 0, 10**6], years=[2100])
    # Half a unit of signal, half of it kept, for at most five first decades.
    assert 1000 < new < 1000 * math.exp(0.5 * 0.5 * 5 + 0.2)
    assert emptied == 0


def test_young_women_signal_growth():
    census = np.full((2, 2, 17), 1000.0)
    census[0, 1, 4:7] = 1500
    # 4,500 of the 7,500 young women live in an area that has 35,500 of the 69,500 people.
    expected = math.log(4501 / (7500 * 35_500 / 69_500 + 1))
    assert blend.signals(census, census, 10)[0] == pytest.approx([0, 0, expected])


@given(st.integers(0, 999))
def test_raking_meets_both_margins_and_keeps_the_odds_ratios(seed):
    random = np.random.default_rng(seed)
    table, wanted = random.uniform(1, 3, (2, 6, 4))
    raked = blend.rake(table, wanted.sum(axis=1), wanted.sum(axis=0))
    for axis in (0, 1):
        np.testing.assert_allclose(raked.sum(axis=axis), wanted.sum(axis=axis))
    assert np.linalg.matrix_rank(raked / table, tol=1e-9) == 1


@pytest.mark.parametrize(
    ("keys", "oldest"), [(["sex"], 80), (["age"], 80), (["sex", "age"], 30)], ids=str
)
def test_a_census_with_less_detail_keeps_it(keys, oldest):
    census = CENSUS.assign(age=CENSUS["age"].clip(upper=oldest))
    census = census.groupby(["area", "year", *keys], as_index=False)["population"].sum()
    result = project(census, CONTROL, years=[2040])
    control = CONTROL.query("year == 2040").assign(age=lambda x: x["age"].clip(upper=oldest))
    ours, theirs = (x.groupby(keys)["population"].sum().to_dict() for x in (result, control))
    assert ours == theirs


def test_in_the_census_year_it_returns_the_census():
    state = simulate(noise=False)
    result = project(state.census(), state.control(), years=[2022])
    np.testing.assert_allclose(result["population"], state.counts[2022].ravel(), atol=1.5)


def test_no_projection_uses_constants_from_after_its_census_if_older_ones_exist():
    years = [2000, 2010, 2021, 2022, 2030]
    assert [vintage_for(year) for year in years] == [2010, 2010, 2010, 2022, 2022]
