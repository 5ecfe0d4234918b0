"""A disposable Parquet cache of tables computed from the pinned sources."""

import hashlib
import io
import sys
from collections.abc import Callable, Iterable
from contextlib import suppress
from functools import cache, lru_cache
from pathlib import Path

import pandas as pd
import pyarrow.parquet as pq

from municipop.data import sources
from municipop_tables import journal
from municipop_tables.files import atomically, sha256


def cached(name: str, files: Iterable[str], build: Callable[[], pd.DataFrame]) -> pd.DataFrame:
    """The table that ``build`` makes from the pinned ``files``, computed once.

    It is computed again when a source, the code that reads sources or the module of ``build``
    changes, and when the stored copy fails its checksum.
    """
    hashes = {file: str(sources.manifest().at[file, "sha256"]) for file in files}
    for file, digest in hashes.items():
        journal.used(file, digest)
    key = hashlib.sha256("".join([*hashes.values(), _code_hash(build.__module__)]).encode())
    path = sources.cache_folder() / "tables" / f"{name}-{key.hexdigest()[:16]}.parquet"
    table = _read(path)
    if table is None:
        from filelock import FileLock

        with sources.writing(path.parent):
            held = FileLock(path.with_suffix(".lock")).acquire()
        with held:
            table = _read(path)  # another process may have built it while we waited
            if table is None:
                table = _write(build(), path)
    return table


@cache
def _code_hash(module: str) -> str:
    package = Path(__file__).parents[1]
    own = Path(getattr(sys.modules[module], "__file__", None) or __file__)
    readers = sorted(set((package / "data").glob("*.py")) - {package / "data" / "api.py"})
    helpers = ["projection/cube.py", "projection/crosswalk.py", "methods/closure.py"]
    files = [own, *readers, *(package / x for x in helpers)]
    return "".join([pd.__version__, *map(sha256, files)])  # pandas decides the columns' types


def _read(path: Path) -> pd.DataFrame | None:
    with suppress(OSError, ValueError):
        stamps = [(x.st_mtime_ns, x.st_size) for x in map(Path.stat, (path, _checksum(path)))]
        return _parse(path, *stamps).copy(deep=pd.__version__ < "3")  # pandas 3 copies on write
    return None


@lru_cache(maxsize=64)  # a run asks for the same tables state after state
def _parse(path: Path, *stamps: tuple[int, int]) -> pd.DataFrame:
    content = path.read_bytes()
    if hashlib.sha256(content).digest() != _checksum(path).read_bytes():
        raise ValueError(f"{path} is damaged")
    return _frame(content)


def _write(table: pd.DataFrame, path: Path) -> pd.DataFrame:
    content = table.to_parquet()
    checksum = hashlib.sha256(content).digest()
    for target, data in ((path, content), (_checksum(path), checksum)):
        with sources.writing(path.parent), atomically(target) as scratch:
            scratch.write_bytes(data)
    return _frame(content)  # so that a first run and a later one see the same types


def _frame(content: bytes) -> pd.DataFrame:
    return pq.ParquetFile(io.BytesIO(content)).read(use_pandas_metadata=True).to_pandas()


def _checksum(path: Path) -> Path:
    return path.with_suffix(".sha256")
