"""The ledger's rules, and how it runs a chapter. Each paper's rows are tested with its chapter."""

import numpy as np
import pytest

from municipop.backtest import Ledger
from municipop.backtest.ledger import run_chapter

START = """# %%
import matplotlib.pyplot as plt

from municipop import SourceUnavailable, backtest

ledger = backtest.Ledger("paper")


def absent():
    raise SourceUnavailable("A source is absent.")
"""


@pytest.fixture
def statuses(tmp_path):
    def run(cells):
        script = tmp_path / "chapter.py"
        script.write_text(START + cells, encoding="utf-8")
        (ledger,) = run_chapter(script)
        return dict(zip(ledger.rows["table"], ledger.rows["status"], strict=True))

    return run


def judged(ours, printed, decimals):
    ledger = Ledger("paper")
    ledger.table("Table", ours, printed, decimals, note="")
    return ledger.rows.iloc[0]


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
    row = judged(ours, [100.0, 200.0, 300.0], decimals=1)
    assert (row["status"], row["max_error_percent"]) == (status, pytest.approx(worst))


def test_an_illegible_cell_is_not_counted_but_one_that_we_lack_is_no_match():
    assert judged([1, 7], [1, np.nan], 0)[["cells", "status"]].tolist() == [1, "exact"]
    assert judged([1, 1, np.nan], [1, 1, 7], 0)["status"] == "differs"


def test_each_column_may_have_its_own_precision():
    assert judged([[0.123, 10.4]], [[0.12, 10]], [2, 0])["status"] == "exact"
    assert judged([[0.123, 10.4]], [[0.12, 10]], 2)["status"] == "differs"


def test_what_compares_no_cell_has_no_error_and_is_never_close():
    ledger = Ledger("paper")
    ledger.claim("True", np.True_, "")
    ledger.claim("False", False, "")
    ledger.unchecked("Graph", "")
    ledger.given("Input", 8, "")
    assert ledger.rows["status"].tolist() == ["holds", "fails", "not checked", "input"]
    assert ledger.rows.filter(like="error").isna().all(axis=None)


def test_running_a_cell_again_adds_nothing():
    ledger = Ledger("paper")
    assert ledger.errata.columns.tolist() == ["paper", "place", "printed", "corrected", "evidence"]
    for holds in (True, False):
        ledger.claim("Claim", holds, "")
        ledger.erratum("Page 1", "+", "−", "Algebra.")
    assert ledger.rows["status"].tolist() == ["fails"]
    assert ledger.errata.to_numpy().tolist() == [["paper", "Page 1", "+", "−", "Algebra."]]


def test_folded_cells_and_those_after_the_last_row_are_left_out(statuses):
    assert statuses("""
# %% tags=["hide-input"]
plt.subplots()
# %% tags=["ledger"]
ledger.claim("Claim", True, "")
# %%
plt.subplots()
""") == {"Claim": "holds"}


def test_only_the_rows_that_need_an_absent_source_are_not_run(statuses):
    assert statuses("""
# %%
census = absent()
# %% tags=["ledger"]
ledger.table("Needs it", census, [1], 0, "")
# %% tags=["ledger"]
ledger.given("Does not", 1, "")
""") == {"Needs it": "not run", "Does not": "input"}


def test_a_chapter_may_catch_the_absence_itself(statuses):
    assert statuses("""
# %% tags=["ledger"]
try:
    ledger.table("Needs it", absent(), [1], 0, "")
except SourceUnavailable:
    pass
""") == {"Needs it": "not run"}


def test_a_fault_in_a_chapter_is_not_passed_off_as_an_absent_source(statuses):
    with pytest.raises(NameError, match="misspelt"):
        statuses("""
# %% tags=["ledger"]
ledger.claim("Claim", misspelt, "")
""")
