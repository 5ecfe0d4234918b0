from decimal import Decimal, getcontext

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from municipop.data.bundled import published
from municipop.methods.clock import equivalent_rate, fifteenth, fit_cubic, within_month

TABLE2 = published("ibge2019_table2_annual")
DATES, PEOPLE = TABLE2["decimal_year"].to_numpy(), TABLE2["population"].to_numpy()
BETWEEN = np.linspace(2010.5, 2030.5, 41)


def test_a_true_cubic_is_recovered_between_its_points():
    def truth(dates):
        return 5e5 + 9e3 * (dates - 2000) - 40 * (dates - 2000) ** 2 - (dates - 2000) ** 3

    curve = fit_cubic(DATES, truth(DATES), origin=2e8)
    assert curve(BETWEEN) == pytest.approx(truth(BETWEEN), abs=1e-3)


@given(st.floats(-1e9, 1e9).filter(lambda origin: abs(origin - PEOPLE[0]) > 1))
def test_the_transformation_does_not_move_the_curve(origin):
    plain = np.polynomial.Polynomial.fit(DATES, PEOPLE, 3)
    assert fit_cubic(DATES, PEOPLE, origin)(BETWEEN) == pytest.approx(plain(BETWEEN), abs=1e-3)


@pytest.mark.parametrize("origin", [0, 2e8])
def test_the_band_is_the_textbook_confidence_band(origin):
    design = np.vander(DATES - 2020, 4)
    hat = design @ np.linalg.pinv(design)
    fitted = hat @ PEOPLE
    variance = ((PEOPLE - fitted) ** 2).sum() / 17
    half = stats.t.ppf(0.95, 17) * np.sqrt(variance * np.diag(hat))
    low, high = fit_cubic(DATES, PEOPLE, origin).band(DATES)
    assert low == pytest.approx(fitted - half, abs=0.01)
    assert high == pytest.approx(fitted + half, abs=0.01)


def test_too_few_dates_and_a_zero_scale_are_refused():
    with pytest.raises(ValueError, match="five dates"):
        fit_cubic(DATES[:4], PEOPLE[:4])
    with pytest.raises(ValueError, match="C is zero"):
        fit_cubic(DATES, PEOPLE, origin=PEOPLE[0])


def test_a_rate_per_second_keeps_its_digits():
    getcontext().prec = 50
    exact = Decimal("1.00002") ** (Decimal(1) / 86_400) - 1
    assert equivalent_rate(0.00002, 86_400) == pytest.approx(float(exact), rel=1e-12, abs=0)


@given(st.floats(1e3, 1e9), st.floats(-0.01, 0.01), st.integers(28, 31))
def test_compounding_the_daily_rate_is_the_same_as_growing_within_the_month(first, rate, days):
    compounded = first * (1 + equivalent_rate(rate, days)) ** 14
    assert within_month(first, first * (1 + rate), 14 / days) == pytest.approx(compounded)


def test_the_fifteenth_is_the_midpoint_only_in_a_28_day_month():
    assert fifteenth(0, 868, [28, 31]).tolist() == [434, 392]
