"""Fetching the pinned sources from three servers on this computer."""

import hashlib
import re
import socket
import threading
import time
from contextlib import ExitStack, suppress
from email.utils import formatdate
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from types import SimpleNamespace

import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from municipop import InputError, SourceUnavailable
from municipop.data import downloads, sources

FILES = {f"{x}.csv": f"area,population\n{f'{x},1;' * 3000}".encode() for x in "abcdef"}
DIGESTS = {name: hashlib.sha256(content).hexdigest() for name, content in FILES.items()}
NAMES = list(FILES)


class Handler(BaseHTTPRequestHandler):
    """Serves the file whose name or hash is in the path, unless a fault is queued for it."""

    def do_GET(self):
        name = next(x for x in NAMES if x in self.path or DIGESTS[x] in self.path)
        self.server.asked.append(name)
        queued = self.server.faults.get(name)
        fault, body = queued.pop(0) if queued else self.server.usual, FILES[name]
        if fault == "stall":
            self.rfile.read()  # until the client gives up
        if fault in ("stall", "hang up"):
            return
        status, wait = fault if isinstance(fault, tuple) else (fault, None)
        body = {"altered": body.upper(), "endless": body * 9}.get(fault, body)
        self.send_response(status if isinstance(status, int) else 200)
        if wait:
            self.send_header("Retry-After", wait)
        if fault != "cut unannounced":
            self.send_header("Content-Length", str(len(body)))
        self.end_headers()
        with suppress(ConnectionError):
            self.wfile.write(body[:999] if str(fault).startswith("cut") else body)

    def log_message(self, *_):
        pass


def pin(monkeypatch, ports):
    home, cdn, archive = (f"http://127.0.0.1:{port}" for port in ports)
    rows = {
        "bytes": [len(content) for content in FILES.values()],
        "sha256": list(DIGESTS.values()),
        "url": [f"{home}/{name}" for name in NAMES],
    }
    monkeypatch.setattr(sources, "manifest", lambda: pd.DataFrame(rows, index=NAMES))
    monkeypatch.setattr(sources, "GITHUB", re.escape(home) + "/(?P<path>.+)")
    monkeypatch.setattr(sources, "MIRRORS", (cdn + "/{path}", archive + "/{sha256}"))


def stop_the_clock(monkeypatch):
    """Pauses take no time, and are listed."""
    pauses = []
    clock = SimpleNamespace(monotonic=lambda: sum(pauses), sleep=lambda x: x and pauses.append(x))
    monkeypatch.setattr(downloads, "time", clock)
    return pauses


@pytest.fixture
def net(monkeypatch, tmp_path):
    """The pinned server has every file; at first, its two mirrors have none."""
    with ExitStack() as stack:
        servers = []
        for usual in (200, 404, 404):
            server = stack.enter_context(ThreadingHTTPServer(("127.0.0.1", 0), Handler))
            server.asked, server.faults, server.usual = [], {}, usual
            threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
            stack.callback(server.shutdown)
            servers.append(server)
        pin(monkeypatch, [server.server_port for server in servers])
        monkeypatch.setenv("MUNICIPOP_CACHE", str(tmp_path / "cache"))
        monkeypatch.setenv("no_proxy", "127.0.0.1")
        monkeypatch.delenv("MUNICIPOP_OFFLINE")
        monkeypatch.delenv("MUNICIPOP_SOURCES", raising=False)
        home, cdn, archive = servers
        pauses = stop_the_clock(monkeypatch)
        yield SimpleNamespace(home=home, cdn=cdn, archive=archive, all=servers, pauses=pauses)


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def test_every_source_has_its_mirrors_in_their_documented_forms():
    name = "census_totals_1991_2010_sidra202.xlsx"
    assert sources.addresses(name)[1:] == [
        "https://cdn.jsdelivr.net/gh/femdias/Pop_municipal@d3f007ad1edf8581b582ae1ff543afb3f0a8ab97"
        "/Inputs/Population%20by%20Municipality%20Census%201991%202000%20and%202010.xlsx",
        "https://archive.softwareheritage.org/api/1/content/sha256:"
        "efa408b42ba30bc7d9fd6ebf63835010337250ef42d792aac0d6f8bc35933e8b/raw/",
    ]
    assert {len(sources.addresses(name)) for name in sources.manifest().index} == {3}
    assert sources.manifest()["bytes"].max() < 20e6  # jsDelivr's limit


