from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from municipop import InputError, project, project_households, read_table
from municipop.data import EXAMPLE

ESTIMATES = Path(__file__).parents[5] / "shared" / "user-files" / "ibge_estimates_2025.csv"


@pytest.fixture(scope="module")
def free(on_example):
    return on_example(by="total")[["area", "year", "population"]].astype({"area": str})


def by_area(table):
    return table.groupby("area", observed=True)["population"].sum().tolist()


@settings(max_examples=10)
@given(
    st.integers(0, 999), st.sampled_from([None, "single"]), st.sampled_from(["blend", "cedeplar"])
)
def test_every_total_is_kept_to_the_person(on_example, free, seed, ages, method):
    factors = np.random.default_rng(seed).choice([0, 0.0004, 0.8, 1, 1.3], len(free))
    totals = free.assign(population=np.rint(free["population"] * factors)).sample(
        frac=1, random_state=seed
    )
    table = on_example(totals=totals, years=None, ages=ages, method=method)
    assert by_area(table) == by_area(totals) and table["population"].min() >= 0


def test_totals_that_meet_the_control_leave_its_cells_whole(on_example, example, free):
    moved = free["population"] + np.resize([300, -300], len(free))
    table = on_example(totals=free.assign(population=moved))
    cells = table.groupby([table["sex"].astype(str), "age"])["population"].sum()
    control = example[1].query("year == 2030").groupby(["sex", "age"])["population"].sum()
    assert cells.tolist() == control.tolist()


def test_other_years_move_on_from_the_given_one(on_example, free):
    doubled = free.assign(population=free["population"] * np.where(free.index == 0, 2, 1))
    held, plain = (
        on_example(years=[2022, 2026, 2030, 2040], by="total", interval=80, totals=x)[:4]
        for x in (doubled, None)
    )
    ratios = held["population"] / plain["population"]
    assert ratios.tolist() == pytest.approx([1, 1.5, 2, 2], rel=0.01)
    assert (held["high"] > held["low"]).tolist() == [False, True, False, True]


@pytest.mark.parametrize(
    ("spoil", "reason"),
    [
        (lambda x: x[1:], "no total in 2030 for SIM01"),
        (lambda x: x.replace("SIM01", "SIM99"), "the census has no area SIM99"),
        (lambda x: x.assign(year=2015), "ends before the census"),
        (lambda x: x.drop(columns="year"), "gives no year"),
    ],
)
def test_bad_totals_are_refused(on_example, free, spoil, reason):
    with pytest.raises(InputError, match=reason):
        on_example(totals=spoil(free), years=None)


def test_households_rest_on_the_given_totals(example, free):
    totals = free.assign(population=free["population"] + 100)
    table = project_households(*example, households=EXAMPLE / "households.csv", totals=totals)
    assert by_area(table) == by_area(totals)


@pytest.mark.sources
@pytest.mark.skipif(not ESTIMATES.is_file(), reason="needs IBGE's estimates for 2025")
def test_totals_may_span_the_creation_of_a_municipality():
    later = read_table(ESTIMATES, year=2025, state="MT").astype({"area": str})
    family = ["5101837", "5106240", "5107925"]
    earlier = later[later["area"] != family[0]].assign(year=2024)
    table = project(state="MT", by="total", totals=pd.concat([earlier, later]))
    ours = table.astype({"area": str}).pivot(index="area", columns="year", values="population")
    given = earlier.set_index("area")["population"]
    assert ours[2025].tolist() == later["population"].tolist()
    assert ours[2024].drop(family).tolist() == given.drop(family[1:]).tolist()
    assert ours.loc[family, 2024].sum() == given[family[1:]].sum()
    shares = ours.loc[family[0]] / ours.loc[family].sum()
    assert shares[2024] == pytest.approx(shares[2025], abs=1e-4)
    assert "5101837 did not exist in 2024" in " ".join(table.attrs["record"]["warnings"])


@pytest.mark.sources
@pytest.mark.skipif(not ESTIMATES.is_file(), reason="needs IBGE's estimates for 2025")
def test_ibges_estimates_as_they_come():
    table = project(state="all", totals=ESTIMATES, as_of=2025)
    assert by_area(table) == read_table(ESTIMATES, year=2025)["population"].tolist()
    assert (table["area"].nunique(), table["population"].sum()) == (5571, 213_421_037)
    assert "Boa Esperança do Norte (5101837)" in " ".join(table.attrs["record"]["warnings"])
    for options in ({"years": [2025]}, {"reading": {"year": 2025}}):
        assert len(project_households(state="MT", totals=ESTIMATES, urban=True, **options)) == 142
