"""Cedeplar's annexes and claims, each held to its tolerance, and the chapter's invited edits."""

import pytest

from municipop.backtest import ledger
from municipop.data import sources
from municipop.paths import DATA, ROOT

SCRIPT = ROOT / "notebooks" / "cedeplar.py"
BUNDLED = {
    "cedeplar_annex22_net_migration": "input",
    "cedeplar_annex23_population": "close",
    "cedeplar_annex23_growth": "differs",
}


@pytest.fixture(scope="module")
def rows():
    (found,) = ledger.run_chapter(SCRIPT)
    assert len(found.errata) == 5
    return found.rows.set_index("table")


def test_every_published_file_has_a_row_that_needs_no_source(rows):
    assert {x.stem for x in (DATA / "published").glob("cedeplar*.csv")} == set(BUNDLED)
    assert rows["status"][list(BUNDLED)].to_dict() == BUNDLED
    assert rows.at["cedeplar_annex23_population", "max_error_percent"] < 0.01


def test_every_claim_holds_but_cearas(rows):
    expected = dict.fromkeys(rows.index.drop(list(BUNDLED)), "holds")
    expected["Claim: Ceará stands out for low growth"] = "fails"
    assert len(expected) == 11
    if sources.missing():
        expected = dict.fromkeys(expected, "not run")
    assert rows["status"].drop(list(BUNDLED)).to_dict() == expected


@pytest.mark.sources
def test_another_town_state_and_limit(run_chapter):
    then = """
# Annex 2.3 is exponential growth.
assert exponential_miss < 0.025 and geometric_miss > 0.05

# The chapter's steps are the package's method in every state, Acre included.
with plots.messages():
    packaged = project(state="AC,DF,RR,MG,PA", years=[2030], by="total", **PAPER)
steps = pd.concat([cedeplar(states[uf], 2030, G) for uf in ("AC", "DF", "RR", "MG", "PA")])
assert (steps["limited"] - packaged.set_index("area")["population"]).abs().max(skipna=False) < 2

print(name, yours.label, last_year, len(said.warnings) > 0, apart > 100)
"""
    edits = {'town = "Balbinos"': 'town = "Bertioga"'}
    choices = {"state": "AC", "censuses": [2000, 2010], "revision": 2013, "yearly_limit": 0.01}
    assert run_chapter("cedeplar", edits, then, **choices) == "Bertioga Acre 2030 True True"
