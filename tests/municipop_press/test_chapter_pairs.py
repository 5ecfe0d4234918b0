"""The chapters as committed, and the checks that keep them honest."""

import subprocess
import sys

import nbformat
import pytest
import yaml

from municipop import __version__
from municipop.data import bundled
from municipop_press import notebooks
from municipop_press.contents import read_contents
from municipop_press.refresh import refresh

SCRIPTS = sorted((bundled.ROOT / "notebooks").glob("*.py"))


def pair(script):
    return notebooks.read(script), nbformat.read(script.with_suffix(".ipynb"), as_version=4)


@pytest.mark.parametrize("script", SCRIPTS, ids=lambda script: script.stem)
def test_a_pair_is_in_step_executed_and_silent(script):
    written, stored = pair(script)
    cure = f"run: make refresh ARGS=notebooks/{script.name}"
    assert notebooks.in_step(written, stored), cure
    code = [cell for cell in stored.cells if cell.cell_type == "code" and cell.source.strip()]
    assert all(cell.execution_count for cell in code), cure
    assert not [out.text for cell in code for out in cell.outputs if out.get("name") == "stderr"]


def test_every_page_is_in_the_contents():
    listed = {page.source for page in read_contents(bundled.ROOT, ["RN"]).pages()}
    present = {*SCRIPTS, *(bundled.ROOT / "book").rglob("*.md")}
    assert {path.name for path in present ^ listed} == {"report.py", "preview.md"}


def test_a_changed_number_fails_and_so_does_a_pair_out_of_step(tiny):
    script, factor = tiny.root / "notebooks/answer.py", tiny.root / "notebooks/factor.txt"
    shown = "{'text/markdown': f'{6 * factor} people'}, metadata={'book': {}}, raw=True"
    tiny.chapter("answer", f"factor = int(open({str(factor)!r}).read())", f"display({shown})")
    factor.write_text("7")
    refresh(script)
    assert notebooks.in_step(*pair(script))

    factor.write_text("8")
    settings = ["-c", bundled.ROOT / "pyproject.toml", "-p", "no:cacheprovider"]
    command = [sys.executable, "-m", "pytest", *settings, script.with_suffix(".ipynb")]
    said = subprocess.run(command, capture_output=True, text=True).stdout
    assert "1 failed, 1 passed" in said and "48 people" in said

    script.write_text(script.read_text().replace("On answer", "Edited"))
    assert not notebooks.in_step(*pair(script))


def test_the_citation_names_this_version():
    citation = yaml.safe_load((bundled.ROOT / "CITATION.cff").read_text(encoding="utf-8"))
    assert citation["version"] == __version__
