"""The output folder: a finished book takes the place of the last, and nothing else is touched."""

import json
import shutil
from pathlib import Path
from typing import Any

from municipop import __version__
from municipop.errors import InputError
from municipop_press.runs import PACKAGE

PDF = "projecting-brazils-municipalities.pdf"
WORK = ".municipop"  # executed notebooks, and the book while it is being made
RECEIPT = "build.json"


def check(out: Path, root: Path) -> None:
    """Refuse a folder where building would harm something."""
    for own in (PACKAGE, *(root / name for name in ("book", "data", "notebooks", "src"))):
        if out.is_relative_to(own.resolve()):
            raise InputError(
                f"--out {out} lies among the book's own sources. Choose another folder."
            )
    if out.exists() and not out.is_dir():
        raise InputError(f"--out {out} is a file. Name a folder.")
    site = out / "html"
    if site.exists() and not receipt(site) and (site.is_file() or any(site.iterdir())):
        raise InputError(
            f"{site} was not written by this command. Move it, or choose another --out."
        )


def receipt(site: Path) -> dict[str, Any]:
    """What the build that wrote this site recorded; empty if there was none."""
    try:
        record = json.loads((site / RECEIPT).read_text(encoding="utf-8"))
        return record if {"key", "files", "version"} <= record.keys() else {}
    except (OSError, ValueError, AttributeError):
        return {}


def is_current(out: Path, key: str, with_pdf: bool) -> bool:
    record = receipt(out / "html")
    expected = [out / "html" / name for name in record.get("files", [])]
    expected += [out / PDF] if with_pdf else []
    return record.get("key") == key and all(path.is_file() for path in expected)


def _files(site: Path) -> set[str]:
    return {path.relative_to(site).as_posix() for path in site.rglob("*") if path.is_file()}


def install(site: Path, out: Path, key: str, stamp: list[str]) -> None:
    """Swap ``site`` in as ``out/html``, keeping any file that the user added to the old one."""
    target, retired = out / "html", site.with_name("retired")
    written = _files(site)
    for name in _files(target) - written - {RECEIPT, *receipt(target).get("files", [])}:
        (site / name).parent.mkdir(parents=True, exist_ok=True)
        shutil.copy2(target / name, site / name, follow_symlinks=False)
    record = {"version": __version__, "stamp": stamp, "key": key, "files": sorted(written)}
    (site / RECEIPT).write_text(json.dumps(record, indent=0), encoding="utf-8")
    pdf = site.with_name(PDF)
    if PDF in written:
        shutil.copyfile(site / PDF, pdf)
        pdf.replace(out / PDF)  # first, since it is the step that fails if a viewer holds the file
    if target.exists():
        target.rename(retired)
    try:
        site.rename(target)
    except BaseException:
        if retired.exists() and not target.exists():
            retired.rename(target)
        raise
