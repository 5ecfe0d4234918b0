"""A notebook is executed again when, and only when, something that it depends on changes."""

import gc
import hashlib

import pandas as pd
import pytest

from municipop import InputError
from municipop.cli import edition, reference
from municipop.cli.edition import Choices
from municipop.data import bundled, sources
from municipop_press import kernel, notebooks, runs

PARAMETERS = ' tags=["parameters"]\nhorizon = 2050\ncensus = []'


@pytest.fixture
def two_chapters(tiny, monkeypatch):
    """These tests ask which notebooks are sent to a kernel, so they do without the kernel."""
    monkeypatch.setattr(kernel, "execute", lambda notebook, *_: (notebook, []))
    tiny.chapter("fixed", "1")
    tiny.chapter("open", PARAMETERS)
    tiny.contents("notebooks/fixed", "notebooks/open")
    assert tiny.executed() == ["fixed", "open"]
    return tiny


def test_saving_a_chapter_unchanged_executes_nothing(two_chapters):
    two_chapters.chapter("fixed", "1")
    assert two_chapters.executed() == []


def test_editing_a_chapter_executes_it_alone(two_chapters):
    two_chapters.chapter("fixed", "2")
    assert two_chapters.executed() == ["fixed"]


def test_a_parameter_executes_the_chapters_that_take_it(two_chapters):
    assert two_chapters.executed(Choices(horizon=2040)) == ["open"]


def test_a_chapter_can_depend_on_the_code_of_another(two_chapters):
    two_chapters.chapter(
        "open", "3", header="# ---\n# jupyter:\n#   depends_on: [fixed]\n# ---\n\n"
    )
    assert two_chapters.executed() == ["open"]
    two_chapters.chapter("fixed", "1", " [markdown]\n# More prose.")
    assert two_chapters.executed() == ["fixed"]
    two_chapters.chapter("fixed", "2")
    assert two_chapters.executed() == ["fixed", "open"]


def test_a_notebook_can_run_the_cells_of_another_with_its_own_parameters(two_chapters):
    header = "# ---\n# jupyter:\n#   cells_of: open\n# ---\n\n"
    two_chapters.chapter("fixed", ' tags=["parameters"]\nhorizon = 2030', header=header)
    two_chapters.chapter("open", PARAMETERS, "2")
    borrower, lender = two_chapters.runs()
    assert [x.source for x in borrower.script.cells] == ["# On open", "horizon = 2030", "2"]
    assert borrower.catalogue.path(borrower.source) == lender.catalogue.path(lender.source)
    two_chapters.chapter("open", PARAMETERS, "3")
    assert two_chapters.executed() == ["fixed", "open"]


def test_a_papers_chapter_keeps_its_state_and_follows_pinned_censuses_only(two_chapters, tmp_path):
    two_chapters.chapter("open", ' tags=["parameters"]\nstate = "PI"\ncensuses = [2010, 2022]')
    assert two_chapters.runs(Choices(("AC",), (2000, 2010)))[1].parameters == {
        "censuses": (2000, 2010)
    }
    own = Choices(censuses=(2022, 2030), census=(tmp_path / "mine.csv",))
    assert two_chapters.runs(own)[1].parameters == {}


@pytest.mark.parametrize("file", ["formula.py", "table.csv"])
def test_code_and_bundled_data_count(two_chapters, monkeypatch, tmp_path, file):
    assert [path.name for path in edition.PACKAGES if path.is_dir()] == [
        "municipop",
        "municipop_press",
        "municipop_tables",
    ]
    changed = (edition, "PACKAGES", [tmp_path]) if ".py" in file else (bundled, "DATA", tmp_path)
    monkeypatch.setattr(*changed)
    (tmp_path / file).write_text("1")
    two_chapters.executed()
    assert two_chapters.executed() == []
    (tmp_path / file).write_text("2")
    assert two_chapters.executed() == ["fixed", "open"]


