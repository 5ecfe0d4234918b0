"""The output folder: a finished book takes the place of the last, and nothing else is touched."""

import json
import shutil
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from municipop_press.edition import Edition
from municipop_press.errors import PressError
from municipop_press.files import under

WORK = ".municipop"  # executed notebooks, and the book while it is being made
RECEIPT = "build.json"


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


def is_current(out: Path, key: str) -> bool:
    record = receipt(out / "html")
    expected = [out / "html" / name for name in record.get("files", [])]
    expected += [out / name for name in _pdfs(record.get("files", []))]
    return record.get("key") == key and all(path.is_file() for path in expected)


def _pdfs(names: Iterable[str]) -> list[str]:
    return [name for name in names if name.endswith(".pdf") and "/" not in name]


def install(site: Path, out: Path, key: str, edition: Edition) -> None:
    """Swap ``site`` in as ``out/html``, keeping any file that the user added to the old one."""
    target, retired = out / "html", site.with_name("retired")
    written = under(site).keys()
    for name in under(target).keys() - written - {RECEIPT, *receipt(target).get("files", [])}:
        (site / name).parent.mkdir(parents=True, exist_ok=True)
        shutil.copy2(target / name, site / name, follow_symlinks=False)
    record = {"version": edition.version, "stamp": edition.stamp(), "key": key}
    record["files"] = sorted(written)
    (site / RECEIPT).write_text(json.dumps(record, indent=0), encoding="utf-8")
    for name in _pdfs(written):  # first, since it is the step that fails if a viewer holds the file
        Path(shutil.copyfile(site / name, site.with_name(name))).replace(out / name)
    if target.exists():
        target.rename(retired)
    try:
        site.rename(target)
    except BaseException:
        if retired.exists() and not target.exists():
            retired.rename(target)
        raise
