"""A notebook as data: its script, its parameters, and the values of its prose's expressions."""

import ast
import hashlib
import json
import re
from collections import Counter
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

import jupytext
import nbformat
from nbformat import NotebookNode

from municipop_press import files, myst
from municipop_press.errors import PressError

KERNEL = {"display_name": "Python 3", "language": "python", "name": "python3"}
HEADER = ("needs_sources", "without_sources", "depends_on", "live", "scripts", "styles")
# jupyterlab-myst shows the first kind of values on opening a notebook. Papermill cannot renew
# them, so those of a live cell, which other parameters would make false, are kept out of its sight.
VALUES, LIVE_VALUES = "user_expressions", "default_expressions"
OMITTED = "omitted"  # marks a Markdown cell whose `if` comment was false


def read(script: Path) -> NotebookNode:
    """The notebook that a jupytext script holds, without outputs."""
    try:
        notebook = jupytext.read(script, fmt="py:percent")
    except UnicodeDecodeError:
        raise PressError(f"{script} is not UTF-8 text. Save it as UTF-8.") from None
    if (lender := written_in(script)) != script:
        own = next(cell for cell in notebook.cells if "parameters" in tags(cell))
        notebook.cells = [own if "parameters" in tags(x) else x for x in read(lender).cells]
    return tidy(notebook)


def written_in(source: Path) -> Path:
    """The file that holds a page's text: its own, or the script that ``cells_of`` names."""
    text = source.read_bytes() if source.suffix == ".py" and source.is_file() else b""
    named = re.search(rb"(?m)^#   cells_of: (\w+)", text)
    return source.with_stem(named[1].decode()) if named else source


def tags(cell: NotebookNode) -> list[str]:
    return cell.metadata.get("tags", [])


def from_text(text: str) -> NotebookNode:
    return nbformat.v4.reads(text)


def load(path: Path) -> NotebookNode:
    return from_text(path.read_text(encoding="utf-8"))


def is_live(cell: NotebookNode, notebook: NotebookNode) -> bool:
    """Whether a Markdown cell's text follows the parameters."""
    computed = myst.expressions(cell.source) or myst.comments(cell.source, "if")
    wanted = "live" in tags(cell) or notebook.metadata.get("live")
    return bool(cell.cell_type == "markdown" and computed and wanted)


def keep_values(cell: NotebookNode, texts: Mapping[str, str], live: bool) -> None:
    cell.metadata[LIVE_VALUES if live else VALUES] = [
        {
            "expression": python,
            "result": {"status": "ok", "data": {"text/plain": f"'{text}'"}, "metadata": {}},
        }
        for python, text in texts.items()
    ]


def values(cell: NotebookNode) -> dict[str, str]:
    kept = cell.metadata.get(VALUES) or cell.metadata.get(LIVE_VALUES, [])
    return {each["expression"]: each["result"]["data"]["text/plain"][1:-1] for each in kept}


def filled(cell: NotebookNode) -> str:
    """An executed Markdown cell's MyST, with its numbers and without its checks."""
    if cell.metadata.get(OMITTED):
        return ""
    known = values(cell)
    return myst.fill(myst.without_comments(cell.source), lambda python: myst.plain(known[python]))


def _assignments(notebook: NotebookNode) -> list[tuple[NotebookNode, str, ast.expr]]:
    found = []
    for cell in notebook.cells:
        with suppress(SyntaxError):  # executing the cell will say where
            for line in ast.parse(cell.source).body if "parameters" in tags(cell) else ():
                if isinstance(line, ast.Assign | ast.AnnAssign) and line.value:
                    target = line.targets[0] if isinstance(line, ast.Assign) else line.target
                    found.append((cell, ast.unparse(target), line.value))
    return found


def defaults(notebook: NotebookNode) -> dict[str, Any]:
    """What the ``parameters`` cell assigns; None for a value that is not written out."""
    found: dict[str, Any] = {}
    for _, name, value in _assignments(notebook):
        found[name] = None
        with suppress(ValueError):
            found[name] = ast.literal_eval(value)
    return found


def set_parameters(notebook: NotebookNode, parameters: Mapping[str, Any]) -> None:
    """Write other values into the ``parameters`` cell, keeping its comments."""
    for cell, name, value in reversed(_assignments(notebook)):
        if name in parameters:
            lines = cell.source.encode().splitlines(keepends=True)  # ast counts bytes
            start = len(b"".join(lines[: value.lineno - 1])) + value.col_offset
            end = len(b"".join(lines[: (value.end_lineno or 1) - 1])) + (value.end_col_offset or 0)
            whole = b"".join(lines)
            cell.source = whole[:start].decode() + literal(parameters[name]) + whole[end:].decode()


def literal(value: object) -> str:
    """Python for plain data, with double quotes."""
    if isinstance(value, list | tuple):
        return f"[{', '.join(map(literal, value))}]"
    if isinstance(value, Mapping):
        return f"{{{', '.join(f'{literal(key)}: {literal(item)}' for key, item in value.items())}}}"
    return json.dumps(value, ensure_ascii=False) if isinstance(value, str) else repr(value)


def tidy(notebook: NotebookNode) -> NotebookNode:
    """Drop timings and versions, and give each cell an id that depends on its text alone."""
    seen: Counter[str] = Counter()
    count = 0
    for cell in notebook.cells:
        seen[cell.source] += 1
        cell.id = hashlib.sha256(f"{seen[cell.source]} {cell.source}".encode()).hexdigest()[:8]
        kept = ("tags", VALUES, LIVE_VALUES, OMITTED)
        cell.metadata = {name: cell.metadata[name] for name in kept if cell.metadata.get(name)}
        if cell.cell_type == "code":
            cell.outputs = _joined_streams(cell.outputs)
            count += 1
            for numbered in (cell, *cell.outputs):
                if numbered.get("execution_count"):
                    numbered.execution_count = count
    header = {name: notebook.metadata[name] for name in HEADER if notebook.metadata.get(name)}
    notebook.metadata = {"kernelspec": KERNEL, **header}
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


def as_text(notebook: NotebookNode) -> str:
    return nbformat.v4.writes(notebook) + "\n"


def write(notebook: NotebookNode, path: Path) -> None:
    files.write(path, as_text(notebook))


def in_step(script: NotebookNode, stored: NotebookNode) -> bool:
    """Whether the two halves of a pair hold the same cells."""

    def content(notebook: NotebookNode) -> list[object]:
        cells = [(cell.cell_type, cell.source, tags(cell)) for cell in notebook.cells]
        return [*map(notebook.metadata.get, HEADER), *cells]

    return content(script) == content(stored)
