"""Numbers in prose, checks on sentences, and stored outputs that have gone stale."""

import logging

import pytest
from hypothesis import given
from hypothesis import strategies as st
from markdown_it import MarkdownIt

from municipop.cli.edition import Choices
from municipop_press import kernel, myst, notebooks, stored
from municipop_press.errors import PressError


@given(st.text("ab1 .)(-+=:%#>*_`[]<&|\\!~\n", min_size=1).filter(str.strip))
def test_a_value_stays_text(value):
    filled = myst.fill("{eval}`x`. End", lambda _: myst.plain(value))
    _, inline, _ = MarkdownIt().enable(["table", "strikethrough"]).parse(filled)
    assert [(x.type, x.content) for x in inline.children] == [
        ("text", f"{' '.join(value.split())}. End")
    ]


def test_a_check_leaves_no_trace_and_knows_its_sentence():
    text = "It grew. It is\nsmall.\n<!-- check: n <\n 5 -->\nSo on. <!-- check: m > 1 --> End."
    assert myst.without_comments(text) == "It grew. It is\nsmall.\nSo on. End."
    assert myst.comments(text, "check") == [("n < 5", "It is small."), ("m > 1", "So on.")]


def test_plain_jupyter_gets_the_books_number_for_an_equation():
    plain = myst.for_jupyter("$$ a $$\n\nSee {eq}`eq-b`.\n\n$$\nb\n$$ (eq-b)", {"eq-b": "(2.1)"})
    assert "See (2.1)." in plain and plain.count("{equation*}") == 4 and r"b \tag{2.1}" in plain
    assert myst.for_jupyter(plain) == plain  # a live cell's text goes through twice


def test_jupyterlab_myst_gets_a_numpy_year_as_its_digits(tiny):
    tiny.chapter("year", "import numpy\nimport municipop.plots\nnumpy.arange(2031).max()")
    (shown,) = notebooks.load(tiny.store("year").with_suffix(".ipynb")).cells[-1].outputs
    assert shown.data["text/plain"] == "2030"


def test_a_false_check_fails_on_the_defaults_and_warns_on_other_parameters(tiny, caplog):
    sentence = " [markdown]\n# Fine. It ends in {eval}`horizon`. <!-- check: horizon < 2040 -->"
    tiny.chapter("open", ' tags=["parameters"]\nhorizon = 2050', sentence)
    tiny.contents("notebooks/open")
    with pytest.raises(PressError, match='open.py says "It ends in 2050.", but `horizon < 2040`'):
        tiny.runs()
    for _ in ("executed", "from the cache"):
        caplog.clear()
        with caplog.at_level(logging.WARNING):
            tiny.runs(Choices(horizon=2045))
        assert 'open.py says "It ends in 2045."' in caplog.text


def test_an_unformatted_number_is_refused(tiny):
    tiny.chapter("raw", " [markdown]\n# A third is {eval}`1 / 3`.")
    with pytest.raises(PressError, match="(?s)in its prose, at `1 / 3`.*number, percent"):
        tiny.store("raw")


def test_a_page_never_names_the_folder_of_a_users_file(tiny, tmp_path):
    tiny.chapter("own", ' tags=["parameters"]\nsão = []  # mine', "print(são)")
    script = notebooks.read(tiny.root / "notebooks/own.py")
    executed, _ = kernel.execute(script, "own", tmp_path, {"são": [tmp_path / "é.csv"]})
    assert [cell.source for cell in executed.cells[1:]] == ['são = ["é.csv"]  # mine', "print(são)"]
    assert executed.cells[-1].outputs[0].text == "['é.csv']\n"


def test_a_changed_number_is_noticed_and_so_is_a_pair_out_of_step(tiny, monkeypatch, tmp_path):
    code = "import os\nfactor = int(os.environ['FACTOR'])\nprint(factor)"
    tiny.chapter("answer", code, " [markdown]\n# {eval}`6 * factor` people.")
    monkeypatch.setenv("FACTOR", "7")
    script = tiny.store("answer")
    (kept,) = notebooks.load(script.with_suffix(".ipynb")).cells[-1].metadata.user_expressions
    assert kept.expression == "6 * factor" and kept.result.data == {"text/plain": "'42'"}
    assert stored.faults(script, tmp_path) == []

    monkeypatch.setenv("FACTOR", "8")
    (changes,) = stored.faults(script, tmp_path)
    assert "+cell 2: 8" in changes and "+cell 3: 6 * factor = 48" in changes

    script.write_text(script.read_text().replace("On answer", "Edited"))
    assert "different cells" in stored.faults(script, tmp_path)[0]
