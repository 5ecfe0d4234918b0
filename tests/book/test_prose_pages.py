"""Pages that repeat what the notebooks hold, and are not executed."""

import re
from pathlib import Path

import pytest
from bs4 import BeautifulSoup

from municipop_press import notebooks
from municipop_press.display import book_metadata

ROOT = Path(__file__).parents[2]


def text_of(name):
    return (ROOT / name).read_text(encoding="utf-8")


@pytest.fixture(scope="module")
def overview():
    return notebooks.load(ROOT / "notebooks" / "overview.ipynb").cells


def test_the_readme_has_the_overviews_table(overview):
    outputs = (output for cell in overview for output in cell.get("outputs", []))
    (table,) = (x for x in outputs if book_metadata(x).get("table") == "tab-overview")
    rows = BeautifulSoup(table.data["text/html"], "html.parser").tbody("tr")
    stored = [tuple(cell.text for cell in row("td")[1:]) for row in rows]
    assert re.findall(r"\| ([\d.]+) \| ([\d.]+) \| ([\d.]+) \|", text_of("README.md")) == stored


@pytest.mark.parametrize(
    ("readme", "sentence", "expression"),
    [
        ("README.md", "We match {} of", "percent(matched, 1)"),
        ("README.md", "misses {}% of municipalities", 'number(ours["beyond_10_percent"])'),
        ("README.pt.md", "em {}% dos municípios", 'number(ours["beyond_10_percent"])'),
    ],
)
def test_a_readme_has_the_overviews_figure(overview, readme, sentence, expression):
    values = {python: x for cell in overview for python, x in notebooks.values(cell).items()}
    assert sentence.format(values[expression]) in " ".join(text_of(readme).split())


def test_the_course_lists_each_exercise_once():
    scripts = "".join(map(text_of, ROOT.glob("notebooks/*.py")))
    listed = re.findall(r"\{numref\}`(ex-[\w-]+)`", text_of("book/teaching/course.md"))
    assert listed and sorted(listed) == sorted(re.findall(r":label: (ex-[\w-]+)", scripts))
