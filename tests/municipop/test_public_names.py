import ast
import inspect
from pathlib import Path

import pytest

import municipop
from municipop import InputError, backtest, data, methods, plots

MODULES = [municipop, backtest, data, plots, *(getattr(methods, x) for x in methods.__all__)]


@pytest.mark.parametrize("module", MODULES, ids=lambda module: module.__name__)
def test_an_editor_sees_each_public_name_and_each_is_documented(module):
    tree = ast.parse(Path(module.__file__).read_text(encoding="utf-8"))
    written = {
        getattr(node, "name", None) or getattr(node, "id", None)
        for node in ast.walk(tree)
        if isinstance(node, ast.alias | ast.FunctionDef | ast.ClassDef | ast.Name)
    }
    assert written >= set(module.__all__)
    public = [getattr(module, name) for name in module.__all__]
    assert all(x.__doc__ for x in public if inspect.isfunction(x) or inspect.isclass(x))


@pytest.mark.parametrize("function", [municipop.project, municipop.project_households])
def test_every_keyword_is_in_the_docstring(function):
    headings = [x for x in function.__doc__.splitlines() if x[:1].islower()]
    documented = {name for line in headings for name in line.split(", ")}
    assert documented >= set(inspect.signature(function).parameters)


def test_a_python_caller_is_told_keywords_and_a_command_flags(cli, tmp_path):
    files = data.EXAMPLE / "census.csv", data.EXAMPLE / "control.csv"
    with pytest.raises(InputError, match="`fertility_index` does not apply") as refusal:
        municipop.project(*files, fertility_index=True)
    assert "--" not in str(refusal.value)
    flags = "--census", files[0], "--control", files[1], "--fertility-index"
    assert "--fertility-index does not" in cli("project", *flags, "--out", tmp_path / "x.csv")[2]


def test_only_the_command_line_names_a_flag():
    source = Path(municipop.__file__).parents[1]
    for path in source.glob("municipop*/**/*.py"):
        if "cli" in path.parts or "municipop_press" in path.parts:
            continue
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Constant) and isinstance(node.value, str):
                words = node.value.split()
                assert not [x for x in words if x[:2] == "--" and x[2:3].isalpha()], path
