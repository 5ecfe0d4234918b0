"""The ledger as a whole. Each paper's own tests hold its rows to their tolerances."""

import os
import subprocess
import sys

import pandas as pd
import pytest

from municipop.data import bundled
from municipop.evidence.rows import compare


def reproduce(folder, **environment):
    out = folder / "ledger.csv"
    command = [sys.executable, "-m", "municipop", "reproduce", "--out", str(out)]
    subprocess.run(command, check=True, env=os.environ | environment)
    return pd.read_csv(out, index_col="table")


@pytest.mark.sources
def test_every_published_table_has_one_row_and_all_are_run(tmp_path):
    rows = reproduce(tmp_path)
    assert rows.index.is_unique
    assert {path.stem for path in (bundled.DATA / "published").glob("*.csv")} <= set(rows.index)
    assert set(rows["status"]) == {"exact", "close", "differs", "input"}
    assert rows[["paper", "note"]].notna().all(axis=None)


def test_without_sources_the_rows_that_need_them_are_not_run(tmp_path):
    status = reproduce(tmp_path, MUNICIPOP_SOURCES="", MUNICIPOP_CACHE=str(tmp_path))["status"]
    assert status["gonzaga2014_annex_population"] == "not run"
    assert status["ibge2019_table5_monthly"] == "exact"
    assert status["eletrobras2007_appendix_c_households"] == "close"


@pytest.mark.parametrize(
    ("ours", "status", "worst"),
    [
        ([100.04, 200.0, 299.96], "exact", 0),
        ([100.06, 200.0, 300.0], "close", 0.06),
        ([106.0, 200.0, 300.0], "differs", 6),
        ([102.0, 204.0, 300.0], "differs", 2),
    ],
)
def test_the_status_follows_the_stated_rule(ours, status, worst):
    outcome = compare(ours, [100.0, 200.0, 300.0], decimals=1, note="")
    assert (outcome.status, outcome.max_error_percent) == (status, pytest.approx(worst))
