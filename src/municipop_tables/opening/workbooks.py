"""Workbooks (xls, xlsx, ods): measuring them before they are unpacked, and choosing sheets."""

import json
import re
import zipfile
import zlib
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from municipop_tables.errors import InputError, some
from municipop_tables.opening import limits
from municipop_tables.opening.grid import Grid, of_rows
from municipop_tables.vocabulary.municipalities import abbreviated
from municipop_tables.vocabulary.words import fold
from municipop_tables.write import RECORD_SHEET

_NOTES = re.compile(r"(notas?|notes?|legenda|leia ?me|read ?me|metadados|metadata|fontes?)\b.*")
_XLSX_CELL = re.compile(rb'<(?:\w+:)?c [^>]*?\br="([A-Z]+)(\d+)"[^>]*(?<!/)>')
_ODS_TAG = re.compile(rb"<table:(table|table-row|table-cell|covered-table-cell)([ /][^>]*)?>")
_REPEATS = re.compile(rb'-repeated="(\d+)"')


def read_workbook(
    path: Path, sheet: str | int | None, state: str | None
) -> tuple[list[Grid], Any, list[str]]:
    """The sheets that may hold the table, the record of a result of ours, and the other sheets."""
    from python_calamine import CalamineError, CalamineWorkbook, SheetVisibleEnum

    try:
        if zipfile.is_zipfile(path):
            _measure(path)
        with path.open("rb") as file, CalamineWorkbook.from_filelike(file) as book:
            names = book.sheet_names
            shown = [x.name for x in book.sheets_metadata if x.visible == SheetVisibleEnum.Visible]
            record = None
            if names == ["table", RECORD_SHEET]:
                record = _record(book.get_sheet_by_name(RECORD_SHEET).to_python())
                names = shown = names[:1]
            grids, cells = [], 0
            chosen = _chosen(names, shown, sheet, state, path.name)
            for name in chosen:
                found = book.get_sheet_by_name(name)
                origin = f"{path.name}, sheet {name}" if len(shown) > 1 else path.name
                bottom, right = found.end or (0, 0)
                cells += (bottom + 1) * (right + 1)
                limits.enforce(path.name, cells, limits.WORKBOOK_CELLS, "cells")
                columns = of_rows(found.iter_rows(), origin) if found.end else []
                grids.append(Grid(origin, columns, sheet=name if len(shown) > 1 else ""))
            return grids, record, [name for name in names if name not in chosen]
    except (CalamineError, zipfile.BadZipFile, zlib.error, EOFError, RuntimeError) as error:
        raise InputError(
            f"{path.name} cannot be opened as a workbook ({error}). If it is an archive, unpack "
            "it; if it is damaged or has a password, save it again without one."
        ) from None


def _chosen(
    names: list[str], shown: list[str], sheet: str | int | None, state: str | None, origin: str
) -> list[str]:
    if sheet is not None:
        numbered = {str(place): name for place, name in enumerate(names, start=1)}
        by_name = {fold(name): name for name in names}
        if (wanted := (numbered | by_name).get(fold(str(sheet)))) is None:
            raise InputError(f"{origin} has no sheet {sheet!r}. Use one of {some(names, 40)}.")
        return [wanted]
    tables = [name for name in shown if not _NOTES.fullmatch(fold(name))] or shown
    own = [name for name in tables if state and abbreviated(name) == abbreviated(state) is not None]
    return own[:1] or tables


def _record(rows: list[list[Any]]) -> dict[str, Any]:
    """Undo the flattening of a record into two columns."""
    record: dict[str, Any] = {}
    for path, text, *_ in (row for row in rows if len(row) > 1):
        *parents, key = str(path).split(": ", 1 if str(path).startswith("sources") else -1)
        level = record
        for parent in parents:
            level = level.setdefault(parent, {})
        try:
            level[key] = text if key == "version" or "sources" in parents else json.loads(text)
        except (ValueError, TypeError):
            level[key] = text
    return record


def _measure(path: Path) -> None:
    """A sheet is held as a full rectangle, so one far cell in a tiny file could fill memory."""
    with zipfile.ZipFile(path) as archive:
        unpacked = sum(member.file_size for member in archive.infolist())
        limits.enforce(path.name, unpacked, limits.WORKBOOK_BYTES, "bytes when unpacked")
        for name in archive.namelist():
            if name == "content.xml" or re.search(r"worksheets/[^/]+\.xml$", name):
                extent = _ods_extent if name == "content.xml" else _xlsx_extent
                for cells in extent(_stretches(archive, name)):
                    what = "cells up to its last filled row and column"
                    limits.enforce(path.name, cells, limits.WORKBOOK_CELLS, what)


def _stretches(archive: zipfile.ZipFile, name: str) -> Iterator[bytes]:
    """A member's XML in pieces that do not cut a tag."""
    with archive.open(name) as member:
        rest = b""
        while block := member.read(1 << 22):
            whole, mark, rest = (rest[-10_000:] + block).rpartition(b">")
            yield whole + mark


def _xlsx_extent(stretches: Iterator[bytes]) -> Iterator[int]:
    bottom = right = 0
    for stretch in stretches:
        if cells := _XLSX_CELL.findall(stretch):
            letters, rows = map(set, zip(*cells, strict=True))
            last = max(letters, key=lambda x: (len(x), x))
            right = max(right, sum((x - 64) * 26**n for n, x in enumerate(reversed(last))))
            bottom = max(bottom, *map(int, rows))
            yield bottom * right


def _ods_extent(stretches: Iterator[bytes]) -> Iterator[int]:
    row = column = bottom = right = earlier = 0
    for stretch in stretches:
        for tag, attributes in _ODS_TAG.findall(stretch):
            repeats = int(found[1]) if (found := _REPEATS.search(attributes)) else 1
            if tag == b"table":
                earlier, row, bottom, right = earlier + bottom * right, 0, 0, 0
            elif tag == b"table-row":
                row, column = row + repeats, 0
            else:
                column += repeats
                if b"value-type" in attributes:
                    bottom, right = row, max(right, column)
        yield earlier + bottom * right
