"""Text files: finding the encoding and the separator, and splitting the lines into cells."""

import codecs
import csv
import io
import re
import shutil
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from itertools import islice, tee
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import pyarrow as pa

from municipop_tables import journal
from municipop_tables.errors import InputError, option, or_give
from municipop_tables.opening import limits
from municipop_tables.opening.grid import FIGURE, Column, Grid, narrowed, of_arrow, of_rows
from municipop_tables.safety import restored
from municipop_tables.vocabulary.words import is_note

SEPARATORS = "\t;|,"  # the comma last: it may be a decimal mark
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_WESTERN = {"cp1252": "Windows-1252 (Latin-1)", "cp850": "DOS 850", "mac_roman": "Mac Roman"}
_LETTERS = "áàâãäåçéèêëíîïñóôõöøúûüß"
_EXPECTED = set(_LETTERS + _LETTERS.upper() + "ºª°²–—’“”\xa0")
_BLOCK = 1 << 22


def read_text(path: Path, encoding: str | None, ours: bool) -> Grid:
    encoding = encoding_of(path, encoding)
    try:
        with path.open(encoding=encoding, newline="") as file:
            sample = file.read(1 << 18).lstrip("\ufeff")
        _refuse_other_formats(sample, path.name)
        separator = _separator(sample)
        regular = _regular(path, encoding, separator, sample)
        columns = regular or _ragged(path, encoding, separator)
    except UnicodeError:
        raise wrong_encoding(path, encoding) from None
    for column in columns:
        if column.texts.str.startswith("'").any():
            column.texts = restored(column.texts)
        if not ours and column.texts.str.endswith('"').any():  # closed, and never opened
            column.texts = column.texts.str.replace('^([^"]*)"$', r"\1", regex=True)
    return Grid(path.name, columns, separator=separator, ragged=not regular)


def wrong_encoding(path: Path, encoding: str) -> InputError:
    cure = f"Save it as CSV UTF-8{or_give('encoding', 'NAME')}"
    return InputError(f"{path.name} is not in the encoding {encoding}. {cure}.")


def encoding_of(path: Path, encoding: str | None, skip: int = 0) -> str:
    """The one given, or else the one that the bytes after the first ``skip`` suggest."""
    if not encoding:
        return _guessed(path, skip)
    try:
        "".encode(encoding)
    except LookupError:
        raise InputError(
            f"{option('encoding', encoding)} is unknown. Try utf-8 or cp1252."
        ) from None
    return codecs.lookup(encoding).name.replace("utf-8-sig", "utf-8")


def _guessed(path: Path, skip: int) -> str:
    with path.open("rb") as file:
        file.seek(skip)
        start = file.read(400)
        for mark, name in _MARKS.items():
            if start.startswith(mark):
                return name
        for name, high, low in (("utf-16-le", 1, 0), ("utf-16-be", 0, 1)):
            if start[high::2].count(0) > len(start) / 3 and 0 not in start[low::2]:
                return name
        file.seek(skip)
        line = 1
        while block := file.read(_BLOCK) + file.readline(_BLOCK):
            try:
                block.isascii() or block.decode()
            except UnicodeDecodeError as error:
                line += block.count(b"\n", 0, error.start)
                return _code_page(block, path.name, line)
            line += int(np.count_nonzero(np.frombuffer(block, np.uint8) == 10))
    return "utf-8"


def _code_page(block: bytes, name: str, line: int) -> str:
    """A Western code page, if it turns the bytes into the letters of a Western language."""
    runs = re.findall(rb"[\x80-\xff]+", block)
    partly_utf8 = sum(run.decode(errors="ignore") != "" for run in runs) > len(runs) / 10
    other_script = sum(len(run) > 2 for run in runs) > len(runs) / 10
    if b"\0\0\0" in block[:2000]:
        raise InputError(f"{name} is not a table. Give CSV, TSV, xls, xlsx, ods, DBF or Parquet.")
    if not partly_utf8 and not other_script:
        for encoding, known_as in _WESTERN.items():
            letters = b"".join(runs).decode(encoding, errors="replace")
            if sum(letter in _EXPECTED for letter in letters) >= 0.9 * len(letters):
                journal.note(f"{name} is not UTF-8: read as {known_as}.")
                return encoding
    raise InputError(
        f"{name}, line {line}: the text is not UTF-8, and its encoding cannot be told. Save it "
        f"as CSV UTF-8{or_give('encoding', 'NAME')}."
    )


def _refuse_other_formats(sample: str, name: str) -> None:
    if re.match(r"\s*(<(!doctype|\?xml|html|table|meta|head)|\[\s*\{|\{\s*\")", sample, re.I):
        raise InputError(
            f"{name} is a web page, XML or JSON, not a table. Export it again as CSV or xlsx, or "
            "open it in a spreadsheet and save it so."
        )


