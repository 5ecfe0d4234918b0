import numpy as np
import pytest

from municipop import project
from municipop.data.loading import load_all
from municipop.projection.catalogue import run
from municipop.projection.matching import match
from municipop.request import Request
from municipop_tables import journal

pytestmark = pytest.mark.sources


def test_cedeplar_covers_every_municipality_and_says_that_acre_has_no_ages(caplog):
    result = project(
        state="all", method="cedeplar", censuses=(2000, 2010), revision=2013, years=[2030]
    )
    assert len(result) == 5565 * 2 * 17
    assert "Acre has no ages for 2000" in caplog.text


@pytest.mark.parametrize("method", ["blend", "duchesne", "cedeplar"])
@pytest.mark.parametrize(("year", "drift"), [(2050, 1.25), (2070, 1.5)])
def test_sex_ratios_and_pyramids_stay_believable_in_small_places(method, year, drift):
    with journal.keep(quiet=True):
        states = [match(x) for x in load_all(Request(state="all"))]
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


@pytest.mark.parametrize("prior", ["region", "neighbours"])
def test_local_priors_serve_islands_lone_municipalities_and_acre(prior):
    choices = {"state": "AC,PE,DF", "censuses": (2000, 2010), "revision": 2013, "years": [2030]}
    local, whole = (
        project(method="gonzaga2014", prior=x, by="total", **choices)["population"]
        for x in (prior, "state")
    )
    assert local.sum() == whole.sum()
    assert 0 < (local / whole - 1).abs().max() < 0.5
