import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats
from scipy.integrate import solve_ivp

from municipop.methods.connections import coverage_path, target_year
from municipop.methods.households import fit_line, growth_rate, level_off, recursion, size_path

sizes = st.floats(1.0, 9.0)


def test_recursion_by_hand():
    # 1 + 0.01 + 0.5 * 0.10, then 1 + 0.01 + 0.5 * -0.20
    path = recursion([200.0], np.array([[1000.0], [1100], [880]]), 0.01, 0.5)
    assert path.ravel() == pytest.approx([212, 212 * 0.91])


def test_one_long_step_equals_yearly_steps_under_steady_growth():
    people = 1000 * 1.03 ** np.arange(13.0)[:, None]
    yearly = recursion([250.0], people, 0.015, 0.8)[-1]
    assert yearly == pytest.approx(250 * 1.039**12)
    assert recursion([250.0], people[[0, -1]], 0.015, 0.8, steps=12)[0] == pytest.approx(yearly)


def test_an_empty_area_has_no_growth_rate():
    assert growth_rate([0.0], [50.0], 10) == 0


def test_line_agrees_with_scipy():
    random = np.random.default_rng(1)
    r = random.normal(0.01, 0.02, 25)
    q = 0.015 + 0.8 * r + random.normal(0, 0.004, 25)
    line, oracle = fit_line(r, q), stats.linregress(r, q)
    t = stats.t.ppf(0.975, 23)
    assert (line.slope, line.intercept) == pytest.approx((oracle.slope, oracle.intercept))
    assert line.slope_high == pytest.approx(oracle.slope + t * oracle.stderr)
    assert line.intercept_low == pytest.approx(oracle.intercept - t * oracle.intercept_stderr)
    assert (line.r_squared, line.p_value) == pytest.approx((oracle.rvalue**2, oracle.pvalue))


@pytest.mark.parametrize("size", [2.3, 3.5, 6.0])
def test_levelling_off_solves_its_differential_equation(size):
    def pace(_, log_size):
        return -np.minimum(1, (log_size - np.log(2)) / np.log(3.5 / 2))

    falls = np.linspace(0, 1.5, 7)
    solved = solve_ivp(pace, (0, 1.5), [np.log(size)], t_eval=falls, rtol=1e-10, atol=1e-12)
    assert level_off(size, size * np.exp(-falls), 3.5) == pytest.approx(np.exp(solved.y[0]))


@given(sizes, st.floats(0.01, 50), sizes)
def test_levelled_size_lies_between_the_census_and_the_plain_recursion(size, plain, fitted):
    levelled = level_off(size, plain, fitted)
    assert min(size, plain) - 1e-9 <= levelled <= max(size, plain) + 1e-9
    assert levelled >= min(size, 2) - 1e-9


@given(sizes, st.lists(st.integers(0, 10**6), min_size=2, max_size=40), st.floats(0.1, 1.5))
def test_size_is_finite_along_any_path(size, people, slope):
    path = size_path(np.array([size]), np.array(people, float)[:, None], 1, 0.02, slope, 3.5)
    assert np.isfinite(path).all()
    assert (path >= min(size, 2) - 1e-9).all()


def test_coverage_by_hand():
    dates = np.array([1999.0, 2004, 2008, 2030])
    path = coverage_path([0.6, 0.9, 0.5], 2000, [2010, 2004, np.inf], dates)
    np.testing.assert_allclose(path.T, [[0.6, 0.76, 0.92, 1], [0.9, 1, 1, 1], [0.5] * 4])


@given(st.floats(0, 1), st.integers(2001, 2060))
def test_coverage_never_falls_and_ends_complete(coverage, target):
    path = coverage_path([coverage], 2000, [target], np.arange(1995.0, 2061)).ravel()
    assert (np.diff(path) >= 0).all()
    assert (path[0], path[-1]) == pytest.approx((coverage, 1))


def test_better_served_places_get_earlier_targets():
    targets = target_year([0, 0.53, 0.6, 0.7, 0.8, 0.85, 0.95, 1])
    assert targets.tolist() == [2015, 2015, 2014, 2012, 2010, 2008, 2006, 2004]
