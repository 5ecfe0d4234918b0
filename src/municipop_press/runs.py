"""The notebook stage: execute what changed, several at a time, and keep the results."""

import json
import os
import shutil
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from multiprocessing.pool import ThreadPool
from pathlib import Path
from typing import Any

from jupyter_core.utils import ensure_event_loop
from nbformat import NotebookNode
from tqdm import tqdm

from municipop_press import files, kernel, notebooks
from municipop_press.contents import Page
from municipop_press.edition import Edition
from municipop_press.errors import PressError, logger

EXECUTED, OUTCOME = "executed.ipynb", "outcome.json"  # the second marks a finished run
NEEDS_SOURCES = "needs-sources"
MOST_KERNELS = 8


@dataclass
class Run:
    """One page's notebook, and the folder that holds its result and the files it wrote."""

    page: Page
    script: NotebookNode
    parameters: dict[str, Any]  # those that differ from its defaults
    folder: Path
    executed_now: bool = False

    @property
    def title(self) -> str:
        return f"notebooks/{self.page.source.name}" + f" for {self.page.copy}" * bool(
            self.page.copy
        )

    @cached_property
    def outcome(self) -> dict[str, Any]:
        return json.loads((self.folder / OUTCOME).read_text(encoding="utf-8"))

    @property
    def stored(self) -> str:
        """How much is shown from the committed outputs, for want of sources: all, part or ""."""
        return self.outcome["stored"]

    def notebook(self) -> NotebookNode:
        return notebooks.load(self.folder / EXECUTED)


def run_notebooks(pages: Sequence[Page], edition: Edition, cache: Path) -> list[Run]:
    """Bring the results in ``cache`` up to date for every notebook among ``pages``."""
    runs = [_plan(page, edition, cache) for page in pages if page.is_notebook]
    if pending := [run for run in runs if not (run.folder / OUTCOME).is_file()]:
        _execute_all(pending, edition)
    for run in runs:
        for warning in run.outcome["warnings"]:
            logger.warning(warning)
    return runs


def _plan(page: Page, edition: Edition, cache: Path) -> Run:
    script = notebooks.read(page.source)
    offered = dict(edition.parameters.get(page.source.stem, {}))
    offered |= {edition.template: page.copy} if page.copy else {}
    parameters = {
        name: offered[name]
        for name, default in notebooks.defaults(script).items()
        if name in offered and notebooks.literal(offered[name]) != notebooks.literal(default)
    }
    others = [_beside(page, name) for name in script.metadata.get("depends_on", [])]
    code = [
        [cell for cell in notebooks.read(other).cells if cell.cell_type == "code"]
        for other in others
    ]
    spares = [page.source.with_suffix(".ipynb")]
    if name := script.metadata.get("without_sources"):
        spares = [_beside(page, name)]
    spare = [files.digest(path) for path in spares if edition.shortage and path.is_file()]
    key = files.fingerprint(edition.key, script, parameters, code, spare)
    return Run(page, script, parameters, cache / page.name.replace("/", "-") / key)


def _beside(page: Page, name: str) -> Path:
    if not (other := page.source.with_stem(name)).is_file():
        raise PressError(f"The header of {page.source} names {other}, which does not exist.")
    return other


def kernels_at_once() -> int:
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return min(cores or 1, MOST_KERNELS)


def _execute_all(runs: list[Run], edition: Edition) -> None:
    def attempt(run: Run) -> tuple[Run, PressError | None]:
        try:
            _execute(run, edition)
        except PressError as failure:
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
            failures += [str(failure)] if failure else []
            outcome = "Failed" if failure else "Skipped" if run.stored == "all" else "Executed"
            with bar.external_write_mode():
                logger.info(f"[{done}/{len(runs)}] {outcome} {run.title}")
            bar.update()
    if failures:
        others = f"\n{len(failures) - 3} more failed." if len(failures) > 3 else ""
        raise kernel.NotebookFailed("\n\n".join(failures[:3]) + others)


def _execute(run: Run, edition: Edition) -> None:
    warnings: list[str] = []

    def execute(script: NotebookNode, **options: Any) -> NotebookNode:
        shutil.rmtree(run.folder, ignore_errors=True)  # what an earlier attempt left
        run.folder.mkdir(parents=True)
        taken = {x: run.parameters[x] for x in notebooks.defaults(script) if x in run.parameters}
        executed, doubts = kernel.execute(
            script, run.title, run.folder, taken, edition.environment, **options
        )
        if doubts and not taken:
            raise PressError("\n".join([*doubts, "Rewrite the sentence, or mend the result."]))
        warnings.extend(doubts)
        return executed

    header, shortage, executed, stored = run.script.metadata, edition.shortage, None, ""
    tagged = any(NEEDS_SOURCES in notebooks.tags(cell) for cell in run.script.cells)
    whole = header.get("needs_sources") and not run.page.copy
    if not (shortage and (whole or tagged or header.get("without_sources"))):
        executed = execute(run.script)
    elif not shortage.total:
        try:
            executed = execute(run.script)
        except kernel.NotebookFailed as failure:
            if shortage.error not in str(failure):
                warnings.append(f"Perhaps for want of a source, {failure}")
    if executed is None and header.get("without_sources"):
        executed = execute(notebooks.read(_beside(run.page, header["without_sources"])))
    elif executed is None:
        executed, stored = _committed(run, edition, warnings), "all"
        if not whole and notebooks.in_step(run.script, executed):
            # The stored cells rest on the default parameters, so the others must too.
            run.parameters = {}
            fresh = execute(run.script, skip=NEEDS_SOURCES)
            pairs = zip(executed.cells, fresh.cells, strict=True)
            fresh.cells = [old if NEEDS_SOURCES in notebooks.tags(old) else x for old, x in pairs]
            executed, stored = notebooks.tidy(fresh), "part"
    notebooks.write(executed, run.folder / EXECUTED)
    files.write(run.folder / OUTCOME, json.dumps({"stored": stored, "warnings": warnings}))
    run.executed_now = stored != "all"
    for older in set(run.folder.parent.iterdir()) - {run.folder}:
        shutil.rmtree(older, ignore_errors=True)


def _committed(run: Run, edition: Edition, warnings: list[str]) -> NotebookNode:
    source = run.page.source
    if not source.with_suffix(".ipynb").is_file():
        cure = edition.shortage and edition.shortage.cure
        raise PressError(f"{source} needs the pinned sources and has no stored outputs. {cure}")
    stored = notebooks.load(source.with_suffix(".ipynb"))
    if not notebooks.in_step(run.script, stored):
        warnings.append(
            f"{source} was edited after its outputs were stored: the book shows it as it was then."
        )
    return stored
