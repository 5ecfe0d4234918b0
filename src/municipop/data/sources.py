"""The pinned source files: where they are, and downloading those that are not here yet."""

import os
from functools import cache
from pathlib import Path

import pandas as pd

from municipop.data import bundled
from municipop.errors import InputError, SourceUnavailable
from municipop_tables.files import sha256

TIMEOUT_SECONDS = (5, 30)  # to connect, and between two pieces of a transfer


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
    return [name for name in manifest().index if not (_supplied(name) or _download(name).is_file())]


def locate(name: str) -> Path:
    """The path of a source whose hash has been checked, downloading it if need be."""
    expected = manifest().at[name, "sha256"]
    if supplied := _supplied(name):
        if sha256(supplied) != expected:
            raise InputError(
                f"{supplied} is not the pinned file: its SHA-256 differs. Replace it with "
                f"{manifest().at[name, 'url']}, or remove it so that it is downloaded."
            )
        return supplied
    path = _download(name)
    if path.is_file() and sha256(path) == expected:
        return path
    if offline():
        raise _unavailable(name, "is not on this computer, and MUNICIPOP_OFFLINE forbids downloads")
    _retrieve(name, path)
    return path


def _supplied(name: str) -> Path | None:
    folder = os.environ.get("MUNICIPOP_SOURCES")
    path = Path(folder or ".").expanduser() / name
    return path if folder and path.is_file() else None


def _download(name: str) -> Path:
    return cache_folder() / "sources" / name


def _retrieve(name: str, path: Path) -> None:
    import pooch
    import requests
    from filelock import FileLock
    from tqdm import tqdm

    source = manifest().loc[name]
    pooch.get_logger().setLevel("WARNING")
    path.parent.mkdir(parents=True, exist_ok=True)
    bar = tqdm(desc=name, total=int(source["bytes"]), unit="B", unit_scale=True, leave=False)
    try:
        # pooch checks the hash before it moves the file into place.
        with FileLock(f"{path}.lock"), bar:
            downloader = pooch.HTTPDownloader(progressbar=bar, timeout=TIMEOUT_SECONDS)
            pooch.retrieve(source["url"], source["sha256"], name, path.parent, None, downloader)
    except requests.HTTPError as error:
        status = error.response.status_code if error.response is not None else "error"
        raise _unavailable(name, f"was refused by its server (HTTP {status})") from error
    except requests.RequestException as error:
        raise _unavailable(name, "could not be downloaded: no connection, or a cut one") from error
    except ValueError as error:
        raise _unavailable(name, "arrived with the wrong SHA-256 and was discarded") from error


def _unavailable(name: str, what_happened: str) -> SourceUnavailable:
    return SourceUnavailable(
        f"The source {name} {what_happened}. Run `municipop fetch` when online, or save "
        f"{manifest().at[name, 'url']} under that name in a folder and set MUNICIPOP_SOURCES to it."
    )
