import pytest

from municipop.data.bundled import DATA
from municipop.evidence import ibge2019

CHECKS = {check.table.removeprefix("ibge2019_"): check for check in ibge2019.CHECKS}
sources = pytest.mark.sources


def test_every_published_table_has_a_row():
    stems = {path.stem for path in (DATA / "published").glob("ibge2019_*.csv")}
    assert len(stems) == 6 and stems <= {check.table for check in ibge2019.CHECKS}


@pytest.mark.parametrize(
    ("name", "cells"),
    [
        ("table2_annual", 21 * 3),
        ("table5_monthly", 145 * 3 + 13),
        ("table6_annual_fit", 21 * 2 + 20 * 3),
        ("table6_rates", 145 * 5),
        pytest.param("tables1_3_factors", 28, marks=sources),
        pytest.param("claim_revision_2018", 21, marks=sources),
    ],
)
def test_to_the_last_printed_digit(name, cells):
    outcome = CHECKS[name].run()
    assert (outcome.status, outcome.cells) == ("exact", cells)


@sources
def test_table4_differs_in_brazils_r_squared_alone():
    outcome = CHECKS["table4_cubic"].run()
    assert outcome.status == "close" and outcome.max_error_percent < 0.005
    assert outcome.note.startswith("139 of 140")
    longer = ibge2019.note_clock(window=ibge2019.LONGER_WINDOW)
    assert longer.curve.r_squared == pytest.approx(0.9999516748, abs=5e-11)


@pytest.mark.parametrize(
    "name",
    [*(f"graph{n}" for n in range(1, 6)), pytest.param("claim_shorter_window", marks=sources)],
)
def test_graphs_and_claims_hold(name):
    assert CHECKS[name].run().status == "close"


def test_errata_need_no_sources(no_sources):
    r_squared, exponent, *_ = ibge2019.errata()
    assert r_squared.printed == "0.9999516748" != r_squared.corrected
    assert exponent.evidence.count("0.000000025%") == 2
