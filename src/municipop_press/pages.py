"""An executed notebook as a page: computed prose, figures and tables become MyST."""

import base64
import json
import re
import shutil
from collections.abc import Iterator
from itertools import groupby
from pathlib import Path

from bs4 import BeautifulSoup
from nbformat import NotebookNode
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook

from municipop.plots.myst import plain
from municipop_press import notebooks
from municipop_press.runs import Run


def book_metadata(output: NotebookNode) -> dict:
    """What ``plots.display`` said about this output."""
    return output.get("metadata", {}).get("book", {})


def stage_notebook(run: Run, stage: Path) -> None:
    """Write the page's notebook, with its images and downloads, among Sphinx's sources."""
    executed = run.notebook()
    cells = [part for cell in executed.cells for part in _split(cell, run, stage)]
    title = next((cell for cell in cells if re.search(r"^# ", cell.source, re.MULTILINE)), None)
    if title and run.notes:
        notes = "".join(f"\n\n```{{note}}\n{note}\n```\n" for note in run.notes)
        title.source = re.sub(
            r"^# .*", lambda line: line[0] + notes, title.source, count=1, flags=re.MULTILINE
        )
    if run.page.state:
        _label_for_state(cells, run.page.state)
    page = notebooks.tidy(new_notebook(cells=cells))
    page.metadata["language_info"] = {"name": "python", "pygments_lexer": "ipython3"}
    notebooks.write(page, stage / f"{run.page.name}.ipynb")


def _split(cell: NotebookNode, run: Run, stage: Path) -> Iterator[NotebookNode]:
    """Cut a cell where its outputs turn from Python's own to the book's, and back."""
    tags = notebooks.tags(cell)
    # The template's default parameters would mislead, and the injected ones hold local paths.
    if {"remove-cell", "injected-parameters", "parameters"} & set(tags):
        return
    if cell.cell_type != "code":
        yield cell
        return
    outputs = [] if "remove-output" in tags else cell.outputs
    code = new_code_cell(cell.source, metadata={"tags": tags})
    groups = [
        (ours, list(group))
        for ours, group in groupby(outputs, lambda output: bool(book_metadata(output)))
    ]
    if groups and not groups[0][0]:
        code.outputs = groups.pop(0)[1]
    if code.outputs or (cell.source.strip() and "remove-input" not in tags):
        yield code
    for ours, group in groups:
        if ours:
            yield from (new_markdown_cell(_myst(output, run, stage)) for output in group)
        else:
            yield new_code_cell(outputs=group, metadata={"tags": ["remove-input"]})


def _myst(output: NotebookNode, run: Run, stage: Path) -> str:
    said = book_metadata(output)
    if "figure" in said:
        return _figure(output, run, stage)
    if "table" in said:
        return _table(said["table"], said["caption"], output.data["text/html"])
    if "download" in said:
        return _download(said["download"], said["text"], run, stage)
    return said.get("prose", "")


def _figure(output: NotebookNode, run: Run, stage: Path) -> str:
    said = book_metadata(output)
    image = stage / "figures" / f"{run.page.slug}-{said['figure']}.png"
    image.parent.mkdir(exist_ok=True)
    image.write_bytes(base64.b64decode(output.data["image/png"]))
    return (
        f"```{{figure}} /figures/{image.name}\n:name: {said['figure']}\n"
        f":alt: {json.dumps(' '.join(said['caption'].split()), ensure_ascii=False)}\n"
        f":width: {output.metadata['image/png']['width']}px\n\n{plain(said['caption'])}\n```"
    )


def _table(name: str, caption: str, markup: str) -> str:
    table = BeautifulSoup(markup, "html.parser")
    rule = ["--:" if "right" in head["style"] else ":--" for head in table("th")]
    head, *body = [[plain(cell.text) for cell in row(["th", "td"])] for row in table("tr")]
    rows = "\n".join(f"| {' | '.join(cells)} |" for cells in (head, rule, *body))
    return f":::{{table}} {plain(caption)}\n:name: {name}\n:widths: auto\n\n{rows}\n:::"


def _download(filename: str, text: str, run: Run, stage: Path) -> str:
    made = run.folder / "downloads" / filename
    if run.stored:
        return f"*{plain(text)}: this download is made when the chapter is executed.*"
    folder = stage / "downloads" / run.page.slug
    (folder / filename).parent.mkdir(parents=True, exist_ok=True)
    words = " ".join(re.sub(r"[`<>\\]", " ", text).split())
    links = f"{{download}}`{words} </downloads/{run.page.slug}/{filename}>` ({_size(made)}"
    shutil.copyfile(made, folder / filename)
    record = f"{filename}.json"
    if (run.folder / "downloads" / record).is_file():
        shutil.copyfile(run.folder / "downloads" / record, folder / record)
        links += f"; {{download}}`how it was made </downloads/{run.page.slug}/{record}>`"
    return f":::{{container}} download-line\n{links})\n:::"


def _size(path: Path) -> str:
    size = path.stat().st_size
    amount = f"{size / 1e6:.1f} MB" if size >= 1e6 else f"{max(size / 1e3, 1):.0f} kB"
    return f"{path.suffix[1:].upper().replace('PARQUET', 'Parquet')}, {amount}"


def _label_for_state(cells: list[NotebookNode], state: str) -> None:
    """The template's labels would otherwise repeat on every state's page."""
    prose = [cell for cell in cells if cell.cell_type == "markdown"]
    text = "\n".join(cell.source for cell in prose)
    defined = re.findall(r"^(?::name: |:label: |\((?=[\w-]+\)=$))([\w-]+)", text, re.MULTILINE)
    shared = "|".join(label for label in defined if not label.endswith(f"-{state}"))
    label = rf"(?:(?<=[`<(])|(?<=:name: )|(?<=:label: ))({shared})(?=[`>)]|$)"
    for cell in prose if shared else ():
        cell.source = re.sub(label, rf"\1-{state}", cell.source, flags=re.MULTILINE)
    if f"state-{state}" not in defined:
        prose[0].source = f"(state-{state})=\n{prose[0].source}"
