"""The ledger's chapter is rebuilt whenever a chapter that feeds it changes."""

from municipop.paths import ROOT
from municipop_press import notebooks


def test_it_depends_on_every_chapter_that_records_a_row():
    chapters = {path.stem: notebooks.read(path) for path in (ROOT / "notebooks").glob("*.py")}
    feeding = {
        name
        for name, chapter in chapters.items()
        if any("ledger" in notebooks.tags(cell) for cell in chapter.cells)
    }
    assert set(chapters["ledger"].metadata["depends_on"]) == feeding
