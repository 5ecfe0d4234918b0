"""Encodings, separators, damaged files and limits."""

import gzip
import zipfile

import pandas as pd
import pytest
import xlsxwriter

from municipop import InputError, read_table
from municipop_tables.opening import limits

PLAIN = "area,year,population\nSão João,2010,12\nConceição,2010,34\n"
TRUTH = {("São João", 2010): 12, ("Conceição", 2010): 34}


@pytest.mark.parametrize(
    "encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-32", "cp1252", "cp850", "mac_roman"]
)
def test_usual_encodings(read, saved, encoding):
    assert read(saved(PLAIN, encoding=encoding))[0] == TRUTH


def test_an_encoding_that_cannot_be_told_is_asked_for(read, saved):
    path = saved("area,2010\nКиїв,5\n", encoding="cp1251")
    with pytest.raises(InputError, match="export.csv, line 2.*encoding"):
        read(path)
    assert read(path, encoding="cp1251")[0] == {("Київ", 2010): 5}
    with pytest.raises(InputError, match="not in the encoding utf-8"):
        read(path, encoding="utf-8")


@pytest.mark.parametrize(
    "content",
    [
        *(PLAIN.replace(",", mark) for mark in (";", "\t", "|", ", ", " , ")),
        *(PLAIN.replace("\n", end) for end in ("\r", "\r\n", "\n\n", ",\n")),
        "sep=;\n" + PLAIN.replace(",", ";"),
        "People by district, as counted\n\nRows,2\n" + PLAIN,
        "Place,When,Count\n" + PLAIN,
        PLAIN.replace("\n", "\n,,-\n", 1),
        PLAIN.replace("ã", "a\u0303").replace(" ", "\xa0"),
        PLAIN.replace("population", "população").encode().decode("cp1252"),
        PLAIN.replace("area,year,population", "ÁREA,Ano ,POPULAÇÃO"),
        PLAIN.replace("2010", "2.01E+03").replace("12", "１２"),
        f"```csv\n{PLAIN}```\n",
        PLAIN + "Total,4020,46\n",
        PLAIN + "\nPrepared in 2024 by the planning office\n",
    ],
)
def test_ways_to_save_the_same_table(read, content):
    counts, said = read(content)
    assert counts == TRUTH
    assert "Warning" not in said


def test_the_content_tells_the_format(read, saved):
    assert read(saved(PLAIN, "really_text.xls"))[0] == TRUTH
    path = saved([x.split(",") for x in PLAIN.splitlines()])
    assert read(path.rename(path.with_suffix(".csv")))[0] == TRUTH


def test_a_frame_with_an_index_and_pivoted_columns():
    tidy = pd.DataFrame(
        {
            "area": list("AABB"),
            "year": 2010,
            "sex": ["male", "female"] * 2,
            "population": [1, 2, 3, 4],
        }
    )
    wide = tidy.pivot(index="area", columns=["year", "sex"], values="population")
    assert read_table(wide)["population"].tolist() == [1, 2, 3, 4]


@pytest.mark.parametrize(
    ("content", "complaint"),
    [
        (b"", "is empty"),
        (b"area,year,population\n", "no row of numbers"),
        (b"PK\x03\x04 and no more", "cannot be opened as a workbook"),
        (b"\xd0\xcf\x11\xe0 and no more", "cannot be opened as a workbook"),
        (b"PAR1 and no more", "damaged Parquet"),
        (b"<!DOCTYPE html><p>1,2", "web page"),
        (gzip.compress(PLAIN.encode()), "compressed"),
        (b'area,year,population\nA,2010,5\n"B,2010,6\nC,2010,7\n', "row 3: a quotation mark"),
        (b"area,year,population\nA,2010,5\nB,2010\n", "row 3.*blank"),
        (b"area,year,population\nA,2010,n/a\nB,2010,6\n", "row 2.*blank"),
        (b"area,population,year\nA,5,2010\nB,,2010\nC,7,2010\n", "row 3.*blank"),
        (b"area,year,population\nA,2010,5\nB,201,6\n", "row 3: '201' is not a year"),
        (
            b"area,year,population\nA,2010,500\nB,2010,1,234\nC,2010,700\n",
            "row 3.*more cells than the header",
        ),
    ],
    ids=lambda x: x if isinstance(x, str) else "",
)
def test_damaged_files(tmp_path, content, complaint):
    (tmp_path / "bad.csv").write_bytes(content)
    with pytest.raises(InputError, match=f"bad.csv.*{complaint}"):
        read_table(tmp_path / "bad.csv")


@pytest.mark.parametrize("limit", ["FILE_BYTES", "CELLS", "COLUMNS", "COMBINATIONS"])
def test_limits_of_text(saved, monkeypatch, limit):
    monkeypatch.setattr(limits, limit, 1)
    with pytest.raises(InputError, match="too large.*the limit is 1"):
        read_table(saved(PLAIN))


def test_limit_on_a_workbooks_unpacked_size(saved, monkeypatch):
    path = saved([["area", 2010], ["A", 5]])
    monkeypatch.setattr(limits, "WORKBOOK_BYTES", path.stat().st_size)
    with pytest.raises(InputError, match="bytes when unpacked"):
        read_table(path)


def test_one_far_cell_is_refused_before_it_fills_memory(saved, tmp_path):
    with xlsxwriter.Workbook(tmp_path / "far.xlsx") as book:
        sheet = book.add_worksheet()
        sheet.write("A1", "area")
        sheet.write("XFD1048576", 1)
    with pytest.raises(InputError, match="17,179,869,184 cells"):
        read_table(tmp_path / "far.xlsx")
    with (
        zipfile.ZipFile(saved([["area", 2010]], "small.ods")) as small,
        zipfile.ZipFile(tmp_path / "far.ods", "w") as far,
    ):
        for name in small.namelist():
            content = small.read(name).replace(
                b"<table:table-row", b'<table:table-row table:number-rows-repeated="90000000"'
            )
            far.writestr(name, content)
    with pytest.raises(InputError, match="180,000,000 cells"):
        read_table(tmp_path / "far.ods")
