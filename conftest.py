"""Settings shared by the tests, the docstrings' examples and the run of the chapters."""

import json
import os
from pathlib import Path
from tempfile import TemporaryDirectory

import pytest

SHARED_SOURCES = Path(__file__).resolve().parents[1] / "shared" / "sources"

os.environ["MUNICIPOP_OFFLINE"] = "1"
if SHARED_SOURCES.is_dir():
    os.environ.setdefault("MUNICIPOP_SOURCES", str(SHARED_SOURCES))
for name in ("MUNICIPOP_SOURCES", "MUNICIPOP_CACHE"):
    if os.environ.get(name):  # notebooks run in another folder
        os.environ[name] = str(Path(os.environ[name]).expanduser().resolve())
for name in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS"):
    os.environ.setdefault(name, "1")

# Each pair is collected by its other half.
collect_ignore_glob = ["notebooks/*.py", "src/municipop/__main__.py"]


def pytest_collect_file(parent, file_path):
    if file_path.suffix == ".ipynb" and file_path.with_suffix(".py").is_file():
        return Pair.from_parent(parent, path=file_path)
    return None


class Pair(pytest.File):
    def collect(self):
        item = StoredOutputs.from_parent(self, name="stored_outputs")
        stored = json.loads(self.path.read_text(encoding="utf-8"))
        tags = {tag for cell in stored["cells"] for tag in cell["metadata"].get("tags", [])}
        if {"needs_sources", "without_sources"} & set(
            stored["metadata"]
        ) or "needs-sources" in tags:
            item.add_marker("sources")
        yield item


class StoredOutputs(pytest.Item):
    """Executes a chapter: its checks must hold, and its outputs and values be the stored ones."""

    def runtest(self):
        from municipop_press import kernel, stored

        script = self.path.with_suffix(".py")
        with TemporaryDirectory(ignore_cleanup_errors=True) as folder:
            try:
                faults = stored.faults(script, Path(folder)) or untranslated(script, Path(folder))
            except kernel.NotebookFailed as failure:
                faults = [str(failure)]
        if faults:
            cure = f"To store new outputs: make refresh ARGS=notebooks/{script.name}"
            pytest.fail(
                "\n".join([*faults, cure, "For translations, see CONTRIBUTING.md."]), pytrace=False
            )

    def reportinfo(self):
        return self.path, 0, self.path.name


def untranslated(script, folder):
    """Only a run tells which texts a chapter's code shows."""
    from municipop.cli.edition import Choices, edition_of
    from municipop_press import kernel, translating

    edition = edition_of(Choices(), language="pt")
    if not edition.catalogue.path(script).is_file() or not (folder / kernel.SHOWN).is_file():
        return []
    survey = translating.Survey(edition)
    shown = json.loads((folder / kernel.SHOWN).read_text(encoding="utf-8"))
    return list(survey.problems(survey.wanted({script: shown})))


@pytest.fixture
def run_chapter(tmp_path):
    """Execute a chapter as a reader might, with other parameters or after edits ({old: new}).

    ``then`` is code for one more cell, and the text of its output is returned. A cell or an
    expression that raises fails the test. Checks are not a reader's concern, and do not count.
    """
    from nbformat.v4 import new_code_cell

    from municipop_press import kernel, notebooks

    def run(name, edits=None, then="", **parameters):
        script = notebooks.read(Path(__file__).parent / "notebooks" / f"{name}.py")
        for old, new in (edits or {}).items():
            cell = next(x for x in script.cells if x.cell_type == "code" and old in x.source)
            cell.source = cell.source.replace(old, new, 1)
        script.cells.append(new_code_cell(then))
        executed, _ = kernel.execute(script, f"{name}.py", tmp_path, parameters)
        outputs = executed.cells[-1].outputs
        return "".join(x.get("text") or x.data["text/plain"] for x in outputs).strip()

    return run


def _needs_sources(item):
    if isinstance(item, pytest.DoctestItem):
        return item.name.startswith(("municipop.data.censuses", "municipop.data.revisions"))
    return item.get_closest_marker("sources")


def pytest_collection_modifyitems(items):
    from municipop.data import sources

    if sources.missing():
        reason = "needs the pinned sources: run `municipop fetch` or set MUNICIPOP_SOURCES"
        for item in filter(_needs_sources, items):
            item.add_marker(pytest.mark.skip(reason=reason))
