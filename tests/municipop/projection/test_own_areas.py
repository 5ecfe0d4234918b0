"""What holds for every method on a user's own areas."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from municipop import InputError, project
from municipop.data import bundled, load
from municipop.projection.catalogue import METHODS, run
from municipop.projection.results.rounding import in_whole_people

CENSUS = pd.read_csv(bundled.EXAMPLE / "census.csv")
CONTROL = pd.read_csv(bundled.EXAMPLE / "control.csv")
COHORT_METHODS = ["blend", "duchesne", "gonzaga2014", "cedeplar"]


def sums(table, keys):
    return table.groupby(keys)["population"].sum().to_dict()


def totals(rows):
    return pd.DataFrame(rows, columns=["area", "year", "population"])


def flat_control(people):
    return pd.DataFrame({"year": [2010, 2020, 2030], "population": people})


@pytest.mark.parametrize("method", METHODS)
@settings(max_examples=8)
@given(seed=st.integers(0, 999), areas=st.integers(1, 5), size=st.sampled_from([0.3, 3, 300]))
def test_areas_add_up_nobody_is_negative_and_order_is_irrelevant(method, seed, areas, size):
    random = np.random.default_rng(seed)
    census = CENSUS[CENSUS["area"].isin(CENSUS["area"].unique()[:areas])]
    census = census.assign(population=random.poisson(size, len(census)) + (census["age"] == 30))
    start = census.query("year == 2022").groupby(["sex", "age"], as_index=False)["population"].sum()
    control = pd.concat(
        start.assign(year=year, population=random.poisson(start["population"] + 0.1))
        for year in (2022, 2030, 2050)
    )
    result = project(census, control, method=method, years=[2030, 2050])
    keys = [key for key in ("year", "sex", "age") if key in result]
    assert sums(result, keys) == sums(control.query("year > 2022"), keys)
    assert result["population"].min() >= 0
    shuffled = [table.sample(frac=1, random_state=seed) for table in (census, control)]
    assert project(*shuffled, method=method, years=[2050, 2030]).equals(result)


@pytest.mark.parametrize("method", METHODS)
def test_a_year_does_not_depend_on_the_others_asked_for(method):
    alone = project(CENSUS, CONTROL, method=method, years=[2029])
    among = project(CENSUS, CONTROL, method=method).query("year == 2029")
    assert alone["population"].tolist() == among["population"].tolist()


@pytest.mark.parametrize("method", METHODS)
def test_no_kink_every_fifth_year(method):
    big = [table.assign(population=table["population"] * 1000) for table in (CENSUS, CONTROL)]
    result = project(*big, method=method, by="total")
    path = result.pivot(index="year", columns="area", values="population")
    growth = np.log(path.div(path.sum(axis=1), axis=0)).diff()
    assert growth.diff().abs().max().max() < 0.003


@pytest.mark.parametrize("method", COHORT_METHODS)
def test_totals_are_the_sums_of_the_ages(method):
    fine, coarse = (project(CENSUS, CONTROL, method=method, by=by) for by in ("age", "total"))
    assert sums(fine, ["area", "year"]) == sums(coarse, ["area", "year"])


@pytest.mark.parametrize("method", COHORT_METHODS)
@pytest.mark.parametrize("keys", [["year"], ["year", "sex"], ["year", "age"]], ids=str)
def test_a_coarser_control_is_met_exactly(method, keys):
    control = CONTROL.groupby(keys, as_index=False)["population"].sum()
    result = project(CENSUS, control, method=method, years=[2031])
    assert {"sex", "age"} <= set(result)
    assert sums(result, keys) == sums(control.query("year == 2031"), keys)


def test_a_control_given_every_fifth_year():
    result = project(CENSUS, CONTROL.query("year % 5 == 0"), method="duchesne", by="total")
    yearly = sums(CONTROL, "year")
    for year, people in sums(result, "year").items():
        assert people == pytest.approx(yearly[year], rel=1e-3 if year % 5 else 0)


@pytest.mark.parametrize("method", METHODS)
def test_an_even_undercount_is_not_read_as_growth(method):
    missed = CENSUS.assign(
        population=CENSUS["population"] * np.where(CENSUS["year"] == 2022, 0.9, 1)
    )
    full, short = (
        project(x, CONTROL, method=method, years=[2040], by="total") for x in (CENSUS, missed)
    )
    np.testing.assert_allclose(short["population"], full["population"], rtol=0.015)


def test_census_dates_set_the_gap():
    inputs = load(CENSUS, CONTROL, census_dates=["2010-10-01", "2022-04-01"])
    assert inputs.gap == 11.5


def test_an_area_in_one_census_is_named():
    census = totals([("Old", 2010, 50), ("Kept", 2010, 50), ("New", 2020, 50), ("Kept", 2020, 50)])
    with pytest.raises(InputError, match=r"2010: Old.*2020: New.*`crosswalk`"):
        project(census, flat_control(100))


SPLIT = totals(
    [("A", 2010, 600), ("B", 2010, 400), ("A", 2020, 600), ("A2", 2020, 200), ("C", 2020, 300)]
)


@pytest.mark.parametrize(
    ("share", "earlier"), [([0.9, 0.1, 1], [540, 60, 400]), (None, [450, 150, 400])]
)
def test_a_crosswalk_splits_and_renames(share, earlier):
    crosswalk = pd.DataFrame({"from": ["A", "A", "B"], "to": ["A", "A2", "C"]})
    crosswalk = crosswalk.assign(share=share) if share else crosswalk
    inputs = load(SPLIT, flat_control(1100), crosswalk=crosswalk)
    assert inputs.earlier.ravel().tolist() == pytest.approx(earlier)


@pytest.mark.parametrize(
    ("rows", "complaint"),
    [
        ("A,A2,0.1\nB,C,1", "row 2.*add up to 1"),
        ("A,A,0.5\nA,A2,0.5\nB,Z,1", "row 4.*no area Z"),
        ("A,A,0.5\nA,A,0.5", "row 3.*repeated"),
    ],
)
def test_a_faulty_crosswalk_is_refused(tmp_path, rows, complaint):
    (tmp_path / "moves.csv").write_text(f"from,to,share\n{rows}\n")
    with pytest.raises(InputError, match=f"moves.csv.*{complaint}"):
        load(SPLIT, flat_control(1100), crosswalk=tmp_path / "moves.csv")


def test_a_control_in_thousands_is_refused():
    with pytest.raises(InputError, match="not thousands"):
        project(CENSUS, CONTROL.assign(population=CONTROL["population"] / 1000))


EXAMPLE = ["--census", bundled.EXAMPLE / "census.csv", "--control", bundled.EXAMPLE / "control.csv"]


def test_the_same_input_gives_the_same_bytes(cli, tmp_path):
    for name in ("a.csv", "b.csv"):
        assert cli("project", *EXAMPLE, "--years", "2025,2030-2031", "--out", tmp_path / name)[
            :2
        ] == (0, "")
    assert (tmp_path / "a.csv").read_bytes() == (tmp_path / "b.csv").read_bytes()
    result = pd.read_csv(tmp_path / "a.csv")
    assert list(result) == ["area", "name", "year", "sex", "age", "population"]
    assert set(result["year"]) == {2025, 2030, 2031}


@pytest.mark.parametrize(
    ("arguments", "complaint"),
    [
        (["--years", "2051"], "ends in 2050"),
        (["--years", "2015"], "no year before 2022"),
        (["--years", "2040-2030"], "cannot read"),
        (["--method", "magic"], "Use one of"),
        (["--method", "aibi", "--by", "age"], "aibi gives no age"),
        (["--method", "aibi", "--prior", "region"], "does not apply"),
        (["--censuses", "2022,2010"], "earlier first"),
        (["--censuses", "2000,2010"], "no census of 2000"),
        (["--interval", "100"], "50 to 95"),
        (["--state", "XX"], "not a state"),
    ],
)
def test_a_refusal_leaves_the_output_as_it_was(cli, tmp_path, arguments, complaint):
    out = tmp_path / "out.csv"
    out.write_text("before")
    status, _, message = cli("project", *EXAMPLE, *arguments, "--out", out)
    assert (status, out.read_text()) == (1, "before")
    assert complaint in message


def test_an_input_is_never_overwritten(cli, tmp_path):
    census = tmp_path / "census.csv"
    CENSUS.to_csv(census, index=False)
    assert cli("project", "--census", census, *EXAMPLE[2:], "--out", census)[0] == 1
    assert pd.read_csv(census).equals(CENSUS)


def test_a_method_of_totals_takes_any_age_groups():
    census = pd.DataFrame(
        {
            "area": ["Hill", "Hill", "Port", "Port"] * 2,
            "year": [2010] * 4 + [2020] * 4,
            "age": ["0 to 17", "18 and over"] * 4,
            "population": [100, 300, 200, 400, 120, 300, 280, 500],
        }
    )
    control = pd.DataFrame({"year": [2010, 2020, 2030], "population": [1000, 1200, 1300]})
    result = project(census, control, method="aibi", form="paper", years=[2030])
    # Hill had a tenth of the growth, and gets a tenth of the next 100.
    assert result["population"].tolist() == [430, 870]


def test_rounding_by_age_does_not_make_totals_wobble():
    inputs = load(CENSUS, CONTROL)
    years = np.arange(2023, 2051)
    path = run(inputs, "blend", years)
    miss_by_sex = (in_whole_people(inputs, years, path) - path).sum(axis=3)
    assert np.abs(miss_by_sex.sum(axis=2)).max() < 1
    assert np.abs(miss_by_sex).max() < 1.5


def test_a_control_that_needs_an_option_is_sent_to_convert():
    control = CONTROL.drop(columns="year").groupby(["sex", "age"], as_index=False).first()
    with pytest.raises(InputError, match=r"`year`.*give it to `municipop convert`"):
        project(CENSUS, control)


@pytest.mark.parametrize("command", ["project", "households"])
def test_year_typed_for_years_is_refused_and_not_ignored(cli, tmp_path, command):
    status, _, said = cli(command, "--state", "RN", "--year", 2030, "--out", tmp_path / "x.csv")
    assert status == 1 and "use --years" in said


def test_a_revision_that_the_control_overrides_is_reported():
    result = project(CENSUS, CONTROL, revision=2018, years=[2030])
    assert "`revision=2018` is not used" in result.attrs["record"]["warnings"][0]