def test_fetch_downloads_once_under_a_progress_bar(net, cli):
    status, _, progress = cli("fetch")
    assert status == 0 and "a.csv" in progress
    assert sources.locate("a.csv").read_bytes() == FILES["a.csv"]
    assert (net.home.asked, net.cdn.asked, sources.missing()) == (NAMES, [], [])


def test_every_file_is_tried_and_the_failures_are_reported_once(net, cli):
    net.home.faults = {"a.csv": [404], "b.csv": ["cut"] * 3, "d.csv": [404]}
    status, _, said = cli("fetch")
    assert status == 1 and said.count("Error") == 1
    assert re.search(r"3 of 6 sources failed.\na.csv, d.csv: .*HTTP 404.*\nb.csv: .*cut", said)
    assert sources.missing() == ["a.csv", "b.csv", "d.csv"]
    net.home.asked.clear()
    assert cli("fetch")[0] == 0
    assert net.home.asked == ["a.csv", "b.csv", "d.csv"]


@pytest.mark.parametrize(
    ("fault", "pauses", "reason"),
    [
        ("cut", [1, 4], "cut"),
        ("hang up", [1, 4], "cut"),
        ("cut unannounced", [1, 4], "SHA-256"),
        (503, [1, 4], "HTTP 503"),
        ((429, "soon"), [1, 4], "HTTP 429"),
        ((429, "30"), [30, 30], "come back in 30 s"),
        ((429, "3600"), [], "come back in 3,600 s"),
        ("altered", [], "SHA-256"),
        ("endless", [], "does not end"),
        (403, [], "HTTP 403"),
    ],
)
def test_a_lasting_fault_leaves_nothing_and_is_named(net, tmp_path, fault, pauses, reason):
    net.home.usual = fault
    with pytest.raises(SourceUnavailable, match=reason):
        sources.locate("a.csv")
    assert (net.pauses, len(net.home.asked)) == (pauses, len(pauses) + 1)
    assert not [path for path in tmp_path.rglob("*") if path.is_file()]


@pytest.mark.parametrize("fault", ["cut", "hang up", 500, 429, (503, "7")])
def test_passing_trouble_with_every_file_is_outlasted(net, fault):
    net.home.faults = {name: [fault, fault] for name in NAMES}
    sources.fetch(NAMES)
    assert sources.missing() == []


def test_retry_after_may_be_a_date(net):
    net.home.faults["a.csv"] = [(429, formatdate(time.time() + 50, usegmt=True))]
    sources.locate("a.csv")
    assert len(net.pauses) == 1 and 4 < net.pauses[0] <= 50


def test_a_classroom_that_is_shut_out_is_served_by_the_mirrors(net):
    net.home.usual, net.cdn.usual, net.archive.usual = (429, "40"), 200, 200
    net.cdn.faults = {"b.csv": [403], "c.csv": ["altered"]}
    sources.fetch(NAMES)
    assert contents(sources.cache_folder() / "sources") == FILES
    assert (net.home.asked, net.archive.asked, net.pauses) == (["a.csv"], ["b.csv", "c.csv"], [])


def test_no_connection_costs_a_few_seconds_and_names_the_cure(net, monkeypatch, cli):
    with ExitStack() as stack:
        deaf = [stack.enter_context(socket.socket()) for _ in range(3)]
        for held in deaf:
            held.bind(("127.0.0.1", 0))  # held by this test, and not listening
        pin(monkeypatch, [held.getsockname()[1] for held in deaf])
        status, _, said = cli("fetch")
    assert (status, net.pauses) == (1, [1, 4])
    assert "6 of 6" in said and said.count("no connection") == 3 and "MUNICIPOP_SOURCES" in said


def test_a_silent_network_costs_one_time_out_a_server(net, monkeypatch):
    monkeypatch.setattr(sources, "TIMEOUT_SECONDS", (5, 0.3))
    for server in net.all:
        server.usual = "stall"
    with pytest.raises(SourceUnavailable, match="no answer in time"):
        sources.fetch(NAMES)
    assert [server.asked for server in net.all] == [["a.csv"]] * 3


