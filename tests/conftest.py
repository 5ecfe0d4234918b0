import shutil
from pathlib import Path

import pytest
from hypothesis import settings

from municipop.cli import main

SHARED = Path(__file__).resolve().parents[2] / "shared"

settings.register_profile("quick", derandomize=True, max_examples=25, deadline=None, database=None)
settings.load_profile("quick")


@pytest.fixture
def cli(capsys):
    """Run the command line in this process; gives (exit status, stdout, stderr)."""

    def run(*arguments):
        with pytest.raises(SystemExit) as stop:
            main([str(argument) for argument in arguments])
        return (stop.value.code, *capsys.readouterr())

    return run


@pytest.fixture
def no_sources(monkeypatch, tmp_path):
    monkeypatch.delenv("MUNICIPOP_SOURCES", raising=False)
    monkeypatch.setenv("MUNICIPOP_CACHE", str(tmp_path / "empty"))


# Not for the whole session: Playwright's event loop would get in the way of the kernels'.
@pytest.fixture(scope="module")
def browser():
    from playwright.sync_api import sync_playwright

    programs = map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))
    if not (program := next(filter(None, programs), None)):
        pytest.skip("needs Chromium on the PATH")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program)


@pytest.fixture
def tab(browser):
    """A browser tab with no network. A script error or a request to a server fails the test."""
    page, faults = browser.new_page(), []
    page.on("pageerror", lambda error: faults.append(error.message))
    page.route("http*://**", lambda route: (faults.append(route.request.url), route.abort()))
    yield page
    page.close()
    assert not faults
