"""The two papers' tables and claims, each held to its tolerance."""

import numpy as np
import pandas as pd
import pytest

from municipop import project
from municipop.data import bundled
from municipop.evidence import cedeplar, gonzaga2014
from municipop.projection.gather import gather
from municipop.projection.population import run
from municipop_tables import journal

sources = pytest.mark.sources
CHECKS = {check.table: check for paper in (gonzaga2014, cedeplar) for check in paper.CHECKS}
BUNDLED = {table for table in CHECKS if table.startswith("cedeplar_")}
# Every other row is close.
STATUS = {
    "Annex: the 2010 column": "input",
    "Annex: the state's row": "exact",
    "gonzaga2014_annex_growth": "differs",
    "gonzaga2014_table2_growth_statistics": "differs",
    "cedeplar_annex22_net_migration": "input",
    "cedeplar_annex23_growth": "differs",
    "Claim: Ceará stands out for low growth": "differs",
}


def test_every_published_file_has_a_row():
    files = (bundled.DATA / "published").glob("*.csv")
    assert {x.stem for x in files if x.stem.startswith(("gonzaga", "cedeplar"))} <= set(CHECKS)


@pytest.mark.parametrize(
    "table", [pytest.param(x, marks=[] if x in BUNDLED else sources) for x in CHECKS]
)
def test_each_row_keeps_its_status(table):
    assert CHECKS[table].run().status == STATUS.get(table, "close")


@sources
def test_the_command_reproduces_the_annex(cli, tmp_path):
    flags = "--state RN --method gonzaga2014 --censuses 2000,2010 --revision 2013 --by sex"
    out = tmp_path / "rn.csv"
    assert cli("project", *flags.split(), "--years", "2015,2020,2025,2030", "--out", out)[0] == 0
    both = pd.read_csv(out, dtype={"area": str}).merge(
        bundled.published("gonzaga2014_annex_population"), on=["area", "sex", "year"]
    )
    errors = 100 * (both["population_x"] / both["population_y"] - 1).abs()
    assert len(errors) == 167 * 2 * 4
    assert errors[both["year"] == 2030].median() < 0.1
    assert (errors <= 1).mean() > 0.99


@sources
def test_growth_rates_are_near_the_annexs_in_points():
    apart = gonzaga2014.as_annex(gonzaga2014.projected())["rate"] - gonzaga2014.annex()["rate"]
    assert apart.abs().median() < 0.01
    assert apart.abs().max() < 0.11


@sources
def test_table_2_is_matched_in_its_own_units():
    smoothed = gonzaga2014.statistics(gonzaga2014.projected())
    raw = gonzaga2014.statistics(gonzaga2014.projected_unsplit(prior="none"))
    assert (smoothed - gonzaga2014.table2("smoothed")).abs().max(skipna=False) < 0.03
    assert (raw - gonzaga2014.table2("raw")).abs().max(skipna=False) < 0.08


@sources
def test_the_annexs_base_is_the_census_with_more_children():
    assert gonzaga2014.child_factors()["residual"].max() < 1 / 3  # rounding alone leaves 0.29


@sources
@pytest.mark.parametrize(
    "change",
    [
        {"prior": "region"},
        {"prior": "neighbours"},
        {"fertility_index": True},
        {"children_share_factor": False},
        {"mothers_end_age": 45},
        {"revise": None},
    ],
    ids=str,
)
def test_other_readings_of_the_paper_fit_the_annex_worse(change):
    ours, other = (gonzaga2014.errors(gonzaga2014.projected(**x)) for x in ({}, change))
    assert np.median(other) > 2 * np.median(ours)


def test_the_errata_name_both_misprinted_rows():
    places = " ".join(erratum.place for erratum in gonzaga2014.errata())
    assert list(gonzaga2014.misprinted().index) == [("2400901", "female"), ("2402303", "female")]
    assert "Antônio Martins" in places
    assert "Caraúbas" in places


def test_annex_23_is_exponential_growth_in_thousands():
    table = cedeplar.annex_growth()
    assert (table["exponential"] - table["growth_percent"]).abs().max() < 0.025
    assert (table["geometric"] - table["growth_percent"]).abs().max() > 0.05
    assert CHECKS["cedeplar_annex23_population"].run().max_error_percent < 0.01


@sources
def test_cedeplar_covers_every_municipality_and_says_that_acre_has_no_ages(caplog):
    result = project(
        state="all", method="cedeplar", censuses=(2000, 2010), revision=2013, years=[2030]
    )
    assert len(result) == 5565 * 2 * 17
    assert "Acre has no ages for 2000" in caplog.text


@sources
@pytest.mark.parametrize("method", ["duchesne", "cedeplar"])
@pytest.mark.parametrize(("year", "drift"), [(2050, 1.25), (2070, 1.5)])
def test_sex_ratios_and_pyramids_stay_believable_in_small_places(method, year, drift):
    with journal.keep(quiet=True):
        states = gather(state="all")
        future = np.concatenate([run(inputs, method, [year])[0] for inputs in states])
    census = np.concatenate([inputs.later for inputs in states])
    small = census.sum(axis=(1, 2)) < 5000
    now, then = (x[small, 0].sum(axis=1) / x[small, 1].sum(axis=1) for x in (census, future))
    # A place may keep a prison's imbalance, or lose it; it may not invent one.
    assert (then < drift * np.maximum(now, 1)).all()
    assert (then > np.minimum(now, 1) / drift).all()
    ages = future[small].sum(axis=1) / future[small].sum(axis=(1, 2))[:, None]
    assert ages[:, :-1].max() < 0.2
    assert ages[:, :3].sum(axis=1).min() > 0.03
    assert future[small].min() > 0


@sources
@pytest.mark.parametrize("prior", ["region", "neighbours"])
def test_local_priors_serve_islands_lone_municipalities_and_acre(prior):
    choices = {"state": "AC,PE,DF", "censuses": (2000, 2010), "revision": 2013, "years": [2030]}
    local, whole = (
        project(method="gonzaga2014", prior=x, by="total", **choices)["population"]
        for x in (prior, "state")
    )
    assert local.sum() == whole.sum()
    assert 0 < (local / whole - 1).abs().max() < 0.5
