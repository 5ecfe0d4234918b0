"""ProjPeq against SciPy's solution of the competing-species system, and hand calculations."""

import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy.integrate import quad, solve_ivp

from municipop.methods import projpeq

EARLIER, LATER = np.array([50_000.0, 30_000, 20_000]), np.array([68_000.0, 35_000, 18_000])
C = np.array([0.015, 0.02, 0.025])


def solve(slope, start, years):
    return solve_ivp(slope, (0, years), start, rtol=1e-11, atol=1e-9, dense_output=True).sol


@pytest.mark.parametrize("end", [60.0, 100.0, 100.0000001, 250.0])
def test_logarithmic_mean_is_the_mean_of_a_geometric_path(end):
    mean = quad(lambda t: 100 * (end / 100) ** t, 0, 1)[0]
    assert projpeq.logarithmic_mean(100, end) == pytest.approx(mean, rel=1e-12)


@pytest.mark.parametrize("rate", [-0.02, 0, 0.03])
def test_growth_factor_solves_the_differential_equation(rate):
    d, start = np.array([-1e-7, 5e-8, 3e-7]), EARLIER.sum()
    numerical = solve(lambda t, n: (C - d * start * np.exp(rate * t)) * n, EARLIER, 12)(12)
    factor = projpeq.growth_factor(C, d, start, start * np.exp(rate * 12), 12)
    assert_allclose(EARLIER * factor, numerical, rtol=1e-8)


def test_fitted_d_carries_a_numerical_solution_from_census_to_census():
    d = projpeq.crowding(EARLIER, LATER, C, gap=10)
    numerical = solve(lambda t, n: (C - d * 100_000 * 1.21 ** (t / 10)) * n, EARLIER, 10)(10)
    assert_allclose(numerical, LATER, rtol=1e-8)


def test_recursion_follows_the_coupled_system():
    # Here nothing is imposed from outside: the larger area is the sum of its regions.
    d = np.array([-1e-7, 5e-8, 3e-7])
    truth = solve(lambda t, n: (C - d * n.sum()) * n, LATER, 25)(np.arange(1, 26)).T
    population, stretch = projpeq.recursion(LATER, C, d, truth.sum(axis=1), np.ones(25))
    assert_allclose(population, truth, rtol=1e-4)
    assert_allclose(stretch, 1, rtol=1e-4)


def test_stable_form_follows_its_own_differential_equation():
    # Emigrants leave in proportion to a region's size, immigrants come by its past share, and
    # one rate common to all regions keeps their sum on the control.
    d = projpeq.crowding(EARLIER, LATER, C, gap=10)
    past = (LATER - EARLIER) / np.log(LATER / EARLIER) / (21_000 / np.log(1.21))

    def slope(t, n):
        own = C * n - d * n.sum() * np.where(d < 0, past * n.sum(), n)
        return own + n * (-0.005 - own.sum() / n.sum())

    control = LATER.sum() * np.exp(-0.005 * np.arange(1, 29))
    result = projpeq.stable(EARLIER, LATER, C, d, control, np.ones(28))
    assert_allclose(result, solve(slope, LATER, 28)(np.arange(1, 29)).T, rtol=1e-3)


@pytest.mark.parametrize(
    ("end", "papers", "stretch"),
    [(204, [106, 98], 2), (202, [103, 99], 1), (200, [100, 100], 0), (198, [97, 101], -1)],
)
def test_one_step_by_hand(end, papers, stretch):
    # Left alone, the regions change by +3 and -1. A shrinking control swaps their fates.
    count, c, d, step = np.full(2, 100.0), np.log([1.03, 0.99]), np.zeros(2), np.ones(1)
    population, used = projpeq.recursion(count, c, d, np.array([end]), step)
    assert_allclose([*population[0], *used], [*papers, stretch])
    stable = projpeq.stable(count, count, c, d, np.array([end]), step)
    assert_allclose(stable[0], np.array([103, 99]) * end / 202)


@given(
    st.lists(st.tuples(st.integers(0, 10**7), st.integers(0, 10**7)), min_size=1, max_size=10),
    st.lists(st.floats(-0.05, 0.05), min_size=1, max_size=50),
    st.floats(-0.02, 0.04),
)
def test_stable_form_adds_up_empties_nobody_and_ignores_order(rows, growth, c):
    earlier, later = np.array(rows, dtype=float).T
    assume(earlier.any() and later.any())
    earlier *= 0.9 * later.sum() / earlier.sum()
    control, steps = later.sum() * np.exp(np.cumsum(growth)), np.ones(len(growth))

    def project(earlier, later):
        d = projpeq.crowding(earlier, later, c, 10)
        return projpeq.stable(earlier, later, np.full(len(d), c), d, control, steps)

    result = project(earlier, later)
    assert_allclose(result.sum(axis=1), control)
    assert ((result > 0) == (later > 0)).all()
    assert_allclose(project(earlier[::-1], later[::-1])[:, ::-1], result, rtol=1e-6)
