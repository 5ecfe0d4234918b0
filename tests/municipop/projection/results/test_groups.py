import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from municipop import InputError, backtest, project, project_households
from municipop.data import EXAMPLE, urban_shares

AREAS = [f"SIM{number:02}" for number in range(1, 41)]


def warnings(table):
    return " ".join(table.attrs["record"]["warnings"])


def test_regions_are_the_sums_of_their_areas(on_example, example):
    areas = on_example().astype({"area": str})
    region = areas["area"].map(example[0].groupby("area")["region"].first())
    expected = areas.groupby([region, "sex", "age"], observed=True)["population"].sum()
    assert on_example(group="Region")["population"].tolist() == expected.tolist()


@settings(max_examples=8)
@given(st.lists(st.floats(0, 1), min_size=40, max_size=40))
def test_shares_split_areas_and_lose_nobody(on_example, shares):
    halves = [
        pd.DataFrame({"area": AREAS, "group": name, "share": part})
        for name, part in (("grid", np.round(shares, 3)), ("isolated", 1 - np.round(shares, 3)))
    ]
    table, areas = on_example(group=pd.concat(halves)), on_example(by="total")["population"]
    sums = table.groupby("area", observed=True)["population"].sum()
    assert sums.sum() == areas.sum()
    assert sums["grid"] == pytest.approx(areas @ np.round(shares, 3), abs=1.5)


