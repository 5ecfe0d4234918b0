"""The ledger's rows on population in the two papers on Amazonas, each held to its tolerance."""

import numpy as np
import pytest

from municipop.evidence import amazonas, eletrobras2007
from municipop.evidence.rows import error_percent

CHECKS = {check.table: check for check in eletrobras2007.CHECKS}
# Status, cells, and the most that the median and the worst error may be, in percent.
TABLES = {
    "eletrobras2007_appendix_a_against_ibge": ("differs", 124, 0, 9),
    "eletrobras2007_box1_aibi": ("close", 4, 1, 1),
    "eletrobras2007_appendix_b_population": ("differs", 930 - 63, 4, 70),
    "eletrobras2007_appendix_b_last_stage": ("differs", 930 - 63, 1, 105),
}
CLAIMS = {
    "eletrobras2007_appendix_a_census": "input",
    "eletrobras2007_figure3_emptying": "close",
    "eletrobras2007_figure4_methods_agree": "close",
    "eletrobras2007_figure5_aibi_converges": "close",
    "eletrobras2007_figure5_projpeq_converges": "close",
    "pessanha2007_projpeq_equations": "differs",
}


def test_every_row_has_a_tolerance():
    assert CHECKS.keys() == TABLES.keys() | CLAIMS.keys()


@pytest.mark.parametrize(
    "name", [pytest.param(x, marks=[pytest.mark.sources] * ("ibge" in x)) for x in TABLES]
)
def test_tables(name):
    outcome, (status, cells, median, worst) = CHECKS[name].run(), TABLES[name]
    assert (outcome.status, outcome.cells) == (status, cells)
    assert outcome.median_error_percent <= median
    assert outcome.max_error_percent <= worst


@pytest.mark.parametrize("name", CLAIMS)
def test_claims(name):
    assert CHECKS[name].run().status == CLAIMS[name]


def test_appendix_a_adds_up_to_the_totals_in_box_1():
    assert amazonas.censuses().sum().tolist() == [2_103_243, 2_812_557]


def test_box_1_by_hand():
    box = amazonas.box_1().loc[[amazonas.MANAUS, amazonas.SANTA_ISABEL]]
    assert box["our_a"].tolist() == pytest.approx([394_334 / 709_314, -4_860 / 709_314])
    assert box["our_b"].tolist() == pytest.approx([-157_770, 29_831.8], abs=0.2)


def test_a_number_cut_short_is_mended_to_the_middle_of_its_range():
    printed, mended = amazonas.appendix_b(mended=False), amazonas.appendix_b()
    assert mended.loc[amazonas.MANAUS, [2010, 2020]].tolist() == [1_865_049.5, 2_182_499.5]
    assert mended.where(printed.notna()).equals(printed)
    # A digit lost or gained in the mending would show as a leap.
    assert amazonas.growth_percent(mended).abs().max(axis=None) < 8


@pytest.mark.parametrize("method", [amazonas.by_aibi, amazonas.by_projpeq])
def test_both_methods_start_near_appendix_b_and_drift_away(method):
    ours, printed = method(), amazonas.appendix_b()
    first, *_, last = np.median(error_percent(ours, printed), axis=0)
    assert first < 2.5 < last < 6.5
    assert ours.sum().tolist() == pytest.approx(printed.sum().tolist())


def test_the_corrected_equations_give_back_the_census():
    trip = amazonas.round_trip()
    assert trip["numerical"].tolist() == pytest.approx(trip["census"].tolist(), rel=1e-7)
    assert trip["derived"].tolist() == pytest.approx(trip["census"].tolist())


def test_errata_cover_the_box_and_the_three_equations():
    places = " ".join(erratum.place for erratum in eletrobras2007.errata())
    assert all(x in places for x in ("Box 1", "Equation (8)", "Equation (10)", "Equation (11)"))
