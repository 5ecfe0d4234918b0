"""The reader's options, and what it offers beside the five-year table."""

import pandas as pd
import pytest

from municipop_tables import brazil, journal
from municipop_tables.errors import InputError, MissingYear
from municipop_tables.read import read_single_ages, read_table


def test_states_by_name_in_any_case():
    assert brazil.parse_states(" são  PAULO,Para,paraiba, rn,14") == ["RR", "PA", "RN", "PB", "SP"]
    with pytest.raises(InputError, match="'Natal' is not a state"):
        brazil.parse_states("RN,Natal")


@pytest.mark.parametrize(("state", "kept"), [("paraiba", 1), ("Paraíba,rn", 2), ("ALL", 3)])
def test_options_in_any_case(read, state, kept):
    content = "cod;2010\n2408102;5\n2507507;6\n3550308;7\n"
    assert len(read(content, state=state, by="Total", role="CENSUS", decimal="Comma")[0]) == kept
    with pytest.raises(InputError, match="'Paraibo' is not a state"):
        read(content, state="Paraibo", role="census")


def test_a_missing_year_is_told_from_other_faults(read):
    with pytest.raises(MissingYear):
        read("area,population\nA,5\n")
    with pytest.raises(InputError, match="given twice.*gives no year") as refusal:
        read("area,population\nA,5\nA,6\n")
    assert not isinstance(refusal.value, MissingYear)


def test_refusals_about_a_frame_name_its_position_and_a_keyword():
    frame = pd.DataFrame({"area": ["A", "B"], "population": [5, -6]})
    with pytest.raises(InputError, match="^the DataFrame, row 1, column population: -6"):
        read_table(frame, year=2022)
    with pytest.raises(InputError, match="^DataFrame 2 gives no year.*give `year`"):
        read_table([frame[:1].assign(year=2010), frame[:1]])


def test_single_ages_come_from_the_years_that_have_them(saved):
    rows = [f"A;2010;{x};500" for x in range(0, 90, 5)]
    grouped = saved("\n".join(["area;year;age;population", *rows]), "grouped.csv")
    ages = [*((f"{x} anos", x + 1) for x in range(80)), ("0 a 4 anos", 15), ("80 a 84 anos", 9)]
    rows = [f"A;2022;{x};{y}" for x, y in [*ages, ("85 anos ou mais", 4)]]
    single = saved("\n".join(["area;year;age;population", *rows]))
    with journal.keep() as said:
        table = read_single_ages([grouped, single], role="census", by="sex")
        assert read_single_ages(grouped, role="census") is None
        assert read_single_ages(saved("area,2010\nA,5\n"), role="census") is None
    assert table["year"].unique().tolist() == [2022]
    assert table["age"].tolist() == [*range(81)]
    assert table["population"].tolist() == [*range(1, 81), 13]
    assert not said.notes + said.warnings


@pytest.mark.parametrize(
    "content",
    [
        "area,year,population,urban\nA,2010,900,600\nB,2010,500,0\n",
        "area;ano;População urbana;População rural\nA;2010;600;300\nB;2010;-;500\n",
        "area;2010;;\n;Total;Urbana;Rural\nA;900;600;300\nB;500;-;500\n",
        "area;Situação;2010\nA;Total;900\nA;Urbana;600\nA;Rural;300\nB;Total;500\nB;Urbana;-\n",
        "area;Situação;Sexo;2010\nA;Urbana;H;250\nA;Urbana;M;350\nA;Rural;H;150\nA;Rural;M;150\n"
        "B;Urbana;H;0\nB;Urbana;M;0\nB;Rural;H;250\nB;Rural;M;250\n",
    ],
)
def test_the_urban_part_is_carried(saved, content):
    table = read_table(saved(content), role="census", by="total")
    assert table[["population", "urban"]].to_numpy().tolist() == [[900, 600], [500, 0]]


@pytest.mark.parametrize("urban", [("1", "0"), ("85", "40"), ("85.5", "40"), ("901", "700"), "sn"])
def test_a_flag_or_a_percentage_is_not_the_urban_part(saved, urban):
    content = "area,year,population,urban\nA,2010,900,{}\nB,2010,500,{}\n".format(*urban)
    assert list(read_table(saved(content))) == ["area", "name", "year", "population"]
