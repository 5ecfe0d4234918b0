"""What a student is promised of every chapter."""

import ast
import re
import subprocess
import sys
from importlib import import_module
from pathlib import Path

import pytest

from municipop_press import handouts, kernel, notebooks

FOLDER = Path(__file__).parents[2] / "notebooks"
CHAPTERS = sorted(path.stem for path in FOLDER.glob("*.py"))
PAPERS = ["duchesne", "bayes", "cedeplar", "aibi", "projpeq", "households", "clock"]
PUBLIC = re.compile(r"municipop(\.(data|backtest|plots|methods(\.\w+)?))?")
FOLDED = {"hide-input", "remove-input", "remove-cell", "ledger"}


def cells(name):
    return notebooks.read(FOLDER / f"{name}.py").cells


def code(some_cells, folded=True):
    return [
        cell.source
        for cell in some_cells
        if cell.cell_type == "code" and (folded or not FOLDED & set(notebooks.tags(cell)))
    ]


def undefined_names(sources):
    """By ruff, which needs no run."""
    command = [sys.executable, "-m", "ruff", "check", "--isolated", "--select=F821", "-q", "-"]
    text = "\n".join(sources)
    return subprocess.run(command, input=text, capture_output=True, encoding="utf-8").stdout


@pytest.mark.parametrize("name", CHAPTERS)
def test_it_uses_public_names_only_and_asserts_nothing(name):
    tree, modules = ast.parse("\n".join(code(cells(name)))), {}
    for node in ast.walk(tree):
        assert not isinstance(node, ast.Assert)
        if isinstance(node, ast.Import):
            ours = [x.name for x in node.names if x.name.startswith("municipop")]
            assert set(ours) <= {"municipop"}
        elif isinstance(node, ast.ImportFrom) and node.module.startswith("municipop"):
            assert PUBLIC.fullmatch(node.module)
            for alias in node.names:
                if alias.name not in import_module(node.module).__all__:
                    assert PUBLIC.fullmatch(f"{node.module}.{alias.name}")
                if node.module in ("municipop", "municipop.methods") and alias.name.islower():
                    modules[alias.asname or alias.name] = f"{node.module}.{alias.name}"
    for node in ast.walk(tree):
        if isinstance(node, ast.Attribute) and (
            module := modules.get(getattr(node.value, "id", 0))
        ):
            assert node.attr in import_module(module).__all__, f"{module}.{node.attr}"


@pytest.mark.parametrize("name", CHAPTERS)
def test_a_visible_cell_uses_only_names_from_visible_cells(name):
    assert not undefined_names(code(cells(name), folded=False))


@pytest.mark.parametrize("name", CHAPTERS)
def test_each_solution_needs_only_what_the_students_copy_has(name):
    everything = cells(name)
    kept = {cell.source for cell in handouts.without_solutions(everything, "")}
    given, solution = [], []
    for cell in everything:
        if cell.cell_type == "code":
            (given if cell.source in kept else solution).append(cell.source)
        elif "{solution-end}" in cell.source and solution:
            assert not undefined_names(given + solution)
            solution = []
    assert not undefined_names(given)


@pytest.mark.parametrize("name", [*PAPERS, "state"])
def test_over_half_of_a_walk_through_is_visible(name):
    visible, whole = (
        sum(
            bool(line.strip())
            for source in code(cells(name), folded)
            for line in source.split("\n")
        )
        for folded in (False, True)
    )
    assert visible > whole / 2


@pytest.mark.sources
@pytest.mark.parametrize("name", PAPERS)
def test_a_papers_chapter_runs_on_the_awkward_states(name, run_chapter):
    with kernel.one_kernel():
        for state in ("DF", "AC", "RR", "MG"):
            assert run_chapter(name, then="print(state)", state=state) == state


@pytest.mark.sources
def test_plain_papermill_takes_a_state(tmp_path):
    command = [sys.executable, "-m", "papermill", FOLDER / "aibi.ipynb", "out.ipynb"]
    subprocess.run([*command, "-p", "state", "PI"], cwd=tmp_path, check=True, capture_output=True)
    assert "Teresina" in (tmp_path / "out.ipynb").read_text(encoding="utf-8")
