"""The output folder: a finished book takes the place of the last, and nothing else is touched."""

import json
import shutil
from pathlib import Path
from typing import Any

from municipop_press.catalogue import ENGLISH, LANGUAGES
from municipop_press.edition import Edition
from municipop_press.errors import PressError
from municipop_press.files import under, write

WORK = ".municipop"  # executed notebooks, and the book while it is being made
RECEIPT = "build.json"
DOOR = """<!doctype html>
<meta charset="utf-8"><meta http-equiv="refresh" content="0; url={page}">
<title>{page}</title><a href="{page}">{page}</a>
"""


def check(out: Path, root: Path) -> None:
    """Refuse a folder where building would harm something."""
    packages = Path(__file__).parents[1].glob("municipop*")
    for own in (*packages, *(root / name for name in ("book", "data", "notebooks", "src"))):
        if out.is_relative_to(own.resolve()):
            raise PressError(f"{out} lies among the book's own sources. Choose another folder.")
    if out.exists() and not out.is_dir():
        raise PressError(f"{out} is a file. Name a folder.")
    site = out / "html"
    if site.exists() and not receipt(site) and (site.is_file() or any(site.iterdir())):
        raise PressError(
            f"{site} was not written by this command. Move it, or choose another folder."
        )


def receipt(site: Path) -> dict[str, Any]:
    """What the build that wrote this site recorded; empty if there was none."""
    try:
        record = json.loads((site / RECEIPT).read_text(encoding="utf-8"))
        return record if {"key", "files", "version"} <= record.keys() else {}
    except (OSError, ValueError, AttributeError):
        return {}


def _keys(record: dict[str, Any]) -> dict[str, str]:
    """Of each language in the site."""
    return record["key"] if isinstance(record.get("key"), dict) else {}


def _language(name: str) -> str:
    return top if (top := name.partition("/")[0]) in LANGUAGES else ENGLISH


def _is_pdf(name: str) -> bool:
    return name.endswith(".pdf") and name.count("/") == (_language(name) != ENGLISH)


def is_current(out: Path, edition: Edition, key: str) -> bool:
    record = receipt(out / "html")
    names = [name for name in record.get("files", []) if _language(name) == edition.language]
    expected = [out / "html" / name for name in names]
    expected += [out / Path(name).name for name in filter(_is_pdf, names)]
    return _keys(record).get(edition.language) == key and all(x.is_file() for x in expected)


def install(site: Path, out: Path, keys: dict[str, str], edition: Edition) -> None:
    """Make ``site`` ``out/html``, keeping the user's files and languages not in ``keys``."""
    target, retired, old = out / "html", site.with_name("retired"), receipt(out / "html")
    if ENGLISH not in keys and not (target / "index.html").is_file():
        write(site / "index.html", DOOR.format(page=f"{edition.folder}index.html"))
    written, ours = set(under(site)), set(old.get("files", []))
    kept = {name for name in ours if _language(name) not in keys}
    for name in under(target).keys() - written - (ours - kept) - {RECEIPT}:
        (site / name).parent.mkdir(parents=True, exist_ok=True)
        shutil.copy2(target / name, site / name, follow_symlinks=False)
    record = {"version": edition.version, "stamp": edition.stamp(), "key": _keys(old) | keys}
    write(site / RECEIPT, json.dumps(record | {"files": sorted(written | kept)}, indent=0))
    # First, since it is the step that fails if a viewer holds the file.
    for pdf in (site / name for name in written if _is_pdf(name)):
        Path(shutil.copyfile(pdf, site.with_name(pdf.name))).replace(out / pdf.name)
    shutil.rmtree(retired, ignore_errors=True)
    if target.exists():
        target.rename(retired)
    try:
        site.rename(target)
    except BaseException:
        if retired.exists() and not target.exists():
            retired.rename(target)
        raise
