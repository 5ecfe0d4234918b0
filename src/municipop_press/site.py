"""The HTML book: gather Sphinx's sources in a folder of their own, and run Jupyter Book there.

That folder is kept, so that the next build redoes only the pages that have changed.
"""

import html
import json
import os
import re
import shutil
import subprocess
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import yaml

from municipop_press import catalogue, files, handouts, wheel
from municipop_press.contents import Contents, Page
from municipop_press.edition import Edition
from municipop_press.errors import PressError, logger
from municipop_press.myst import ROLE
from municipop_press.pages import PageWriter, Staged
from municipop_press.runs import Run

LABELS, FINISHED = "labels.json", "staged.json"


def read_config(edition: Edition) -> dict[str, Any]:
    config = yaml.safe_load((edition.root / "_config.yml").read_text(encoding="utf-8"))
    repository = config.setdefault("repository", {})
    repository["url"] = (repository.get("url") or "").rstrip("/")
    config["title"] = edition.title or edition.say(config["title"])
    config["author"] = edition.say(config.get("author", ""))
    if address := (config["html"].get("baseurl") or "").rstrip("/"):
        config["html"]["baseurl"] = f"{address}/{edition.folder}"
    return config


def terms(edition: Edition) -> str:
    text = edition.say("Text and figures under CC BY 4.0; code under the MIT licence.")
    if edition.language != catalogue.ENGLISH:
        text += " " + edition.say(
            "Translated from the English by a language model, with no review by a native speaker."
        )
    return text


def run_sphinx(contents: Contents, edition: Edition, runs: Sequence[Run], stage: Path) -> Path:
    """Update Sphinx's site under ``stage``, and give its folder. A warning is a failure."""
    staged = _pages(contents, edition, runs)
    staged["_config.yml"] = yaml.safe_dump(_settings(contents, edition, runs))
    staged["_toc.yml"] = yaml.safe_dump(contents.as_toc())
    # Sphinx neither repeats a warning nor deletes a file, so after either it starts afresh.
    ground = [edition.key, edition.language, sorted(staged)]
    finished = stage / FINISHED
    before = json.loads(finished.read_text(encoding="utf-8")) if finished.is_file() else None
    if not (before and before[:2] == ground[:2] and set(before[2]) <= staged.keys()):
        shutil.rmtree(stage, ignore_errors=True)
    finished.unlink(missing_ok=True)
    for name, content in staged.items():
        files.write(stage / name, content.read_bytes() if isinstance(content, Path) else content)
    _run_jupyter_book(stage)
    files.write(finished, json.dumps(ground))
    return stage / "_build" / "html"


def write_downloads(edition: Edition, runs: Sequence[Run], stage: Path, site: Path) -> None:
    config, labels = read_config(edition), json.loads((stage / LABELS).read_text(encoding="utf-8"))
    address = config["html"].get("baseurl") or ""
    handouts.Handouts(edition, config["title"], labels, address).write(runs, site)


def _pages(contents: Contents, edition: Edition, runs: Sequence[Run]) -> Staged:
    staged: Staged = {}
    for folder in ("book", "data"):
        found = files.under(edition.root / folder).items()
        staged |= {f"{folder}/{name}": path for name, path in found if path.suffix != ".po"}
    staged["book/references.bib"] = re.sub(
        catalogue.BIBLIOGRAPHY_NOTE,
        lambda note: note[0].replace(note[1], edition.say(note[1])),
        (edition.root / "book" / "references.bib").read_text(encoding="utf-8"),
    )
    words = edition.catalogue.entries(None, catalogue.SCRIPT)
    for run in runs:
        staged |= PageWriter(run, edition).stage()
        words = words | edition.catalogue.entries(run.source, catalogue.SCRIPT)
    staged["book/static/words.js"] = f"window.bookWords = {json.dumps(words)};\n"
    for page in contents.pages():
        if not page.is_notebook:
            staged[f"{page.name}.md"] = _markdown(page, edition, runs)
    return staged


