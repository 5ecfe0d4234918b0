"""The chapters as committed, and the checks that keep them honest."""

import pytest
import yaml

from municipop import __version__
from municipop.cli.edition import Choices, edition_of
from municipop.data import bundled
from municipop_press import notebooks, stored
from municipop_press.contents import contents_of

SCRIPTS = sorted((bundled.ROOT / "notebooks").glob("*.py"))


@pytest.mark.parametrize("script", SCRIPTS, ids=lambda script: script.stem)
def test_a_pair_is_in_step_executed_and_silent(script):
    """Without executing it, so that this holds where the sources are absent too."""
    kept = notebooks.load(script.with_suffix(".ipynb"))
    cure = f"run: make refresh ARGS=notebooks/{script.name}"
    assert notebooks.in_step(notebooks.read(script), kept), cure
    code = [cell for cell in kept.cells if cell.cell_type == "code" and cell.source.strip()]
    assert all(cell.execution_count for cell in code), cure
    assert not list(stored.blemishes(kept))


def test_every_page_is_in_the_contents():
    listed = {page.source for page in contents_of(edition_of(Choices())).pages()}
    present = {*SCRIPTS, *(bundled.ROOT / "book").rglob("*.md")}
    spares = {notebooks.read(script).metadata.get("without_sources") for script in SCRIPTS}
    assert {path.stem for path in present ^ listed} - spares == {"report", "preview"}


def test_the_citation_names_this_version():
    citation = yaml.safe_load((bundled.ROOT / "CITATION.cff").read_text(encoding="utf-8"))
    assert citation["version"] == __version__
