"""Settings shared by the tests, the docstrings' examples and nbval's run of the chapters."""

import os
from pathlib import Path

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

# nbval runs the other half of each pair.
collect_ignore_glob = ["notebooks/*.py", "src/municipop/__main__.py"]


def _needs_sources(item):
    if notebook := getattr(item.parent, "nb", None):
        # The state template runs without them, but its stored outputs were made with them.
        return notebook.metadata.get("needs_sources") or item.path.stem == "state"
    if isinstance(item, pytest.DoctestItem):
        return item.name.startswith(("municipop.data.censuses", "municipop.data.revisions"))
    return item.get_closest_marker("sources")


def pytest_collection_modifyitems(items):
    from municipop.data import sources

    if sources.missing():
        reason = "needs the pinned sources: run `municipop fetch` or set MUNICIPOP_SOURCES"
        for item in filter(_needs_sources, items):
            item.add_marker(pytest.mark.skip(reason=reason))
