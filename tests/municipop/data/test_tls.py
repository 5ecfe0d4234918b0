"""TLS failures are reported by their cause, and each cure works. The servers are loopback ones."""

import os
import re
import socketserver
import ssl
import subprocess
import sys
import threading
from contextlib import ExitStack, suppress
from datetime import UTC, datetime

import pytest
import trustme

from municipop import InputError
from municipop.data import api, downloads

AUTHORITY = trustme.CA()
REPLY = b"HTTP/1.0 200 OK\r\nContent-Length: 2\r\n\r\n[]"


@pytest.fixture
def serve(monkeypatch):
    """Answer each connection with `talk`, at the address that the API's client then uses."""

    def start(talk):
        def handle(connection, *_):
            with suppress(OSError):
                talk(connection)

        server = stack.enter_context(socketserver.TCPServer(("127.0.0.1", 0), handle))
        threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        stack.callback(server.shutdown)
        monkeypatch.setattr(api, "ADDRESS", f"https://127.0.0.1:{server.server_address[1]}")

    monkeypatch.setenv("no_proxy", "127.0.0.1")
    monkeypatch.setattr(downloads, "PAUSES_SECONDS", (0, 0))
    with ExitStack() as stack:
        yield start


@pytest.fixture
def trust(monkeypatch, tmp_path):
    AUTHORITY.cert_pem.write_to_path(tmp_path / "authority.pem")
    return lambda: monkeypatch.setenv("REQUESTS_CA_BUNDLE", str(tmp_path / "authority.pem"))


def presenting(certificate):
    def talk(connection):
        with context.wrap_socket(connection, server_side=True) as secure:
            secure.recv(9999)
            secure.sendall(REPLY)

    context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    certificate.configure_cert(context)
    return talk


def saying(reply):
    def talk(connection):
        connection.recv(9999)
        connection.sendall(reply)
        connection.recv(9999)

    return talk


def complaint():
    with pytest.raises(InputError) as refusal:
        api._get("table", "a table")
    return str(refusal.value)


def test_an_unknown_authority_and_its_cure(serve, trust):
    serve(presenting(AUTHORITY.issue_cert("127.0.0.1")))
    said = complaint()
    assert "issuer" in said and "REQUESTS_CA_BUNDLE" in said and "clock" not in said
    trust()
    assert api._get("table", "a table") == []


def test_only_a_date_is_blamed_on_the_clock(serve, trust):
    trust()
    serve(presenting(AUTHORITY.issue_cert("127.0.0.1", not_after=datetime(2020, 1, 1, tzinfo=UTC))))
    assert re.search("expired.*clock", complaint())
    serve(presenting(AUTHORITY.issue_cert("elsewhere.invalid")))
    assert "mismatch" in complaint() and "clock" not in complaint()


@pytest.mark.parametrize(
    ("reply", "cause"),
    [(REPLY, "WRONG_VERSION|RECORD_LAYER"), (b"\x15\x03\x03\x00\x02\x02\x46", "PROTOCOL_VERSION")],
    ids=["plain HTTP", "no version in common"],
)
def test_a_failed_handshake_is_not_blamed_on_the_certificate(serve, reply, cause):
    serve(saying(reply))
    assert re.search(cause, complaint()) and not re.search("clock|certificate", complaint())


def old_greeting():
    """A TLS 1.2 ServerHello without RFC 5746's extension, and a certificate that nobody trusts."""

    def sized(content, width=3):
        return len(content).to_bytes(width) + content

    pem = AUTHORITY.issue_cert("127.0.0.1").cert_chain_pems[0].bytes().decode()
    hello = b"\x03\x03" + bytes(32) + b"\x00" + b"\xc0\x2b" + b"\x00"  # ECDHE-ECDSA, AES-128-GCM
    chain = sized(sized(ssl.PEM_cert_to_DER_cert(pem)))
    return b"\x16\x03\x03" + sized(b"\x02" + sized(hello) + b"\x0b" + sized(chain), 2)


def test_legacy_renegotiation_is_named_and_its_cure_still_checks_the_certificate(serve):
    serve(saying(old_greeting()))
    settings = re.search(r"legacy renegotiation.*OPENSSL_CONF=(.+\.cnf)", complaint())[1]
    script = f"from municipop.data import downloads; downloads.get({api.ADDRESS!r}, (9, 9), 9, '')"
    environment = os.environ | {"OPENSSL_CONF": settings}
    again = subprocess.run([sys.executable, "-c", script], env=environment, capture_output=True)
    assert b"unable to get local issuer certificate" in again.stderr.splitlines()[-1]
