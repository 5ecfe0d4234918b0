"""The chapter on AiBi: its ledger rows, its steps, and a reader's edits."""

import os
import runpy
import subprocess
import sys

import nbformat
import pytest

from municipop.paths import ROOT

SCRIPT = ROOT / "notebooks" / "aibi.py"
# Status, cells, and the most that the median and the worst error may be, in percent.
TABLES = {
    "eletrobras2007_appendix_a_against_ibge": ("differs", 124, 0, 9),
    "eletrobras2007_box1_aibi": ("close", 4, 1, 1),
}
OTHERS = {
    "eletrobras2007_appendix_a_census": "input",
    "eletrobras2007_figure3_emptying": "holds",
    "eletrobras2007_figure4_methods_agree": "holds",
    "eletrobras2007_figure5_aibi_converges": "holds",
}


@pytest.fixture(scope="module")
def chapter():
    return runpy.run_path(str(SCRIPT))


@pytest.fixture(scope="module")
def rows(chapter):
    return chapter["ledger"].rows.set_index("table")


@pytest.mark.parametrize(
    "name", [pytest.param(x, marks=[pytest.mark.sources] * ("ibge" in x)) for x in TABLES]
)
def test_tables(rows, name):
    row, (status, cells, median, worst) = rows.loc[name], TABLES[name]
    assert (row["status"], row["cells"]) == (status, cells)
    assert row["median_error_percent"] <= median
    assert row["max_error_percent"] <= worst


def test_every_other_row_has_its_status(rows):
    assert rows["status"].drop(list(TABLES), errors="ignore").to_dict() == OTHERS


def test_appendix_a_adds_up_to_the_totals_in_box_1(chapter):
    assert chapter["counts"].sum().tolist() == [2_103_243, 2_812_557]


def test_box_1_by_hand(chapter):
    lines = chapter["lines"].loc[["Manaus", "Santa Isabel do Rio Negro"]]
    assert lines["a"].tolist() == pytest.approx([394_334 / 709_314, -4_860 / 709_314])
    assert lines["b"].tolist() == pytest.approx([-157_770, 29_831.8], abs=0.2)
    assert chapter["ledger"].errata["place"].str.startswith("Box 1").sum() == 2


def test_a_number_cut_short_is_mended_to_the_middle_of_its_range(chapter):
    adopted, legible = chapter["adopted"], chapter["appendix_b"].dropna(subset="population")
    assert adopted.loc["Manaus", [2010, 2020]].tolist() == [1_865_049.5, 2_182_499.5]
    assert (legible["mended"] == legible["population"]).all()
    # A digit lost or gained in the mending would show as a leap.
    assert chapter["yearly_growth"](adopted).abs().max(axis=None) < 8


def test_aibi_starts_near_appendix_b_and_drifts_away(chapter):
    ours, printed = chapter["paths"], chapter["adopted"]
    first, *_, last = 100 * (ours / printed - 1).abs().median()
    assert first < 2.5 < last < 6.5
    assert ours.sum().tolist() == pytest.approx(printed.sum().tolist())


def test_the_screen_by_hand(chapter):
    # ln(10,561 / 15,421) = -0.37856 and ln(2,812,557 / 2,103,243) = 0.29061, over 107 months.
    lead = chapter["lead"]["Santa Isabel do Rio Negro"]
    assert lead == pytest.approx(-66.917 * 12 / 107, abs=1e-3)


@pytest.mark.sources
def test_the_invited_edits(run_chapter):
    said = run_chapter(
        "aibi",
        edits={'town = "Manaus"': 'town = "Tapauá"', "limit = 3": "limit = 7.5"},
        then="print(f'{a:.6f}', *slow.index, *fast.index, inputs.label, horizon, sep=';')",
        state="Acre",
        censuses=[2000, 2010],
        revision=2013,
    )
    slope = f"{(20_595 - 25_386) / 709_314:.6f}"
    assert said == f"{slope};Santa Isabel do Rio Negro;Rio Preto da Eva;Acre;2030"


def test_a_wrong_town_is_told_the_right_ones():
    code = SCRIPT.read_text(encoding="utf-8").replace('town = "Manaus"', 'town = "Manaos"')
    with pytest.raises(ValueError, match="No 'Manaos' in Amazonas. Choose from .*Manaus"):
        exec(code, {})


@pytest.mark.parametrize("sources", [pytest.param(True, marks=pytest.mark.sources), False])
def test_plain_papermill_takes_a_state(tmp_path, sources):
    absent = {} if sources else {"MUNICIPOP_SOURCES": "", "MUNICIPOP_CACHE": str(tmp_path)}
    command = ["papermill", str(SCRIPT.with_suffix(".ipynb")), "out.ipynb", "-p", "state", "PI"]
    environment = os.environ | absent
    subprocess.run([sys.executable, "-m", *command], check=True, cwd=tmp_path, env=environment)
    cells = nbformat.read(tmp_path / "out.ipynb", 4).cells
    shown = str([cell.get("outputs") for cell in cells])
    assert ("Teresina" in shown) == sources
    assert ("municipop fetch" in shown) != sources
