import numpy as np
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays
from scipy.interpolate import CubicHermiteSpline

from municipop.methods.closure import close, whole_people
from municipop.methods.interpolation import between_years

populations = arrays(
    float, st.tuples(st.integers(1, 9), st.just(3)), elements=st.integers(0, 10**7)
)


@given(populations, arrays(np.int64, 3, elements=st.integers(0, 10**8)))
def test_whole_people_add_up_and_move_by_less_than_one(population, control):
    exact = close(population, control)
    whole = whole_people(exact)
    assert (whole.sum(axis=0) == control).all()
    assert (whole >= 0).all()
    assert (np.abs(whole - exact) < 1 + 1e-6).all()


def test_an_empty_cell_is_shared_by_size():
    assert close(np.array([[30.0, 0], [10, 0]]), [40, 8]).tolist() == [[30, 6], [10, 2]]


def test_interpolation_agrees_with_scipy():
    knots, values = np.array([0.0, 5, 10, 12, 20]), np.array([4.0, 9, 5, 7, 30])
    roots, dates = np.sqrt(values), np.linspace(0, 20, 41)
    spline = CubicHermiteSpline(knots, roots, np.gradient(roots, knots, edge_order=2))
    np.testing.assert_allclose(between_years(knots, values, dates), spline(dates) ** 2)
