"""The notebooks that readers download: plain Jupyter's Markdown, with or without solutions."""

import re
import zipfile
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path

from nbformat import NotebookNode
from nbformat.v4 import new_code_cell, new_markdown_cell

from municipop.plots.myst import for_jupyter, plain
from municipop_press import notebooks
from municipop_press.pages import book_metadata
from municipop_press.runs import Run

STUDENT_FOLDER = "student"
STUDENT_ARCHIVE = "student-notebooks.zip"


def is_chapter(page_name: str) -> bool:
    return page_name.startswith("notebooks/")


def write_handouts(
    runs: Sequence[Run], html: Path, labels: Mapping[str, str], install: str
) -> None:
    """Replace the sources that Sphinx offers by runnable notebooks, and add student copies."""
    for run in runs:
        whole = html / "_sources" / f"{run.page.name}.ipynb"
        notebooks.write(_portable(run.notebook(), labels, install), whole)
        if is_chapter(run.page.name):
            student = run.notebook()
            student.cells = list(without_solutions(student.cells))
            notebooks.write(_portable(student, labels, install), html / STUDENT_FOLDER / whole.name)
    if copies := sorted((html / STUDENT_FOLDER).glob("*.ipynb")):
        with zipfile.ZipFile(html / STUDENT_ARCHIVE, "w") as archive:
            for copy in copies:
                archive.writestr(
                    zipfile.ZipInfo(copy.name), copy.read_bytes(), zipfile.ZIP_DEFLATED
                )


def without_solutions(cells: Sequence[NotebookNode]) -> Iterator[NotebookNode]:
    """Put an empty cell in place of everything from a solution's first gate to its second."""
    inside = False
    for cell in cells:
        if cell.cell_type != "markdown":
            if not inside:
                yield cell
            continue
        gate = r"^(?:`{3,}|:{3,})\{solution-(start|end)\}.*?^(?:`{3,}|:{3,})[ \t]*$"
        for place, piece in enumerate(re.split(gate, cell.source, flags=re.MULTILINE | re.DOTALL)):
            if place % 2:
                inside = piece == "start"
                if inside:
                    yield new_code_cell("# Your answer")
            elif not inside and piece.strip():
                whole = r"^(`{3,}|:{3,})\{solution\}.*?^\1[ \t]*$"
                yield new_markdown_cell(re.sub(whole, "", piece, flags=re.MULTILINE | re.DOTALL))


def _portable(notebook: NotebookNode, labels: Mapping[str, str], install: str) -> NotebookNode:
    for cell in notebook.cells:
        if cell.cell_type == "markdown":
            cell.source = for_jupyter(cell.source, labels)
        number = ""
        for output in cell.get("outputs", []):
            said = book_metadata(output)
            if "prose" in said:
                output.data["text/markdown"] = for_jupyter(said["prose"], labels)
            elif "figure" in said:
                number = labels.get(said["figure"], "")
            elif "omit" in said and number:  # the figure's caption
                output.data["text/markdown"] = (
                    f"**{plain(number)}.** {output.data['text/markdown']}"
                )
            elif said.get("table") in labels:
                numbered = f"<caption><b>{labels[said['table']]}.</b> "
                output.data["text/html"] = output.data["text/html"].replace("<caption>", numbered)
    cells = [cell for cell in notebook.cells if cell.source.strip()]
    notebook.cells = [new_markdown_cell(f"> {install}"), *cells]
    notebook = notebooks.tidy(notebook)
    for cell in notebook.cells:
        if {"hide-input", "remove-input", "remove-cell"} & set(notebooks.tags(cell)):
            cell.metadata["jupyter"] = {"source_hidden": True}
    return notebook
