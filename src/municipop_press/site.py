"""The HTML book: gather Sphinx's sources in a folder of their own, and run Jupyter Book there."""

import html
import json
import os
import re
import shutil
import subprocess
import sys
from collections.abc import Sequence
from importlib import import_module
from pathlib import Path
from typing import Any

import yaml

from municipop.errors import InputError
from municipop_press import generated, handouts, pages
from municipop_press.contents import Contents
from municipop_press.edition import Edition
from municipop_press.runs import Run
from municipop_tables import journal

LIVE_PAGES = ("lookup", "live_clock")  # each has a module of the same name that writes its data
LABELS = "labels.json"
LICENCES = "Text and figures under CC BY 4.0; code under the MIT licence."


def read_config(contents: Contents, edition: Edition) -> dict[str, Any]:
    config = yaml.safe_load((contents.root / "_config.yml").read_text(encoding="utf-8"))
    repository = config.setdefault("repository", {})
    repository["url"] = (repository.get("url") or "").rstrip("/")
    if edition.is_report:
        config["title"] = "Small-area population projections"
    return config


def build_html(
    contents: Contents, edition: Edition, runs: Sequence[Run], stage: Path, pdf_name: str | None
) -> Path:
    """Build the site under ``stage`` and give its folder. Any warning is a failure."""
    config = read_config(contents, edition)
    _stage_pages(contents, edition, runs, stage)
    _stage_config(config, contents, edition, stage, pdf_name)
    _run_jupyter_book(stage)
    site = stage / "_build" / "html"
    _drop_unused_scripts(site / "_static")
    labels = json.loads((stage / LABELS).read_text(encoding="utf-8"))
    handouts.write_handouts(runs, site, labels, _how_to_install(config))
    return site


def _stage_pages(contents: Contents, edition: Edition, runs: Sequence[Run], stage: Path) -> None:
    for folder in ("book", "data"):
        if (contents.root / folder).is_dir():
            _copy_tree(contents.root / folder, stage / folder)
    static = stage / "book" / "static"
    for run in runs:
        pages.stage_notebook(run, stage)
        if not run.stored:
            _copy_tree(run.folder / "attachments", static)
    for page in contents.pages():
        if not page.is_notebook:
            staged = stage / f"{page.name}.md"
            staged.parent.mkdir(parents=True, exist_ok=True)
            text = generated.fill(page.source.read_text(encoding="utf-8"), edition)
            staged.write_text(text, encoding="utf-8")
        if page.slug in LIVE_PAGES:
            import_module(f"municipop_press.{page.slug}").stage(static)


def _copy_tree(source: Path, target: Path) -> None:
    """Unlike ``shutil.copytree``, it does not pass on a read-only installation's permissions."""
    for path in source.rglob("*"):
        if path.is_file():
            copy = target / path.relative_to(source)
            copy.parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(path, copy)


def _stage_config(
    config: dict[str, Any], contents: Contents, edition: Edition, stage: Path, pdf_name: str | None
) -> None:
    stamp = html.escape(" · ".join(edition.stamp()), quote=False)
    options = config.setdefault("html", {})
    options["extra_footer"] = f'<p class="edition-stamp">{stamp}</p><p>{LICENCES}</p>'
    options["use_repository_button"] = bool(config["repository"]["url"])
    if not config["repository"]["url"]:
        config["launch_buttons"] = {}
    sphinx = config["sphinx"]["config"]
    sphinx["project"] = config["title"]
    sphinx["municipop"] = {
        "pdf": pdf_name,
        "pip": _pip_command(config),
        "whole": contents.whole,
        "preview": not contents.whole and not edition.is_report,
    }
    sphinx["html_context"] = {"edition_stamp": edition.stamp()}
    sphinx["templates_path"] = ["book/templates"]
    sphinx["html_sidebars"] = {
        "**": ["navbar-logo", "edition", "search-button-field", "sbt-sidebar-nav"]
    }
    if not contents.whole:
        sphinx["suppress_warnings"] = ["myst.domains", "myst.xref_missing"]
    for name, value in (("_config.yml", config), ("_toc.yml", contents.as_toc())):
        (stage / name).write_text(yaml.safe_dump(value), encoding="utf-8")


def _run_jupyter_book(stage: Path) -> None:
    launch = "from jupyter_book.cli.main import main; main()"
    finished = subprocess.run(
        [sys.executable, "-P", "-c", launch, "build", str(stage), "-W", "--keep-going", "-q"],
        capture_output=True,
        encoding="utf-8",
        errors="replace",
        env={**os.environ, "NO_COLOR": "1", "PYTHONUTF8": "1"},
    )
    said = re.sub(r"\x1b\[[\d;]*m", "", finished.stderr).replace(f"{stage}{os.sep}", "")
    if finished.returncode:
        # Jupyter Book follows Sphinx's warnings with a traceback of its own.
        warnings = said.partition("Traceback (most recent call last)")[0] or said
        # MyST-NB counts lines from 10,000 times the cell's number, in the staged notebook.
        warnings = re.sub(r"\.ipynb(\.rst)?:\d*:?", ".py:", warnings).strip()
        raise InputError(f"Sphinx found faults in the book's pages:\n{warnings}")
    for line in said.splitlines():
        journal.note(line)


def _drop_unused_scripts(static: Path) -> None:
    """MathJax comes in a dozen bundles, and the pages load one. The rest would double the site."""
    bundles = {*static.glob("mathjax/tex-*.js"), *static.glob("mathjax/mml-*.js")}
    for unused in (bundles - {static / "mathjax" / "tex-chtml.js"}) | {*static.rglob("*.map")}:
        unused.unlink()


def _pip_command(config: dict[str, Any]) -> str | None:
    """What installs this edition from within a notebook, if the repository's address is known."""
    url, branch = config["repository"]["url"], config["repository"].get("branch", "main")
    return f'%pip install "municipop[book] @ git+{url}@{branch}"' if url else None


def _how_to_install(config: dict[str, Any]) -> str:
    command = _pip_command(config)
    how = f"`{command}`" if command else '`pip install ".[book]"` in a copy of the book\'s source'
    return f"From *{config['title']}*. To run this notebook, install the package once: {how}."
