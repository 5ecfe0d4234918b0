import os
import shutil
import subprocess
import sys
import threading
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer

import pytest
from filelock import FileLock
from playwright.sync_api import expect

from municipop.data.bundled import ROOT

expect.set_options(timeout=30_000)  # for a busy machine


@pytest.fixture
def no_sources(monkeypatch, tmp_path):
    monkeypatch.delenv("MUNICIPOP_SOURCES", raising=False)
    monkeypatch.setenv("MUNICIPOP_CACHE", str(tmp_path / "empty"))


@pytest.fixture(scope="session")
def bare_site(tmp_path_factory):
    """The two live pages as the book builds them with no sources and no states."""
    base = tmp_path_factory.getbasetemp()
    out = (base.parent if "PYTEST_XDIST_WORKER" in os.environ else base) / "live"
    out.mkdir(exist_ok=True)
    environment = {**os.environ, "MUNICIPOP_SOURCES": "", "MUNICIPOP_CACHE": str(out / "empty")}
    pages = [ROOT / "book" / "lookup.md"]
    command = [sys.executable, "-m", "municipop.cli.author", "preview", *pages]
    command += ["--out", out / "book"]
    with FileLock(out / "lock"):  # parallel workers share one build
        if not (out / "book" / "html").is_dir():
            built = subprocess.run(command, env=environment, capture_output=True, text=True)
            assert built.returncode == 0, built.stderr
    return out / "book" / "html"


@pytest.fixture(scope="session")
def copy_site(bare_site, tmp_path_factory):
    """Hard links do, because the build replaces files and never writes into them."""
    return lambda: shutil.copytree(
        bare_site, tmp_path_factory.mktemp("site") / "html", copy_function=os.link
    )


@pytest.fixture
def serve(tab):
    """Serve a folder on loopback, and let the tab reach that server alone."""
    servers = []

    class Quiet(SimpleHTTPRequestHandler):
        def log_message(self, *_):
            pass

    def start(folder):
        server = ThreadingHTTPServer(("127.0.0.1", 0), partial(Quiet, directory=folder))
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        servers.append(server)
        address = f"http://127.0.0.1:{server.server_port}"
        tab.route(f"{address}/**", lambda route: route.continue_())
        return address

    yield start
    for server in servers:
        server.shutdown()
        server.server_close()
