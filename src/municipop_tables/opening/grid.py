"""A sheet of cells, stored so that each distinct entry is looked at only once."""

import re
import unicodedata
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property
from itertools import islice, zip_longest
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from municipop_tables.opening import limits
from municipop_tables.tidy import Floats

Rows = slice | np.ndarray
# Digits with their separators and footnote marks, or a statistical office's sign for no figure.
FIGURE = (
    r"(?:[-+−]?[.,]?\d[\d.,' ]*(?:[eE][-+]?\d+)?%? ?(?:\(\d\d?\)|\(\*+\)|\*+)*|[-–—xX…]|\.{2,3})"
)
_INVISIBLE = re.compile("\x1b\\[[0-9;]*m|[\x00-\x08\x0e-\x1f\x7f\u200b\ufeff]")
_READ_AS_LATIN = re.compile("Ã[¡-¿]")  # UTF-8 that a spreadsheet opened as Latin-1 and saved
_CHUNK_CELLS = 1_000_000


class Column:
    """Row ``r`` holds entry ``codes[r]``. ``typed`` is an entry's value if stored as a number."""

    def __init__(self, codes: np.ndarray, typed: Floats, texts: pd.Index | None = None) -> None:
        self.codes = codes.astype(np.min_scalar_type(-max(len(typed), 1)), copy=False)
        self.typed = typed
        self.all_typed = texts is None
        if texts is not None:
            self.texts = texts

    @cached_property
    def texts(self) -> pd.Index:
        return pd.Index([_written(number) for number in self.typed.tolist()], dtype="str")

    @cached_property
    def filled(self) -> np.ndarray:
        return ~np.isnan(self.typed) if self.all_typed else np.asarray(self.texts != "")

    @cached_property
    def figure(self) -> np.ndarray:
        return self.filled if self.all_typed else np.asarray(self.texts.str.fullmatch(FIGURE))

    def at(self, row: int) -> str:
        code = self.codes[row]
        return _written(float(self.typed[code])) if self.all_typed else self.texts[code]

    def take(self, rows: Rows) -> "Column":
        """These rows, without the entries that they do not use."""
        codes = self.codes[rows]
        used = np.zeros(len(self.typed), dtype=bool)
        used[codes] = True
        if not used.all():
            codes = (np.cumsum(used) - 1).astype(codes.dtype)[codes]
        taken = Column(codes, self.typed[used], None if self.all_typed else self.texts[used])
        taken.filled, taken.figure = self.filled[used], self.figure[used]
        return taken

    def first_row(self, entries: Any) -> int:
        """The first row that holds one of the entries marked true."""
        return int(np.asarray(entries)[self.codes].argmax())


@dataclass
class Grid:
    origin: str  # how messages name it
    columns: list[Column]
    header: list[list[str]] = field(default_factory=list)  # where the format keeps it apart
    sheet: str = ""  # its name, if the workbook has several
    separator: str = ""
    ragged: bool = False  # text whose rows may differ in length
    passed: list[slice] = field(default_factory=list)  # tables that a message passes over
    frame: bool = False

    def __len__(self) -> int:
        return len(self.columns[0].codes) if self.columns else 0

    def row(self, position: int) -> list[str]:
        return [column.at(position) for column in self.columns]

    def number(self, position: Any) -> Any:
        """A row's number as a spreadsheet shows it, or a frame's position."""
        return position if self.frame else position + 1 + len(self.header)


def _written(value: object) -> str:
    if isinstance(value, float | np.floating):
        if value != value:
            return ""
        number = float(value)
        return str(int(number)) if number.is_integer() and abs(number) < 1e18 else str(number)
    return "" if value is None or value is pd.NA or value is pd.NaT else str(value)


def clean(text: str) -> str:
    """One form for accents, single spaces, and nothing invisible."""
    if text.isdecimal():
        return text
    if _READ_AS_LATIN.search(text):
        with suppress(UnicodeError):
            text = text.encode("cp1252").decode()
    return " ".join(unicodedata.normalize("NFC", _INVISIBLE.sub("", text)).split())


