"""What the package writes, and reading it back."""

import json
from pathlib import Path

import openpyxl
import pandas as pd
import pytest

from municipop import InputError, read_table, write_table
from municipop.data import bundled
from municipop_tables import journal

NAMES = [
    "=1+1",
    "<b>",
    "$x$",
    "#x",
    "+55",
    "@home",
    "'=quoted",
    'a, "b"; c',
    "São João",
    "NA",
    "<r><t>x</t></r>",
]
RECORD = {
    "version": "0.1.0",
    "method": "blend",
    "parameters": {"years": [2030], "interval": 80, "by": "age"},
    "sources": {"a.csv": "0123"},
    "warnings": ["Mind: this"],
}


def result():
    cells = pd.MultiIndex.from_product(
        [range(len(NAMES)), [2030, 2040], ["male", "female"], range(0, 85, 5)],
        names=["area", "year", "sex", "age"],
    )
    table = cells.to_frame(index=False)
    table.insert(1, "name", [NAMES[x] for x in table["area"]])
    table = table.assign(
        area=table["area"].map("{:03}".format),
        population=table.index + 9,
        low=table.index,
        high=table.index + 20,
    )
    table.attrs["record"] = RECORD
    return table


def same(back, table):
    assert back.astype(object).to_dict("list") == table.astype(object).to_dict("list")
    assert list(back) == list(table)


@pytest.mark.parametrize("suffix", [".csv", ".parquet", ".xlsx"])
def test_a_result_reads_back_whole(tmp_path, suffix):
    write_table(result(), tmp_path / f"result{suffix}")
    back = read_table(tmp_path / f"result{suffix}")
    same(back, result())
    assert back.attrs["record"] == RECORD


@pytest.mark.parametrize("suffix", [".csv", ".parquet", ".xlsx"])
def test_households_read_back_whole(tmp_path, suffix):
    table = pd.DataFrame(
        {
            "area": ["A", "B"],
            "name": ["A", "B"],
            "year": 2030,
            "population": [3125, 900],
            "low": [3000, 800],
            "high": [3300, 990],
            "households": [1000, 400],
            "household_size": [3.125, 2.25],
            "connections": [950, 400],
        }
    )
    for rows in (table, table[:1]):
        write_table(rows, tmp_path / f"result{suffix}")
        same(read_table(tmp_path / f"result{suffix}"), rows)


@pytest.mark.parametrize("suffix", [".csv", ".parquet", ".xlsx"])
def test_censuses_of_unlike_detail_read_back(tmp_path, suffix):
    census = pd.read_csv(bundled.EXAMPLE / "census.csv").query("area < 'SIM03'")
    earlier = (
        census.query("year == 2010").groupby(["area", "year"], as_index=False)["population"].sum()
    )
    table = read_table([earlier, census.query("year == 2022")])
    assert table.query("year == 2010")[["sex", "age"]].isna().all(axis=None)
    write_table(table, tmp_path / f"both{suffix}")
    assert read_table(tmp_path / f"both{suffix}").equals(table)


def test_other_programs_see_text_and_no_formula(tmp_path):
    for suffix in (".csv", ".parquet", ".xlsx"):
        write_table(result(), tmp_path / f"result{suffix}")
    cells = openpyxl.load_workbook(tmp_path / "result.xlsx")["table"]["B"][1:]
    assert {(cell.value, cell.data_type) for cell in cells} == {(name, "s") for name in NAMES}
    in_csv = pd.read_csv(tmp_path / "result.csv", keep_default_na=False)["name"].unique()
    assert not any(name[0] in "=+-@" for name in in_csv)
    assert list(pd.read_parquet(tmp_path / "result.parquet")["name"].unique()) == NAMES
    assert json.loads((tmp_path / "result.csv.json").read_text()) == RECORD


def test_a_record_does_not_outlive_its_table(tmp_path):
    write_table(result(), tmp_path / "result.csv")
    write_table(pd.DataFrame({"x": [1]}), tmp_path / "result.csv")
    assert [path.name for path in tmp_path.iterdir()] == ["result.csv"]


def test_files_of_one_name_both_have_their_hash_recorded(tmp_path):
    for year in ("2010", "2022"):
        (tmp_path / year).mkdir()
        (tmp_path / year / "census.csv").write_text(f"area,{year}\nA,5\n")
    with journal.keep(quiet=True) as said:
        read_table(sorted(tmp_path.glob("*/census.csv")))
    assert len(set(said.sources.values())) == 2


def test_destinations_that_cannot_be_written(tmp_path):
    with pytest.raises(InputError, match="End the name in .csv"):
        write_table(result(), tmp_path / "result.txt")
    with pytest.raises(InputError, match="a sheet holds 1,048,575"):
        write_table(pd.DataFrame({"x": range(1_048_576)}), tmp_path / "result.xlsx")
    assert not list(tmp_path.iterdir())


def test_convert_says_what_it_read_and_records_its_source(cli, saved, tmp_path):
    export = saved("Zona;v1\nSé;1.200\nBrás;800\nTotal;2.000\n")
    status, printed, said = cli(
        "convert", export, "--year", 2022, "--column", "population=v1", "--out", tmp_path / "a.csv"
    )
    assert (status, printed) == (0, "")
    assert "2 areas, totals only; 2,000 people in 2022" in said
    assert (tmp_path / "a.csv").read_text(
        "utf-8"
    ) == "area,name,year,population\nBrás,Brás,2022,800\nSé,Sé,2022,1200\n"
    assert list(json.loads((tmp_path / "a.csv.json").read_text())["sources"]) == ["export.csv"]