def test_a_library_version_counts(two_chapters, monkeypatch):
    monkeypatch.setattr(reference.metadata, "version", lambda _: "99")
    assert two_chapters.executed() == ["fixed", "open"]


def test_a_source_counts_when_it_arrives_or_is_pinned_anew(two_chapters, monkeypatch, tmp_path):
    monkeypatch.setenv("MUNICIPOP_SOURCES", str(tmp_path))
    for content in (b"first", b"second"):
        (tmp_path / "census.csv").write_bytes(content)
        pin = {"sha256": hashlib.sha256(content).hexdigest(), "url": "its address"}
        monkeypatch.setattr(sources, "manifest", pd.DataFrame(pin, index=["census.csv"]).copy)
        assert two_chapters.executed() == ["fixed", "open"]
    (tmp_path / "census.csv").write_bytes(b"damaged")
    with pytest.raises(InputError, match="not the pinned file"):
        two_chapters.executed()


def test_the_contents_of_a_users_file_count(two_chapters, tmp_path):
    chosen = Choices(census=(tmp_path / "mine.csv",))
    for content in ("1", "2"):
        chosen.census[0].write_text(content)
        assert two_chapters.executed(chosen) == ["open"]
        assert two_chapters.executed(chosen) == []


def test_with_some_sources_absent_a_chapter_that_needs_them_falls_back(tiny, monkeypatch):
    monkeypatch.setattr(sources, "missing", lambda: ["census.csv"])
    monkeypatch.setattr(edition, "_ground", str)
    cell = "from municipop import SourceUnavailable\nraise SourceUnavailable"
    tiny.chapter("real", cell, header="# ---\n# jupyter:\n#   needs_sources: true\n# ---\n\n")
    tiny.contents("notebooks/real")
    script = tiny.root / "notebooks/real.py"
    notebooks.write(notebooks.read(script), script.with_suffix(".ipynb"))
    (run,) = tiny.runs()
    assert run.stored == "all" and not run.outcome["warnings"]


def test_without_sources_only_the_cells_that_need_them_come_from_storage(tiny, monkeypatch):
    word = "import os\nprint(os.environ['WORD'])"
    tiny.chapter("mixed", word, f' tags=["needs-sources"]\n{word}; x = 1', f"{word} ")
    tiny.chapter("spare", "print('printed only')")
    header = "# ---\n# jupyter:\n#   without_sources: spare\n# ---\n\n"
    tiny.chapter("state", "1 / 0", header=header)
    tiny.contents("notebooks/mixed", unnumbered=[{"glob": "states/*"}])
    monkeypatch.setenv("WORD", "stored")
    tiny.store("mixed")
    monkeypatch.setenv("WORD", "fresh")
    mixed, state = tiny.runs()
    said = [
        [cell.outputs[0].text.strip() for cell in x.notebook().cells[1:]] for x in (mixed, state)
    ]
    assert said == [["fresh", "stored", "fresh"], ["printed only"]] and mixed.stored == "part"


def test_an_interrupted_build_resumes(two_chapters, monkeypatch):
    def cut_short(notebook, name, folder, *_):
        if "open" in name:
            (folder / "half.csv").touch()
            raise InterruptedError
        return notebook, []

    two_chapters.chapter("fixed", "2")
    two_chapters.chapter("open", PARAMETERS, "2")
    with monkeypatch.context() as patch, pytest.raises(InterruptedError):
        patch.setattr(runs, "kernels_at_once", lambda: 1)
        patch.setattr(kernel, "execute", cut_short)
        two_chapters.executed()
    assert two_chapters.executed() == ["open"]
    assert not list(two_chapters.out.rglob("half.csv"))


@pytest.mark.filterwarnings("error::ResourceWarning")
@pytest.mark.filterwarnings("error::pytest.PytestUnraisableExceptionWarning")
def test_executing_leaves_no_event_loop_open(tiny):
    tiny.chapter("one", "1 + 1")
    tiny.contents("notebooks/one")
    assert tiny.executed() == ["one"]
    gc.collect()  # an open loop warns when it is collected
