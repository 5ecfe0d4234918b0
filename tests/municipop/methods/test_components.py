"""The cohort-component formulas, against hand calculations and known populations."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from municipop.methods import components

death_rates = st.lists(st.floats(1e-5, 2), min_size=4, max_size=20).map(np.array)


def test_a_life_table_worked_by_hand():
    # q = 0.02 / 1.018, 0.016 / 1.01 and 0.05 / 1.025; L = n l' + a d, and l / m at the end.
    dying, alive, lived = components.life_table([0.02, 0.004, 0.01, 0.1])
    assert dying == pytest.approx([0.019646, 0.015842, 0.048780, 1], abs=1e-6)
    assert alive == pytest.approx([1, 0.980354, 0.964823, 0.917759], abs=1e-6)
    assert lived == pytest.approx([0.982318, 3.882589, 4.706455, 9.177588], abs=1e-5)


def test_a_constant_death_rate_gives_its_reciprocal_as_life_expectancy():
    assert components.life_table(np.full(20, 0.02))[2].sum() == pytest.approx(50)


def test_each_row_is_a_table_of_its_own():
    rates = np.array([[0.02, 0.004, 0.01, 0.1], [0.05, 0, 0.02, 0.3]])
    together = np.array(components.life_table(rates))
    for row in (0, 1):
        np.testing.assert_allclose(together[:, row], components.life_table(rates[row]))


@pytest.mark.parametrize(
    "rates", [0.1, [0.1, 0.1], [0.1, -0.1, 0.1], [0.1, np.nan, 0.1], [0.1, 0.1, 0]]
)
def test_rates_that_make_no_life_table_are_refused(rates):
    with pytest.raises(ValueError, match="A life table needs"):
        components.life_table(rates)


@given(death_rates)
def test_everyone_dies_once_however_high_the_rates(rates):
    dying, alive, lived = components.life_table(rates)
    assert (dying * alive).sum() == pytest.approx(1)
    assert alive.min() >= 0
    ratios = components.survival(lived)
    assert ratios.min() >= 0
    assert ratios.max() <= 1


@given(death_rates)
def test_the_life_tables_own_population_stays_as_it_is(rates):
    lived = components.life_table(rates)[2]
    stationary = np.array([lived[:2].sum(), *lived[2:]])  # with one birth a year
    ratios = components.survival(lived)
    later = components.survivors(stationary, ratios)
    later[0] = 5 * ratios[0]
    np.testing.assert_allclose(later, stationary, atol=1e-12)


def test_a_woman_in_every_group_bears_the_total_fertility_rate_in_five_years():
    fertility = np.array([0.04, 0.1, 0.12, 0.08, 0.04, 0.02])  # two children a woman
    assert components.births(np.ones(6), np.ones(6), fertility).sum() == pytest.approx(2)
