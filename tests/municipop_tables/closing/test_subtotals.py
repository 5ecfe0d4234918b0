"""Totals that are named like areas."""

import numpy as np
import pandas as pd
import pytest

from municipop_tables import journal
from municipop_tables.errors import InputError
from municipop_tables.read import read_table

AREAS = {"A": 12031, "B": 23017, "C": 5073, "D": 6089, "E": 7741}
TOTALS = {"East": 35048, "West": 18903, "Kent": 53951, "Isle": 7741, "Dale": 11162}


def listed(names, extra=lambda name: "", header="district"):
    rows = (f"{x}{extra(x)},{(AREAS | TOTALS)[x]}\n" for x in names.split())
    return f"{header},2010\n{''.join(rows)}"


def areas(result):
    return {area: people for (area, _), people in result[0].items()}


@pytest.mark.parametrize(
    "names",
    [
        "Kent East A B West Dale C D E",
        "A B East C D Dale E West Kent",
        "East A B Dale C D Isle E",
        "E East A B C D",
        "Kent West East A B C D E",
        "A B C D E East West",
        "A B Kent C D E",
    ],
)
def test_any_order_that_shows_the_hierarchy(read, names):
    assert areas(read(listed(names))) == AREAS


def test_any_order_at_all_beside_levels_parents_or_nested_codes(read):
    names = "C West A Kent E B East D"
    level = {"Kent": "county", "East": "part", "West": "part"}
    parent = {"Kent": "", "East": "Kent", "West": "Kent", "A": "East", "B": "East"}
    codes = dict(
        zip(names.split(), ["K21", "K2", "K11", "K", "K23", "K12", "K1", "K22"], strict=True)
    )
    assert areas(read(listed(names, lambda x: f",{level.get(x, 'ward')}", "name,level"))) == AREAS
    assert areas(read(listed(names, lambda x: f",{parent.get(x, 'West')}", "name,parent"))) == AREAS
    found = areas(read(listed(names, lambda x: f",{codes[x]}", "name,code")))
    assert found == {codes[x]: y for x, y in AREAS.items()}


@pytest.mark.parametrize("top", ["Kent", "Total"])
def test_a_jumble_of_levels_is_refused_and_its_cure_works(read, top):
    content = listed("C West A Kent E B East D").replace("Kent", top)
    with pytest.raises(InputError, match="exactly [23] times.*start the others' names with Total"):
        read(content)
    for name in ("Kent", "East", "West"):
        content = content.replace(name, f"Total {name}")
    assert areas(read(content)) == AREAS


def test_totals_that_were_rounded_on_their_own(read):
    content = listed("Kent East A B West C D E").replace("35048", "35049").replace("53951", "53950")
    assert areas(read(content)) == AREAS


def test_an_area_that_is_a_sum_by_chance_is_kept_by_a_row_of_totals(read):
    content = listed("East A B C")
    assert "add a row Total that includes it" in read(content)[1]
    assert len(read(f"{content}Total,{2 * 35048 + 5073}\n")[0]) == 4


def test_round_numbers_that_may_agree_by_chance_are_counted_and_named(read):
    people, said = read("ward,2010\nA,1000\nB,2000\nC,3000\nD,4000\nE,10000\n")
    assert len(people) == 5
    assert "Warning: export.csv: E (10,000): counted as an area" in said


@pytest.mark.parametrize(("count", "median"), [(30, 9000), (300, 700), (5000, 11_000), (8000, 300)])
def test_true_areas_are_not_taken_for_totals(count, median):
    for seed in range(4):
        people = np.random.default_rng(seed).lognormal(np.log(median), 1, count).astype(int) + 1
        frame = pd.DataFrame({"area": [f"W{x}" for x in range(count)], "2010": people})
        with journal.keep(quiet=True):
            assert len(read_table(frame)) == count


def test_many_subtotals_among_areas_that_also_agree_by_chance():
    people = np.random.default_rng(0).integers(200, 900, (150, 40))
    rows = np.column_stack([people.sum(axis=1), people]).ravel()
    frame = pd.DataFrame({"area": [f"W{x:05}" for x in range(len(rows))], "2010": rows})
    with journal.keep(quiet=True):
        assert read_table(frame)["population"].tolist() == people.ravel().tolist()


def test_tiny_areas_among_large_ones_add_up_by_chance(read):
    people = [7, 2, 5, 40113, 9, 0, 9, 25871, 6, 3, 3, 31207, 18099, 52331, 27743, 61007, 44119]
    rows = "".join(f"W{n}k,{x}\n" for n, x in enumerate(people))
    assert len(read(f"ward,2010\n{rows}")[0]) == len(people)