TIME_OUT = downloads.Failure("silent", passing=True, whole_server=True, timed_out=True)
PASSING = [
    downloads.Failure("cut", passing=True),
    downloads.Failure("busy", passing=True, whole_server=True, wait=20),
]


def test_one_file_that_stalls_does_not_cost_the_others(monkeypatch):
    def take(name, url):
        if name == "b" or "mirror" in url:
            raise TIME_OUT

    stop_the_clock(monkeypatch)
    addresses = {name: [f"//home/{name}", f"//mirror/{name}"] for name in "abcd"}
    assert list(downloads.persist(addresses, take)) == ["b"]


@given(st.lists(st.lists(st.sampled_from(PASSING), max_size=1), min_size=1, max_size=3))
def test_whatever_passes_is_outlasted_and_a_busy_server_is_left_to_rest(faults):
    def take(name, _):
        nonlocal closed_until
        assert sum(pauses) >= closed_until
        if queued := faults[int(name)]:
            closed_until = sum(pauses) + queued[0].wait
            raise queued.pop()
        taken.append(name)

    taken, closed_until = [], 0
    addresses = {str(number): ["//home/file"] for number in range(len(faults))}
    with pytest.MonkeyPatch.context() as monkeypatch:
        pauses = stop_the_clock(monkeypatch)
        assert downloads.persist(addresses, take) == {}
    assert sorted(taken) == list(addresses)


def test_offline_opens_no_connection(net, monkeypatch):
    monkeypatch.setenv("MUNICIPOP_OFFLINE", "1")
    with pytest.raises(SourceUnavailable, match="MUNICIPOP_OFFLINE"):
        sources.locate("a.csv")
    assert net.home.asked == []


def test_a_damaged_download_is_fetched_again(net):
    sources.locate("a.csv").write_bytes(b"damaged")
    assert sources.locate("a.csv").read_bytes() == FILES["a.csv"]


def test_a_supplied_file_is_checked_and_never_rewritten(net, monkeypatch, tmp_path):
    monkeypatch.setenv("MUNICIPOP_SOURCES", str(tmp_path))
    (tmp_path / "a.csv").write_bytes(b"edited")
    with pytest.raises(InputError, match="a.csv: not the pinned file") as refusal:
        sources.fetch(NAMES)
    assert not isinstance(refusal.value, SourceUnavailable)
    assert ((tmp_path / "a.csv").read_bytes(), net.home.asked) == (b"edited", NAMES[1:])


def test_a_folder_to_hand_round_is_filled_from_wherever_the_files_are(
    net, monkeypatch, tmp_path, cli
):
    handout = tmp_path / "pen drive"
    handout.mkdir()
    sources.locate("a.csv")
    (tmp_path / "b.csv").write_bytes(FILES["b.csv"])
    (handout / "c.csv").write_bytes(FILES["c.csv"])
    (handout / "d.csv").write_bytes(b"damaged")
    monkeypatch.setenv("MUNICIPOP_SOURCES", str(tmp_path))
    assert cli("fetch", "--to", handout)[0] == 0
    assert (contents(handout), net.home.asked) == (FILES, ["a.csv", "d.csv", "e.csv", "f.csv"])

    monkeypatch.setenv("MUNICIPOP_SOURCES", str(handout))
    monkeypatch.setenv("MUNICIPOP_CACHE", str(tmp_path / "a student's"))
    monkeypatch.setenv("MUNICIPOP_OFFLINE", "1")
    assert [sources.locate(name) for name in NAMES] == [handout / name for name in NAMES]
    assert cli("fetch", "--to", tmp_path / "second" / "copy")[0] == 0
    assert contents(tmp_path / "second" / "copy") == FILES


def test_a_folder_that_cannot_be_written_names_its_setting(net, tmp_path, cli):
    (tmp_path / "cache").touch()
    assert "Set MUNICIPOP_CACHE" in cli("fetch")[2]
    assert "Set --to" in cli("fetch", "--to", tmp_path / "cache")[2]
    assert cli("fetch", "--to", tmp_path / "elsewhere")[0] == 0
