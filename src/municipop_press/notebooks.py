"""Reading a notebook's script and executing it with papermill, to the same bytes every time."""

import hashlib
import logging
import os
import re
import shutil
import subprocess
import tempfile
import weakref
from collections import Counter
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import jupytext
import nbformat
import papermill
from jupyter_client.kernelspec import KernelSpecManager
from jupyter_client.manager import AsyncKernelManager
from nbformat import NotebookNode

from municipop.errors import InputError
from municipop_tables.files import atomically

KERNEL = {"display_name": "Python 3", "language": "python", "name": "python3"}
LONGEST_SOCKET_FOLDER = 90  # bytes; the system allows about 100 for the whole path

# Its complaints repeat what NotebookFailed says.
logging.getLogger("papermill").setLevel(logging.CRITICAL)


class NotebookFailed(InputError):
    """A cell raised an exception, or its kernel died."""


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
        # An empty IPython profile, so that the user's start-up files cannot change a result.
        environment = _kernel_environment() | {"IPYTHONDIR": self._scratch}
        await super().start_kernel(**options | quiet | {"env": environment})


def _kernel_environment() -> dict[str, str]:
    # One notebook a core; and a notebook never downloads, so its output has no progress bars.
    fixed = {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1", "MUNICIPOP_OFFLINE": "1"}
    for name in ("MUNICIPOP_SOURCES", "MUNICIPOP_CACHE"):
        if os.environ.get(name):
            fixed[name] = str(Path(os.environ[name]).expanduser().resolve())
    return {**os.environ, **fixed}


def read(script: Path) -> NotebookNode:
    """The notebook that a jupytext script holds, without outputs."""
    try:
        return tidy(jupytext.read(script, fmt="py:percent"))
    except UnicodeDecodeError:
        raise InputError(f"{script} is not UTF-8 text. Save it as UTF-8.") from None


def tags(cell: NotebookNode) -> list[str]:
    return cell.metadata.get("tags", [])


def declared_parameters(notebook: NotebookNode) -> set[str]:
    """The names that the notebook's ``parameters`` cell assigns."""
    sources = "\n".join(cell.source for cell in notebook.cells if "parameters" in tags(cell))
    return set(re.findall(r"^(\w+)\s*[:=]", sources, flags=re.MULTILINE))


def execute(
    notebook: NotebookNode, name: str, folder: Path, parameters: Mapping[str, Any] | None = None
) -> NotebookNode:
    """Run a notebook in ``folder``. A failure gives ``name`` and the cell."""
    try:
        executed = papermill.execute_notebook(
            notebook,
            None,
            parameters=dict(parameters or {}),
            progress_bar=False,
            start_timeout=180,
            kernel_manager_class=_OwnKernel,
            shutdown_kernel="immediate",
            resources={"metadata": {"path": str(folder)}},
        )
    except papermill.PapermillExecutionError as error:
        raise NotebookFailed(_explain(name, notebook, error)) from None
    except RuntimeError as error:
        raise NotebookFailed(f"{name} stopped: {error}. It may have run out of memory.") from None
    return tidy(executed)


def _explain(name: str, notebook: NotebookNode, error: papermill.PapermillExecutionError) -> str:
    sources = [cell.source for cell in notebook.cells]
    number = sources.index(error.source) + 1 if error.source in sources else error.cell_index + 1
    lines = error.source.splitlines()
    trace = re.sub(r"\x1b\[[\d;]*m", "", "\n".join(error.traceback))
    at = re.search(r"In\[\d+\], line (\d+)", trace)
    line = min(int(at[1]), len(lines)) if at else 1
    shown = "\n".join(f"    {text}" for text in lines[max(line - 3, 0) : line])
    places = re.findall(r"^File (\S+:\d+)", trace, flags=re.MULTILINE)
    raised = f"\n(raised in {places[-1]})" if places and error.ename != "InputError" else ""
    reason = f"{error.ename}: {error.evalue}{raised}"
    return f"{name} failed in cell {number}, line {line}:\n{shown}\n{reason}"


def tidy(notebook: NotebookNode) -> NotebookNode:
    """Drop timings and versions, and give each cell an id that depends on its text alone."""
    seen: Counter[str] = Counter()
    for cell in notebook.cells:
        seen[cell.source] += 1
        cell.id = hashlib.sha256(f"{seen[cell.source]} {cell.source}".encode()).hexdigest()[:8]
        cell.metadata = {"tags": tags(cell)} if tags(cell) else {}
        if cell.cell_type == "code":
            cell.outputs = _joined_streams(cell.outputs)
    needs = {"needs_sources": True} if notebook.metadata.get("needs_sources") else {}
    notebook.metadata = {"kernelspec": KERNEL, **needs}
    notebook.nbformat_minor = 5
    return notebook


def _joined_streams(outputs: list[NotebookNode]) -> list[NotebookNode]:
    """Where a kernel cuts printed text into pieces depends on timing."""
    joined: list[NotebookNode] = []
    for output in outputs:
        if "Matplotlib is building the font cache" in output.get("text", ""):
            continue
        if joined and output.output_type == "stream" and joined[-1].get("name") == output.name:
            joined[-1].text += output.text
        else:
            joined.append(output)
    return joined


def write(notebook: NotebookNode, path: Path) -> None:
    with atomically(path) as scratch:
        scratch.write_text(nbformat.writes(notebook) + "\n", encoding="utf-8", newline="\n")


def in_step(script: NotebookNode, stored: NotebookNode) -> bool:
    """Whether the two halves of a pair hold the same cells."""

    def content(notebook: NotebookNode) -> list[object]:
        cells = [(cell.cell_type, cell.source, tags(cell)) for cell in notebook.cells]
        return [bool(notebook.metadata.get("needs_sources")), *cells]

    return content(script) == content(stored)
