"""AiBi against hand calculations and its own algebra, in the papers' form and the stable one."""

import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from municipop.methods import aibi
from municipop.methods.arrays import group_sums

people = st.integers(0, 10**7)
censuses = st.lists(st.tuples(people, people), min_size=2, max_size=12).map(
    lambda rows: np.array(rows, dtype=float).T
)
yearly_growth = st.lists(st.floats(-0.05, 0.05), min_size=1, max_size=50).map(np.array)


def ahead(later, growth):
    """A control and its dates, in ten-year gaps."""
    return later.sum() * np.exp(growth.cumsum()), np.arange(1, len(growth) + 1) / 10


def test_three_towns_by_hand():
    # The state gains 200: 150, 100 and -50. A further 100 is split in the same proportions.
    earlier, later = np.array([500.0, 300, 200]), np.array([650.0, 400, 150])
    a, b = aibi.coefficients(earlier, later)
    assert_allclose(a, [0.75, 0.5, -0.25])
    assert_allclose(b, [-250, -200, 450])
    assert_allclose(aibi.project(earlier, later, [1100, 1300]), [[575, 350, 175], [725, 450, 125]])


@given(censuses)
def test_the_line_passes_through_both_censuses(counts):
    assume(abs(counts[1].sum() - counts[0].sum()) > 1000)
    a, b = aibi.coefficients(*counts)
    assert (a.sum(), b.sum()) == pytest.approx((1, 0), abs=1e-3)
    assert_allclose(aibi.project(*counts, counts.sum(axis=1)), counts, atol=1e-3)


def test_a_middle_level_cancels_out_of_the_papers_form():
    earlier, later = np.array([10.0, 20, 30, 40]), np.array([15.0, 18, 50, 41])
    states = np.array([0, 1, 0, 1])
    by_state = aibi.project(group_sums(earlier, states), group_sums(later, states), [130, 150])
    assert_allclose(
        aibi.project(earlier, later, by_state, states), aibi.project(earlier, later, [130, 150])
    )


def test_a_larger_area_that_stood_still_has_no_coefficients_unless_it_is_one_area():
    earlier, later = np.array([60.0, 40, 7]), np.array([50.0, 50, 7])
    a, _ = aibi.coefficients(earlier, later, np.array([0, 0, 1]))
    assert_allclose(a, [np.nan, np.nan, 1])


def test_aibi_repeats_the_shift_in_shares():
    earlier, later, control = np.array([500.0, 300, 200]), np.array([650.0, 400, 150]), 1750
    shares = later / 1200 + aibi.repeats(1000, 1200, control) * (later / 1200 - earlier / 1000)
    assert_allclose(aibi.project(earlier, later, [control])[0], shares * control)


def test_stable_form_by_hand():
    # Shares go from 0.5 to 0.6, so M = 120 and lambda = 200² / (200² + 120²) = 25/34.
    # The papers' count is (1000/1400)(200/200) = 5/7, and the calendar's is ln 2.
    times = 25 / 34 * 5 / 7 + 9 / 34 * np.log(2)
    result = aibi.stable(np.array([500.0, 500]), np.array([720.0, 480]), [1400], [1])
    assert_allclose(result[0], [1400 * (0.6 + 0.1 * times), 1400 * (0.4 - 0.1 * times)])


def test_a_heavy_loser_slows_down_by_hand():
    # A flat state, with the calendar at 1: the loser would give up z = 0.4 / 0.1 times its share.
    result = aibi.stable(np.array([500.0, 500]), np.array([900.0, 100]), [1000], [np.e - 1])
    assert_allclose(result[0], [1000 - 100 / 16, 100 / 16])


def test_stable_form_is_the_papers_where_growth_dwarfs_the_shift():
    earlier, later = np.array([5000.0, 3000, 2000]), np.array([6550.0, 3880, 2570])
    elapsed = np.arange(-10, 21) / 10
    control = 13000 + 3000 * elapsed
    assert_allclose(
        aibi.stable(earlier, later, control, elapsed), aibi.project(earlier, later, control), 1e-5
    )


@given(censuses, yearly_growth)
def test_stable_form_adds_up_and_empties_nobody(counts, growth):
    assume(counts.sum(axis=1).all())
    control, elapsed = ahead(counts[1], growth)
    result = aibi.stable(*counts, control, elapsed)
    assert_allclose(result.sum(axis=1), control)
    assert (result >= 0).all()
    assert (result[:, counts[1] > 0] > 0).all()


@given(censuses, yearly_growth)
def test_no_share_changes_direction_whatever_the_control_does(counts, growth):
    assume(counts.sum(axis=1).all())
    control, elapsed = ahead(counts[1], growth)
    before, after = counts / counts.sum(axis=1, keepdims=True)
    shares = aibi.stable(*counts, control, elapsed) / control[:, None]
    steps = np.diff(shares, axis=0, prepend=after[None])
    assert (steps * np.sign(after - before) > -1e-12).all()


@given(censuses, yearly_growth)
def test_neither_the_order_of_areas_nor_a_longer_horizon_matters(counts, growth):
    assume(counts.sum(axis=1).all())
    control, elapsed = ahead(counts[1], growth)
    result = aibi.stable(*counts, control, elapsed)
    assert_allclose(aibi.stable(*counts[:, ::-1], control, elapsed)[:, ::-1], result, atol=1e-5)
    assert_allclose(aibi.stable(*counts, control[:1], elapsed[:1])[0], result[0], atol=1e-5)


@given(censuses)
def test_stable_form_passes_through_both_censuses(counts):
    assume(counts.sum(axis=1).all())
    assert_allclose(aibi.stable(*counts, counts.sum(axis=1), [-1, 0]), counts, atol=1e-5)


def test_stable_form_barely_notices_growth_passing_through_zero():
    elapsed = np.arange(1, 31) / 10
    later, control = np.array([60_000.0, 40_000]), 100_000 + 2000 * elapsed
    results = [
        aibi.stable(np.full(2, 50_000 + nudge), later, control, elapsed) for nudge in (-1.0, 0, 1)
    ]
    assert np.ptp(results, axis=0).max() < 0.01