def of_texts(codes: np.ndarray, entries: Any) -> Column:
    texts = pd.Index(entries, dtype="str")
    untidy = np.flatnonzero(texts.str.contains("[^ -~]|^ | $|  "))
    if len(untidy):
        cleaned = texts.to_numpy(dtype=object, copy=True)
        cleaned[untidy] = [clean(text) for text in cleaned[untidy]]
        texts = pd.Index(cleaned, dtype="str")
    return Column(codes, np.full(len(texts), np.nan), texts)


def of_objects(codes: np.ndarray, entries: Sequence[object]) -> Column:
    numeric = int | float | np.integer | np.floating
    typed = [x if isinstance(x, numeric) and not isinstance(x, bool) else np.nan for x in entries]
    texts = [clean(x) if isinstance(x, str) else _written(x) for x in entries]
    return Column(codes, np.array(typed, dtype=float), pd.Index(texts, dtype="str"))


def of_series(series: pd.Series) -> Column:
    if series.dtype.kind == "f" and (series.iloc[:1000] % 1 > 0).any():  # few values repeat
        return Column(np.arange(len(series)), series.to_numpy(dtype=float, na_value=np.nan))
    codes, entries = pd.factorize(series, use_na_sentinel=False)
    if isinstance(entries, pd.CategoricalIndex):
        entries = pd.Index(np.asarray(entries))
    if entries.dtype.kind in "iuf" and not abs(entries).max() >= 2**53:
        return Column(codes, entries.to_numpy(dtype=float, na_value=np.nan))
    if entries.dtype == "str":
        return of_texts(codes, entries.fillna(""))
    return of_objects(codes, entries.tolist())


def narrowed(chunk: pa.DictionaryArray) -> tuple[np.ndarray, pa.Array]:
    """A stretch of dictionary-encoded text, as codes of the fewest bytes and their texts."""
    texts = pa.concat_arrays([chunk.dictionary.cast(pa.string()), pa.array([""])])
    codes = pc.fill_null(chunk.indices.cast(pa.int32()), len(texts) - 1).to_numpy()
    return codes.astype(np.min_scalar_type(len(texts))), texts


def of_arrow(chunks: list[tuple[np.ndarray, pa.Array]]) -> Column:
    every = pa.concat_arrays([texts for _, texts in chunks]).dictionary_encode()
    lookup = every.indices.to_numpy().astype(np.min_scalar_type(-len(every.dictionary)))
    starts = np.cumsum([0, *(len(texts) for _, texts in chunks)])
    codes = [lookup[start:][own] for start, (own, _) in zip(starts, chunks, strict=False)]
    return of_texts(np.concatenate(codes), every.dictionary.to_pandas())


def of_rows(rows: Iterable[Sequence[object]], origin: str) -> list[Column]:
    """From rows of any lengths, a stretch at a time so that memory stays small."""
    entries: list[dict[object, int]] = []
    codes: list[list[np.ndarray]] = []
    count, rows = 0, iter(rows)
    while chunk := list(islice(rows, _CHUNK_CELLS // len(entries) if entries else 100)):
        width = max(len(entries), 1, *map(len, chunk))
        limits.enforce(origin, width, limits.COLUMNS, "columns")
        limits.enforce(origin, (count + len(chunk)) * width, limits.CELLS, "cells or more")
        while len(entries) < width:
            entries.append({"": 0})
            codes.append([np.zeros(count, dtype=np.int32)])
        across = zip_longest(*chunk, fillvalue="")
        for known, parts in zip(entries, codes, strict=True):
            cells = next(across, [""] * len(chunk))
            parts.append(np.array([known.setdefault(x, len(known)) for x in cells], np.int32))
        count += len(chunk)
    return [of_objects(np.concatenate(x), list(y)) for x, y in zip(codes, entries, strict=True)]


def last_marked(marked: np.ndarray) -> np.ndarray:
    """For each row, the nearest marked row at or above it; 0 if there is none."""
    return np.maximum.accumulate(np.where(marked, np.arange(len(marked), dtype=np.int32), 0))
