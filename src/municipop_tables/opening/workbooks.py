"""Workbooks (xls, xlsx, ods): choosing their sheets, and reading them."""

import json
import re
import zipfile
import zlib
from pathlib import Path
from typing import Any

from municipop_tables import journal
from municipop_tables.errors import InputError, some
from municipop_tables.opening import limits
from municipop_tables.opening.grid import Grid, of_rows
from municipop_tables.opening.measuring import measure
from municipop_tables.vocabulary.municipalities import abbreviated
from municipop_tables.vocabulary.words import fold
from municipop_tables.write import RECORD_SHEET

_NOTES = re.compile(r"(notas?|notes?|legenda|leia ?me|read ?me|metadados|metadata|fontes?)\b.*")
DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError)


def read_workbook(
    path: Path, sheet: str | int | None, state: str | None
) -> tuple[list[Grid], Any, list[str]]:
    """The sheets that may hold the table, the record of a result of ours, and the other sheets."""
    from python_calamine import CalamineError, CalamineWorkbook, SheetVisibleEnum

    try:
        if zipfile.is_zipfile(path) and (errors := measure(path)):
            journal.warn(
                f"{path.name}: an error, such as #N/A, is read as a blank in cell {some(errors)}. "
                "If that is in the table, correct it."
            )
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
    except (CalamineError, *DAMAGE) as error:
        raise InputError(
            f"{path.name} cannot be opened as a workbook ({error}). If it is damaged or has a "
            "password, save it again without one."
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
