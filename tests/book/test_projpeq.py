"""The chapter on ProjPeq: its ledger rows, its steps, and a reader's edits."""

import runpy

import numpy as np
import pandas as pd
import pytest

from municipop.backtest import ledger
from municipop.paths import ROOT
from municipop.projection.totals import vital_rates

SCRIPT = ROOT / "notebooks" / "projpeq.py"
# Status, cells, and the most that the median and the worst error may be, in percent.
TABLES = {
    "eletrobras2007_appendix_b_population": ("differs", 930 - 63, 4, 70),
    "eletrobras2007_appendix_b_last_stage": ("differs", 930 - 63, 1, 105),
}
CLAIMS = {
    "eletrobras2007_figure5_projpeq_converges": "holds",
    "pessanha2007_projpeq_equations": "fails",
}


@pytest.fixture(scope="module")
def ledgers():
    return ledger.run_chapter(SCRIPT)


@pytest.fixture(scope="module")
def rows(ledgers):
    return pd.concat(x.rows for x in ledgers).set_index("table")


@pytest.fixture(scope="module")
def chapter():
    return runpy.run_path(str(SCRIPT))


@pytest.mark.parametrize("name", TABLES)
def test_tables(rows, name):
    row, (status, cells, median, worst) = rows.loc[name], TABLES[name]
    assert (row["status"], row["cells"]) == (status, cells)
    assert row["median_error_percent"] <= median
    assert row["max_error_percent"] <= worst


def test_every_other_row_has_its_status(rows):
    assert rows["status"].drop(list(TABLES)).to_dict() == CLAIMS


def test_errata_cover_the_three_equations(ledgers):
    places = " ".join(ledgers[0].errata["place"])
    assert all(x in places for x in ("Equation (8)", "Equation (10)", "Equation (11)"))


@pytest.mark.sources
def test_projpeq_starts_near_appendix_b_and_drifts_away(chapter):
    ours, printed = chapter["ours"], chapter["adopted"]
    first, *_, last = 100 * (ours / printed - 1).abs().median()
    assert first < 2.5 < last < 6.5
    assert ours.sum().tolist() == pytest.approx(printed.sum().tolist())


@pytest.mark.sources
def test_the_corrected_equations_give_back_the_census(chapter):
    trip = chapter["trip"]
    assert trip["Numerical"].tolist() == pytest.approx(trip["Census"].tolist(), rel=1e-7)
    assert trip["Ours"].tolist() == pytest.approx(trip["Census"].tolist())


@pytest.mark.sources
def test_the_rates_shown_are_those_that_project_uses(chapter):
    inputs = chapter["inputs"]
    used, _ = vital_rates.registered_rates(inputs, inputs.groups())
    assert np.sort(chapter["rates"].T) == pytest.approx(np.sort(used), rel=1e-3)
    assert f"death rate of {1000 * vital_rates.DEFAULT_DEATH_RATE:g} per" in SCRIPT.read_text(
        "utf-8"
    )


@pytest.mark.sources
def test_the_invited_edits(run_chapter):
    said = run_chapter(
        "projpeq",
        edits={'"AM", "Madeira"': '"Pará", "Altamira"', "40, 40, -20, -20": "-10, -10, 0, 0"},
        then="print(inputs.label, horizon, outcome.at['Altamira', 'Effect'] < 0)",
        state="RR",
        censuses=[2000, 2010],
        revision=2018,
    )
    assert said == "Roraima 2050 True"
