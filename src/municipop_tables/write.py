"""Writing a table, with the record of how it was made, as CSV, Parquet or xlsx."""

import json
import math
import os
from collections.abc import Iterator
from contextlib import ExitStack
from datetime import datetime
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa

from municipop_tables.errors import InputError
from municipop_tables.files import atomically
from municipop_tables.safety import made_safe

FORMATS = (".csv", ".parquet", ".xlsx")
EXCEL_ROWS = 1_048_576
RECORD_KEY = "municipop"
RECORD_SHEET = "record"
_BATCH_ROWS = 1 << 20


def check_destination(path: str | Path) -> None:
    """Refuse a path that :func:`write_table` could not write, before any work is spent on it."""
    path = Path(path)
    if path.is_dir():
        raise InputError(f"{path} is a folder. Name a file in it, such as {path / 'result.csv'}.")
    if path.suffix.lower() not in FORMATS:
        raise InputError(
            f"{path}: the extension picks the format. End the name in .csv, .parquet or .xlsx."
        )
    nearest = next(folder for folder in path.absolute().parents if folder.exists())
    if not nearest.is_dir():
        raise InputError(f"{path}: {nearest} is a file, not a folder. Choose another place.")


def write_table(frame: pd.DataFrame, path: str | Path) -> None:
    """Write a table whole or not at all, in the format that the extension names.

    Parameters
    ----------
    frame : pandas.DataFrame
        The table. Its index is not written.
    path : str or pathlib.Path
        A name ending in ``.csv``, ``.parquet`` or ``.xlsx``.

    Notes
    -----
    The record in ``frame.attrs["record"]`` goes into ``FILE.json`` beside a CSV file, into a
    Parquet file's metadata, or onto a workbook's second sheet. The same table gives the same
    bytes of CSV. There, text that a spreadsheet would run as a formula gets an apostrophe before
    it, which :func:`municipop.read_table` takes off again.

    Examples
    --------
    >>> import tempfile
    >>> towns = pd.DataFrame({"area": ["007"], "name": ["=1+1"], "population": [120]})
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     write_table(towns, Path(folder, "towns.csv"))
    ...     print(Path(folder, "towns.csv").read_text(), end="")
    area,name,population
    007,'=1+1,120
    """
    path = Path(path)
    check_destination(path)
    record = frame.attrs.get("record")
    suffix = path.suffix.lower()
    if suffix == ".xlsx" and len(frame) >= EXCEL_ROWS:
        raise InputError(
            f"{path}: the table has {len(frame):,} rows and a sheet holds {EXCEL_ROWS - 1:,}. "
            "Write .csv or .parquet, or ask for fewer years or less detail."
        )
    try:
        with ExitStack() as undo:
            with atomically(path) as scratch:
                if suffix == ".parquet":
                    _write_parquet(frame, scratch, record)
                elif suffix == ".xlsx":
                    _write_xlsx(frame, scratch, record)
                else:
                    _write_csv(frame, scratch)
                    _replace_record(path, record, undo)
            undo.pop_all()
    except OSError as error:
        held = " (close it, if a spreadsheet has it open)" * isinstance(error, PermissionError)
        reason = os.strerror(error.errno) if error.errno else str(error)
        name = error.filename if error.filename == str(sidecar(path)) else str(path)
        raise type(error)(error.errno, reason + held, name) from None


def sidecar(path: Path) -> Path:
    """Where a CSV file's record is kept."""
    return path.with_name(f"{path.name}.json")


def has_record(path: Path) -> bool:
    """Whether a record of ours lies beside this file."""
    try:
        return {"version", "sources"} <= set(json.loads(sidecar(path).read_bytes()))
    except (OSError, ValueError, TypeError):
        return False


def _as_json(record: object, indent: int | None = None) -> str:
    def plain(value: object) -> object:
        return value.tolist() if isinstance(value, np.generic | np.ndarray) else str(value)

    return json.dumps(record, indent=indent, ensure_ascii=False, default=plain)


def _replace_record(table: Path, record: object, undo: ExitStack) -> None:
    """The record goes first, since it is small enough to put back if the table cannot follow."""
    path = sidecar(table)

    def put(content: bytes | None) -> None:
        if content is None:
            path.unlink(missing_ok=True)
        else:
            with atomically(path) as scratch:
                scratch.write_bytes(content)

    if record is not None or has_record(table):  # an old one describes the table being replaced
        before = path.read_bytes() if path.is_file() else None
        put(None if record is None else f"{_as_json(record, indent=2)}\n".encode())
        undo.callback(put, before)


def _is_text(column: pd.Series) -> bool:
    categorical = isinstance(column.dtype, pd.CategoricalDtype)
    return (column.dtype.categories.dtype if categorical else column.dtype).kind not in "iufb"


def _coded(column: pd.Series) -> tuple[np.ndarray, pd.Index]:
    """A text column as its distinct texts and each row's position among them (-1 if empty)."""
    values = (column if column.dtype == "category" else column.astype("category")).array
    return values.codes, values.categories.astype("str")


