import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from municipop import InputError

GROUPS = [(f"{x} a {x + 4} anos", 100) for x in range(0, 80, 5)] + [("80 anos ou mais", 100)]


def ages(rows):
    return "area;year;age;population\n" + "".join(f"A;2010;{x};{y}\n" for x, y in rows)


def by_age(result):
    return [result[0][key] for key in sorted(result[0])]


@given(people=st.lists(st.integers(0, 50), min_size=102, max_size=102), seed=st.integers(0, 99))
def test_any_mixture_of_subtotals_counts_everyone_once(tmp_path_factory, people, seed):
    import pandas as pd

    from municipop import read_table

    months, years = people[:12], [sum(people[:12]), *people[12:]]
    rows = [("Menos de 1 mês", months[0]), *((f"{x} meses", months[x]) for x in range(1, 12))]
    rows += [(f"{x} anos", years[x]) for x in range(1, 90)] + [("90 anos ou mais", years[90])]
    subtotals = [
        ("Menos de 1 ano", years[0]),
        ("Total", sum(years)),
        ("60 anos ou mais", sum(years[60:])),
    ]
    subtotals += [
        (f"{x} a {y} anos", sum(years[x : y + 1]))
        for x, y in [(0, 4), (1, 4), (6, 14), (15, 17), (15, 64), (70, 74), (80, 89)]
    ]
    random = np.random.default_rng(seed)
    rows += [row for row in subtotals if random.random() < 0.5]
    frame = pd.DataFrame(rows, columns=["Idade", "2010"]).sample(frac=1, random_state=seed)
    assert read_table(frame)["population"].tolist() == [
        sum(years[x : x + 5]) for x in range(0, 95, 5)
    ]


@pytest.mark.parametrize(
    ("group", "last"),
    [
        ("{}-{}", "80+"),
        ("{} to {} years", "80 years and over"),
        ("De {} a {} anos", "De 80 anos e mais"),
        ("Y{}-{}", "Y_GE80"),
        ("{:02}–{:02}", "≥ 80"),
        ("{0}", "80"),
        ("{0}.0", "80.0"),
        ("[{0},{2})", "80+"),
    ],
)
def test_ways_to_write_age_groups(read, group, last):
    rows = [(group.format(x, x + 4, x + 5), x) for x in range(0, 80, 5)] + [(last, 80)]
    assert by_age(read(ages(rows))) == list(range(0, 85, 5))


def test_an_abridged_table_and_an_odd_open_group(read):
    rows = [(0, 1), (1, 4), *((x, 5) for x in range(5, 85, 5))]
    assert by_age(read(ages(rows))) == [5] * 17
    assert by_age(read(ages([*((x, 1) for x in range(99)), ("99+", 3)]))) == [5] * 19 + [7]


def test_ten_year_groups_of_the_old_join_the_open_group(read):
    rows = [*GROUPS[:-1], ("80 a 89 anos", 30), ("90 a 99 anos", 4), ("100 anos ou mais", 1)]
    assert by_age(read(ages(rows))) == [100] * 16 + [35]


def test_each_census_has_its_own_open_group(read):
    rows = [f"A;{x};9;9" for x, _ in GROUPS[:-1]] + [
        "A;80 anos ou mais;5;...",
        "A;80 a 84 anos;...;4",
        "A;85 anos ou mais;...;2",
    ]
    counts, _ = read("\n".join(["area;idade;1991;2000", *rows]))
    assert [counts.get(("A", y, x)) for y in (1991, 2000) for x in (80, 85)] == [5, None, 4, 2]


def test_unknown_ages_are_spread_pro_rata(read):
    result = read(ages([("0 a 4 anos", 300), *GROUPS[1:], ("Idade ignorada", 19), ("Total", 1919)]))
    assert by_age(result) == pytest.approx([303] + [101] * 16)
    assert "spread 19 people of unknown age" in result[1]
    assert "Warning" not in result[1]


def test_unknown_sex_is_spread_pro_rata(read):
    assert by_age(read("area,Masc,Fem,Ign,Total\nA,30,10,4,44\n", year=2010)) == [11, 33]


def test_ten_year_groups_serve_only_for_totals(read):
    content = ages([(f"{x} a {x + 9} anos", 10) for x in range(0, 80, 10)] + [("80+", 10)])
    with pytest.raises(InputError, match="ten-year groups 0-9, 10-19.*by=.total"):
        read(content)
    assert read(content, by="total")[0] == {("A", 2010): 90}