@settings(max_examples=5)
@given(st.floats(0, 0.5), st.floats(0, 0.5), st.integers(0, 99))
def test_split_areas_add_up_at_every_level_in_any_order(on_example, first, second, seed):
    shares = {"a": round(first, 2), "b": round(second, 2)}
    shares["c"] = round(1 - sum(shares.values()), 2)
    pieces = pd.concat(
        pd.DataFrame({"area": AREAS, "group": x, "share": y}) for x, y in shares.items()
    )
    single = on_example(group=pieces.sample(frac=1, random_state=seed), ages="single")
    single["age"] = (single["age"] // 5 * 5).clip(upper=80)
    assert single["population"].min() >= 0
    for by, keys in {
        "age": ["area", "sex", "age"],
        "sex": ["area", "sex"],
        "total": "area",
    }.items():
        sums = single.groupby(keys, observed=True)["population"].sum()
        assert sums.tolist() == on_example(group=pieces, by=by)["population"].tolist()


@pytest.mark.parametrize(
    ("names", "warning"),
    [(["Açu", "Acu"], "Açu, Acu are kept apart"), (["Açu", "#N/D"], "#N/D is taken as a group")],
)
def test_a_doubtful_name_of_a_group_is_pointed_out(on_example, names, warning):
    assert warning in warnings(on_example(group=pd.DataFrame({"area": AREAS, "group": names * 20})))


def test_an_area_with_no_region_is_named(example):
    census = example[0].assign(region=example[0]["region"].mask(example[0]["area"] == "SIM07"))
    table = project(census, example[1], years=[2030], group="region")
    assert "no region for Simulated 07" in warnings(table)


@pytest.mark.parametrize("method", ["blend", "aibi"])
def test_urban_people_missing_from_some_rows_are_named(example, method):
    census = example[0].assign(urban=example[0]["population"])
    options = {"years": [2030], "urban": True, "method": method}
    first = census["area"] == "SIM01"
    partly = census.assign(urban=census["urban"].mask(first & (census["sex"] == "male")))
    assert "some rows of Simulated 01 have" in warnings(project(partly, example[1], **options))
    no_past = census.assign(urban=census["urban"].mask(first & (census["year"] == 2010)))
    assert "urban" not in warnings(project(no_past, example[1], **options))


def test_what_is_in_no_group_is_reported(on_example):
    groups = pd.DataFrame({"area": AREAS[1:], "group": "most", "share": [0.25] + [None] * 38})
    assert "Simulated 01, 75% of Simulated 02 in no group" in warnings(on_example(group=groups))


def test_a_groups_interval_runs_from_its_one_areas_to_none_for_the_whole(on_example):
    def reach(group):
        table = on_example(group=group, by="total", interval=80)
        return table["high"] - table["low"]

    alone, everyone = (pd.DataFrame({"area": AREAS, "group": x}) for x in (AREAS, "all"))
    assert reach(alone).tolist() == reach(None).tolist()
    assert reach(everyone).tolist() == [0]
    assert 0 < reach("region").sum() < 0.8 * reach(None).sum()


@pytest.mark.parametrize(
    ("columns", "reason"),
    [
        ({"area": ["SIM01", "SIM77"], "group": "a"}, "no area SIM77"),
        ({"area": ["SIM01"] * 2, "group": ["a", "b"]}, "more than the whole area"),
        ({"area": ["SIM01"] * 2, "group": "a", "share": 0.2}, "twice"),
        ({"area": ["SIM01"], "group": "a", "share": 35}, "from 0 to 1"),
        ({"area": ["SIM01"], "zone": "a"}, "group"),
    ],
)
def test_a_bad_file_of_groups_is_refused(on_example, columns, reason):
    with pytest.raises(InputError, match=reason):
        on_example(group=pd.DataFrame(columns))


def test_households_of_a_group_have_the_size_of_its_sums(example):
    options = {"households": EXAMPLE / "households.csv", "years": [2030], "year_end": True}
    areas, regions = (project_households(*example, group=x, **options) for x in (None, "region"))
    assert regions["households"].sum() == areas["households"].sum()
    sizes = regions["population"] / regions["households"]
    assert regions["household_size"].tolist() == pytest.approx(sizes.tolist(), abs=5e-4)


def test_urban_people_follow_the_typical_trend_in_the_odds(example):
    census = example[0].groupby(["area", "year"], as_index=False)["population"].sum()
    census["urban"] = np.rint(census["population"] * census["year"].map({2010: 0.5, 2022: 0.6}))
    table = project(census, example[1], years=[2022, 2032], urban=True)
    shares = (table["urban"] / table["population"]).groupby(table["year"]).median()
    odds = 1.5 * 1.5 ** (10 / 12)  # one decade of a trend that took twelve years
    assert shares.tolist() == pytest.approx([0.6, odds / (1 + odds)], abs=0.001)


@pytest.mark.sources
def test_a_region_beyond_the_run_is_named_and_states_can_be_joined():
    groups = pd.DataFrame({"area": ["2408102", "2507507"], "group": "capitals"})
    assert "capitals reaches beyond" in warnings(project(state="RN", years=[2030], group=groups))
    both = project(state="RN,PB", years=[2030], by="total", group=groups, interval=80, as_of=2025)
    areas = project(state="RN,PB", years=[2030], by="total", as_of=2025)
    assert (
        both["population"].item() == areas["population"][areas["area"].isin(groups["area"])].sum()
    )
    assert len(project(state="RN", years=[2030], by="total", group="region")) == 11


@pytest.mark.sources
def test_the_targets_for_regions_and_urban_shares_in_2022():
    assert 72 < backtest.score(backtest.further.compare_regions())["covered_percent"].item() < 88
    table = project(state="all", censuses=(2000, 2010), revision=2013, years=[2022], urban=True)
    ours = (table["urban"] / table["population"]).set_axis(table["area"].astype(str))
    assert (ours - urban_shares(2022)).abs().median() < 0.03


def test_portuguese_headers_are_read_and_a_strange_one_is_not_passed_over(on_example):
    known, strange = (
        on_example(by="total", group=pd.DataFrame({"área": AREAS, "grupo": "metade", header: 0.5}))
        for header in ("parcela", "quinhão")
    )
    assert known["population"].item() == pytest.approx(strange["population"].item() / 2, abs=1)
    assert "'quinhão' is not used. If it is meant as share" in warnings(strange)
