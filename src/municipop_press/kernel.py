"""Executing a notebook with papermill, to the same bytes every time.

When its turn comes, a Markdown cell has its expressions and checks evaluated in the kernel.
"""

import ast
import json
import logging
import os
import re
import shutil
import subprocess
import tempfile
import weakref
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from pathlib import Path
from typing import Any

import papermill
from jupyter_client.kernelspec import KernelSpecManager
from jupyter_client.manager import AsyncKernelManager
from jupyter_core.utils import run_sync
from nbformat import NotebookNode
from papermill.clientwrap import PapermillNotebookClient
from papermill.engines import Engine, papermill_engines

from municipop_press import files, myst, notebooks
from municipop_press.errors import PressError

LONGEST_SOCKET_FOLDER = 90  # bytes; the system allows about 100 for the whole path
SHOWN = "shown.json"  # the texts that a run showed, in its folder
DISPLAY = "__import__('importlib').import_module('municipop_press.display')"

# Its complaints repeat what NotebookFailed says.
logging.getLogger("papermill").setLevel(logging.CRITICAL)


class NotebookFailed(PressError):
    """A cell or an expression raised an exception, a check was false, or the kernel died."""


class _OwnKernel(AsyncKernelManager):
    """A kernel of this very interpreter, whatever other kernels the user has installed."""

    def __init__(self, **options: Any) -> None:
        super().__init__(kernel_spec_manager=KernelSpecManager(kernel_dirs=[]), **options)
        self._scratch = tempfile.mkdtemp(prefix="kernel")
        weakref.finalize(self, shutil.rmtree, self._scratch, ignore_errors=True)
        # Socket files need no network, and kernels that start together cannot race for a port.
        if os.name == "posix" and len(os.fsencode(self._scratch)) < LONGEST_SOCKET_FOLDER:
            self.transport, self.ip = "ipc", str(Path(self._scratch, "socket"))

    async def start_kernel(self, **options: Any) -> None:  # type: ignore[override]
        quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
        # One notebook a core; and an empty IPython profile, so no start-up file changes a result.
        fixed = {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1", "IPYTHONDIR": self._scratch}
        environment = {**os.environ, **options.pop("env"), **fixed}
        await super().start_kernel(**options | quiet | {"env": environment})


_shared: ContextVar["_OwnKernel | None"] = ContextVar("shared", default=None)


@contextmanager
def one_kernel() -> Iterator[None]:
    """Let the notebooks executed in this block take turns in a kernel, and so import only once.

    Each starts with no names, but what modules remember stays: it is for copies of one template.
    """
    token = _shared.set(manager := _OwnKernel())
    try:
        yield
    finally:
        _shared.reset(token)
        if manager.has_kernel:
            run_sync(manager.shutdown_kernel)(now=True)


class _Client(PapermillNotebookClient):
    title: str
    doubts: list[str]
    settings: Mapping[str, Any]
    folder: Path

    def papermill_execute_cells(self) -> None:
        # A kernel lives for seconds, and collecting as often as usual takes a tenth of them.
        self._value("__import__('gc').set_threshold(100_000)", "bool")
        if not self.owns_km:
            self._value(f"__import__('os').chdir({str(self.folder)!r})", "bool")
            self._value(f"{DISPLAY}.shown.clear(), get_ipython().reset()", "bool")
        if self.settings:
            self._value(f"{DISPLAY}.configure(**{self.settings!r})", "bool")
        super().papermill_execute_cells()
        texts = self._value(f"list({DISPLAY}.shown)", "__import__('json').dumps")
        files.write(self.folder / SHOWN, texts)

    def execute_cell(self, cell: NotebookNode, index: int) -> NotebookNode:
        if cell.cell_type != "markdown" or self.skip_cells_with_tag in notebooks.tags(cell):
            return super().execute_cell(cell, index)
        for name in (notebooks.VALUES, notebooks.LIVE_VALUES, notebooks.OMITTED):
            cell.metadata.pop(name, None)
        conditions = [python for python, _ in myst.comments(cell.source, "if")]
        if not all(self._value(python, "bool") for python in conditions):
            cell.metadata[notebooks.OMITTED] = True
            return cell
        wanted = list(myst.expressions(cell.source))
        checks = list(myst.comments(cell.source, "check"))
        asked = [(x, f"{DISPLAY}.as_text") for x in wanted] + [(x, "bool") for x, _ in checks]
        answers = self._ask(asked)
        shown = {x: self._sound(x, answer) for x, answer in zip(wanted, answers, strict=False)}
        notebooks.keep_values(cell, shown, notebooks.is_live(cell, self.nb))
        for (python, sentence), (holds, error) in zip(checks, answers[len(wanted) :], strict=True):
            if not holds:
                sentence = myst.fill(sentence, lambda python: shown.get(python, "…"))
                outcome = f"raised {error}" if error else "is false"
                self.doubts.append(f'{self.title} says "{sentence}", but `{python}` {outcome}.')
        return cell

    def _ask(self, expressions: list[tuple[str, str]]) -> list[tuple[Any, str]]:
        """Each expression's value, through the function paired with it, or else its error."""
        if not expressions:
            return []
        asked = {str(n): f"{convert}(({x}))" for n, (x, convert) in enumerate(expressions)}
        reply = self.wait_for_reply(self.kc.execute("", silent=True, user_expressions=asked))
        return [
            (ast.literal_eval(answer["data"]["text/plain"]), "")
            if answer["status"] == "ok"
            else (None, f"{answer['ename']}: {answer['evalue']}")
            for answer in map(reply["content"]["user_expressions"].get, asked)
        ]

    def _value(self, python: str, convert: str) -> Any:
        return self._sound(python, self._ask([(python, convert)])[0])

    def _sound(self, python: str, answer: tuple[Any, str]) -> Any:
        value, error = answer
        if error:
            raise NotebookFailed(f"{self.title} failed in its prose, at `{python}`:\n{error}")
        return value


class _Engine(Engine):
    @classmethod
    def execute_managed_notebook(cls, manager: Any, kernel_name: str, **given: Any) -> None:
        shared = _shared.get()
        if shared and shared.has_kernel and not run_sync(shared.is_alive)():
            shared = None  # it died under an earlier notebook
        client = _Client(
            manager,
            km=shared,
            kernel_name=kernel_name,
            kernel_manager_class=_OwnKernel,
            log=logging.getLogger("papermill"),
            startup_timeout=180,
            shutdown_kernel="immediate",
            skip_cells_with_tag=given["skip"],
        )
        for name in ("title", "doubts", "settings", "folder"):
            setattr(client, name, given[name])
        try:
            client.execute(cwd=str(given["folder"]), env=dict(given["environment"]))
        finally:
            if shared and client.kc:
                client.kc.stop_channels()


papermill_engines.register(__name__, _Engine)


def execute(
    notebook: NotebookNode,
    title: str,
    folder: Path,
    parameters: Mapping[str, Any] | None = None,
    environment: Mapping[str, str] | None = None,
    settings: Mapping[str, Any] | None = None,
    skip: str = "skip-execution",
) -> tuple[NotebookNode, list[str]]:
    """Run a notebook in ``folder``, less the cells tagged ``skip``. A failure names the cell.

    ``settings`` are for ``display.configure``. Gives the executed notebook, whose one parameters
    cell holds ``parameters`` with files by their bare names, and a message for each false check.
    """
    doubts: list[str] = []
    paths: list[Path] = []

    def bare(path: Path) -> str:
        paths.append(path)
        return path.name

    shown = json.loads(json.dumps(parameters or {}, default=bare))
    try:
        executed = papermill.execute_notebook(
            notebook,
            None,
            parameters=json.loads(json.dumps(parameters or {}, default=str)),
            engine_name=__name__,
            progress_bar=False,
            title=title,
            folder=folder,
            environment=environment or {},
            settings=settings,
            skip=skip,
            doubts=doubts,
        )
    except papermill.PapermillExecutionError as error:
        raise NotebookFailed(_explain(title, notebook, error)) from None
    except RuntimeError as error:
        raise NotebookFailed(f"{title} stopped: {error}. It may have run out of memory.") from None
    executed.cells = [x for x in executed.cells if "injected-parameters" not in notebooks.tags(x)]
    notebooks.set_parameters(executed, shown)
    text = notebooks.as_text(notebooks.tidy(executed))
    for path in paths:  # a page must not tell of the folders of the machine that built it
        full, name = (notebooks.literal(each)[1:-1] for each in (str(path), path.name))
        text = text.replace(full, name)
    return notebooks.from_text(text), doubts


def _explain(title: str, notebook: NotebookNode, error: papermill.PapermillExecutionError) -> str:
    sources = [cell.source for cell in notebook.cells]
    number = sources.index(error.source) + 1 if error.source in sources else error.cell_index + 1
    lines = error.source.splitlines()
    trace = re.sub(r"\x1b\[[\d;]*m", "", "\n".join(error.traceback))
    at = re.search(r"In\[\d+\], line (\d+)", trace)
    line = min(int(at[1]), len(lines)) if at else 1
    shown = "\n".join(f"    {text}" for text in lines[max(line - 3, 0) : line])
    places = re.findall(r"^File (\S+:\d+)", trace, flags=re.MULTILINE)
    refusal = error.ename in ("InputError", "PressError")
    raised = f"\n(raised in {places[-1]})" if places and not refusal else ""
    reason = f"{error.ename}: {error.evalue}{raised}"
    return f"{title} failed in cell {number}, line {line}:\n{shown}\n{reason}"
