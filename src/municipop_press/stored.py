"""The outputs and values that are committed beside a script, and whether they still hold."""

import difflib
from collections.abc import Iterator
from pathlib import Path

from nbformat import NotebookNode

from municipop_press import kernel, notebooks
from municipop_press.display import LEGIBLE_PIXELS, book_metadata


def blemishes(notebook: NotebookNode) -> Iterator[str]:
    """What an executed notebook shows that a page should not."""
    for number, cell in enumerate(notebook.cells, 1):
        for output in cell.get("outputs", []):
            said = book_metadata(output)
            if output.get("name") == "stderr":
                yield f"cell {number} warns: {output.text.strip()}"
            elif "image/png" in output.get("data", {}) and not said:
                yield f"cell {number} shows a drawing that did not go through `figure`."
            elif said.get("smallest", LEGIBLE_PIXELS) < LEGIBLE_PIXELS:
                yield (
                    f"{said['figure']} has text of {said['smallest']} pixels on a phone, and needs "
                    f"{LEGIBLE_PIXELS}. Make the figure narrower, or its smallest text larger."
                )


def faults(script: Path, folder: Path) -> list[str]:
    """Execute a script in ``folder``, and say what is wrong with it or with its stored half."""
    written, stored = notebooks.read(script), notebooks.load(script.with_suffix(".ipynb"))
    if not notebooks.in_step(written, stored):
        return [f"{script.name} and its .ipynb hold different cells."]
    executed, doubts = kernel.execute(written, script.name, folder)
    before, now = (list(_shown(notebook)) for notebook in (stored, executed))
    changes = "\n".join(difflib.unified_diff(before, now, "stored", "now", lineterm="", n=1))
    return [*doubts, *blemishes(executed), *filter(None, [changes])]


def _shown(notebook: NotebookNode) -> Iterator[str]:
    """Every line that a reader sees, but for the pixels of pictures."""
    for number, cell in enumerate(notebook.cells, 1):
        lines = [f"{python} = {text}" for python, text in notebooks.values(cell).items()]
        lines += ["omitted"] if cell.metadata.get(notebooks.OMITTED) else []
        for output in cell.get("outputs", []):
            data = output.get("data", {"text": output.get("text", "")})
            lines += [str(data[kind]) for kind in sorted(data) if not kind.startswith("image/")]
            lines += [f"{name}: {value}" for name, value in sorted(book_metadata(output).items())]
        yield from (f"cell {number}: {line}" for text in lines for line in text.splitlines())