def _markdown(page: Page, edition: Edition, runs: Sequence[Run]) -> str:
    top, file = "../" * page.name.count("/"), wheel.name(edition.version)
    address = read_config(edition)["html"].get("baseurl")

    def link(path: str) -> str:
        return f'<a download href="{top}{path}">{path.rpartition("/")[2]}</a>'

    def install() -> str:
        """book.js puts the wheel's address into the line, as the reader's browser sees it."""
        line = f"{wheel.DISTRIBUTION}[lab] @ {address}{file}" if address else f"./{file}[lab]"
        return f':::{{container}} install\n```text\npip install "{line}"\n```\n:::'

    def students() -> str:
        pages = (run.page for run in runs if handouts.has_exercises(run.notebook()))
        return "\n".join(
            f"- {{doc}}`/{each.name}`: {link(handouts.student_copy(each))}" for each in pages
        )

    blocks = {"install": install, "student_notebooks": students, **edition.blocks}
    pieces = catalogue.blocks(page.source.read_text(encoding="utf-8"))
    text = "\n\n".join(edition.catalogue.markdown(page.source, piece) for piece in pieces) + "\n"
    text = re.sub(r"(?m)^\{\{ (\w+) \}\}$", lambda x: blocks.get(x[1], x.group)(), text)
    carried = {"wheel": file, "students": handouts.STUDENT_ARCHIVE}
    return ROLE.sub(lambda role: link(carried[role[2]]) if role[1] == "carried" else role[0], text)


def _settings(contents: Contents, edition: Edition, runs: Sequence[Run]) -> dict[str, Any]:
    config, say = read_config(edition), edition.say
    stamp = html.escape(" · ".join(edition.stamp()), quote=False)
    options = config["html"]
    options["extra_footer"] = f'<p class="edition-stamp">{stamp}</p><p>{terms(edition)}</p>'
    options["use_repository_button"] = bool(config["repository"]["url"])
    if not config["repository"]["url"]:
        config["launch_buttons"] = {}
    config["sphinx"]["config"] |= {
        "project": config["title"],
        "language": catalogue.LANGUAGES[edition.language][1] if edition.folder else "en",
        "nb_code_prompt_hide": say("Hide the code"),
        "nb_code_prompt_show": say("Show the code"),
        "togglebutton_hint": say("Show"),
        "togglebutton_hint_hide": say("Hide"),
        "numfig_format": {
            "figure": say("Figure {number}", number="%s"),
            "table": say("Table {number}", number="%s"),
            "code-block": say("Listing {number}", number="%s"),
            "section": say("Section {number}", number="%s"),
        },
        "html_context": {"edition_stamp": edition.stamp()},
        "templates_path": ["book/templates"],
        "html_sidebars": {
            "**": ["navbar-logo", "edition", "search-button-field", "sbt-sidebar-nav"]
        },
        "suppress_warnings": ["myst.domains"] + ["myst.xref_missing"] * (not contents.whole),
        "press": {
            "pdf": edition.pdf_name,
            "whole": contents.whole,
            "preview": not contents.whole and not edition.report,
            "copies": {page.name: page.copy for page in contents.pages() if page.copy},
            "titles": {f"{edition.template}-{key}".lower(): x for key, x in edition.titles.items()},
            "notebooks": {run.page.name: _about(run, edition) for run in runs},
            "words": {
                "and": say("and"),
                "pdf": say("Book as PDF"),
                "download": say("Download"),
                "solution": say("Solution to"),
            },
        },
    }
    return config


def _about(run: Run, edition: Edition) -> dict[str, Any]:
    notebook, top = run.notebook(), "../" * run.page.name.count("/")
    links = {edition.say("Notebook"): f"_sources/{run.page.name}.ipynb"}
    if handouts.has_exercises(notebook):
        links[edition.say("Student copy")] = handouts.student_copy(run.page)
    whole, *student = (f'<a download href="{top}{path}">' for path in links.values())
    invitation = edition.say(
        "Run this page yourself: download the {whole}notebook</a>.", whole=whole
    )
    if student:
        invitation += " " + edition.say(
            "The {student}student copy</a> has no solutions.", student=student[0]
        )
    return {
        "links": [list(pair) for pair in links.items()],
        "invitation": f'<p class="handouts">{invitation}</p>',
        "scripts": list(notebook.metadata.get("scripts", [])),
        "styles": list(notebook.metadata.get("styles", [])),
    }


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
    for line in dict.fromkeys(said.splitlines()):
        logger.info(line)
