"""DBF, zip files, and workbooks that would fill the memory."""

import zipfile

import pytest
import shapefile

from municipop_tables.errors import InputError
from municipop_tables.read import read_table


@pytest.mark.parametrize("encoding", ["utf-8", "cp1252", "cp850"])
def test_dbf(read, tmp_path, encoding):
    path = tmp_path / "POP.DBF"
    with path.open("wb") as file, shapefile.Writer(dbf=file, encoding=encoding) as table:
        table.field("BAIRRO", "C", 20)
        table.field("ANO", "C", 4)
        table.field("POP", "N", 8)
        table.record("São João", "2010", 12)
        table.record("Conceição", "2010", 34)
    assert read(path)[0] == {("São João", 2010): 12, ("Conceição", 2010): 34}
    path.write_bytes(path.read_bytes()[:-20])
    with pytest.raises(InputError, match="POP.DBF is a DBF file that is cut short"):
        read(path)


def zipped(path, members):
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return path


def test_a_zip_file_of_one_table(read, tmp_path):
    members = {"leiame.pdf": "%PDF", "data/a.csv": "area,2010\nA,5\n"}
    assert read(zipped(tmp_path / "a.zip", members))[0] == {("A", 2010): 5}
    members["b.csv"] = "area,2010\nB,6\n"
    with pytest.raises(InputError, match="a.zip is an archive of .*b.csv. Unpack it"):
        read(zipped(tmp_path / "a.zip", members))
    members["votes_BRASIL.csv"] = "area,2010\nC,7\n"
    assert read(zipped(tmp_path / "a.zip", members))[0] == {("C", 2010): 7}


@pytest.fixture
def altered(saved, tmp_path):
    """A small workbook with its rows, and perhaps its first text, replaced."""

    def alter(rows, text="area"):
        with zipfile.ZipFile(saved([["area", 2010], ["A", 5]])) as book:
            members = {name: book.read(name).decode() for name in book.namelist()}
        start, _, rest = members["xl/worksheets/sheet1.xml"].partition("<sheetData>")
        end = rest.partition("</sheetData>")[2]
        members["xl/worksheets/sheet1.xml"] = f"{start}<sheetData>{rows}</sheetData>{end}"
        members["xl/sharedStrings.xml"] = members["xl/sharedStrings.xml"].replace("area", text)
        return zipped(tmp_path / "altered.xlsx", members)

    return alter


def test_one_long_text_in_many_cells_is_refused(altered, saved, tmp_path):
    rows = (f'<row r="{x}"><c r="A{x}" t="s"><v>0</v></c></row>' for x in range(1, 200_001))
    with pytest.raises(InputError, match="altered.xlsx is too large.*bytes of text"):
        read_table(altered("".join(rows), "x" * 32_000))
    with zipfile.ZipFile(saved([["x" * 32_000]], "small.ods")) as book:
        members = {name: book.read(name) for name in book.namelist()}
    repeated = b'<table:table-row table:number-rows-repeated="200000"'
    members["content.xml"] = members["content.xml"].replace(b"<table:table-row", repeated)
    with pytest.raises(InputError, match="long.ods is too large.*bytes of text"):
        read_table(zipped(tmp_path / "long.ods", members))


def test_cells_without_a_reference(read, altered):
    header, row = ('<c t="s"><v>{}</v></c><c><v>{}</v></c>'.format(*x) for x in [(0, 2010), (1, 5)])
    assert read(altered(f"<row>{header}</row><row>{row}</row>"))[0] == {("A", 2010): 5}
    far = f'<row>{header}</row><row r="1048576">{"<c/>" * 16_000}{row}</row>'
    with pytest.raises(InputError, match="too large.*cells up to its last filled row"):
        read(altered(far))
