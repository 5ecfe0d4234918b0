"""The notebook stage: execute what changed, several at a time, and keep the results."""

import html
import json
import os
import re
import shutil
from collections.abc import Callable, Sequence
from contextlib import nullcontext
from dataclasses import dataclass
from functools import cached_property
from itertools import chain
from multiprocessing.pool import ThreadPool
from pathlib import Path
from typing import Any

from jupyter_core.utils import ensure_event_loop
from nbformat import NotebookNode
from tqdm import tqdm

from municipop_press import files, kernel, myst, notebooks
from municipop_press.catalogue import Catalogue
from municipop_press.contents import Page
from municipop_press.display import book_metadata
from municipop_press.edition import Edition
from municipop_press.errors import PressError, logger
from municipop_press.translator import Translator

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
    catalogue: Catalogue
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

    @property
    def source(self) -> Path:
        """The script that was executed: the page's, or the one that stands in without sources."""
        return self.page.source.with_stem(self.outcome["script"])

    def notebook(self) -> NotebookNode:
        """Executed, and with its Markdown in the edition's language."""
        notebook = notebooks.load(self.folder / EXECUTED)
        for cell in notebook.cells:
            if cell.cell_type == "markdown":
                conditions = (f"\n<!-- if: {x} -->" for x, _ in myst.comments(cell.source, "if"))
                text = self.catalogue.markdown(self.source, myst.without_comments(cell.source))
                cell.source = text + "".join(conditions)
        return notebook


def texts_shown(pages: Sequence[Page], runs: Sequence[Run]) -> dict[Path, list[str]]:
    """By the source of each page: what its code showed, in all its runs."""
    shown: dict[Path, list[str]] = {page.source: [] for page in pages if not page.is_notebook}
    for run in runs:
        listed = run.folder / kernel.SHOWN
        texts = json.loads(listed.read_text(encoding="utf-8")) if listed.is_file() else []
        shown.setdefault(run.source, []).extend(texts)
    return shown


def translation(source: Path, edition: Edition) -> dict[str, Any]:
    """What ``display.configure`` needs to speak the edition's language in a notebook."""
    if not edition.folder:
        return {}
    entries = edition.catalogue.for_code(source)
    # Of the names, only those that would be taken for something else: an area called "Total".
    careless = Translator(edition.language, entries)
    names = sorted(name for name in edition.users_names if careless(name) != name)
    return {"language": edition.language, "entries": entries, "names": names}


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
    words = [edition.catalogue.for_code(x.with_suffix(".py")) for x in (page.source, *spares)]
    # A translation is applied to the executed notebook, so one of prose executes nothing anew.
    key = files.fingerprint(edition.key, script, parameters, code, spare, words)
    folder = cache / page.name.replace("/", "-") / key
    return Run(page, script, parameters, folder, edition.catalogue)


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
        return run, None

    def in_turn(batch: list[Run]) -> list[tuple[Run, PressError | None]]:
        try:
            with kernel.one_kernel() if len(batch) > 1 else nullcontext():
                return [attempt(run) for run in batch]
        finally:
            ensure_event_loop().close()  # papermill opens one in this thread, and leaves it

    copies = [run for run in runs if run.page.copy]
    batches = [copies[start :: kernels_at_once()] for start in range(kernels_at_once())]
    batches = [*filter(None, batches), *([run] for run in runs if not run.page.copy)]
    failures = []
    # Each thread only waits for a kernel. They are daemons, so Ctrl-C does not wait for them.
    with (
        ThreadPool(min(kernels_at_once(), len(runs))) as pool,
        tqdm(total=len(runs), desc="Notebooks", unit="notebook", disable=None, leave=False) as bar,
    ):
        outcomes = chain.from_iterable(pool.imap_unordered(in_turn, batches))
        for done, (run, failure) in enumerate(outcomes, 1):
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
    source = run.page.source

    def execute(script: NotebookNode, **options: Any) -> NotebookNode:
        shutil.rmtree(run.folder, ignore_errors=True)  # what an earlier attempt left
        run.folder.mkdir(parents=True)
        taken = {x: run.parameters[x] for x in notebooks.defaults(script) if x in run.parameters}
        settings = translation(source, edition)
        executed, doubts = kernel.execute(
            script, run.title, run.folder, taken, edition.environment, settings, **options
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
    elif not shortage.total or edition.users_names:  # a user's files may be all that it needs
        try:
            executed = execute(run.script)
        except kernel.NotebookFailed as failure:
            if shortage.error not in str(failure):
                warnings.append(f"Perhaps for want of a source, {failure}")
    if executed is None and header.get("without_sources"):
        source = _beside(run.page, header["without_sources"])
        executed = execute(notebooks.read(source))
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
    outcome = {"stored": stored, "script": source.stem, "warnings": warnings}
    files.write(run.folder / OUTCOME, json.dumps(outcome))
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
    if settings := translation(source, edition):
        _translate_outputs(stored, Translator(**settings))
    return stored


def _translate_outputs(stored: NotebookNode, translate: Callable[[str], str]) -> None:
    """All but the texts within pictures, which only executing can change."""

    def in_html(found: re.Match[str]) -> str:
        return html.escape(translate(html.unescape(found[0])))

    for cell in stored.cells:
        texts = {python: translate(text) for python, text in notebooks.values(cell).items()}
        notebooks.keep_values(cell, texts, notebooks.is_live(cell, stored))
        for output in cell.get("outputs", []):
            said = book_metadata(output)
            said |= {x: translate(said[x]) for x in ("caption", "text", "prose") if x in said}
            if "table" in said:
                output.data["text/html"] = re.sub("(?<=>)[^<]+", in_html, output.data["text/html"])