def _batches(rows: int) -> Iterator[slice]:
    for start in range(0, max(rows, 1), _BATCH_ROWS):
        yield slice(start, start + _BATCH_ROWS)


def _dictionary(codes: np.ndarray, texts: pa.Array) -> pa.DictionaryArray:
    # Parquet repeats the dictionary in every batch, so pass only the stretch that is used.
    low, high = (int(codes.min()), int(codes.max())) if len(codes) else (0, -1)
    empty = codes < 0 if low < 0 else None
    low = max(low, 0)
    positions = pa.array(np.subtract(codes, low, dtype=np.int32), mask=empty)
    return pa.DictionaryArray.from_arrays(positions, texts[low : high + 1], safe=False)


def _arrow_batches(frame: pd.DataFrame, for_csv: bool = False) -> Iterator[pa.Table]:
    texts = {}
    for place, (_, column) in enumerate(frame.items()):
        if _is_text(column):
            codes, labels = _coded(column)
            labels = _csv_fields(labels) if for_csv else labels
            texts[place] = codes, pa.array(labels.to_numpy(dtype=object), pa.string())
    for rows in _batches(len(frame)):
        arrays = [
            _dictionary(texts[place][0][rows], texts[place][1])
            if place in texts
            else pa.array(frame.iloc[rows, place])
            for place in range(frame.shape[1])
        ]
        yield pa.table(arrays, names=[str(label) for label in frame.columns])


def _write_parquet(frame: pd.DataFrame, path: Path, record: object) -> None:
    import pyarrow.parquet as pq

    batches = _arrow_batches(frame)
    first = next(batches)
    # Without Arrow's own schema, every tool reads the text columns as plain strings.
    with pq.ParquetWriter(
        path,
        first.schema,
        store_schema=False,
        dictionary_pagesize_limit=1 << 26,
        write_batch_size=1 << 15,
        write_statistics=["area"],  # rows are in its order, so no other column's would be of use
    ) as writer:
        writer.write_table(first)
        for batch in batches:
            writer.write_table(batch)
        if record is not None:
            writer.add_key_value_metadata({RECORD_KEY: _as_json(record)})


def _csv_fields(texts: pd.Index) -> pd.Index:
    texts = made_safe(texts)
    # Semicolons and tabs too: a spreadsheet set to split at them must not find a formula there.
    needs_quotes = texts.str.contains('[",;\t\r\n]')
    return texts.where(~needs_quotes, '"' + texts.str.replace('"', '""') + '"')


def _write_csv(frame: pd.DataFrame, path: Path) -> None:
    # Arrow's writer would quote every text, and that of pandas is many times slower.
    import pyarrow.compute as pc

    with path.open("wb") as file:
        file.write((",".join(_csv_fields(frame.columns.astype("str"))) + "\n").encode())
        for batch in _arrow_batches(frame, for_csv=True):
            if not len(batch):
                continue
            fields = [column.cast(pa.string()) for column in batch.columns]
            lines = pc.binary_join_element_wise(*fields, ",", null_handling="replace")
            whole = pa.ListArray.from_arrays([0, len(lines)], lines.combine_chunks())
            file.write(pc.binary_join(whole, "\n")[0].as_buffer())
            file.write(b"\n")


def _flattened(record: dict[str, Any], prefix: str = "") -> Iterator[tuple[str, str]]:
    for key, value in record.items():
        if isinstance(value, dict):
            yield from _flattened(value, f"{prefix}{key}: ")
        else:
            yield f"{prefix}{key}", value if isinstance(value, str) else _as_json(value)


def _write_xlsx(frame: pd.DataFrame, path: Path, record: dict[str, Any] | None) -> None:
    import xlsxwriter

    with path.open("wb") as file, xlsxwriter.Workbook(file, {"constant_memory": True}) as book:
        book.set_properties({"created": datetime(2000, 1, 1)})  # no trace of when it was run
        bold = book.add_format({"bold": True})
        as_text = book.add_format({"num_format": "@"})  # or 6-14, once edited, would become a date
        sheet = book.add_worksheet("table")
        sheet.freeze_panes(1, 0)
        for place, label in enumerate(map(str, frame.columns)):
            sheet.set_column(place, place, 30 if label == "name" else max(12, len(label) + 2))
            sheet.write_string(0, place, label, bold)
        textual = [_is_text(column) for _, column in frame.items()]
        for row, cells in enumerate(frame.itertuples(index=False, name=None), start=1):
            for place, cell in enumerate(cells):
                if pd.isna(cell):
                    continue
                if textual[place] or math.isinf(cell):
                    sheet.write_string(row, place, str(cell), as_text)  # never a formula or a link
                else:
                    sheet.write_number(row, place, float(cell))
        if record is not None:
            notes = book.add_worksheet(RECORD_SHEET)
            notes.set_column(0, 1, 66)
            for row, (key, value) in enumerate(_flattened(record)):
                notes.write_string(row, 0, key, bold)
                notes.write_string(row, 1, value)
