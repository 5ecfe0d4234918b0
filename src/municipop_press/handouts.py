"""The notebooks that readers download: plain Jupyter's Markdown, with or without solutions."""

import re
import zipfile
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from nbformat import NotebookNode
from nbformat.v4 import new_code_cell, new_markdown_cell, new_output

from municipop_press import myst, notebooks, wheel
from municipop_press.contents import Page
from municipop_press.display import book_metadata, captioned
from municipop_press.edition import Edition
from municipop_press.runs import Run, translation

STUDENT_FOLDER = "student"
STUDENT_ARCHIVE = "student-notebooks.zip"
FOLDED = {"hide-input", "remove-input", "remove-cell", "ledger"}
SETUP = """\
# {comment}
import sys

if "google.colab" in sys.modules:
    from importlib import invalidate_caches, util

    from google.colab import files

    site, wheel = {site}, {wheel}
    if site and not util.find_spec("municipop_press"):
        get_ipython().run_line_magic("pip", f'install -q "{{site}}{{wheel}}"')
        invalidate_caches()
    if not util.find_spec("municipop_press"):
        print({upload})
        with open(wheel, "wb") as file:
            file.write(*files.upload().values())
        get_ipython().run_line_magic("pip", f"install -q {{wheel}}")
        invalidate_caches()

import municipop_press.display

municipop_press.display.configure({settings})"""


def has_exercises(notebook: NotebookNode) -> bool:
    return any(re.search(r"[`:]\{exercise", cell.source) for cell in notebook.cells)


def student_copy(page: Page) -> str:
    return f"{STUDENT_FOLDER}/{page.name.rpartition('/')[2]}.ipynb"


@dataclass
class Handouts:
    edition: Edition
    title: str  # the book's
    labels: Mapping[str, str]  # what each label reads as in the book
    address: str  # where the site is served, if that is known

    def write(self, runs: Sequence[Run], html: Path) -> None:
        """Replace the sources that Sphinx offers by runnable notebooks, and add student copies."""
        for run in runs:
            whole = html / "_sources" / f"{run.page.name}.ipynb"
            notebooks.write(self._portable(run, run.notebook()), whole)
            if has_exercises(student := run.notebook()):
                student.cells = list(
                    without_solutions(student.cells, self.edition.say("Your answer"))
                )
                notebooks.write(self._portable(run, student), html / student_copy(run.page))
        with zipfile.ZipFile(html / STUDENT_ARCHIVE, "w") as archive:
            for copy in sorted((html / STUDENT_FOLDER).glob("*.ipynb")):
                archive.writestr(
                    zipfile.ZipInfo(copy.name), copy.read_bytes(), zipfile.ZIP_DEFLATED
                )

    def _portable(self, run: Run, notebook: NotebookNode) -> NotebookNode:
        say, text = self.edition.say, "\n".join(cell.source for cell in notebook.cells)
        titles = {"{solution}": say("Solution"), "{note}": say("Note"), "{warning}": say("Warning")}
        labels = {**self.labels, **titles}
        if suffix := run.page.copy and f"-{run.page.copy}".lower():
            own = (name for name in self.labels if name.lower().endswith(suffix))
            # Figure RN.1 becomes Figure 1, since the reader may choose another copy.
            bare = {name: self.labels[name].replace(f"{run.page.copy}.", "") for name in own}
            labels |= bare | {name[: -len(suffix)]: label for name, label in bare.items()}
        cells, frozen = [], False
        for cell in notebook.cells:
            for output in cell.get("outputs", []):
                if said := book_metadata(output):
                    output.data = captioned(output.data, said, labels)
                    text += f" {said.get('figure')} {said.get('table')} {said.get('prose')}"
            if notebooks.is_live(cell, notebook):
                cell = _live(cell, labels, say("Text that follows your changes."))
            elif cell.cell_type == "markdown":
                frozen |= bool(notebooks.values(cell))
                cell = new_markdown_cell(myst.for_jupyter(notebooks.filled(cell), labels))
            cells += [cell] if cell.source.strip() else []
        used = {x: labels[x] for x in sorted(set(re.findall(r"[\w-]+", text)) & labels.keys())}
        note = say(
            "From *{title}*. Its page *Start here* says how to run this notebook.", title=self.title
        )
        if frozen:
            note += " " + say(
                "Text that a folded cell writes follows your changes. Other numbers in the text "
                "are the book's, and stay as they are."
            )
        settings = {"labels": used, **translation(run.source, self.edition)}
        notebook.cells = [new_markdown_cell(f"> {note}"), self._setup(settings), *cells]
        notebook.metadata = {}
        notebook = notebooks.tidy(notebook)
        for cell in notebook.cells:
            if FOLDED & set(notebooks.tags(cell)):
                cell.metadata |= {"jupyter": {"source_hidden": True}, "cellView": "form"}
        return notebook

    def _setup(self, settings: Mapping[str, object]) -> NotebookNode:
        say, file = self.edition.say, wheel.name(self.edition.version)
        upload = say("Choose {wheel}, which the book's page Start here offers.", wheel=file)
        arguments = (f"\n    {name}={notebooks.literal(x)}," for name, x in settings.items())
        source = SETUP.format(
            comment=say(
                "Run this first. It numbers the figures and, on Colab, installs the package."
            ),
            site=notebooks.literal(self.address),
            wheel=notebooks.literal(file),
            upload=notebooks.literal(upload),
            settings="".join(arguments) + "\n",
        )
        return new_code_cell(source, metadata={"tags": ["hide-input"]})


def _live(cell: NotebookNode, labels: Mapping[str, str], comment: str) -> NotebookNode:
    """A folded code cell that writes the text of a Markdown cell afresh."""
    names = {python: f"value{n}" for n, python in enumerate(myst.expressions(cell.source), 1)}
    text = myst.fill(myst.without_comments(cell.source), lambda python: f"{{{names[python]}}}")
    text = myst.for_jupyter(text, labels).replace("\\", "\\\\").replace('"""', r"\"\"\"")
    values = "".join(f"    {name}=({python}),\n" for python, name in names.items())
    source = f'municipop_press.display.prose(\n    """\n{text}\n""",\n{values})'
    if conditions := [f"({python})" for python, _ in myst.comments(cell.source, "if")]:
        source = f"if {' and '.join(conditions)}:\n    {source}"
    source = f"# {comment}\n{source}"
    shown = myst.for_jupyter(notebooks.filled(cell), labels)
    outputs = [new_output("display_data", {"text/markdown": shown})] if shown else []
    return new_code_cell(source, outputs=outputs, metadata={"tags": ["hide-input"]})


def without_solutions(cells: Sequence[NotebookNode], prompt: str) -> Iterator[NotebookNode]:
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
                    yield new_code_cell(f"# {prompt}")
            elif not inside and piece.strip():
                whole = r"^(`{3,}|:{3,})\{solution\}.*?^\1[ \t]*$"
                text = re.sub(whole, "", piece, flags=re.MULTILINE | re.DOTALL)
                yield new_markdown_cell(text, metadata=cell.metadata)