@pytest.mark.parametrize(
    ("rows", "complaint"),
    [
        ([*GROUPS[:4], ("Total", 1700)], "nothing covers 20\\+, and the ages hold 400 of 1,700"),
        (GROUPS[3:], "nothing covers 0-14"),
        ([*GROUPS[:4], *GROUPS[5:]], "nothing covers 20-24"),
        ([*GROUPS, ("Total", 2000)], "row 2: .*hold 1,700 of its total of 2,000"),
        ([GROUPS[0], ("05/set", 1), *GROUPS[2:]], "row 3: '05/set' is not an age"),
        (
            [*GROUPS, ("5 a 9 anos", 101)],
            "row 19: A, 2010, age 5-9 is given twice, as 101 here and as 100 in export.csv, row 3",
        ),
        ([GROUPS[0], ("5 a 9 anos", "X"), *GROUPS[2:]], r"row 3: .*withheld \(X\)"),
        ([GROUPS[0], ("5 a 9 anos", "..."), *GROUPS[2:]], "nothing covers 5-9"),
        ([GROUPS[0], ("5 a 9 anos", ""), *GROUPS[2:]], "row 3: .*blank"),
        ([GROUPS[0], ("5 a 9 anos", -4), *GROUPS[2:]], "row 3.*-4 is negative"),
        ([GROUPS[0], ("5 a 9 anos", "12o"), *GROUPS[2:]], "row 3.*'12o' is not a number"),
    ],
)
def test_faults_name_the_file_and_the_row(read, rows, complaint):
    with pytest.raises(InputError, match=f"export.csv.*{complaint}"):
        read(ages(rows))


def test_a_dash_is_zero(read):
    assert by_age(read(ages([*GROUPS[:-1], ("80+", "-")])))[-1] == 0


def test_a_small_shortfall_is_a_warning(read):
    assert "is 30 short of the file's own totals" in read(ages([*GROUPS, ("Total", 1730)]))[1]


def test_a_subtotal_that_contradicts_its_parts_is_a_warning(read):
    said = read(ages([*GROUPS, *((f"{x} anos", 30) for x in range(5, 10))]))[1]
    assert "Warning: export.csv, row 3" in said


def test_a_row_left_out_is_zero_only_where_few_were_due(read):
    def with_area_of(size):
        return ages(GROUPS) + "".join(f"B;2010;{x};{size}\n" for x, _ in GROUPS[:-1])

    counts, said = read(with_area_of(2))
    assert counts["B", 2010, 80] == 0
    assert "no count for B, 2010, age 80+" in said
    with pytest.raises(InputError, match=r"no count for B, 2010, age 80\+.*cut short"):
        read(with_area_of(500))


@pytest.mark.parametrize(
    ("written", "meant"),
    [
        (["12.345(1)", "23456"], [12345, 23456]),
        (["1.234.567", "1.234"], [1234567, 1234]),
        (["1,234,567", "1,234"], [1234567, 1234]),
        (["1.234,5", "2.345"], [1234.5, 2345]),
        (["12.5", "2.345"], [12.5, 2.345]),
        (["1.234", "987"], [1234, 987]),
        (["1\xa0234", "2'345"], [1234, 2345]),
        (["1.2E+3", "(2) 345", "678*", "90⁽¹⁾"], [1200, 345, 678, 90]),
    ],
)
def test_ways_to_write_numbers(read, written, meant):
    rows = "".join(f"A{n};{x}\n" for n, x in enumerate(written))
    assert by_age(read(f"area;2010\n{rows}")) == meant


def test_a_doubtful_mark_is_asked_about(read):
    content = "area,2010\nA,1.234\nB,2.345\n"
    with pytest.raises(InputError, match="row 2.*'1.234' may hold decimals or thousands.*decimal"):
        read(content)
    assert by_age(read(content, decimal="comma")) == [1234, 2345]
    assert by_age(read(content, decimal="point")) == [1.234, 2.345]
    with pytest.raises(InputError, match="row 4.*'3,5' does not fit"):
        read("area;2010\nA;1.5\nB;2.5\nC;3,5\n")


def test_a_footnoted_text_among_a_workbooks_numbers(read):
    assert by_age(read([["area", 2010], ["A", 23456], ["B", "12.345(1)"]])) == [23456, 12345]


def test_thousands_that_a_spreadsheet_took_for_decimals(read):
    assert "not whole" in read([["area", 2010], ["A", 23.456], ["B", 812]])[1]
