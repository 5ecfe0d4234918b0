"""The ledger as a whole. Each chapter's own tests hold its rows to their tolerances."""

import os
import subprocess
import sys

import pandas as pd
import pytest

from municipop.paths import DATA

# Programs read these names, so they outlive any rewriting of the chapters.
COLUMNS = ["table", "paper", "cells", "median_error_percent", "max_error_percent", "status", "note"]
ROWS = {
    "gonzaga2014": [
        "gonzaga2014_annex_population",
        "Annex: the 2010 column",
        "Annex: the state's row",
        "gonzaga2014_annex_growth",
        "gonzaga2014_table2_growth_statistics",
        "Figure 1: age structures",
        "Claim: the extreme municipalities",
        "Claim: age groups change by over +9% and −10% a year",
    ],
    "cedeplar": [
        "cedeplar_annex22_net_migration",
        "Annex 2.2: migration balances",
        "cedeplar_annex23_population",
        "cedeplar_annex23_growth",
        "Claim: Borá and Serra da Saudade have just over 800 people",
        "Claim: 45% of municipalities are under 10,000 in 2010",
        "Claim: 45% are still under 10,000 in 2030",
        "Claim: only São Paulo and Rio de Janeiro exceed five million",
        "Claim: most grow at between −1% and 1% a year",
        "Claim: nearly every state has municipalities in decline",
        "Claim: decline concentrates in the South",
        "Claim: Minas Gerais and Bahia stand out for low growth",
        "Claim: Ceará stands out for low growth",
        "Claim: two regions and four states stand out for growth",
    ],
    "eletrobras2007": [
        "eletrobras2007_appendix_a_census",
        "eletrobras2007_appendix_a_against_ibge",
        "eletrobras2007_box1_aibi",
        "eletrobras2007_appendix_b_population",
        "eletrobras2007_appendix_b_last_stage",
        "eletrobras2007_figure3_emptying",
        "eletrobras2007_figure4_methods_agree",
        "eletrobras2007_figure5_aibi_converges",
        "eletrobras2007_figure5_projpeq_converges",
        "eletrobras2007_table1_regressions",
        "eletrobras2007_appendix_c_households",
        "eletrobras2007_figure6_regressions",
        "eletrobras2007_figure7_growth_converges",
        "eletrobras2007_figures8_11_sizes_fall",
        "eletrobras2007_figures8_11_sizes_converge",
    ],
    "pessanha2007": [
        "pessanha2007_projpeq_equations",
        "pessanha2007_table1_universal_service",
    ],
    "ibge2019": [
        "ibge2019_tables1_3_factors",
        "ibge2019_table2_annual",
        "ibge2019_table4_cubic",
        "ibge2019_table5_monthly",
        "ibge2019_table6_annual_fit",
        "ibge2019_table6_rates",
        "ibge2019_graph1",
        "ibge2019_graph2",
        "ibge2019_graph3",
        "ibge2019_graph4",
        "ibge2019_graph5",
        "ibge2019_claim_revision_2018",
        "ibge2019_claim_shorter_window",
    ],
    "register": [
        "municipalities",
    ],
}
BOOK_ONLY = {"matplotlib", "IPython", "jupytext", "nbformat", "papermill", "sphinx"}


def reproduce(folder, **environment):
    """Run the command, and give its rows once they are known to be all there."""
    command = [sys.executable, "-X", "importtime", "-m", "municipop", "reproduce"]
    done = subprocess.run(
        [*command, "--out", "ledger.csv"],
        cwd=folder,
        env=os.environ | environment,
        capture_output=True,
        encoding="utf-8",
    )
    timed = [x for x in done.stderr.splitlines() if x.startswith("import time:")]
    said = [x for x in done.stderr.splitlines() if not x.startswith("import time:")]
    assert (done.returncode, done.stdout) == (0, ""), said
    imported = {line.split("|")[-1].strip().split(".")[0] for line in timed}
    assert "pandas" in imported
    assert not imported & BOOK_ONLY
    assert said[0].startswith("Wrote 53 rows")
    assert {path.name for path in folder.glob("*") if path.name != "cache"} == {
        "ledger.csv",
        "ledger.csv.json",
    }

    rows = pd.read_csv(folder / "ledger.csv")
    assert rows.columns.tolist() == COLUMNS
    wanted = [(table, paper) for paper, tables in ROWS.items() for table in tables]
    assert sorted(zip(rows["table"], rows["paper"], strict=True)) == sorted(wanted)
    assert rows["note"].notna().all()
    compared = rows["status"].isin(["exact", "close", "differs"])
    assert (rows["max_error_percent"].notna() == compared).all()
    assert (rows["cells"][compared] > 0).all()
    return rows.set_index("table")


@pytest.mark.sources
def test_every_published_table_has_one_row_and_all_are_run(tmp_path):
    status = reproduce(tmp_path)["status"]
    assert {path.stem for path in (DATA / "published").glob("*.csv")} <= set(status.index)
    assert set(status) == {"exact", "close", "differs", "input", "holds", "fails", "not checked"}
    assert status["eletrobras2007_figure6_regressions"] == "not checked"


def test_without_sources_the_rows_that_need_them_are_not_run(tmp_path):
    rows = reproduce(tmp_path, MUNICIPOP_SOURCES="", MUNICIPOP_CACHE=str(tmp_path / "cache"))
    status = rows["status"]
    assert status["gonzaga2014_annex_population"] == "not run"
    assert status["eletrobras2007_appendix_a_against_ibge"] == "not run"
    assert status["ibge2019_table5_monthly"] == "exact"
    assert status["eletrobras2007_appendix_b_population"] == "differs"
    assert status["eletrobras2007_appendix_c_households"] == "close"
    assert rows["note"][status == "not run"].str.contains("municipop fetch").all()
