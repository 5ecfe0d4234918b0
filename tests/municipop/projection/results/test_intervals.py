import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from municipop import project
from municipop.data import bundled
from municipop.methods.intervals import miss, shifted
from municipop.projection.catalogue import METHODS
from municipop_tables import journal
from municipop_tables.tidy import LEVELS

CENSUS = pd.read_csv(bundled.EXAMPLE / "census.csv")
CONTROL = pd.read_csv(bundled.EXAMPLE / "control.csv")


def widths(**options):
    result = project(CENSUS, CONTROL, **{"years": [2035], "by": "total", "interval": 80, **options})
    return (result["high"] - result["low"]) / result["population"]


@given(st.integers(0, 999), st.integers(0, 999))
def test_shifting_by_a_miss_gives_the_count(projected, counted):
    projected, counted, control = np.array([projected, counted, 1000.0])
    error = miss(projected, counted, control)
    assert shifted(projected, error, control) == pytest.approx(counted, abs=1e-6)


@pytest.mark.parametrize(
    ("method", "by"),
    [(x, by) for x in METHODS for by in LEVELS if by == "total" or METHODS[x].by_age],
)
def test_every_method_and_level_has_an_interval_inside_the_control(method, by):
    result = project(CENSUS, CONTROL, method=method, years=[2030, 2050], by=by, interval=95)
    cells = result.groupby([key for key in ("year", "sex", "age") if key in result])
    assert result["low"].between(0, result["population"]).all()
    assert (result["high"] > result["population"]).all()
    assert (result["high"] <= cells["population"].transform("sum")).all()


def test_intervals_widen_with_coverage_horizon_and_detail():
    assert (widths(interval=50) < widths(interval=75)).all()
    assert (widths(interval=75) < widths()).all()
    assert (widths(years=[2025]) < widths()).all()
    assert widths().median() < widths(by="age").median()


def test_between_the_censuses_the_interval_closes_at_each():
    assert widths(method="aibi", years=[2010, 2022]).max() == 0
    assert widths(method="aibi", years=[2016]).min() > 0


def test_an_area_that_is_the_whole_control_has_no_interval():
    census = CENSUS.groupby(["year", "sex", "age"], as_index=False)["population"].sum()
    result = project(census.assign(area="All"), CONTROL, interval=80)
    assert result["low"].equals(result["high"])


def test_a_run_says_what_its_intervals_leave_out():
    with journal.keep(quiet=True) as near:
        widths(years=[2044], method="aibi")
    with journal.keep(quiet=True) as far:
        widths(years=[2045], method="aibi")
    assert "larger area's own projection" in " ".join(near.notes)
    assert "extrapolated" not in " ".join(near.notes)
    assert "Beyond 2044 the intervals are extrapolated" in " ".join(far.notes)


def test_areas_smaller_than_any_tested_get_a_warning():
    tracts = [x.assign(population=x["population"] / 20) for x in (CENSUS, CONTROL)]
    with journal.keep(quiet=True) as said:
        project(*tracts, years=[2030], by="total", interval=80)
    assert "probably too narrow" in " ".join(said.warnings)


def test_projecting_imports_no_regression_library():
    code = (
        "import sys; from municipop import project; from municipop.data import bundled as b;"
        "project(b.EXAMPLE / 'census.csv', b.EXAMPLE / 'control.csv', years=[2030], interval=80);"
        "sys.exit('statsmodels' in sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", code], capture_output=True).returncode == 0


@pytest.mark.sources
def test_a_state_with_less_detail_does_not_widen_the_intervals_of_the_others():
    # Acre has no ages for 2000, so beside it every state comes out as totals.
    common = {"censuses": (1991, 2000), "revision": 2013, "years": [2010], "interval": 80}
    together = project(state="AC,RN", **common)
    alone = project(state="RN", by="total", **common)
    columns = ["population", "low", "high"]
    assert (
        together[columns].tail(len(alone)).to_numpy().tolist() == alone[columns].to_numpy().tolist()
    )
