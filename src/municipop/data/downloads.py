"""Asking servers for files: what went wrong, and when to ask again."""

import time
from collections import Counter
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from urllib.parse import urlsplit

from municipop_tables import journal

PAUSES_SECONDS = (1, 4)  # before each further try
LONGEST_PAUSE_SECONDS = 60  # a server that asks for more is left alone
REPLY_SECONDS = 900


@dataclass
class Failure(Exception):
    """Why an address gave nothing."""

    why: str
    passing: bool = False  # another try may do better
    whole_server: bool = False  # its other addresses would fail too
    timed_out: bool = False
    wait: float = 0
    status: int = 0


def get(url: str, timeout: tuple[float, float], most_bytes: int, label: str) -> bytes:
    """One try, under a progress bar. ``timeout`` is to connect, and between two pieces."""
    import requests
    import urllib3
    from tqdm import tqdm

    body, deadline = bytearray(), time.monotonic() + REPLY_SECONDS
    try:
        with requests.get(url, timeout=timeout, stream=True) as reply:
            if (status := reply.status_code) != 200:
                wait = 0.0
                with suppress(urllib3.exceptions.InvalidHeader, ValueError, OverflowError):
                    wait = urllib3.Retry().parse_retry_after(reply.headers.get("Retry-After", "0"))
                why = f"HTTP {status}" + (f", come back in {wait:,.0f} s" if wait else "")
                busy = status == 429 or wait > 0
                raise Failure(why, busy or status >= 500, busy, wait=wait, status=status)
            with tqdm(desc=label, unit="B", unit_scale=True, leave=False) as bar:
                for piece in reply.iter_content(1 << 12):
                    body += piece
                    bar.update(len(piece))
                    if len(body) > most_bytes or time.monotonic() > deadline:
                        raise Failure("a reply that does not end when it should")
    except (requests.RequestException, urllib3.exceptions.HTTPError) as error:
        raise _explain(error) from error
    return bytes(body)


def _explain(error: BaseException) -> Failure:
    import ssl

    import requests
    from urllib3.exceptions import MaxRetryError

    cause = error
    while not getattr(cause, "errno", None) and (inner := cause.__cause__ or cause.__context__):
        cause = inner
    if isinstance(error, requests.Timeout):
        return Failure("no answer in time", passing=True, whole_server=True, timed_out=True)
    if isinstance(error, ValueError | requests.TooManyRedirects):  # such as a mistyped proxy
        return Failure(str(error))
    if not (error.args and isinstance(error.args[0], MaxRetryError)):  # we did connect
        return Failure("a cut transfer", passing=True)
    if isinstance(cause, ssl.SSLCertVerificationError):
        cure = "if your network inspects traffic, set REQUESTS_CA_BUNDLE to its certificate"
        if getattr(cause, "verify_code", 0) in (9, 10):  # not yet valid, or expired
            cure = "check this computer's clock"
        why = getattr(cause, "verify_message", cause)  # urllib3's own check of the name has none
        return Failure(f"TLS failed ({why}): {cure}", whole_server=True)
    if "LEGACY_RENEGOTIATION" in str(cause):
        why = (
            "TLS failed, as the server needs legacy renegotiation: to allow it, with certificates "
            f"still checked, start again with OPENSSL_CONF={Path(__file__).with_name('legacy.cnf')}"
        )
        return Failure(why, whole_server=True)
    kind = "TLS failed" if isinstance(cause, ssl.SSLError) else "no connection"
    kind += " through the proxy" if isinstance(error, requests.exceptions.ProxyError) else ""
    detail = getattr(cause, "reason", None) or getattr(cause, "strerror", None) or cause
    return Failure(f"{kind} ({detail})", passing=True, whole_server=True)


def persist(
    addresses: Mapping[str, list[str]], take: Callable[[str, str], None]
) -> dict[str, dict[str, Failure]]:
    """Call ``take(name, address)`` until each name succeeds or has no address worth another try.

    While one server must be left to rest, the others are asked. Returns, for the names that
    failed, the last failure at each server.
    """
    due = {(name, url): 0.0 for name, urls in addresses.items() for url in urls}
    server = {job: urlsplit(job[1]).netloc for job in due}
    failures: dict[str, dict[str, Failure]] = {name: {} for name in addresses}
    tries: Counter[tuple[str, str]] = Counter()
    misses: dict[str, int] = {}  # in a row, of each server that has been asked
    while due:
        now = time.monotonic()
        job = min(due, key=lambda x: max(due[x], now))
        name, host, wait = job[0], server[job], max(0, due[job] - now)
        if wait > max(PAUSES_SECONDS) + 1:
            journal.note(f"Waiting {wait:.0f} s, as {host} asked.")
        time.sleep(wait)
        try:
            take(*job)
        except Failure as failure:
            # With no network, time-outs would add up to minutes.
            absent = failure.timed_out and host not in misses and len(addresses[name]) > 1
            misses[host] = misses.get(host, 0) + 1 if failure.whole_server else 0
            down = absent or misses[host] > len(PAUSES_SECONDS) + 1
            pause = max(failure.wait, (*PAUSES_SECONDS, 0)[tries[job]])
            tries[job] += 1
            for hit in [x for x in due if server[x] == host] if failure.whole_server else [job]:
                failures[hit[0]][host], due[hit] = failure, time.monotonic() + pause
                spent = tries[hit] > len(PAUSES_SECONDS) or pause > LONGEST_PAUSE_SECONDS
                if down or spent or not failure.passing:
                    del due[hit]
        else:
            misses[host], due = 0, {x: when for x, when in due.items() if x[0] != name}
            del failures[name]
    return failures
