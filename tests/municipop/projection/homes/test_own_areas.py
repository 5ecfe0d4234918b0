import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from municipop import InputError, project, project_households
from municipop.data.loading import load_all
from municipop.projection.homes.lines import choose_lines
from municipop.projection.matching import match
from municipop.request import HouseholdRequest
from municipop_tables import journal

AREAS = [f"A{i:02}" for i in range(12)]


def lines_of(census, control):
    inputs = match(load_all(HouseholdRequest(census, control))[0])
    return choose_lines(inputs, inputs.extras.homes)


def warned(table, words):
    return any(words in warning for warning in table.attrs["record"]["warnings"])


def test_two_counts_recover_each_regions_true_line(census, control, run):
    lines = lines_of(census, control)[["intercept", "slope"]]
    assert lines.loc["A00"].tolist() == pytest.approx([0.010, 0.9], rel=1e-3)
    assert lines.loc["A11"].tolist() == pytest.approx([0.020, 0.6], rel=1e-3)
    assert not warned(run(), "pooled over")


def test_a_small_region_takes_the_line_through_all_areas(census, control):
    lines = lines_of(
        census.assign(region=census["region"].mask(census["area"] == "A00", "Isle")), control
    )
    assert lines.loc[["A00", "A01", "A11"], "areas"].tolist() == [12, 12, 6]


def test_first_year_follows_the_reports_recursion(census, run):
    # A05's households are nearly as large as those of the fit, so levelling off does little.
    before, after = census.iloc[17], run(years=[2021]).iloc[5]
    r = after["population"] / before["population"] - 1
    assert after["households"] == pytest.approx(before["households"] * (1.01 + 0.9 * r), rel=1e-3)


def test_census_year_gives_back_the_count(census, run):
    assert run(years=[2020])["households"].tolist() == census["households"][12:].tolist()


def test_undercount_raises_households_but_not_their_size(census, control, run):
    fuller = control.assign(population=control["population"] * 1.1)
    raised = project_households(census, fuller, method="aibi", years=[2020])
    assert raised["households"].to_numpy() == pytest.approx(1.1 * census["households"][12:], abs=1)


def test_one_count_borrows_a_line_under_a_warning(census, run):
    table = run(census.assign(households=census["households"].where(census["year"] == 2020)))
    assert warned(table, "pooled over Brazilian")
    assert (table.groupby("area")["household_size"].diff().dropna() < 0).all()


def test_households_may_come_in_their_own_table(census, run):
    apart = run(
        census.drop(columns="households"), households=census[["area", "year", "households"]]
    )
    pd.testing.assert_frame_equal(apart, run())


@pytest.mark.parametrize("shares", [(1, 1), (0.75, 0.25)], ids=["repeated", "shared out"])
def test_a_census_by_sex_counts_households_once(census, run, shares):
    halves = [
        census.assign(
            sex=sex, population=census["population"] / 2, households=census["households"] * x
        )
        for sex, x in zip(("male", "female"), shares, strict=True)
    ]
    by_sex = run(pd.concat(halves), years=[2020])
    assert by_sex["households"].to_numpy() == pytest.approx(census["households"][12:], abs=2)


@pytest.mark.parametrize("area", ["area", "Quadra"])
def test_named_columns_reach_the_file_that_has_them(census, run, area):
    counts = census[["area", "year", "households"]].set_axis([area, "year", "v7"], axis=1)
    people = census.drop(columns="households").rename(columns={"area": "Quadra"})
    reading = {"columns": {"area": "Quadra", "households": "v7"}}
    table = run(people, households=counts, reading=reading, years=[2020])
    assert table["households"].tolist() == census["households"][12:].tolist()


def test_a_split_is_not_read_as_growth(census, control, run):
    parent = census.iloc[[17]]
    parts = [
        parent.assign(
            area=area, population=parent["population"] * x, households=parent["households"] * x
        )
        for area, x in (("A05", 0.5), ("NEW", 0.5))
    ]
    crosswalk = pd.DataFrame({"from": "A05", "to": ["A05", "NEW"], "share": 0.5})
    split = run(pd.concat([census.drop(17), *parts]), crosswalk=crosswalk, years=[2030])
    sizes = split.set_index("area")["household_size"][["A05", "NEW"]]
    assert sizes.tolist() == pytest.approx([run(years=[2030])["household_size"][5]] * 2, abs=0.003)


def test_an_empty_area_has_no_households_and_no_size(census, run):
    empty = census.iloc[[0, 12]].assign(area="VOID", population=0, households=0)
    row = run(pd.concat([census, empty]), years=[2030]).set_index("area").loc["VOID"]
    assert (row["population"], row["households"]) == (0, 0)
    assert np.isnan(row["household_size"])


@settings(max_examples=3)
@given(st.integers(0, 100), st.integers(2021, 2039), st.booleans())
def test_neither_row_order_nor_other_years_matter(census, run, seed, year, year_end):
    shuffled = run(census.sample(frac=1, random_state=seed), years=[year], year_end=year_end)
    whole = run(year_end=year_end)
    pd.testing.assert_frame_equal(shuffled, whole[whole["year"] == year].reset_index(drop=True))


def test_population_is_that_of_project_and_can_be_reused(census, control, run):
    made = project(census, control, method="aibi", interval=80)
    table = run(interval=80)
    pd.testing.assert_frame_equal(table[made.columns], made)
    reused = project_households(census, control, population=made)
    pd.testing.assert_frame_equal(reused, table)
    assert reused.attrs["record"]["method"] == "aibi"
    with pytest.raises(InputError, match="A03"):
        project_households(census, control, population=made[made["area"] != "A03"])


