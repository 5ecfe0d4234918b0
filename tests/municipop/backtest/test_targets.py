"""From 2000 and 2010 to the census of 2022: the groups that an average would hide."""

import numpy as np
import pytest

from municipop import project
from municipop.backtest import RECENT, compare, further, score
from municipop.backtest.scores import groups

pytestmark = pytest.mark.sources
ERRORS = ["median_error_percent", "mean_error_percent", "weighted_error_percent"]


@pytest.mark.parametrize(
    ("as_of", "most"), [(None, [5.75, 7.9, 6.0]), (2019, [5.1, 6.7, 6.0]), (2022, [4.5, 6.0, 5.0])]
)
def test_totals(as_of, most):
    assert (score(compare(RECENT, as_of=as_of))[ERRORS].iloc[0] < most).all()


def test_with_indicators_to_2022_every_size_beats_the_official_estimates():
    ours, theirs = compare(RECENT, as_of=2022), compare(RECENT, "ibge_estimates")
    assert (score(ours, "size")[ERRORS] < score(theirs, "size")[ERRORS]).all(axis=None)


def test_no_decade_of_age_is_far_out_in_any_size():
    cells = compare(RECENT, by="age")
    assert score(cells)["median_error_percent"].item() < 7.75
    sums = {"projected": "sum", "counted": "sum", "base": "first"}
    rows = cells.groupby(["area", cells["age"] // 10], observed=True).agg(sums).reset_index()
    error = 100 * (rows["projected"] / rows["counted"] - 1)
    assert abs(error[(rows["age"] == 2) & (rows["base"] < 10_000)].median()) < 4
    assert (
        error.groupby([groups(rows, "size"), rows["age"]], observed=True).median().abs().max() < 6
    )


def test_intervals_cover_boom_towns_and_every_region():
    rows = compare(RECENT, interval=80)
    assert score(rows.query("past_growth > 35"))["covered_percent"].item() > 70
    assert score(rows, "region")["covered_percent"].between(72, 89).all()
    assert ((rows["high"] - rows["low"]) / 2 / rows["projected"]).median() < 0.145


def test_indicators_narrow_the_interval_and_it_still_covers():
    plain, informed = (compare(RECENT, interval=80, as_of=x) for x in (None, 2022))
    assert (informed["high"] - informed["low"]).median() < 0.9 * (
        plain["high"] - plain["low"]
    ).median()
    assert 75 < score(informed)["covered_percent"].item() < 88


def test_households():
    scores = score(further.compare_households()).iloc[0]
    assert scores["median_error_percent"] < 5.3 and scores["mean_error_percent"] < 7.3
    assert 74 < scores["covered_percent"] < 88


def test_a_university_town_keeps_its_bulge_and_a_fertile_one_its_children():
    table = project(state="MG,RR", years=[2022, 2027, 2040])
    minas = table[table["area"].astype(str) > "3"]
    shares = [
        (x["population"] * (x["age"] == 20)).groupby(x["year"]).sum()
        / x.groupby("year")["population"].sum()
        for x in (minas[minas["name"] == "Viçosa"], minas)
    ]
    assert np.all(shares[0] / shares[1] > 1.05)
    children = table.query("name == 'Uiramutã' and age == 0").groupby("year")["population"].sum()
    assert children[2027] > children[2022]


def test_the_federal_district_is_warned_or_given_the_states_error():
    plain, widened = (
        project(state="DF", years=[2040], by="total", interval=80, state_error=x)
        for x in (False, True)
    )
    assert "the interval has no width" in " ".join(plain.attrs["record"]["warnings"])
    assert 1.03 < (widened["high"] / widened["population"]).item() < 1.15
    assert not widened.attrs["record"]["warnings"]
