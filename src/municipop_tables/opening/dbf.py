"""DBF, in which DATASUS gives its populations."""

import struct
import warnings
from pathlib import Path

from municipop_tables.errors import InputError
from municipop_tables.opening import limits
from municipop_tables.opening.grid import Grid, clean, of_rows
from municipop_tables.opening.text_files import encoding_of, wrong_encoding

_SIZES = struct.Struct("<4xIHH20x")  # of the table in rows, and of the header and a row in bytes


def is_dbf(start: bytes) -> bool:
    """It has no signature: only a version, a date, and bytes that are left empty."""
    dated = len(start) == _SIZES.size and start[2] <= 12 and start[3] <= 31
    return (
        dated and start[0] in b"\x03\x04\x30\x31\x83\x8b\xf5" and 0 in start[12:] and start[1] > 0
    )


def read_dbf(path: Path, encoding: str | None) -> Grid:
    import shapefile

    with path.open("rb") as file, warnings.catch_warnings(action="ignore"):
        rows, header, width = _SIZES.unpack(file.read(_SIZES.size))
        if header + rows * width > path.stat().st_size or not width:
            raise InputError(
                f"{path.name} is a DBF file that is cut short, or is compressed as DATASUS's .dbc "
                "are. Get it again, or expand it with DATASUS's TabWin."
            )
        limits.enforce(path.name, rows * (header // 32 - 1), limits.CELLS, "cells")
        encoding = encoding_of(path, encoding, skip=header)
        try:
            table = shapefile.Reader(dbf=file, encoding=encoding)
            names = [clean(field[0]) for field in table.fields[1:]]
            columns = of_rows((list(row) for row in table.iterRecords()), path.name)
        except UnicodeError:
            raise wrong_encoding(path, encoding) from None
        except (shapefile.ShapefileException, struct.error, KeyError) as error:
            raise InputError(
                f"{path.name} is a damaged DBF file ({error}). Get it again."
            ) from None
    return Grid(path.name, columns, [names])
