"""The formulas, against hand calculations and the papers' equations written out in full."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

from municipop.methods import bayes, duchesne, extremes

COUNTS = st.integers(0, 500).map(float)
GAPS = st.sampled_from([3, 5, 9, 10, 11.5, 12, 15, 22])


def factors(earlier, later, gap):
    before, after = duchesne.cohorts(earlier, later, gap)
    ratios = after / duchesne.expected(before, after)
    return duchesne.five_year_factors(ratios, gap, earlier.shape[-1])


def test_a_five_year_gap_gives_equation_4():
    earlier, later = np.random.default_rng(1).uniform(50, 150, (2, 3, 1, 6))
    share_then, share_now = later / later.sum(axis=0), earlier / earlier.sum(axis=0)
    by_equation = share_then[..., 1:-1] / share_now[..., :-2]
    np.testing.assert_allclose(factors(earlier, later, 5)[..., :-1], by_equation)


def test_a_ten_year_gap_averages_the_roots_of_adjacent_cohorts():
    # Against a larger area that is flat, the first area's cohorts change by 1.44, 1 and 0.64.
    earlier = np.array([[100.0, 100, 50, 30, 20], [100, 100, 50, 30, 20]])
    later = np.array([[7.0, 7, 144, 100, 64], [7, 7, 56, 100, 136]])
    assert factors(earlier, later, 10)[0] == pytest.approx([1.2, 1.1, 0.9, 0.8])


def test_a_twelve_year_gap_weights_cohorts_by_their_years_in_the_step():
    ratios = np.array([1.1, 1.2, 1.3]) ** (12 / 5)
    result = duchesne.five_year_factors(ratios, 12, ages=6)
    assert result[2] == pytest.approx((2 * 1.1 + 5 * 1.2 + 5 * 1.3) / 12)


@given(arrays(float, (2, 2, 9), elements=COUNTS.filter(bool)), GAPS)
def test_areas_that_change_as_their_larger_area_does_have_factors_of_one(pyramids, gap):
    earlier, later = np.array([1.0, 7, 30])[:, None, None] * pyramids[:, None]
    np.testing.assert_allclose(factors(earlier, later, gap), 1)


@given(arrays(float, (2, 9), elements=COUNTS), GAPS)
def test_cohorts_hold_everyone_alive_at_the_earlier_census(censuses, gap):
    before, after = duchesne.cohorts(*censuses, gap)
    born_since = np.clip(gap / 5 - np.arange(9), 0, 1) @ censuses[1]
    assert before.sum() == pytest.approx(censuses[0].sum())
    assert after.sum() == pytest.approx(censuses[1].sum() - born_since)


def test_mothers_are_the_women_from_15_to_the_end_age():
    people = np.stack([np.zeros(17), np.arange(0, 85, 5.0)])
    assert duchesne.mothers(people, 45) == [15 + 20 + 25 + 30 + 35 + 40]
    assert duchesne.mothers(people) == [15 + 20 + 25 + 30 + 35 + 40 + 45]


def test_shrinking_follows_equations_6_to_10_as_printed():
    random = np.random.default_rng(2)
    start = random.uniform(20, 2000, 30)
    expected = 0.9 * start
    observed = random.poisson(expected * random.normal(1.05, 0.1, 30)).astype(float)
    k, m = observed / expected, observed.sum() / expected.sum()
    s2 = (start * (k - m) ** 2).sum() / start.sum()
    a = s2 - m * (start / start.sum() / expected).sum()
    np.testing.assert_allclose(
        bayes.shrink(observed, expected), m + a / (a + m / expected) * (k - m)
    )


def test_a_negative_variance_is_cut_at_zero_as_in_spdep():
    result = bayes.shrink(np.array([11.0, 20, 29, 41]), np.array([10.0, 20, 30, 40]))
    assert result == pytest.approx([1.01] * 4)


def test_the_prior_recovers_a_known_mean_and_variance():
    random = np.random.default_rng(3)
    expected = random.uniform(10, 200, 20_000)
    observed = random.poisson(expected * random.normal(1.1, 0.1, 20_000)).astype(float)
    assert bayes.prior(observed, expected) == pytest.approx((1.1, 0.01), rel=0.05)


@given(arrays(float, (2, 6), elements=COUNTS))
def test_a_shrunk_ratio_is_finite_and_lies_between_its_own_and_the_mean(counts):
    observed, expected = counts
    result, (mean, _) = bayes.shrink(observed, expected), bayes.prior(observed, expected)
    own = np.where(expected > 0, observed / np.maximum(expected, 1), mean)
    assert (result >= np.minimum(own, mean) - 1e-9).all()
    assert (result <= np.maximum(own, mean) + 1e-9).all()


def test_a_pool_is_the_same_as_shrinking_its_members_alone():
    observed, expected = np.array([[30.0, 90, 45, 200, 20], [50, 60, 40, 150, 45]])
    by_group = bayes.shrink(observed, expected, bayes.over_groups(np.array([0, 0, 0, 1, 1])))
    assert by_group[:3] == pytest.approx(bayes.shrink(observed[:3], expected[:3]))
    chain = np.array([[0, 1], [1, 0], [1, 2], [2, 1], [2, 3], [3, 2]])  # the last is an island
    by_neighbour = bayes.shrink(observed, expected, bayes.over_neighbours(chain))
    assert by_neighbour[2] == pytest.approx(bayes.shrink(observed[1:4], expected[1:4])[1])
    assert by_neighbour[4] == pytest.approx(20 / 45)


def test_a_prison_is_lopsided_and_a_hamlet_by_chance_is_not():
    people = np.array([1e6, 200, 2])[:, None, None] * np.ones((3, 2, 17))
    people[1:, 0, 4:10] *= 2
    assert extremes.lopsided(people).tolist() == [[False, False], [True, False], [False, False]]


@given(arrays(float, (3, 2, 4), elements=st.floats(0.1, 5)))
def test_pulled_in_factors_respect_both_limits(raw):
    result = extremes.pull_in(raw, extremes.overall_factor(raw, np.ones_like(raw)), 1.1, 1.2)
    assert np.abs(np.log(result)).max() <= np.log(1.1 * 1.2) + 1e-12


def test_moderate_factors_are_left_alone():
    raw = np.array([[[0.95, 1.0, 1.12]]])
    overall = extremes.overall_factor(raw, np.array([[[2.0, 1, 1]]]))
    assert overall.item() == pytest.approx(1.005)
    np.testing.assert_allclose(extremes.pull_in(raw, overall, 1.1, 1.2), raw)


@given(arrays(float, (2, 2, 16), elements=st.floats(0.01, 3)))
def test_balanced_factors_keep_their_mean_and_bound_a_cohorts_sex_ratio(raw):
    result = extremes.balance_sexes(raw)
    np.testing.assert_allclose(result.mean(axis=1), raw.mean(axis=1))
    built_up = (result[:, 0] / result[:, 1]).cumprod(axis=-1)[:, :12]
    assert np.abs(np.log(built_up)).max() <= np.log(1.25) + 1e-9
