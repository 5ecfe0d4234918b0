"""Options in pairs, and side files that do not quite fit the run."""

import pandas as pd
import pytest

from municipop import InputError, load_census, load_revision, project, project_households
from municipop.data import EXAMPLE, indicator

HOMES = pd.read_csv(EXAMPLE / "households.csv")
BIRTHS = pd.read_csv(EXAMPLE / "births.csv")
TOTALS = HOMES.query("year == 2022")[["area", "population"]].assign(year=2025)
ALL_IN_ONE = TOTALS[["area"]].assign(group="Everyone")
SANTANA, NEW = "1600600", "1600998"


def warned(table):
    return " ".join(table.attrs["record"]["warnings"])


@pytest.fixture(scope="module")
def homes(example):
    return lambda **x: project_households(*example, **{"households": HOMES, "years": [2030], **x})


def test_a_group_that_is_the_whole_control_is_not_called_certain(on_example):
    table = on_example(group=ALL_IN_ONE, interval=80, by="total")
    assert table["low"].equals(table["high"]) and "Everyone has no width" in warned(table)
    wider = on_example(group=ALL_IN_ONE, interval=80, by="total", state_error=True)
    part = on_example(group=ALL_IN_ONE[1:], interval=80, by="total")
    for table in (wider, part):
        assert (table["low"] < table["high"]).all() and "no width" not in warned(table)


def test_a_slip_in_a_group_is_refused(on_example):
    with pytest.raises(InputError, match="no kind of region.*mesoregion"):
        on_example(group="regions")
    with pytest.raises(InputError, match="spelt in two ways"):
        on_example(group=ALL_IN_ONE[:2].assign(group=["North", "north"]))


def test_bands_by_sex_need_sexes(example):
    census = example[0].groupby(["area", "year", "age"], as_index=False)["population"].sum()
    with pytest.raises(InputError, match="has no sex"):
        project(census, example[1], ages=[0, 15], by="sex", years=[2030])


def test_aibi_is_advised_only_where_it_would_help(on_example, homes):
    with pytest.raises(InputError, match="aibi"):
        on_example(years=[2015])
    assert len(on_example(years=[2015], method="aibi")) == 40
    for run, year in ((on_example, 2005), (homes, 2015)):
        with pytest.raises(InputError, match=r"later years\.$"):
            run(years=[year], method="aibi")


