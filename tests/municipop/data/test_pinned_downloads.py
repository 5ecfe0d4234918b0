"""Downloads and the cache, against a server on this computer."""

import hashlib
import os
import socket
import subprocess
import sys
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import pandas as pd
import pytest

from municipop import InputError, SourceUnavailable
from municipop.data import sources
from municipop.data.cache import cached

CONTENT = b"area,population\n" + b"A,1\n" * 5000
NAME = "counts.csv"


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        self.server.requests += 1
        self.send_response(self.server.status)
        self.send_header("Content-Length", str(len(CONTENT)))
        self.end_headers()
        self.wfile.write(self.server.body)

    def log_message(self, *_):
        pass


def pin(monkeypatch, port):
    row = {
        "bytes": len(CONTENT),
        "sha256": hashlib.sha256(CONTENT).hexdigest(),
        "url": f"http://127.0.0.1:{port}/{NAME}",
    }
    monkeypatch.setattr(sources, "manifest", lambda: pd.DataFrame(row, index=[NAME]))


@pytest.fixture
def server(monkeypatch, tmp_path):
    monkeypatch.setenv("MUNICIPOP_CACHE", str(tmp_path / "cache"))
    monkeypatch.setenv("NO_PROXY", "127.0.0.1")
    monkeypatch.delenv("MUNICIPOP_OFFLINE")
    monkeypatch.delenv("MUNICIPOP_SOURCES", raising=False)
    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as running:
        running.requests, running.status, running.body = 0, 200, CONTENT
        pin(monkeypatch, running.server_port)
        threading.Thread(target=running.serve_forever, args=[0.01], daemon=True).start()
        yield running
        running.shutdown()


def test_fetch_downloads_once_under_a_progress_bar(server, cli):
    status, _, progress = cli("fetch")
    assert status == 0
    assert NAME in progress
    assert sources.locate(NAME).read_bytes() == CONTENT
    assert (server.requests, sources.missing()) == (1, [])


@pytest.mark.parametrize(
    ("status", "body", "reason"),
    [(200, CONTENT[:999], "cut"), (200, CONTENT.lower(), "SHA-256"), (404, CONTENT, "404")],
    ids=["cut", "wrong hash", "not found"],
)
def test_a_bad_transfer_leaves_nothing_and_can_be_retried(server, status, body, reason):
    server.status, server.body = status, body
    with pytest.raises(SourceUnavailable, match=reason):
        sources.locate(NAME)
    assert sources.missing() == [NAME]
    server.status, server.body = 200, CONTENT
    assert sources.locate(NAME).read_bytes() == CONTENT


def test_no_connection_is_refused_with_the_cure(server, monkeypatch, cli):
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))  # held by this test, and not listening
        pin(monkeypatch, deaf.getsockname()[1])
        status, _, message = cli("fetch")
    assert status == 1
    assert "MUNICIPOP_SOURCES" in message
    assert "Traceback" not in message


def test_offline_opens_no_connection(server, monkeypatch):
    monkeypatch.setenv("MUNICIPOP_OFFLINE", "1")
    with pytest.raises(SourceUnavailable, match="MUNICIPOP_OFFLINE"):
        sources.locate(NAME)
    assert server.requests == 0


def test_a_damaged_download_is_fetched_again(server):
    sources.locate(NAME).write_bytes(b"damaged")
    assert sources.locate(NAME).read_bytes() == CONTENT


def test_a_supplied_file_is_checked_and_never_rewritten(server, monkeypatch, tmp_path):
    monkeypatch.setenv("MUNICIPOP_SOURCES", str(tmp_path))
    (tmp_path / NAME).write_bytes(b"edited")
    with pytest.raises(InputError, match="not the pinned file"):
        sources.locate(NAME)
    assert ((tmp_path / NAME).read_bytes(), server.requests) == (b"edited", 0)


@pytest.mark.parametrize("damage", [lambda x: x[:40], lambda x: x[:30] + b"\xff" + x[31:]])
def test_a_damaged_table_rebuilds_itself(server, damage):
    builds = []

    def build():
        builds.append(1)
        return pd.read_csv(sources.locate(NAME))

    cached("counts", [NAME], build)
    cached("counts", [NAME], build)
    assert len(builds) == 1
    (stored,) = sources.cache_folder().rglob("*.parquet")
    stored.write_bytes(damage(stored.read_bytes()))
    assert cached("counts", [NAME], build)["population"].sum() == 5000
    assert len(builds) == 2


def test_two_processes_fill_the_cache_once(tmp_path):
    script = tmp_path / "fill.py"
    script.write_text(
        "import time, pandas\n"
        "from municipop.data.cache import cached\n"
        "def build():\n"
        "    print('built')\n"
        "    time.sleep(1)\n"
        "    return pandas.DataFrame({'population': [3, 4]})\n"
        "print(cached('slow', [], build)['population'].sum())\n"
    )
    environment = os.environ | {"MUNICIPOP_CACHE": str(tmp_path / "cache")}
    both = [
        subprocess.Popen(
            [sys.executable, script], env=environment, stdout=subprocess.PIPE, text=True
        )
        for _ in range(2)
    ]
    assert sorted(process.communicate()[0] for process in both) == ["7\n", "built\n7\n"]
