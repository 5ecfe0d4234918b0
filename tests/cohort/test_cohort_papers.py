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
