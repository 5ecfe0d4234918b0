import subprocess
import sys

import numpy as np
import pandas as pd
import pytest

from municipop import InputError, project_households
from municipop.data.indicators import household_counts

pytestmark = pytest.mark.sources
MANAUS, COARI = "1302603", "1301209"


def warnings(table):
    return " ".join(table.attrs["record"]["warnings"])


def test_household_size_stays_plausible_in_every_municipality():
    table = project_households(state="all")
    sizes = table.pivot(index="area", columns="year", values="household_size")
    counts = household_counts(2022)
    counted = (counts["residents"] / counts["households"]).to_numpy()
    assert sizes.shape == (5570, 28)
    assert sizes.min(axis=None) > 1.95
    assert sizes[2050].max() < 5.5
    assert (sizes.max(axis=1).to_numpy() < 1.02 * counted).all()
    assert np.abs(sizes[2023].to_numpy() / counted - 1).max() < 0.03
    assert np.abs(np.diff(np.log(sizes))).max() < 0.035
    assert (table["connections"] <= table["households"]).all()


def test_no_state_borrows_a_line():
    assert "pooled" not in warnings(project_households(state="AM,RN,SP,DF", years=[2030]))


def test_prisoners_are_not_in_households_and_holiday_homes_are_dwellings():
    table = project_households(state="SP,RS", years=[2022]).set_index("name")
    assert table.at["Balbinos", "household_size"] == pytest.approx(2.5, abs=0.02)
    beach = table.loc["Xangri-lá"]
    assert beach["dwellings"] / beach["households"] == pytest.approx(23_049 / 5806, abs=0.001)


def test_the_users_earlier_count_joins_the_pinned_later_one():
    own = project_households(
        state="AM",
        years=[2040],
        households=household_counts(2010)[["households"]].reset_index().assign(year=2010),
    )
    pinned = project_households(state="AM", years=[2040])
    # Only the pinned count knows who lived in collective dwellings.
    assert own["households"].to_numpy() == pytest.approx(pinned["households"], rel=0.005)


def test_a_run_from_2010_climbs_to_aneels_targets():
    options = {"censuses": (2000, 2010), "revision": 2013, "method": "aibi", "year_end": True}
    table = project_households(state="AM", years=[2011, 2015], **options)
    share = (table["connections"] / table["households"]).groupby(table["year"]).min()
    assert share[2011] < 0.7
    assert share[2015] == 1
    with pytest.raises(InputError, match="no count of households for 2000"):
        project_households(state="RN", **options | {"censuses": (1991, 2000)})


def test_coverage_for_a_few_municipalities_leaves_the_rest_to_the_default():
    plan = pd.DataFrame(
        {
            "area": [COARI, "1300029", "2408102"],
            "coverage": [80, None, 90],
            "target_year": [None, 2040, None],
        }
    )
    table = project_households(state="AM", years=[2030], coverage=plan).set_index("area")
    share = table["connections"] / table["households"]
    assert share[[COARI, MANAUS]].tolist() == pytest.approx([0.8, 1], abs=1e-4)
    assert 0.8 < share["1300029"] < 1


def test_each_state_adds_up_to_its_own_total():
    totals = pd.DataFrame({"state": ["ac", "16"], "year": 2030, "households": [330_000, 280_000]})
    table = project_households(state="AC,AP", household_control=totals)
    sums = table.groupby(table["area"].str[:2])["households"].sum()
    assert sums.to_dict() == {"12": 330_000, "16": 280_000}
    with pytest.raises(InputError, match="no households for Roraima"):
        project_households(state="AC,RR", household_control=totals)
    table = project_households(state="AC", household_control=totals.assign(state=["AC", "Acer"]))
    assert "row 1 (Acer) is not used" in " ".join(table.attrs["record"]["warnings"])


def test_pinned_counts_need_no_statsmodels():
    code = (
        "import sys, municipop; municipop.project_households(state='AP,SE', method='aibi');"
        "sys.exit('statsmodels' in sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", code], capture_output=True).returncode == 0


def test_a_warning_that_holds_for_several_states_names_them_all_once():
    options = {"censuses": (2000, 2010), "revision": 2013, "years": [2020]}
    said = warnings(project_households(state="RN,PB,AM", **options))
    assert said.count("a line pooled") == 1
    assert "Rio Grande do Norte, Paraíba: no count of households" in said and "Amazonas" not in said
