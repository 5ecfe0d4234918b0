import os
from pathlib import Path

import pytest
from hypothesis import settings

from municipop.cli import main

SHARED = Path(__file__).resolve().parents[2] / "shared"

os.environ["MUNICIPOP_OFFLINE"] = "1"
if (SHARED / "sources").is_dir():
    os.environ.setdefault("MUNICIPOP_SOURCES", str(SHARED / "sources"))

settings.register_profile("quick", derandomize=True, max_examples=25, deadline=None, database=None)
settings.load_profile("quick")


def pytest_runtest_setup(item):
    from municipop.brazil import sources

    if item.get_closest_marker("sources") and sources.missing():
        pytest.skip("needs the pinned sources: run `municipop fetch` or set MUNICIPOP_SOURCES")


@pytest.fixture
def cli(capsys):
    """Run the command line in this process; gives (exit status, stdout, stderr)."""

    def run(*arguments):
        with pytest.raises(SystemExit) as stop:
            main([str(argument) for argument in arguments])
        return (stop.value.code, *capsys.readouterr())

    return run
