"""Gonzaga, Freire and Morales (2014): each table and claim, held to its tolerance."""

from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest

from municipop import data
from municipop.backtest.ledger import run_chapter as ledgers_of
from municipop.paths import DATA, ROOT

sources = pytest.mark.sources
SCRIPT = ROOT / "notebooks" / "bayes.py"
STATUS = {
    "gonzaga2014_annex_population": "close",
    "Annex: the 2010 column": "input",
    "Annex: the state's row": "exact",
    "gonzaga2014_annex_growth": "differs",
    "gonzaga2014_table2_growth_statistics": "differs",
    "Figure 1: age structures": "holds",
    "Claim: the extreme municipalities": "holds",
    "Claim: age groups change by over +9% and −10% a year": "holds",
}


@pytest.fixture(scope="module")
def chapter():
    """The names that the visible cells define, up to the ledger."""
    names = {}
    for cell in SCRIPT.read_text(encoding="utf-8").split('# %% tags=["ledger"]')[0].split("# %%"):
        if cell.startswith("\n"):
            exec(cell, names)
    return SimpleNamespace(**names)


@sources
def test_each_row_keeps_its_status():
    (ledger,) = ledgers_of(SCRIPT)
    assert ledger.rows.set_index("table")["status"].to_dict() == STATUS
    assert ledger.errata["evidence"].str.contains("0.09%").sum() == 2


def test_without_sources_every_published_file_has_a_row_and_the_errata_stay(monkeypatch, tmp_path):
    monkeypatch.delenv("MUNICIPOP_SOURCES", raising=False)
    monkeypatch.setenv("MUNICIPOP_CACHE", str(tmp_path))
    (ledger,) = ledgers_of(SCRIPT)
    assert ledger.rows.set_index("table")["status"].to_dict() == dict.fromkeys(STATUS, "not run")
    assert {path.stem for path in (DATA / "published").glob("gonzaga*.csv")} <= set(STATUS)
    misprints = ledger.errata["place"][ledger.errata["corrected"].str.startswith("About")]
    assert misprints.tolist() == [
        f"Annex, {x}, women, 2010" for x in ("Antônio Martins", "Caraúbas")
    ]
    assert len(ledger.errata) == 8


@sources
def test_the_command_reproduces_the_annex(cli, tmp_path):
    flags = "--state RN --method gonzaga2014 --censuses 2000,2010 --revision 2013 --by sex"
    out = tmp_path / "rn.csv"
    assert cli("project", *flags.split(), "--years", "2015,2020,2025,2030", "--out", out)[0] == 0
    both = pd.read_csv(out, dtype={"area": str}).merge(
        data.published("gonzaga2014_annex_population"), on=["area", "sex", "year"]
    )
    errors = 100 * (both["population_x"] / both["population_y"] - 1).abs()
    assert len(errors) == 167 * 2 * 4
    assert errors[both["year"] == 2030].median() < 0.1
    assert (errors <= 1).mean() > 0.99


@sources
def test_the_steps_reproduce_the_annex(chapter):
    assert chapter.apart[2030].abs().median() < 0.001
    assert (chapter.apart.abs() <= 0.01).mean(axis=None) > 0.99


@sources
def test_growth_rates_are_near_the_annexs_in_points(chapter):
    apart = (chapter.rates(chapter.path).to_numpy().ravel() - chapter.annex["rate"]).abs()
    assert apart.median() < 0.01
    assert apart.max() < 0.11


@sources
def test_table_2_is_matched_in_its_own_units(chapter):
    smoothed, raw = chapter.smooth_table, chapter.raw_table
    assert (smoothed["Ours"] - smoothed["Printed"]).abs().max(skipna=False) < 0.03
    assert (raw["Exodus"] - raw["Printed"]).abs().max(skipna=False) < 0.08


@sources
def test_the_annexs_base_is_the_census_with_more_children(chapter):
    assert chapter.fits["Residual"].max() < 1 / 3  # rounding alone leaves 0.29


@sources
@pytest.mark.parametrize(
    "reading",
    [
        "Prior by mesoregion",
        "Prior by neighbours",
        "Children: a fertility index",
        "Children: no K",
        "Mothers aged 15–44",
        "K of the group left",
    ],
)
def test_other_readings_of_the_paper_fit_the_annex_worse(chapter, reading):
    ours, other = (chapter.differences(x).abs() for x in (chapter.path, chapter.readings[reading]))
    assert np.median(other) > 2 * np.median(ours)


@sources
def test_a_readers_edits_leave_the_papers_case_alone(run_chapter):
    edits = {'town = "Viçosa"': 'town = "Jundiá"', "[30, 70, 360, 1560]": "[21, 99, 400, 1500]"}
    then = "print(yours.label, last, len(change), percent(apart[2030].abs().median(), 2))"
    choices = {"state": "AC", "censuses": [2000, 2010], "revision": 2013, "prior": "neighbours"}
    assert run_chapter("bayes", edits, then, **choices) == "Acre 2030 22 0.09%"
