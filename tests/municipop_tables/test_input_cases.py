"""Small files with made-up counts, each of a kind that real exports have."""

from pathlib import Path

import pandas as pd
import pytest

CASES = Path(__file__).with_name("input_cases")


@pytest.fixture
def convert(cli, tmp_path, monkeypatch):
    monkeypatch.chdir(CASES)
    out = tmp_path / "out.csv"

    def run(arguments):
        status, _, said = cli("convert", *arguments.split(), "--out", out)
        return (pd.read_csv(out, dtype={"area": str}) if status == 0 else None), said

    return run


@pytest.mark.parametrize(
    ("arguments", "areas", "people", "warning"),
    [
        ("01_state_filter_drops.csv --state RR", 5, {2022: 482_600}, None),
        ("01b_state_filter_old_name.csv --state SP", 3, {2010: 659_000, 2022: 678_000}, "Moji"),
        ("03_municipalities.csv 03_states.csv --year 2022", 4, {2022: 977_500}, None),
        ("04_uneven_hierarchy.csv", 6, {2021: 114_365}, "Mainland (99,152"),
        ("04b_subtotals_and_lone_area.csv", 5, {2022: 103_365}, "sum of other rows"),
        ("05_sex_rows_with_code.csv --year 2022", 2, {2022: 27_700}, None),
        ("06_na_for_new_municipality.csv", 3, {2010: 148_700, 2022: 163_000}, None),
        ("07_sexes_in_stacked_blocks.csv", 0, {2025: 19_780, 2030: 20_350}, "highest age"),
        ("08_two_digit_years.csv --year 2010 --column population=pop10", 3, {2010: 309_700}, None),
        ("09_note_beside_year.csv", 3, {2022: 447_900}, None),
        ("10_api_dump_with_index.csv", 3, {2024: 508_000}, None),
        ("11_split_code_other_headers.csv", 3, {2010: 659_000, 2022: 678_000}, None),
        ("12_urban_taken_for_category.csv --year 2022", 3, {2022: 447_900}, None),
        ("13_datasus.dbf", 1, {2022: 16_200}, None),
    ],
)
def test_each_case_gives_its_right_result(convert, arguments, areas, people, warning):
    table, said = convert(arguments)
    assert table.groupby("year")["population"].sum().to_dict() == people
    assert (table["area"].nunique() if "area" in table else 0) == areas
    if areas and not arguments.startswith("04"):
        assert table["area"].str.fullmatch(r"\d{7}").all()
    assert warning in said.partition("Warning")[2] if warning else "Warning" not in said


@pytest.mark.parametrize(
    ("arguments", "men"),
    [("05_sex_rows_with_code.csv --year 2022", 14_500), ("07_sexes_in_stacked_blocks.csv", 19_905)],
)
def test_the_sexes_are_the_right_way_round(convert, arguments, men):
    assert convert(arguments)[0].query("sex == 'male'")["population"].sum() == men


@pytest.mark.parametrize("options", ["", "--year 2010 --by total"])
def test_years_of_two_digits_are_never_added_up_as_ages(convert, saved, options):
    table, said = convert(f"08_two_digit_years.csv {options}")
    assert table is None and "four digits" in said
    text = (CASES / "08_two_digit_years.csv").read_text("utf-8").replace(",pop", ",pop20")
    table, _ = convert(str(saved(text)))
    assert table.groupby("year")["population"].sum().to_dict() == {2000: 223_700, 2010: 309_700}