def test_year_end_lies_halfway_between_two_julys(control, run):
    july, december = run(interval=80), run(year_end=True, interval=80)
    assert december["year"].max() == 2039
    assert december.attrs["record"]["parameters"]["reference_date"] == "31 December"
    for column in ("population", "households", "low", "high"):
        halfway = july.groupby("area")[column].rolling(2).mean().dropna().to_numpy()
        assert december[column].to_numpy() == pytest.approx(halfway, rel=3e-4)
    halfway = control.set_index("year")["population"][[2030, 2031]].mean()
    assert december.query("year == 2030")["population"].sum() == pytest.approx(halfway, abs=1)
    with pytest.raises(InputError, match="2040 and 2041"):
        run(year_end=True, years=[2040])


def test_areas_add_up_to_a_given_total(run):
    total = pd.DataFrame({"year": [2030, 2025], "households": [2_700_000, 2_400_000]})
    closed = run(household_control=total)
    sums = closed.groupby("year")["households"].sum()
    assert sums.index.tolist() == [*range(2025, 2031)]
    assert sums[[2025, 2030]].tolist() == [2_400_000, 2_700_000]
    assert sums.is_monotonic_increasing
    free = run(years=[2030])["households"].to_numpy()
    assert closed.query("year == 2030")["households"].to_numpy() == pytest.approx(
        free * 2_700_000 / free.sum(), abs=2
    )


def test_a_total_never_gives_an_area_more_households_than_people(census, run):
    alone = census.iloc[[0, 12]].assign(area="SOLO", population=500, households=500)
    total = pd.DataFrame({"year": [2030], "households": [3_000_000]})
    table = run(pd.concat([census, alone]), household_control=total).set_index("area")
    assert table.at["SOLO", "household_size"] == 1
    assert table["households"].sum() == 3_000_000


def test_connections_follow_the_users_coverage(run):
    plan = pd.DataFrame({"area": AREAS, "coverage": 79.0, "target_year": [2030] * 11 + [None]})
    table = run(coverage=plan).set_index(["area", "year"])
    share = table["connections"] / table["households"]
    # 21 points in the 10.5 years from 1 July 2020 to 31 December 2030
    assert share["A00"][[2021, 2030, 2031]].tolist() == pytest.approx([0.81, 0.99, 1], abs=1e-4)
    assert share["A11"].to_numpy() == pytest.approx(0.79, abs=1e-4)
    at_year_end = run(coverage=plan, year_end=True, years=[2030]).iloc[0]
    assert at_year_end["connections"] == at_year_end["households"]


def test_coverage_may_be_dated_and_given_as_shares(run):
    plan = pd.DataFrame({"area": AREAS, "coverage": 0.59, "year": 2010, "target_year": 2030})
    with journal.keep() as said:
        table = run(coverage=plan, years=[2021])
    assert (table["connections"] / table["households"]).to_numpy() == pytest.approx(0.81, abs=1e-4)
    assert any("read as a share" in note for note in said.notes)


def test_no_connections_are_invented_for_own_areas(run):
    assert "connections" not in run()


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (lambda x: x.drop(columns="households"), "no count of households for 2020"),
        (lambda x: x.assign(households=x["households"].mask(x.index == 15)), "2020 for A03"),
        (lambda x: x.assign(households=x["households"] * 10), "outnumber the people"),
        (lambda x: x.assign(households=x["households"] // 1000), "not thousands"),
    ],
)
def test_bad_counts_are_refused(census, run, change, words):
    with pytest.raises(InputError, match=words):
        run(change(census))


def test_counts_for_other_years_are_refused(census, run):
    with pytest.raises(InputError, match="counts households in 2011, 2021"):
        run(households=census.assign(year=census["year"] + 1))


@pytest.mark.parametrize(
    ("columns", "words"),
    [
        ({"year": [2030], "households": [2700]}, "not thousands"),
        ({"year": [2030, 2030], "households": [2.7e6, 2.8e6]}, "repeated"),
        ({"year": [2030], "households": [0]}, "above zero"),
        ({"year": [2025], "households": [2.4e6]}, "not for 2030"),
    ],
)
def test_bad_totals_are_refused(run, columns, words):
    with pytest.raises(InputError, match=words):
        run(household_control=pd.DataFrame(columns), years=[2030])


@pytest.mark.parametrize(
    ("columns", "words"),
    [
        ({"area": AREAS, "served": 80}, "no column `coverage`"),
        ({"area": AREAS, "coverage": 180}, "from 0 to 100"),
        ({"area": AREAS, "coverage": [0.9] + [80] * 11}, "seem mixed"),
        ({"area": AREAS[1:], "coverage": 80}, "no coverage for A00"),
        ({"area": [*AREAS, "B"], "coverage": 80}, "no such area"),
        ({"area": [*AREAS, "A00"], "coverage": 80}, "repeated"),
        ({"area": AREAS, "coverage": 80, "target_year": 30}, "Write it whole"),
        ({"area": AREAS, "coverage": 80, "target_year": 2015}, "had passed"),
    ],
)
def test_bad_coverage_is_refused(run, columns, words):
    with pytest.raises(InputError, match=words):
        run(coverage=pd.DataFrame(columns))
