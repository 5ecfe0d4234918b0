"""The cohort methods on simulated states, where the truth is known."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from municipop import InputError, project
from municipop.data import load
from municipop.projection.catalogue import run
from municipop.projection.cohorts import cedeplar
from municipop.projection.cohorts.steps import Settings, growth_factors
from municipop.projection.inputs import Options
from municipop.simulate import simulate
from municipop_tables import journal

METHODS = ["duchesne", "gonzaga2014", "cedeplar"]
RAW = Settings(prior="none", hold_surplus=False)


def inputs_of(state):
    return load(state.census(), state.control())


@pytest.fixture(scope="module")
def state():
    return simulate(truth_years=[2042])


@pytest.fixture(scope="module")
def inputs(state):
    return inputs_of(state)


@pytest.mark.parametrize(("gap", "worst"), [(5, 1e-12), (9, 0.02), (10, 0.02), (12, 0.02)])
def test_any_gap_recovers_the_known_factors_and_the_future(gap, worst):
    exact = simulate(censuses=(2022 - gap, 2022), noise=False, truth_years=[2042])
    inputs = inputs_of(exact)
    missed = np.abs(growth_factors(inputs, RAW) - exact.factors)
    assert missed.max() < worst
    assert np.median(missed) < 0.1 * np.median(np.abs(exact.factors - 1))
    (future,) = run(inputs, "duchesne", [2042], Options(prior="none"))
    np.testing.assert_allclose(future.sum(axis=(1, 2)), exact.truth[2042].sum(axis=(1, 2)), 0.02)


@pytest.mark.parametrize("prior", ["state", "region"])
def test_smoothing_brings_noisy_factors_nearer_the_truth(state, inputs, prior):
    raw, smoothed = (growth_factors(inputs, replace(RAW, prior=x)) for x in ("none", prior))
    assert np.std(smoothed - state.factors) < 0.85 * np.std(raw - state.factors)


@pytest.mark.parametrize("method", METHODS)
def test_a_ragged_pyramid_does_not_sag_between_steps(inputs, method):
    # Two ragged areas mirror each other, and every cohort keeps its share, so the third is steady.
    later = np.full((3, 2, 17), 5000.0)
    later[:2, :, 10:14] = [[[9000, 1000] * 2], [[1000, 9000] * 2]]
    flat = replace(
        inputs,
        areas=inputs.areas[:3],
        census_years=(2012, 2022),
        dates=(2012.5, 2022.5),
        earlier=np.roll(later, -2, axis=-1),
        later=later,
        control=np.full_like(inputs.control, 15_000),
    )
    steady = run(flat, method, range(2022, 2028), Options(prior="none"))[:, 2]
    np.testing.assert_allclose(steady, 5000, rtol=1e-3)


def with_births(state, births):
    return load(state.census(), state.control(), method="duchesne", births=births)


def test_true_births_give_truer_children_than_one_ratio_for_all(state, inputs):
    def missed(inputs, **options):
        (people,) = run(inputs, "duchesne", [2042], Options(**options))
        return np.abs(people[..., 0].sum(axis=1) / state.truth[2042][..., 0].sum(axis=1) - 1).mean()

    assert missed(with_births(state, state.births())) < 0.5 * missed(inputs, fertility_index=False)


def test_children_follow_births_as_in_equation_1(state, inputs):
    births = state.births().query("2022 < year <= 2027")
    (people,) = run(with_births(state, births), "duchesne", [2027])
    born = births.groupby("area")["births"].sum().to_numpy()
    survival = inputs.control_at(np.array([2027.5]))[0, :, 0] / born.sum()
    np.testing.assert_allclose(people[..., 0], born[:, None] * survival)


@pytest.mark.parametrize(
    ("spoil", "complaint"),
    [
        (lambda x: x[x["area"] != "SIM07"], "missing for SIM07"),
        (lambda x: x[x["year"] < 2025], "at least 2023-2027"),
        (lambda x: pd.concat([x, x[:1].assign(births=1)], ignore_index=True), "row .*once"),
    ],
)
def test_faulty_births_are_refused(state, spoil, complaint):
    with pytest.raises(InputError, match=complaint):
        run(with_births(state, spoil(state.births())), "duchesne", [2030])


@pytest.mark.parametrize("method", METHODS)
def test_a_lone_area_is_its_control(state, method):
    census = state.census().groupby(["year", "sex", "age"], as_index=False)["population"].sum()
    result = project(census.assign(area="All"), state.control(), method=method, years=[2041])
    assert (
        result["population"].tolist()
        == state.control().query("year == 2041")["population"].tolist()
    )


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("prior", ["none", "state", "region"])
def test_empty_cells_and_empty_areas_give_finite_results(inputs, method, prior):
    earlier, later = inputs.earlier.copy(), inputs.later.copy()
    earlier[0], later[1], earlier[2, :, 3], later[3, 1], later[:, 0, -1] = 0, 0, 0, 0, 0
    holed = replace(inputs, earlier=earlier, later=later)
    people = run(holed, method, [2024, 2050], Options(prior=prior))
    assert people.min() >= 0
    np.testing.assert_allclose(people.sum(axis=1), inputs.control_at(np.array([2024.5, 2050.5])))


@pytest.mark.parametrize("method", ["duchesne", "cedeplar"])
def test_a_new_prison_neither_compounds_nor_grows_old(inputs, method):
    town = np.abs(inputs.later.sum(axis=(1, 2)) - 3000).argmin()
    later = inputs.later.copy()
    later[town, 0, 4:8] += 400
    with journal.keep(quiet=True) as said:
        (jailed,) = run(replace(inputs, later=later), method, [2050])
        (free,) = run(inputs, method, [2050])
    assert any(inputs.areas["name"].iloc[town] in note for note in said.notes)
    extra = (jailed - free)[town, 0]
    assert extra[4:8].sum() == pytest.approx(1600, rel=0.25)
    assert abs(extra[10:].sum()) < 160


def test_an_earlier_census_of_totals_continues_their_growth(inputs):
    totals = inputs.earlier.sum(axis=(1, 2), keepdims=True)
    with journal.keep(quiet=True) as said:
        path = run(replace(inputs, earlier=totals), "duchesne", [2022, 2027], Options(prior="none"))
    assert "no ages for 2010" in said.warnings[0]
    shares = [x.sum(axis=(1, 2)) / x.sum() for x in (totals, inputs.later, *path)]
    np.testing.assert_allclose(shares[3] / shares[2], (shares[1] / shares[0]) ** (5 / 12), 0.02)


def test_cedeplar_limits_a_boom_and_gives_it_one_factor(inputs):
    town = np.abs(inputs.later.sum(axis=(1, 2)) - 5000).argmin()
    later = inputs.later.copy()
    later[town] *= 3
    with journal.keep(quiet=True):
        factors = growth_factors(replace(inputs, later=later), cedeplar.SETTINGS)
    np.testing.assert_allclose(factors[town], 1.02**5)
    np.testing.assert_array_equal(factors[:, 0, 0], factors[:, 1, 0])


@pytest.mark.parametrize(
    ("change", "options", "complaint"),
    [
        (lambda x: x.drop(columns="region"), {"prior": "region"}, "`region` column"),
        (lambda x: x, {"prior": "neighbours"}, "needs a map"),
        (lambda x: x, {"prior": "nearby"}, "is unknown"),
        (
            lambda x: x.groupby(["area", "year"], as_index=False)["population"].sum(),
            {},
            "five-year groups",
        ),
    ],
)
def test_what_the_method_cannot_do_is_refused(state, change, options, complaint):
    with pytest.raises(InputError, match=complaint):
        project(change(state.census()), state.control(), method="duchesne", **options)
