import json

import pytest

from municipop.backtest import ledger
from municipop.paths import ROOT


@pytest.fixture(scope="module")
def ledgers():
    return {x.paper: x for x in ledger.run_chapter(ROOT / "notebooks" / "households.py")}


@pytest.fixture(scope="module")
def report(ledgers):
    rows = ledgers["eletrobras2007"].rows
    return rows.set_index(rows["table"].str.removeprefix("eletrobras2007_"))


def test_appendix_c_is_met_within_a_fifth_of_a_percent_in_every_cell(report):
    row = report.loc["appendix_c_households"]
    assert (row["status"], row["cells"]) == ("close", 62 * 14)
    assert row["max_error_percent"] < 0.2


def test_table_1_is_an_input(report):
    assert report.at["table1_regressions", "status"] == "input"


@pytest.mark.parametrize(
    "name", ["figure7_growth_converges", "figures8_11_sizes_fall", "figures8_11_sizes_converge"]
)
def test_the_reports_words_on_its_figures_hold(report, name):
    assert report.at[name, "status"] == "holds"


def test_the_misprint_is_one_digit(ledgers):
    barcelos = ledgers["eletrobras2007"].errata.iloc[1]
    assert (barcelos["printed"], barcelos["corrected"]) == ("5,555", "Probably 5,565")


@pytest.mark.sources
def test_figure_6_is_not_judged_on_other_years(report):
    assert report.at["figure6_regressions", "status"] == "not checked"
    assert "4 of 4 are significant" in report.at["figure6_regressions", "note"]


@pytest.mark.sources
def test_the_assumed_bands_do_not_reproduce_aneels_table(ledgers):
    assert ledgers["pessanha2007"].rows["status"].tolist() == ["differs"]


@pytest.mark.sources
def test_the_papers_case_stands_when_the_reader_changes_town_state_and_years(run_chapter):
    found = run_chapter(
        "households",
        edits={'town = "Alvarães"': 'town = "Coari"'},
        then="""import json
print(json.dumps({
    "code": code, "label": inputs.label, "difference": difference,
    "unscaled": error_unscaled.max(axis=None), "worst": misses.max(),
    "bands": by_year.to_dict("list"), "blind": blind["Median miss"].tolist(),
}))""",
        state="AC",
        censuses=[2000, 2010],
        revision=2013,
    )
    found = json.loads(found)
    assert (found["code"], found["label"]) == ("1301209", "Acre")
    assert found["difference"] < 1.1
    assert found["unscaled"] < -0.005  # equation (13) alone does not give Appendix C
    assert found["worst"] < 0.002

    printed, ours = found["bands"]["Printed"], found["bands"]["Ours"]
    assert printed == [1, 0, 4, 12, 11, 18, 16]
    assert sum(ours) == 62
    assert max(abs(sum(ours[:n]) - sum(printed[:n])) for n in range(1, 8)) <= 3

    table_1, constant_size = found["blind"]
    assert table_1 < constant_size / 2


def test_without_the_sources_only_two_rows_are_not_run(monkeypatch, tmp_path):
    monkeypatch.setenv("MUNICIPOP_SOURCES", "")
    monkeypatch.setenv("MUNICIPOP_CACHE", str(tmp_path))
    found = ledger.run_chapter(ROOT / "notebooks" / "households.py")
    statuses = [x.rows["status"].tolist() for x in found]
    assert statuses == [["input", "close", "holds", "holds", "holds", "not run"], ["not run"]]
