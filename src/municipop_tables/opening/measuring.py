"""Measuring a workbook before it is unpacked.

A sheet is held as a full rectangle, with a copy of its text in every cell. So one far cell, or one
long text that many cells share, could fill the memory from a tiny file.
"""

import re
import zipfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from municipop_tables.opening import limits

_XLSX_CELL = re.compile(rb"""<(?:\w+:)?c\s(?:[^>]*?\s)?r=["']([A-Za-z]+)(\d+)["'][^>]*(?<!/)>""")
_XLSX_BARE = re.compile(rb"<(?:\w+:)?c(?:/?>|\s(?:(?!\br=)[^>])*>)")  # a cell with no reference
_XLSX_ROW = re.compile(rb"""<(?:\w+:)?row\b(?:[^>]*?\sr=["'](\d+))?""")
_XLSX_SHARED = re.compile(rb"""\st=["']s["'][^>]*>\s*<(?:\w+:)?v[^>]*>\s*\+?(\d{1,9})""")
_XLSX_ERROR = re.compile(rb'<(?:\w+:)?c r="(\w+)"[^<>]* t="e"')
_XLSX_TEXT = re.compile(rb"<(?:\w+:)?si[\s/>]")
_ODS_TAG = re.compile(rb"<table:(table|table-row|table-cell|covered-table-cell)([ /][^>]*)?>")
_REPEATS = re.compile(rb'-repeated="(\d+)"')
Size = tuple[int, int]  # cells, and bytes of text


def measure(path: Path) -> list[str]:
    """Refuse a workbook that is too large. Returns the cells of an xlsx that hold an error."""
    errors: list[str] = []
    with zipfile.ZipFile(path) as archive:
        unpacked = sum(member.file_size for member in archive.infolist())
        limits.enforce(path.name, unpacked, limits.WORKBOOK_BYTES, "bytes when unpacked")
        ods = "content.xml" in archive.namelist()
        for cells, text in _ods(archive) if ods else _xlsx(archive, errors):
            what = "cells up to its last filled row and column"
            limits.enforce(path.name, cells, limits.WORKBOOK_CELLS, what)
            limits.enforce(path.name, text, limits.WORKBOOK_TEXT, "bytes of text in cells, or more")
    return errors


def _stretches(archive: zipfile.ZipFile, name: str) -> Iterator[bytes]:
    """A member's XML in pieces that do not cut a tag."""
    with archive.open(name) as member:
        rest = b""
        while block := member.read(1 << 22):
            whole, mark, rest = (rest + block).rpartition(b">")
            yield whole + mark
            if len(rest) > 10_000:  # text, of which only the length matters
                yield rest
                rest = b""


def _xlsx(archive: zipfile.ZipFile, errors: list[str]) -> Iterator[Size]:
    starts, offset = [], 0
    for name in (x for x in archive.namelist() if x.lower().endswith("sharedstrings.xml")):
        for stretch in _stretches(archive, name):
            starts += [offset + found.start() for found in _XLSX_TEXT.finditer(stretch)]
            offset += len(stretch)
    lengths, text = np.diff([*starts, offset, offset]), 0
    for name in (x for x in archive.namelist() if x.endswith(".xml")):
        bottom = right = row = in_row = 0
        for stretch in _stretches(archive, name):
            if cells := _XLSX_CELL.findall(stretch):
                letters, rows = map(set, zip(*cells, strict=True))
                last = max(letters, key=lambda x: (len(x), x.upper())).upper()
                right = max(right, sum((x - 64) * 26**n for n, x in enumerate(reversed(last))))
                bottom = max(bottom, *map(int, rows))
            if b' t="e"' in stretch:
                errors += map(bytes.decode, _XLSX_ERROR.findall(stretch))
            if _XLSX_BARE.search(stretch):
                first, *parts = _XLSX_ROW.split(stretch)
                in_row += len(_XLSX_BARE.findall(first))
                for number, content in zip(parts[::2], parts[1::2], strict=True):
                    right, row = max(right, in_row), int(number or row + 1)
                    in_row = len(_XLSX_BARE.findall(content))
                    bottom = max(bottom, row * bool(in_row))
                right = max(right, in_row)
            shown = np.array([*map(int, _XLSX_SHARED.findall(stretch))], dtype=np.int64)
            text += int(lengths[shown.clip(max=len(lengths) - 1)].sum())
            yield bottom * right, text


def _ods(archive: zipfile.ZipFile) -> Iterator[Size]:
    row = column = bottom = right = earlier = text = copies = 0
    height = 1
    for stretch in _stretches(archive, "content.xml"):
        first, *parts = _ODS_TAG.split(stretch)
        text += copies * len(first)
        for tag, attributes, content in zip(parts[::3], parts[1::3], parts[2::3], strict=True):
            attributes, copies = attributes or b"", 0
            repeats = int(found[1]) if (found := _REPEATS.search(attributes)) else 1
            if tag == b"table":
                earlier, row, bottom, right = earlier + bottom * right, 0, 0, 0
            elif tag == b"table-row":
                row, column, height = row + repeats, 0, repeats
            else:
                column += repeats
                if b"value-type" in attributes:
                    bottom, right, copies = row, max(right, column), repeats * height
                    text += copies * (len(content) + len(attributes) * (copies > 1))
        yield earlier + bottom * right, text
