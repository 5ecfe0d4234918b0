"""The notebook stage: execute what changed, several at a time, and keep the results."""

import hashlib
import json
import os
import re
import shutil
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from importlib import metadata
from multiprocessing.pool import ThreadPool
from pathlib import Path
from typing import Any

import nbformat
from jupyter_core.utils import ensure_event_loop
from nbformat import NotebookNode
from tqdm import tqdm

import municipop
from municipop.data import bundled, sources
from municipop.errors import InputError, SourceUnavailable
from municipop_press import notebooks
from municipop_press.contents import Page
from municipop_press.edition import Edition
from municipop_tables import journal
from municipop_tables.files import sha256

PACKAGE = Path(municipop.__file__).resolve().parent
COMPUTING_LIBRARIES = ("numpy", "pandas", "scipy", "statsmodels", "matplotlib", "pyarrow")
EXECUTED = "executed.ipynb"  # written last, so it marks a finished run
MOST_KERNELS = 8


@dataclass
class Run:
    """One page's notebook, and the folder that holds its result and the files it wrote."""

    page: Page
    script: NotebookNode
    parameters: dict[str, Any]
    folder: Path
    executed_now: bool = False
    stored: bool = False  # shown from the committed outputs, for want of sources
    notes: list[str] = field(default_factory=list)  # Markdown, for the top of the page

    @property
    def result(self) -> Path:
        return self.page.source.with_suffix(".ipynb") if self.stored else self.folder / EXECUTED

    def notebook(self) -> NotebookNode:
        return nbformat.read(self.result, as_version=4)


def fingerprint(*things: object) -> str:
    return hashlib.sha256(json.dumps(things, default=str).encode()).hexdigest()[:20]


def hashes(folder: Path, pattern: str = "*") -> dict[str, str]:
    files = (path for path in sorted(folder.rglob(pattern)) if path.is_file())
    return {path.relative_to(folder).as_posix(): sha256(path) for path in files}


def versions(libraries: Iterable[str]) -> dict[str, str]:
    return {library: metadata.version(library) for library in libraries}


def source_hashes() -> dict[str, str]:
    """Of the pinned sources at hand. One that is not what the manifest says is refused."""
    absent = sources.missing()
    present = sources.manifest()["sha256"].drop(absent)
    for name in present.index:
        sources.locate(name)
    return present.to_dict()


def ground() -> str:
    """All that a result depends on, but for its notebook and parameters."""
    code = {name: hash for name, hash in hashes(PACKAGE, "*.py").items() if "_bundle/" not in name}
    return fingerprint(code, hashes(bundled.DATA), source_hashes(), versions(COMPUTING_LIBRARIES))


def run_notebooks(
    pages: Sequence[Page], edition: Edition, cache: Path, overrides: Mapping[str, Any] | None = None
) -> list[Run]:
    """Bring the results in ``cache`` up to date for every notebook among ``pages``."""
    common, absent = ground(), sources.missing()
    runs = [
        _plan(page, edition, cache, common, overrides or {}) for page in pages if page.is_notebook
    ]
    if len(absent) == len(sources.manifest()):
        for run in filter(_needs_sources, runs):
            _use_stored(run)
    pending = [run for run in runs if not run.stored and not run.result.is_file()]
    if pending:
        _execute_all(pending, lacks_sources=bool(absent))
    return runs


def _plan(
    page: Page, edition: Edition, cache: Path, common: str, overrides: Mapping[str, Any]
) -> Run:
    script = notebooks.read(page.source)
    own = edition if page.state or edition.is_report else edition.national()
    offered = own.parameters() | ({"state": page.state} if page.state else {}) | dict(overrides)
    declared = notebooks.declared_parameters(script)
    parameters = {name: value for name, value in offered.items() if name in declared}
    if page.state:
        _name_state(script, page.state)
    files = [sha256(path) for path in own.files] if parameters else []
    key = fingerprint(common, script, parameters, files)
    run = Run(page, script, parameters, cache / page.name.replace("/", "-") / key)
    if parameters and own is not edition:
        run.notes.append(
            "The files given to this build cover only some states, so this chapter rests on the "
            f"censuses of {own.censuses[0]} and {own.censuses[1]} and the {own.revision} revision."
        )
    return run


def _name_state(script: NotebookNode, state: str) -> None:
    words = {"state": state, "state_name": bundled.STATES[state][1]}
    for cell in script.cells:
        if cell.cell_type == "markdown":
            cell.source = re.sub(
                r"\{\{ *(state|state_name) *\}\}", lambda found: words[found[1]], cell.source
            )


def _needs_sources(run: Run) -> bool:
    return bool(run.script.metadata.get("needs_sources")) and not run.page.state


def _use_stored(run: Run) -> None:
    run.stored = True
    if not run.result.is_file():
        raise InputError(
            f"{run.page.source} needs the pinned sources and has no stored outputs. "
            "Run `municipop fetch` when online, or set MUNICIPOP_SOURCES."
        )
    default = " for the default censuses, revision and horizon" if run.parameters else ""
    run.notes = [
        "This chapter was not executed in this build, because source files that it reads were "
        f"absent. It shows the outputs stored with it{default}. To execute it, run "
        "`municipop fetch` and build again."
    ]
    if not notebooks.in_step(run.script, run.notebook()):
        journal.warn(
            f"{run.page.source} was edited after its outputs were stored: "
            "the book shows it as it was then."
        )


def kernels_at_once() -> int:
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return min(cores or 1, MOST_KERNELS)


def _execute_all(runs: list[Run], lacks_sources: bool) -> None:
    def attempt(run: Run) -> tuple[Run, InputError | None]:
        try:
            _execute(run)
        except notebooks.NotebookFailed as failure:
            return run, failure
        finally:
            ensure_event_loop().close()  # papermill opens one in this thread, and leaves it
        return run, None

    failures = []
    # Each thread only waits for a kernel. They are daemons, so Ctrl-C does not wait for them.
    with (
        ThreadPool(min(kernels_at_once(), len(runs))) as pool,
        tqdm(total=len(runs), desc="Notebooks", unit="notebook", disable=None, leave=False) as bar,
    ):
        for done, (run, failure) in enumerate(pool.imap_unordered(attempt, runs), 1):
            if failure and lacks_sources and _needs_sources(run):
                _use_stored(run)
                if SourceUnavailable.__name__ not in str(failure):
                    journal.warn(f"Perhaps for want of a source, {failure}")
            elif failure:
                failures.append(str(failure))
            outcome = "Executed" if not failure else "Skipped" if run.stored else "Failed"
            with bar.external_write_mode():
                journal.note(f"[{done}/{len(runs)}] {outcome} {_title(run.page)}")
            bar.update()
    if failures:
        others = f"\n{len(failures) - 3} more failed." if len(failures) > 3 else ""
        raise notebooks.NotebookFailed("\n\n".join(failures[:3]) + others)


def _title(page: Page) -> str:
    return f"notebooks/{page.source.name}" + (f" for {page.state}" if page.state else "")


def _execute(run: Run) -> None:
    shutil.rmtree(run.folder, ignore_errors=True)  # what an interrupted run left
    run.folder.mkdir(parents=True)
    executed = notebooks.execute(run.script, _title(run.page), run.folder, run.parameters)
    notebooks.write(executed, run.folder / EXECUTED)
    run.executed_now = True
    for older in set(run.folder.parent.iterdir()) - {run.folder}:
        shutil.rmtree(older, ignore_errors=True)
