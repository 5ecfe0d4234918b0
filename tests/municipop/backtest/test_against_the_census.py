"""The backtest, the constants learnt from it, and the promise that 2022 was not consulted."""

from functools import cache

import numpy as np
import pandas as pd
import pytest

from municipop.backtest import blend_fit, calibration, error_fit, further
from municipop.backtest import trials as backtest
from municipop.backtest.scores import league, score
from municipop.backtest.trials import RECENT
from municipop.data import sources
from municipop.data.censuses import census_totals
from municipop.projection.constants import KEYS, VINTAGES, stored

KNOWN_BY_2013 = {
    "atlas_1991_2010.rda",
    "census2000_age_men.csv",
    "census2000_age_women.csv",
    "census2010_sex_age_datasus.rda",
    "census_totals_1991_2010_sidra202.xlsx",
    "projection_rev2013.xls",
    "territorial_evolution_1872_2010.rds",
}
SPLIT_AFTER_2010 = ["1506807", "4209409", "4207007", "4302105", "5000203", "5002951", "5003256"]
STALE = "Run `python -m municipop.backtest.calibration`."


def test_scores_by_hand():
    rows = pd.DataFrame(
        {"error": [-20, 2, 6, np.nan], "counted": [5, 5, 9, 0], "low": 4.0, "high": 6.0}
    )
    assert score(rows).iloc[0].tolist() == pytest.approx(
        [3, 6, 28 / 3, -4, 100 / 3, 200 / 3, 164 / 19, 2]
    )


@pytest.mark.sources
def test_from_2010_and_blind_blend_beats_the_official_estimates(cli, tmp_path, monkeypatch):
    """Scored apart from the backtest's code. No births, deaths, maps or later files are at hand."""
    counted = census_totals(2022)
    (tmp_path / "sources").mkdir()
    for name in KNOWN_BY_2013:
        (tmp_path / "sources" / name).write_bytes(sources.locate(name).read_bytes())
    with monkeypatch.context() as patch:
        patch.setenv("MUNICIPOP_SOURCES", str(tmp_path / "sources"))
        patch.setenv("MUNICIPOP_CACHE", str(tmp_path / "cache"))
        run = "--state all --censuses 2000,2010 --revision 2013 --years 2022 --by total"
        assert cli("project", *run.split(), "--interval", 80, "--out", tmp_path / "x.csv")[0] == 0

    result = pd.read_csv(tmp_path / "x.csv", dtype={"area": str}, index_col="area")
    state = result.index.str[:2]
    scale = counted.groupby(counted.index.str[:2]).sum() / result["population"].groupby(state).sum()
    result = result[["population", "low", "high"]].mul(scale[state].to_numpy(), axis=0)
    result = result.drop(SPLIT_AFTER_2010)
    counted = counted[result.index]
    error = 100 * (result["population"] / counted - 1).abs()
    assert len(error) == 5558
    assert error.median() < 5.79
    assert error.mean() < 8.19
    assert 0.75 < counted.between(result["low"], result["high"]).mean() < 0.88
    ours = league(RECENT, ["blend"]).iloc[0]
    assert ours["mean_error_percent"] == pytest.approx(error.mean(), abs=0.005)


@pytest.mark.sources
def test_the_2010_vintage_does_not_move_when_the_census_of_2022_does(monkeypatch):
    true, random = further.regions.constant_borders(), np.random.default_rng(0)
    false = true.copy()
    false[2022] *= random.uniform(0.5, 2, len(true))
    monkeypatch.setattr(further.regions, "constant_borders", lambda: false)
    monkeypatch.setattr(further, "_launches", cache(further._launches.__wrapped__))
    counted = backtest.counted
    monkeypatch.setattr(backtest, "counted", lambda x: counted(x) if x.target <= 2010 else None)
    assert_stored("blend", 2010, blend_fit.constants(2010))
    assert_stored("spread", 2010, error_fit.spread(2010))
    assert_stored("errors", 2010, error_fit.method_errors(2010, "blend"), whole=False)


def assert_stored(name, vintage, fresh, whole=True):
    kept = stored(name, vintage).reset_index(drop=not KEYS[name])
    keys = [key for key in KEYS[name] if key != "size"]
    if not whole:
        kept = kept.merge(fresh[keys].drop_duplicates())
    kept, fresh = (
        x[list(fresh)].sort_values(KEYS[name]).reset_index(drop=True) for x in (kept, fresh)
    )
    pd.testing.assert_frame_equal(kept, fresh, check_dtype=False, rtol=0.01, atol=0.002, obj=STALE)


@pytest.mark.sources
@pytest.mark.parametrize("vintage", VINTAGES)
def test_the_stored_constants_are_those_that_the_data_give(vintage):
    for name, fit in calibration.TABLES:
        if not name.startswith("indicators"):
            assert_stored(name, vintage, fit(vintage))
    cases = [("births", 3, 0), ("both", 10, 8), ("none", 0, 4)]  # all 92 would take a minute
    rows = [blend_fit.indicator_row(vintage, *case) for case in cases]
    assert_stored("indicators", vintage, pd.DataFrame(rows), whole=False)
    row = blend_fit.indicator_row(vintage, *cases[1], ages=False)
    assert_stored("indicators_without_ages", vintage, pd.DataFrame([row]), whole=False)


@pytest.mark.sources
def test_the_command_scores_every_contender(cli, tmp_path):
    assert cli("backtest", "--out", tmp_path / "scores.csv")[0] == 0
    scores = pd.read_csv(tmp_path / "scores.csv")
    assert set(scores["year"]) == {2010, 2022}
    assert set(scores["view"]) == {"scaled", "projected"}
    assert set(scores["grouping"]) == {"all", "size", "region", "sex", "age"}

    recent = scores.query("censuses == '2000,2010' and view == 'scaled'")
    overall = recent.query("grouping == 'all'").set_index(["by", "method"])
    assert set(overall.loc["total"].index) > set(backtest.LABELS)
    # Worked out from the same files before this package existed.
    errors = overall.loc["total", ["median_error_percent", "mean_error_percent"]]
    assert errors.loc["ibge_estimates"].tolist() == pytest.approx([5.79, 8.19], abs=0.015)
    assert errors.loc["aibi_paper"].tolist() == pytest.approx([5.9, 8.4], abs=0.05)
    assert overall.loc["age", "median_error_percent"].idxmin() == "blend"

    by_size = recent.query("method == 'blend' and by == 'total' and grouping == 'size'")
    assert by_size["cells"].sum() == 5558
