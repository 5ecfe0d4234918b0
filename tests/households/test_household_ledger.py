import pytest

from municipop.evidence import households as evidence

OUTCOMES = {check.table: check.run for check in evidence.CHECKS}


def test_appendix_c_is_met_within_a_fifth_of_a_percent_in_every_cell():
    outcome = OUTCOMES[evidence.APPENDIX_C]()
    assert (outcome.status, outcome.cells) == ("close", 62 * 14)
    assert outcome.max_error_percent < 0.2
    assert evidence.errors().abs().max(axis=None) < 0.2


def test_equation_13_alone_does_not_give_appendix_c():
    assert evidence.errors(closed=False).max(axis=None) < -0.5


def test_table_1_is_an_input():
    assert OUTCOMES[evidence.TABLE_1]().status == "input"


@pytest.mark.parametrize(
    "name",
    [
        pytest.param("figure6_regressions", marks=pytest.mark.sources),
        "figure7_growth_converges",
        "figures8_11_sizes_fall",
        "figures8_11_sizes_converge",
    ],
)
def test_the_reports_figures_hold(name):
    assert OUTCOMES[f"eletrobras2007_{name}"]().status == "close"


@pytest.mark.sources
def test_assumed_bands_come_near_aneels_table():
    counts = evidence.universal_service()
    assert counts["printed"].tolist() == [1, 0, 4, 12, 11, 18, 16]
    assert counts["ours"].sum() == 62
    assert (counts["ours"] - counts["printed"]).cumsum().abs().max() <= 3
    assert OUTCOMES[evidence.ANEEL]().status == "differs"


@pytest.mark.sources
def test_table_1_foresees_2022_better_than_a_constant_size():
    homes = evidence.twelve_years_on()
    errors = (homes.div(homes["counted"], axis=0) - 1).abs().median()
    assert errors["Table 1"] < errors["constant size"] / 2


def test_the_misprint_is_one_digit():
    barcelos = evidence.errata()[1]
    assert (barcelos.printed, barcelos.corrected) == ("5,555", "Probably 5,565")