@pytest.mark.parametrize(
    ("change", "refusal"),
    [
        ({"year": 2060}, "ends in 2050"),
        ({"population": 0}, "0 times the control"),
        ({"population": TOTALS["population"] // 1000}, "not thousands"),
    ],
)
def test_totals_that_cannot_belong_to_the_control(on_example, change, refusal):
    with pytest.raises(InputError, match=refusal):
        on_example(totals=TOTALS.assign(**change))


def test_given_totals_settle_the_states_too(on_example):
    table = on_example(totals=TOTALS, years=[2025, 2030], by="total", interval=80, state_error=True)
    assert (table["low"] == table["high"]).tolist() == [True, False] * 40


def test_what_lies_beyond_as_of_is_mentioned(on_example):
    late = {"births": BIRTHS.query("year > 2024")}
    said = warned(on_example(totals=TOTALS, as_of=2024, indicator=late))
    assert "totals of 2025 are used" in said and "births has no year after 2022" in said


@pytest.mark.parametrize("part", [0, 0.25])
def test_a_year_that_is_short_everywhere_is_refused(on_example, part):
    births = BIRTHS.assign(
        births=BIRTHS["births"].mask(BIRTHS["year"] == 2026, lambda x: x * part // 1)
    )
    with pytest.raises(InputError, match="in 2026. Give whole years of births"):
        on_example(as_of=2026, indicator={"births": births})
    assert len(on_example(as_of=2025, indicator={"births": births}, by="total")) == 40


def test_births_that_jump_in_one_area_are_named(on_example):
    slip = (BIRTHS["area"] == "SIM02") & (BIRTHS["year"] == 2025)
    births = BIRTHS.assign(births=BIRTHS["births"].mask(slip, lambda x: x * 10))
    assert "births of SIM02 differ" in warned(on_example(method="duchesne", births=births))
    assert "fourfold" not in warned(on_example(method="duchesne", births=BIRTHS))


def test_rows_about_no_known_area_are_named(on_example, homes):
    births = pd.concat([BIRTHS, BIRTHS[:1].assign(area="Nowhere")])
    assert "no area Nowhere" in warned(on_example(method="duchesne", births=births))
    counts = pd.concat([HOMES, HOMES[-1:].assign(area="Nowhere", name="Nowhere")])
    assert "no area Nowhere" in warned(homes(households=counts))


def test_a_total_of_households_is_exact_and_its_gaps_are_mentioned(homes):
    total = pd.DataFrame({"year": [2025, 2035], "households": [220_000, 220_000]})
    table = homes(household_control=total, group=ALL_IN_ONE, interval=80, state_error=True)
    assert table[["households_low", "households_high"]].to_numpy().tolist() == [[220_000] * 2]
    assert "no figures for 2030" in warned(table)
    with pytest.raises(InputError, match="several states"):
        homes(household_control=total.assign(state=["RN", "PB"]))


def test_households_never_outnumber_people_at_the_upper_bound(homes):
    alone = HOMES.assign(households=HOMES["population"])
    table = homes(households=alone, interval=80)
    assert (table["households_high"] <= table["high"]).all()


@pytest.mark.parametrize("sexes", [["Masculino", "Feminino"], ["H", "M"], ["M", "F"], [1, 2]])
def test_headship_takes_the_sexes_as_a_census_writes_them(homes, sexes):
    rates = pd.DataFrame({"age": [20, 60], "sex": ["male", "female"], "rate": [0.6, 0.3]})
    assert homes(headship=rates.assign(sex=sexes)).equals(homes(headship=rates))


def test_headship_rates_must_reach_somebody(homes):
    with pytest.raises(InputError, match="from age 60 or before"):
        homes(headship=pd.DataFrame({"age": [90], "rate": [0.5]}))


def test_a_finished_population_is_checked(on_example, homes):
    made = on_example(by="total")
    for wrong in (pd.concat([made, made]), made.assign(population=-1), "result.csv"):
        with pytest.raises(InputError, match="`population`"):
            homes(population=wrong)
    extra = pd.concat([made, made[:1].assign(area="Nowhere")])
    said = warned(homes(population=extra, method="aibi"))
    assert "also holds Nowhere" in said and "`method` is not used" in said


def test_headship_adds_up_single_ages_and_refuses_bands(on_example, homes):
    single = homes(population=on_example(ages="single"), household_method="headship")
    groups = homes(population=on_example(), household_method="headship")
    assert single.equals(groups)
    with pytest.raises(InputError, match="`population` by five-year groups"):
        homes(population=on_example(ages=[0, 15, 60]), household_method="headship")


def test_a_finished_population_keeps_its_own_sum_at_the_years_end(on_example, homes):
    made = on_example(years=[2030, 2031], by="total").assign(population=[1000, 1010] * 40)
    assert set(homes(population=made, year_end=True)["population"]) == {1005}


def test_single_ages_in_the_earlier_census_alone(example):
    census, control = example
    earlier, later = (census.query(f"year == {x}") for x in (2010, 2022))
    closed, oldest = earlier.query("age < 80"), earlier.query("age == 80")
    single = [
        closed.assign(age=closed["age"] + x, population=closed["population"] / 5) for x in range(5)
    ]
    table = project([pd.concat([*single, oldest]), later], control, ages=[0, 6], years=[2030])
    assert table["population"].sum() == control.query("year == 2030")["population"].sum()


@pytest.mark.sources
def test_one_states_control_is_not_handed_to_several():
    control = load_revision(2024, "AP")[["year", "sex", "age", "population"]]
    with pytest.raises(InputError, match="for one larger area"):
        project(control=control, state="AP,RR", years=[2030])
    both = pd.concat(load_revision(2024, x)[control.columns].assign(state=x) for x in ("AP", "RR"))
    table = project(control=both, state="AP,RR", years=[2030])
    assert table["population"].sum() == both.query("year == 2030")["population"].sum()


@pytest.mark.sources
def test_part_of_a_state_with_its_own_control_and_a_pinned_earlier_census():
    census = load_census(2022, "AP").query("area != @SANTANA")
    control = pd.DataFrame({"year": [2022, 2030], "population": [640_000, 700_000]})
    table = project(census, control, state="AP", years=[2030], by="total")
    assert (len(table), table["population"].sum()) == (15, 700_000)
    assert "lacks Santana" in warned(table)


@pytest.mark.sources
def test_a_new_municipality_lies_in_its_parents_region():
    census = load_census(2022, "AP").astype({"area": str}).assign(year=2030)
    census = pd.concat([census, census.query("area == @SANTANA").assign(area=NEW, name="New")])
    changes = pd.DataFrame({"from": SANTANA, "to": [SANTANA, NEW]})
    table = project(census, state="AP", crosswalk=changes, years=[2035], group="region")
    control = load_revision(2024, "AP").query("year == 2035")
    assert table["population"].sum() == control["population"].sum()


@pytest.mark.sources
def test_a_censuss_own_regions_come_before_ibges():
    census = load_census(2022, "AP").assign(region="Ours")
    table = project(census, state="AP", years=[2030], group="region", by="total")
    assert table["area"].tolist() == ["Ours"]


@pytest.mark.sources
def test_a_later_year_of_one_states_series_leaves_the_others_alone():
    births = indicator("births")[2025].filter(regex="^12").rename("births").reset_index()
    options = {"years": [2030], "as_of": 2026, "by": "total"}
    both = project(state="AC,RR", indicator={"births": births.assign(year=2026)}, **options)
    alone = project(state="RR", **options)
    assert both["population"][22:].tolist() == alone["population"].tolist()


@pytest.mark.sources
def test_households_of_a_municipality_that_only_the_totals_have():
    totals = load_census(2022, "SC").groupby(["area", "year"], observed=True)["population"].sum()
    table = project_households(state="SC", censuses=[2000, 2010], totals=totals.reset_index())
    assert len(table) == 295 and (table["households"] > 0).all()


@pytest.mark.sources
def test_a_control_made_after_a_later_census_is_pointed_out(caplog):
    caplog.set_level("INFO", "municipop")
    options = {"state": "RR", "censuses": [2000, 2010], "years": [2015], "as_of": 2015}
    project(revision=2013, **options)
    assert "rests on" not in caplog.text
    project(**options)
    assert "rests on the census of 2022" in caplog.text
