from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from municipop import backtest, load_revision, project
from municipop.data.revisions import all_states
from municipop.data.single_ages import single_age_counts
from municipop.methods import ages
from municipop.projection.cube import Cube
from municipop.projection.results.single_ages import in_bands


def summed(table, bounds):
    lower = np.array(bounds)[np.digitize(table["age"], bounds) - 1]
    return table.groupby(["area", "sex", lower], observed=True)["population"].sum().tolist()


@given(st.integers(0, 999), st.sampled_from([2, 30, 5000]))
def test_a_split_loses_nobody_and_is_never_negative(seed, most):
    random = np.random.default_rng(seed)
    group = random.integers(0, most, (2, 9))
    single = ages.split(group, random.uniform(0.01, 3, (5, 2, 9)), random.uniform(0.01, 3, (5, 2)))
    assert (single.sum(axis=0) == group).all() and single.min() >= 0


def test_graduation_recovers_a_straight_pyramid():
    years = np.linspace(1000, 210, 80)
    groups = np.append(years.reshape(-1, 5).sum(axis=1), 900)
    np.testing.assert_allclose(ages.graduate(groups)[:-1], years, rtol=0.01)


@pytest.mark.parametrize("method", ["blend", "gonzaga2014"])
def test_single_years_add_up_to_the_groups_and_to_any_bands(on_example, method):
    single = on_example(method=method, ages="single")
    assert single["age"].unique().tolist() == list(range(91))
    assert summed(single, range(0, 85, 5)) == on_example(method=method)["population"].tolist()
    bounds = [0, 1, 4, 6, 15, 18, 60]
    bands = on_example(method=method, ages=bounds)
    assert summed(single, bounds) == bands["population"].tolist()
    assert bands["ages"][:7].tolist() == ["0", "1-3", "4-5", "6-14", "15-17", "18-59", "60+"]


def test_bands_start_at_zero_and_may_join_the_sexes(on_example):
    table = on_example(ages="6,15", by="total", interval=80)
    assert list(table) == ["area", "name", "year", "age", "population", "low", "high", "ages"]
    assert table["ages"][:3].tolist() == ["0-5", "6-14", "15+"]
    totals = table.groupby("area", observed=True)["population"].sum()
    assert totals.tolist() == on_example(by="total")["population"].tolist()


def test_a_bands_interval_is_narrower_than_its_years_bounds_added(on_example):
    single, band = (on_example(ages=x, interval=80) for x in ("single", [0, 6, 15]))
    single, band = single[single["age"].between(6, 14)], band[band["age"] == 6]
    assert 0 < (band["high"] - band["low"]).sum() < 0.9 * (single["high"] - single["low"]).sum()


def test_a_users_control_in_single_years_is_followed(example):
    census, control = example
    spiked = [
        control.assign(age=control["age"] + k, population=control["population"] * part)
        for k, part in enumerate([0.1, 0.1, 0.6, 0.1, 0.1])
    ]
    table = project(census, pd.concat(spiked), years=[2030], ages="single")
    by_age = table.groupby("age")["population"].sum()
    assert by_age[7] / by_age[5:10].sum() == pytest.approx(0.6, abs=0.001)


@pytest.mark.sources
def test_a_state_follows_ibges_single_years():
    table = project(state="RN", years=[2030], ages="single")
    ours = table.groupby([table["sex"].astype(str), "age"])["population"].sum()
    theirs = all_states(2024, 1).query("state == 'RN' and year == 2030")
    assert ours.to_numpy() == pytest.approx(theirs["population"].to_numpy(), abs=3)
    old = project(state="RN", years=[2030], ages="single", revision=2018).query("age == 90")
    expected = load_revision(2018, "RN").query("year == 2030 and age == 90")["population"].sum()
    assert old["population"].sum() == pytest.approx(expected, abs=3)


@pytest.mark.sources
def test_the_true_groups_of_2022_are_split_within_the_target():
    misplaced = []
    for inputs in backtest.trials.states(backtest.RECENT):
        before, after = (
            single_age_counts(x).loc[inputs.areas.index].to_numpy(float) for x in (2010, 2022)
        )
        true = ages.extend(after)
        groups = np.add.reduceat(true, np.arange(0, 91, 5), axis=1).astype(int)
        shape = Cube(pd.Index([2022]), true.sum(axis=0)[None, None])
        known = replace(inputs.extras, single_control=shape, single_census=before.T)
        ours = in_bands(
            replace(inputs, extras=known), np.array([2022]), groups[None, :, None], range(91)
        )
        misplaced += list(np.abs(ours[0, :, 0] - true).sum(axis=1) / true.sum(axis=1))
    assert np.median(misplaced) < 0.062
