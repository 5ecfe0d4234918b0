"""The HTML book: gather Sphinx's sources in a folder of their own, and run Jupyter Book there."""

import html
import json
import os
import re
import subprocess
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import yaml

from municipop_press import files, handouts
from municipop_press.contents import Contents
from municipop_press.edition import Edition
from municipop_press.errors import PressError, logger
from municipop_press.pages import PageWriter, Staged
from municipop_press.runs import Run

LABELS = "labels.json"
LICENCES = "Text and figures under CC BY 4.0; code under the MIT licence."


def read_config(edition: Edition) -> dict[str, Any]:
    config = yaml.safe_load((edition.root / "_config.yml").read_text(encoding="utf-8"))
    repository = config.setdefault("repository", {})
    repository["url"] = (repository.get("url") or "").rstrip("/")
    config["title"] = edition.title or config["title"]
    return config


def build_html(
    contents: Contents, edition: Edition, runs: Sequence[Run], stage: Path, pdf_name: str | None
) -> Path:
    """Build the site under ``stage`` and give its folder. Any warning is a failure."""
    config = read_config(edition)
    staged = _pages(contents, edition, runs)
    staged["_config.yml"] = yaml.safe_dump(_settings(config, contents, edition, runs, pdf_name))
    staged["_toc.yml"] = yaml.safe_dump(contents.as_toc())
    for name, content in staged.items():
        files.write(stage / name, content.read_bytes() if isinstance(content, Path) else content)
    _run_jupyter_book(stage)
    site = stage / "_build" / "html"
    _drop_unused_scripts(site / "_static")
    labels = json.loads((stage / LABELS).read_text(encoding="utf-8"))
    wheel = f"municipop-{edition.version}-py3-none-any.whl"
    address = (config["html"].get("baseurl") or "").rstrip("/")
    handouts.Handouts(config["title"], labels, wheel, address).write(runs, site)
    return site


def _pages(contents: Contents, edition: Edition, runs: Sequence[Run]) -> Staged:
    staged: Staged = {}
    for folder in ("book", "data"):
        staged |= {f"{folder}/{name}": x for name, x in files.under(edition.root / folder).items()}
    for run in runs:
        staged |= PageWriter(run, edition).stage()
    for page in contents.pages():
        if not page.is_notebook:
            staged[f"{page.name}.md"] = re.sub(
                r"(?m)^\{\{ (\w+) \}\}$",
                lambda found: edition.blocks.get(found[1], found.group)(),
                page.source.read_text(encoding="utf-8"),
            )
    return staged


def _settings(
    config: dict[str, Any],
    contents: Contents,
    edition: Edition,
    runs: Sequence[Run],
    pdf_name: str | None,
) -> dict[str, Any]:
    stamp = html.escape(" · ".join(edition.stamp()), quote=False)
    options = config.setdefault("html", {})
    options["extra_footer"] = f'<p class="edition-stamp">{stamp}</p><p>{LICENCES}</p>'
    options["use_repository_button"] = bool(config["repository"]["url"])
    if not config["repository"]["url"]:
        config["launch_buttons"] = {}
    sphinx = config["sphinx"]["config"]
    sphinx["project"] = config["title"]
    sphinx["press"] = {
        "pdf": pdf_name,
        "whole": contents.whole,
        "preview": not contents.whole and not edition.report,
        "copies": {page.name: page.copy for page in contents.pages() if page.copy},
        "titles": {f"{edition.template}-{key}".lower(): x for key, x in edition.titles.items()},
        "notebooks": {
            run.page.name: {
                "exercises": handouts.has_exercises(notebook := run.notebook()),
                "scripts": list(notebook.metadata.get("scripts", [])),
                "styles": list(notebook.metadata.get("styles", [])),
            }
            for run in runs
        },
    }
    sphinx["html_context"] = {"edition_stamp": edition.stamp()}
    sphinx["templates_path"] = ["book/templates"]
    sphinx["html_sidebars"] = {
        "**": ["navbar-logo", "edition", "search-button-field", "sbt-sidebar-nav"]
    }
    if not contents.whole:
        sphinx["suppress_warnings"] = ["myst.domains", "myst.xref_missing"]
    return config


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
        raise PressError(f"Sphinx found faults in the book's pages:\n{warnings}")
    for line in said.splitlines():
        logger.info(line)


def _drop_unused_scripts(static: Path) -> None:
    """MathJax comes in a dozen bundles, and the pages load one. The rest would double the site."""
    bundles = {*static.glob("mathjax/tex-*.js"), *static.glob("mathjax/mml-*.js")}
    for unused in (bundles - {static / "mathjax" / "tex-chtml.js"}) | {*static.rglob("*.map")}:
        unused.unlink()
