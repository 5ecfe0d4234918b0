"""The pinned source files: where they are, and downloading those that are not here yet."""

import hashlib
import os
import re
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from functools import cache
from pathlib import Path

import pandas as pd

from municipop.data import bundled, downloads
from municipop.errors import InputError, SourceUnavailable, option, some
from municipop_tables.files import atomically, sha256

TIMEOUT_SECONDS = (5, 30)  # to connect, and between two pieces of a transfer
GITHUB = r"https://raw\.githubusercontent\.com/(?P<repo>[^/]+/[^/]+)/(?P<commit>\w+)/(?P<path>.+)"
MIRRORS = (
    "https://cdn.jsdelivr.net/gh/{repo}@{commit}/{path}",
    "https://archive.softwareheritage.org/api/1/content/sha256:{sha256}/raw/",
)
_is_file = os.path.isfile  # Path.is_file raises in a folder that may not be entered


@cache
def manifest() -> pd.DataFrame:
    """Publisher, size, SHA-256 and address of each source, indexed by file name."""
    return pd.read_csv(bundled.DATA / "sources.csv", index_col="file")


def offline() -> bool:
    return os.environ.get("MUNICIPOP_OFFLINE", "").lower() not in ("", "0", "false", "no")


def cache_folder() -> Path:
    if folder := os.environ.get("MUNICIPOP_CACHE"):
        return Path(folder).expanduser()
    from platformdirs import user_cache_path

    return user_cache_path("municipop", appauthor=False)


def missing() -> list[str]:
    """The sources that are neither in ``MUNICIPOP_SOURCES`` nor downloaded."""
    return [name for name in manifest().index if not _is_file(_supplied(name) or _download(name))]


def locate(name: str) -> Path:
    """The path of a source whose hash has been checked, downloading it if need be."""
    fetch([name])
    return _supplied(name) or _download(name)


def addresses(name: str) -> list[str]:
    """Where to ask for a source: its pinned address, then other keepers of the same bytes."""
    url, digest = manifest().loc[name, ["url", "sha256"]]
    pinned = re.fullmatch(GITHUB, url)
    return [url, *(x.format(**pinned.groupdict(), sha256=digest) for x in MIRRORS if pinned)]


def fetch(names: Iterable[str], to: Path | None = None) -> None:
    """Have these sources at hand, or in the folder ``to``. All are tried before any is reported."""
    names, wanted = list(names), {}
    trouble: dict[str, list[str]] = {}
    folder = to.expanduser() if to else cache_folder() / "sources"

    def keep(name: str, content: bytes) -> None:
        with writing(folder, option("to") if to else None), atomically(folder / name) as scratch:
            scratch.write_bytes(content)

    def download(name: str, url: str) -> None:
        size, digest = manifest().loc[name, ["bytes", "sha256"]]
        content = downloads.get(url, TIMEOUT_SECONDS, size, name)
        if hashlib.sha256(content).hexdigest() != digest:
            raise downloads.Failure("a file with the wrong SHA-256", passing=len(content) < size)
        keep(name, content)

    for name in names:
        found = _supplied(name) or _download(name)
        if to and _is_pinned(folder / name):
            continue
        if _is_pinned(found):
            if to:
                keep(name, found.read_bytes())
        elif _supplied(name):
            why = f"not the pinned file, by its SHA-256: replace or remove it in {found.parent}"
            trouble.setdefault(why, []).append(name)
        else:
            wanted[name] = addresses(name)
    # A wrong file is the user's to mend, so it must not pass for one that is merely absent.
    refusal = InputError if trouble else SourceUnavailable
    if wanted and offline():
        trouble["not on this computer, and MUNICIPOP_OFFLINE forbids downloads"] = list(wanted)
    elif wanted:
        for name, failures in downloads.persist(wanted, download).items():
            why = "; ".join(f"{host}: {failures[host].why}" for host in sorted(failures))
            trouble.setdefault(f"not downloaded. From {why}", []).append(name)
    if trouble:
        raise refusal(_report(trouble, len(names)))


def _report(trouble: dict[str, list[str]], asked: int) -> str:
    failed = [name for names in trouble.values() for name in names]
    lines = [f"{len(failed)} of {asked} sources failed."] if asked > 1 else []
    lines += [f"{some(x, 3 if len(x) == asked else 30)}: {why}." for why, x in trouble.items()]
    copies = f"the addresses in {bundled.DATA / 'sources.csv'} under those names"
    lines.append(
        "Run `municipop fetch` when online, or save "
        + (copies if failed[1:] else f"{addresses(failed[0])[0]} under that name")
        + " in a folder and set MUNICIPOP_SOURCES to it."
    )
    return ("\n" if asked > 1 else " ").join(lines)


@contextmanager
def writing(folder: Path, setting: str | None = None) -> Iterator[None]:
    """Make a folder; if the block cannot write there, name the setting that chooses another."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
        yield
    except OSError as error:
        raise InputError(
            f"Cannot write in {folder}: {error.strerror or error}. "
            f"Set {setting or 'MUNICIPOP_CACHE'} to a folder that you can write in."
        ) from error


def _is_pinned(path: Path) -> bool:
    return _is_file(path) and sha256(path) == manifest().at[path.name, "sha256"]


def _supplied(name: str) -> Path | None:
    folder = os.environ.get("MUNICIPOP_SOURCES")
    path = Path(folder or ".").expanduser() / name
    return path if folder and path.is_file() else None


def _download(name: str) -> Path:
    return cache_folder() / "sources" / name