def _first_rows(sample: str, separator: str) -> list[list[str]]:
    lines = io.StringIO(sample, newline="")
    try:
        return list(islice(csv.reader(lines, delimiter=separator, skipinitialspace=True), 200))
    except csv.Error:
        return []


def _separator(sample: str) -> str:
    """The one that splits the most lines, and best into figures."""
    figure = re.compile(FIGURE)
    split = {x: [row for row in _first_rows(sample, x) if len(row) > 1] for x in SEPARATORS}
    scores = {
        mark: sum(
            any(figure.fullmatch(x.strip()) for x in row) for row in rows if not is_note(row[0])
        )
        for mark, rows in split.items()
    }
    if not any(scores.values()):
        scores = {mark: len(rows) for mark, rows in split.items()}
    return next(mark for mark in SEPARATORS if scores[mark] >= 0.6 * max(scores.values()))


def _regular(path: Path, encoding: str, separator: str, sample: str) -> list[Column] | None:
    """The quick way, for a file whose rows all have the same number of cells."""
    from pyarrow import csv as arrow_csv

    widths = {len(row) for row in _first_rows(sample, separator)[:-1] if row}
    if len(widths) != 1 or f'{separator} "' in sample:
        return None
    limits.enforce(path.name, max(widths), limits.COLUMNS, "columns")
    names = [str(place) for place in range(widths.pop())]
    batches, cells = [], 0
    try:
        with _in_utf8(path, encoding) as plain, pa.OSFile(str(plain)) as file:
            for batch in arrow_csv.open_csv(
                file,
                arrow_csv.ReadOptions(column_names=names, block_size=_BLOCK),
                arrow_csv.ParseOptions(
                    delimiter=separator, newlines_in_values=True, ignore_empty_lines=False
                ),
                arrow_csv.ConvertOptions(
                    column_types=dict.fromkeys(names, pa.dictionary(pa.int32(), pa.string()))
                ),
            ):
                cells += len(batch) * len(names)
                limits.enforce(path.name, cells, limits.CELLS, "cells or more")
                if any(_has_line_break(column.dictionary) for column in batch.columns):
                    return None  # perhaps a quotation mark left open, which the slow way detects
                batches.append([narrowed(column) for column in batch.columns])
    except pa.ArrowInvalid:
        return None
    return [of_arrow([batch.pop(0) for batch in batches]) for _ in names]


@contextmanager
def _in_utf8(path: Path, encoding: str) -> Iterator[Path]:
    """Arrow would recode through Python in a thread of its own, which can abort a quick exit."""
    if codecs.lookup(encoding).name == "utf-8":
        yield path
        return
    with TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        copy = Path(folder) / "utf-8.csv"
        with (
            path.open(encoding=encoding, newline="") as source,
            copy.open("w", encoding="utf-8", newline="") as target,
        ):
            shutil.copyfileobj(source, target, _BLOCK)
        yield copy


def _has_line_break(texts: pa.Array) -> bool:
    characters = (texts.buffers()[2] or pa.py_buffer(b"")).to_pybytes()
    return b"\n" in characters or b"\r" in characters


def _ragged(path: Path, encoding: str, separator: str) -> list[Column]:
    mark = re.escape(separator)
    swallowed_row = re.compile(rf"{mark}\d+(\.\d+)?[\r\n]|[\r\n].*{mark}\d+({mark}|$)")

    def open_quote(row: int) -> InputError:
        return InputError(
            f"{path.name}, row {row}: a quotation mark is not closed within its cell, or a "
            "cell is longer than any label. Correct that row."
        )

    def has_figure(cells: list[str]) -> bool:
        return len(cells) > 1 and any(re.fullmatch(FIGURE, x.strip('" \r\n')) for x in cells)

    def rows(file: Iterable[str]) -> Iterator[list[str]]:
        file, copy = tee(file)
        reader = csv.reader(file, delimiter=separator, skipinitialspace=True)
        number = line = width = 0
        try:
            for number, row in enumerate(reader, start=1):
                lines = list(islice(copy, reader.line_num - line))
                if len(lines) > 1:  # a cell with a line break, or whole rows between stray marks
                    split = [x.split(separator) for x in lines]
                    whole = sum(len(x) == width and has_figure(x) for x in split)
                    if whole > 1 or any(map(swallowed_row.search, row)):
                        raise open_quote(number)
                if len(row) < width == len(
                    cells := separator.join(row).split(separator)
                ) and has_figure(cells):
                    if len(row) > 1:
                        raise open_quote(number)
                    row = cells  # a whole row in quotation marks
                line, width = reader.line_num, len(row) if len(row) > 1 else width
                yield row
        except csv.Error:
            raise open_quote(number + 1) from None

    with path.open(encoding="utf-8-sig" if encoding == "utf-8" else encoding, newline="") as file:
        return of_rows(rows(file), path.name)
