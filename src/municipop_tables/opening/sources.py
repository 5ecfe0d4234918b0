"""From a file or a frame to grids of cells. A file's content tells its format, not its name."""

import json
import os
import re
import tempfile
import zipfile
from collections.abc import Container, Sequence
from pathlib import Path
from typing import Any, NamedTuple, TypeAlias

import pandas as pd
import pyarrow as pa

from municipop_tables import journal
from municipop_tables.errors import InputError, option, some
from municipop_tables.files import sha256
from municipop_tables.opening import limits
from municipop_tables.opening.dbf import is_dbf, read_dbf
from municipop_tables.opening.grid import Grid, clean, narrowed, of_arrow, of_series
from municipop_tables.opening.text_files import read_text
from municipop_tables.opening.workbooks import DAMAGE, read_workbook
from municipop_tables.request import Request
from municipop_tables.write import RECORD_KEY, has_record, sidecar

Source: TypeAlias = pd.DataFrame | str | os.PathLike[str]
_TABLE = re.compile(r"(?!__MACOSX).*\.(csv|tsv|txt|dbf|xlsx?|ods|parquet)", re.IGNORECASE)
_NOT_TABLES = {b"\x1f\x8b": "compressed", b"%PDF": "a PDF", b"Rar!": "compressed"}


class Opened(NamedTuple):
    name: str
    grids: list[Grid]
    record: dict[str, Any] | None  # how it was made, if it is a result of ours
    skipped: Sequence[str] = ()  # sheets


def open_sources(files: Source | Sequence[Source], request: Request) -> list[Opened]:
    sources = list(files) if isinstance(files, list | tuple) else [files]
    if not sources:
        raise InputError("There is no file to read. Name at least one.")
    opened: list[Opened] = []
    for number, source in enumerate(sources, start=1):
        frame = "the DataFrame" if len(sources) == 1 else f"DataFrame {number}"
        opened.append(open_source(source, request, [x.name for x in opened], frame))
    return opened


def open_source(
    source: Source,
    request: Request | None = None,
    taken: Container[str] = (),
    frame: str = "the DataFrame",
) -> Opened:
    """``taken`` holds the names of the files opened before, which a record must tell apart."""
    request = request or Request()
    if isinstance(source, pd.DataFrame):
        name = source.attrs.get("origin", frame)
        return Opened(name, [_of_frame(source, name)], source.attrs.get("record"))
    if not isinstance(source, str | os.PathLike):
        raise InputError(f"Cannot read a {type(source).__name__}. Give a path or a pandas frame.")
    path = Path(source).expanduser()
    if not path.is_file():
        what = "is not an ordinary file" if path.exists() else "does not exist"
        raise InputError(f"{path} {what}. Check the name and the folder.")
    limits.enforce(path.name, path.stat().st_size, limits.FILE_BYTES, "bytes")
    opened = _open_file(path, request, archives=True)
    journal.used(
        f"{path.parent.name}/{path.name}" if path.name in taken else path.name, sha256(path)
    )
    return opened


def _open_file(path: Path, request: Request, archives: bool) -> Opened:
    with path.open("rb") as file:
        start = file.read(32)
    for mark, what in _NOT_TABLES.items():
        if start.startswith(mark):
            raise InputError(f"{path.name} is {what}. Give the table itself, as CSV or xlsx.")
    if not start:
        raise InputError(f"{path.name} is empty. Export it again.")
    if start.startswith(b"PAR1"):
        return Opened(path.name, *_of_parquet(path))
    if archives and start.startswith(b"PK") and (member := _table_in_archive(path)):
        with zipfile.ZipFile(path) as archive, tempfile.TemporaryDirectory() as folder:
            return _open_file(Path(archive.extract(member, folder)), request, archives=False)
    if start[:4] in (b"PK\x03\x04", b"\xd0\xcf\x11\xe0"):
        return Opened(path.name, *read_workbook(path, request.sheet, request.state))
    if request.sheet is not None and str(request.sheet) != "1":
        journal.note(f"{path.name} has no sheets, so {option('sheet')} does not apply to it.")
    if is_dbf(start):
        return Opened(path.name, [read_dbf(path, request.encoding)], None)
    record = json.loads(sidecar(path).read_bytes()) if has_record(path) else None
    return Opened(path.name, [read_text(path, request.encoding, bool(record))], record)


def _table_in_archive(path: Path) -> zipfile.ZipInfo | None:
    """A zip file's one table, or the national one of the electoral court's; None if no archive."""
    try:
        with zipfile.ZipFile(path) as archive:
            if {"[Content_Types].xml", "content.xml"} & set(archive.namelist()):
                return None
            tables = [x for x in archive.infolist() if _TABLE.fullmatch(x.filename)]
            tables = [x for x in tables if x.filename.endswith("_BRASIL.csv")] or tables
            if len({Path(x.filename).stem for x in tables}) != 1:
                raise InputError(
                    f"{path.name} is an archive of {some(archive.namelist(), 4) or 'nothing'}. "
                    "Unpack it, and give the table itself."
                )
            limits.enforce(path.name, tables[0].file_size, limits.WORKBOOK_BYTES, "bytes unpacked")
            with archive.open(tables[0]) as member:  # damage shows only when it is read
                while member.read(1 << 22):
                    pass
            return tables[0]
    except DAMAGE:
        return None


def _of_frame(frame: pd.DataFrame, name: str) -> Grid:
    if any(frame.index.names):
        repeated = set(frame.index.names) <= set(frame.columns)
        frame = frame.reset_index(drop=repeated, allow_duplicates=True)
    header = [
        [clean(str(label)) for label in frame.columns.get_level_values(level)]
        for level in range(frame.columns.nlevels)
    ]
    return Grid(name, [of_series(column) for _, column in frame.items()], header, frame=True)


def _of_parquet(path: Path) -> tuple[list[Grid], Any]:
    import pyarrow.parquet as pq

    try:
        about = pq.read_metadata(path)
        limits.enforce(path.name, about.num_rows * about.num_columns, limits.CELLS, "cells")
        fields = [x for x in about.schema.to_arrow_schema() if not pa.types.is_nested(x.type)]
        columns = []
        with pq.ParquetFile(path, read_dictionary=[field.name for field in fields]) as file:
            for field in fields:  # one at a time, to keep memory small
                chunks = file.read([field.name]).column(0)
                textual = pa.types.is_dictionary(chunks.type) and len(chunks)
                parts = [*map(narrowed, chunks.chunks)] if textual else []
                columns.append(of_arrow(parts) if parts else of_series(chunks.to_pandas()))
        record = json.loads((about.metadata or {}).get(RECORD_KEY.encode(), "null"))
    except (pa.ArrowException, OSError, json.JSONDecodeError) as error:
        raise InputError(
            f"{path.name} is a damaged Parquet file ({error}). Write it again."
        ) from None
    return [Grid(path.name, columns, [[clean(field.name) for field in fields]])], record