@pytest.mark.parametrize(
    "options",
    [
        [],
        ["--year", "22"],
        ["--column", "v1"],
        ["--column", "people=v1"],
        ["--decimal", "dot"],
        ["--encoding", "klingon"],
        ["--by", "x"],
    ],
)
def test_a_refusal_leaves_the_output_as_it_was(cli, saved, options):
    out = saved("before", "out.csv")
    status, _, said = cli("convert", saved("area,population\nA,1\n"), *options, "--out", out)
    assert (status, out.read_text()) == (1, "before")
    assert said.startswith("Error: ") and (options or ["--year"])[0] in said


BANDS = {0: "0", 1: "1-3", 4: "4-5", 6: "6-14", 15: "15", 16: "16+"}


def by_bands(bands, areas=("Natal", "Norte", "Total", "110002", "1.10")):
    rows = [
        (area, f"Group {area}", 2030, sex, age, label)
        for area in sorted(areas)
        for sex in ("male", "female")
        for age, label in bands.items()
    ]
    table = pd.DataFrame(rows, columns=["area", "name", "year", "sex", "age", "ages"])
    table.insert(5, "population", 100 + table.index)
    table.attrs["record"] = RECORD
    return table.assign(low=table.index, high=200 + table.index)


@pytest.mark.parametrize("suffix", [".csv", ".parquet", ".xlsx"])
def test_groups_with_bands_or_single_years_read_back_whole(tmp_path, suffix):
    singles = {x: str(x) for x in range(90)} | {90: "90+"}
    for table in (by_bands(BANDS), by_bands(singles), by_bands(BANDS).query("age == 6")):
        write_table(table, tmp_path / f"result{suffix}")
        with journal.keep(quiet=True) as said:
            same(read_table(tmp_path / f"result{suffix}"), table)
        assert not said.warnings


def test_bands_survive_a_spreadsheet_that_made_dates_of_their_labels(saved):
    table = by_bands(BANDS, ["A"])
    text = table.to_csv(index=False).replace("1-3", "01/mar").replace("6-14", "jun/14")
    assert read_table(saved(text))["ages"].tolist() == table["ages"].tolist()


def test_a_result_by_single_years_serves_as_a_census():
    table = by_bands({x: str(x) for x in range(90)} | {90: "90+"}, ["A"])
    census = read_table(table, role="census")
    assert list(census) == ["area", "name", "year", "sex", "age", "population"]
    assert census["population"][:2].tolist() == [510, 535]


@pytest.mark.parametrize("suffix", [".csv", ".parquet", ".xlsx"])
def test_urban_people_and_dwellings_read_back_whole(tmp_path, suffix):
    figures = {"population": [3125, 900], "households": [1000, 400], "urban": [0, 1]}
    figures |= {"households_low": [9, 3], "households_high": [1100, 450], "dwellings": [1300, 800]}
    table = pd.DataFrame({"area": ["A", "B"], "name": ["A", "B"], "year": 2030, **figures})
    table.attrs["record"] = RECORD
    write_table(table, tmp_path / f"result{suffix}")
    same(read_table(tmp_path / f"result{suffix}"), table)
    homes = read_table(tmp_path / f"result{suffix}", role="households")
    same(homes, table[["area", "name", "year", "households", "dwellings"]])


def test_a_total_typed_under_a_result_is_not_an_area(tmp_path):
    write_table(by_bands({0: "0+"}, ["A", "B"]), path := tmp_path / "result.csv")
    path.write_text(path.read_text() + "Total,,2030,,,406,,,\n")
    assert read_table(path)["population"].sum() == 406


@pytest.mark.parametrize("held", ["result.csv", "result.csv.json"])
@pytest.mark.parametrize("record", [{**RECORD, "method": "aibi"}, None])
def test_a_table_and_its_record_change_together_or_not_at_all(tmp_path, monkeypatch, held, record):
    write_table(result(), tmp_path / "result.csv")
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}

    def refusing(act):  # as Windows does while a spreadsheet has the file open
        def attempt(path, *target, **options):
            if Path(*target or [path]).name == held:
                raise PermissionError(13, "Permission denied", str(path))
            return act(path, *target, **options)

        return attempt

    for action in ("replace", "unlink"):
        monkeypatch.setattr(Path, action, refusing(getattr(Path, action)))
    other = result()[:3]
    other.attrs["record"] = record
    with pytest.raises(PermissionError, match="spreadsheet") as refusal:
        write_table(other, tmp_path / "result.csv")
    assert refusal.value.filename == str(tmp_path / held)
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before


def test_a_state_is_taken_from_a_result_and_groups_may_be_called_brazil():
    towns = by_bands(BANDS, ["2408102", "2507507", "Vila"])
    assert read_table(towns, state="PB")["area"].unique().tolist() == ["2507507"]
    same(read_table(groups := by_bands(BANDS, ["Brasil", "Norte", "RN"])), groups)
