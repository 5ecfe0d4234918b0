"""IBGE's note on the clock (2019): the two chapters' rows, and a reader's edits."""

import pandas as pd
import pytest

from municipop import population_at
from municipop.backtest.ledger import run_chapter as ledgers_of
from municipop.paths import DATA, ROOT

sources = pytest.mark.sources


def ledger_of(chapter):
    (ledger,) = ledgers_of(ROOT / "notebooks" / f"{chapter}.py")
    rows = ledger.rows
    return rows.set_index(rows["table"].str.removeprefix("ibge2019_")), ledger.errata


@pytest.fixture
def no_sources(monkeypatch, tmp_path):
    monkeypatch.setenv("MUNICIPOP_SOURCES", "")
    monkeypatch.setenv("MUNICIPOP_CACHE", str(tmp_path / "empty"))


def test_every_published_table_has_a_row(no_sources):
    rows = pd.concat(ledger_of(chapter)[0] for chapter in ("clock", "clock_states"))
    stems = {path.stem for path in (DATA / "published").glob("ibge2019_*.csv")}
    assert len(stems) == 6 and stems <= set(rows["table"])
    assert (rows["status"] == "not run").sum() == 4


def test_brazil_to_the_last_printed_digit_with_no_sources(no_sources):
    rows, errata = ledger_of("clock")
    assert rows["cells"][rows["status"] == "exact"].to_dict() == {
        "table2_annual": 21 * 3,
        "table5_monthly": 145 * 3 + 13,
        "table6_annual_fit": 21 * 2 + 20 * 3,
        "table6_rates": 145 * 5,
    }
    assert list(rows.index[rows["status"] == "not checked"]) == [f"graph{n}" for n in range(1, 6)]
    r_squared, exponent, *_ = errata.itertuples()
    assert r_squared.printed == "0.9999516748" != r_squared.corrected
    assert exponent.evidence.count("0.000000025%") == 2


@sources
def test_the_states_differ_in_brazils_r_squared_alone():
    rows, errata = ledger_of("clock_states")
    exact = rows["cells"][rows["status"] == "exact"]
    assert exact.to_dict() == {"tables1_3_factors": 28, "claim_revision_2018": 21}
    table4 = rows.loc["table4_cubic"]
    assert table4["status"] == "close" and table4["max_error_percent"] < 0.005
    assert table4["note"].startswith("139 of 140")
    assert "2010-2040 has 0.9999516748" in errata["evidence"].item()
    assert rows.at["claim_shorter_window", "status"] == "holds"


def test_another_instant_with_no_sources(run_chapter, no_sources):
    edits = {'instant = "2026-01-15 12:00:00"': 'instant = "2020-01-01"'}
    shown = run_chapter("clock", edits, "print(round(reading), packaged, control)")
    assert shown == "210930193 210930193 None"  # the note's Table 5


@sources
def test_another_state_and_revision(run_chapter):
    then = "print(round(read(own_curve, '2028-02-29 12:00')))"
    shown = run_chapter("clock", then=then, state="Roraima", revision=2013)
    assert int(shown) == population_at("2028-02-29 12:00", "RR", revision=2013)


@sources
def test_another_states_cubic(run_chapter):
    edits = {'place = "Rio Grande do Norte"': 'place = "piaui"'}
    then = "print(round(beside.at['r_squared', 'Ours'], 10))"
    assert run_chapter("clock_states", edits, then) == "0.9998351813"  # the note's Table 4
