"""The sentences must be true whichever way the figures run."""

import re

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from municipop import InputError
from municipop.outlook import results, sections, words
from municipop.outlook.cautions import cautions, reported
from municipop.outlook.results import outlooks

YEARS = np.array([2020, 2030, 2040])
FLAT = {2010: 20_000, 2020: 20_000, 2040: 20_000}


@pytest.mark.parametrize(
    ("people", "expected"),
    [
        ([1000, 1100, 1200], "rises to 1,200 in 2040, 20% more than in 2020"),
        ([1000, 950, 900], "falls to 900 in 2040, 10% fewer than in 2020"),
        ([1000, 1002, 999], "hardly changes, and stands at 999 in 2040"),
        ([100, 120, 110], "peaks at 120 in 2030 and then falls to 110 in 2040, still 10% more"),
        ([100, 120, 90], "peaks at 120 in 2030 and then falls to 90 in 2040, 10% fewer"),
        ([100, 120, 100], "peaks at 120 in 2030 and then falls to 100 in 2040, about as many"),
        ([100, 80, 90], "is lowest in 2030, at 80, and then rises to 90 in 2040, still 10% fewer"),
        ([100, 200, 300], "rises to 300 in 2040, 3.0 times as many as in 2020"),
    ],
)
def test_the_course_of_a_population(people, expected):
    assert words.course(YEARS, np.array(people)).startswith(expected)


@given(st.lists(st.integers(500, 1500), min_size=2, max_size=8))
def test_a_peak_or_a_low_that_is_named_is_the_true_one(people):
    said = words.course(np.arange(len(people)) + 2020, np.array(people))
    assert f"{people[-1]:,} in {2019 + len(people)}" in said
    if "peaks" in said:
        assert f"peaks at {max(people):,} in {2020 + people.index(max(people))}" in said
    if "lowest" in said:
        assert f"lowest in {2020 + people.index(min(people))}, at {min(people):,}" in said
    if "more than" in said or "fewer than" in said:
        assert ("more than" in said) == (people[-1] > people[0])


@pytest.mark.parametrize(
    ("end", "bold", "side"),
    [(60_000, "both areas have more", "above"), (7_000, "both areas have fewer", "below")],
)
def test_areas_follow_a_control_that_soars_or_collapses(totals, end, bold, side):
    areas = {"Hill": (8_000, 8_000), "Port": (12_000, 12_000)}
    (outlook,) = outlooks(**totals(areas, FLAT | {2040: end}))
    assert f"**{bold} people**" in words.parts(outlook)
    assert "Its share of the whole territory stays near 60%." in words.parts(outlook)
    assert f"wholly {side} the population of 2020 in both areas." in words.direction(outlook)


def test_a_rival_that_overtakes_the_largest_is_named(totals):
    (outlook,) = outlooks(**totals({"Old": (12_000, 10_010), "New": (8_000, 9_990)}, FLAT))
    assert "1 of the 2 areas has fewer people" in words.parts(outlook)
    assert re.search("The largest, Old.*New overtakes it", words.parts(outlook))


def test_undercount_is_not_called_growth(totals):
    areas = {"Hill": (8_000, 7_272), "Port": (12_000, 10_908)}
    (outlook,) = outlooks(**totals(areas, FLAT))
    assert "counted 18,180 people" in words.whole(outlook)
    assert "hardly changes" in words.whole(outlook)
    assert outlook.areas[["growth", "past_growth"]].abs().max().max() < 1e-6
    assert "10% above the count of 2020" in cautions(outlook)[0]


def test_only_the_cautions_that_apply_are_given(totals):
    calm = {"Hill": (8_000, 8_000), "Port": (12_000, 12_000)}
    wild = {"Mine": (1_000, 4_000), "Port": (19_000, 16_000)}
    said = [" ".join(cautions(outlooks(**totals(x, FLAT))[0])) for x in (calm, wild)]
    assert re.findall(r"\*\*(.+?)\.\*\*", said[0]) == ["What the intervals leave out"]
    assert "territory in Mine." in said[1]
    assert "1 of the 2 areas has under 5,000 people" in said[1]


def test_a_message_keeps_its_options_and_loses_its_markup(totals):
    (outlook,) = outlooks(**totals({"Hill": (20_000, 20_000)}, FLAT))
    said = reported(outlook, ["*A* is new. Give --census-dates or --crosswalk FILE."])
    assert said == r"\*A\* is new\. Give `--census-dates` or `--crosswalk FILE`\."


def test_the_ranking_holds_both_ends_in_order(totals):
    areas = {f"Town {n}": (1_000, 905 + 10 * n) for n in range(20)}
    rows = sections.ranking(outlooks(**totals(areas, FLAT))[0])
    assert list(rows["Area"]) == [f"Town {n}" for n in (19, 18, 17, 16, 15, 4, 3, 2, 1, 0)]
    assert ((rows["Low"] < rows["2040"]) & (rows["2040"] < rows["High"])).all()


def test_very_many_cells_are_kept_every_fifth_year(totals, monkeypatch):
    monkeypatch.setattr(results, "MOST_CELLS", 10)
    (outlook,) = outlooks(horizon=2033, **totals({"Hill": (20_000, 20_000)}, FLAT))
    assert list(outlook.years) == [2020, 2025, 2030, 2033]


@pytest.mark.parametrize("horizon", [2020, 2041])
def test_a_horizon_out_of_reach_is_refused(totals, horizon):
    with pytest.raises(InputError, match=str(horizon)):
        outlooks(horizon=horizon, **totals({"Hill": (20_000, 20_000)}, FLAT))
