"""What a notebook shows."""

import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
from bs4 import BeautifulSoup
from hypothesis import given
from hypothesis import strategies as st
from matplotlib.figure import Figure
from nbformat.v4 import new_code_cell, new_notebook, new_output

from municipop import plots
from municipop_press import display, stored


@pytest.fixture
def shown(monkeypatch):
    def keep(data, metadata, raw):
        outputs.append(new_output("display_data", data, metadata=metadata))

    outputs = []
    monkeypatch.setattr("IPython.get_ipython", lambda: True)
    monkeypatch.setattr("IPython.display.display", keep)
    return outputs


def rows(output):
    table = BeautifulSoup(output.data["text/html"], "html.parser")
    return [[cell.text for cell in row] for row in table("tr")]


@given(st.floats(-1e12, 1e12), st.integers(0, 3))
def test_a_number_is_pythons_with_a_true_minus(x, decimals):
    assert plots.number(x, decimals) == format(x, f"z,.{decimals}f").replace("-", "−")


def test_a_missing_number_is_a_dash():
    assert plots.number(np.nan) == plots.percent(np.nan, 1) == "–"


def test_a_steps_table_suits_its_digits_to_each_column(shown):
    columns = {"Year": [2010, 2022], "People": [1234.56, 9.9], "Factor": [1.04561, -0.5]}
    frame = pd.DataFrame(columns | {"Rate": [0.004123, None]}, pd.Index([2400109, 5], name="Code"))
    plots.table(frame)
    assert rows(shown[0]) == [
        ["Code", "Year", "People", "Factor", "Rate"],
        ["2400109", "2010", "1,235", "1.046", "0.00412"],
        ["5", "2022", "10", "−0.500", "–"],
    ]


def test_a_series_shows_its_index_and_a_long_one_its_ends(shown):
    plots.table(pd.Series({"a": 0.55594, "b": -157770.2}))
    plots.table(pd.Series(range(100), name="n"), formats="+.0%")
    assert rows(shown[0]) == [["", "Value"], ["a", "0.556"], ["b", "−157,770"]]
    assert rows(shown[1])[8:11] == [["7", "+700%"], ["…", "…"], ["96", "+9600%"]]


def test_a_cell_that_rounds_to_zero_has_no_sign(shown):
    plots.table(pd.DataFrame({"Gap": [0.0004, -0.0004, 0.001, -0.1]}), formats="+.1%")
    assert rows(shown[0])[1:] == [["0.0%"], ["0.0%"], ["+0.1%"], ["−10.0%"]]


@pytest.mark.parametrize(("inches", "legible"), [(5.2, True), (7, False)])
def test_a_figure_must_be_legible_on_a_phone(shown, inches, legible):
    drawing = Figure(figsize=(inches, 2))
    drawing.subplots().set_xlabel("Nine points", size=9)
    plots.figure(drawing, "fig-a", "A caption.")
    notebook = new_notebook(cells=[new_code_cell(outputs=shown)])
    assert legible == (not list(stored.blemishes(notebook)))


def test_a_notebook_that_runs_another_can_silence_it(shown):
    with display.silenced():
        plots.prose("Not this.")
    plots.prose("But {x}.", x="*this*")
    assert [output.data["text/markdown"] for output in shown] == [r"But \*this\*."]


def test_a_plain_script_needs_no_notebook_tools_and_leaves_nothing(tmp_path):
    script = """
import sys
sys.modules.update(matplotlib=None, IPython=None, PIL=None, nbformat=None)
import pandas as pd
from municipop import plots
frame = pd.DataFrame({"a": [1]})
plots.table(frame), plots.prose("x"), plots.figure(None, "fig-a", "A."), plots.attach("a.js", "")
plots.download(frame, "a.csv", "A")
print(plots.percent(0.5))
"""
    said = subprocess.run([sys.executable, "-c", script], capture_output=True, cwd=tmp_path)
    assert (said.stdout, said.stderr) == (b"50%\n", b"") and not list(tmp_path.iterdir())
