"""What a run has to tell its user, and which files it read.

Messages go to the ``municipop`` logger: notes at INFO, warnings at WARNING.
"""

import logging
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field

from municipop_tables.errors import some

logger = logging.getLogger("municipop")


@dataclass
class Journal:
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    sources: dict[str, str] = field(default_factory=dict)  # file name -> SHA-256
    quiet: bool = False


_open: ContextVar[tuple[Journal, ...]] = ContextVar("journals", default=())


@contextmanager
def keep(quiet: bool = False) -> Iterator[Journal]:
    """Collect what is said and read inside the block; ``quiet`` keeps it out of the log."""
    journal = Journal(quiet=quiet)
    token = _open.set((*_open.get(), journal))
    try:
        yield journal
    finally:
        _open.reset(token)


@contextmanager
def abridged(states: int) -> Iterator[None]:
    """With several states, say once what would be said of each after its name."""
    if states == 1:
        yield
        return
    with keep(quiet=True) as said:
        yield
    alike: dict[tuple[str, ...], list[str]] = {}
    for message in said.notes:
        alike.setdefault(tuple(message.split(": ", 1)[-1].split()[:4]), []).append(message)
    for first, *others in alike.values():
        note(f"{first} Likewise in {len(others)} more of the states." if others else first)
    # A warning loses nothing: only equal ones are joined, and every state is named.
    subjects: dict[str, list[str]] = {}
    for message in said.warnings:
        subject, colon, rest = message.partition(": ")
        subjects.setdefault(colon + rest if colon else message, []).append(subject if colon else "")
    for rest, names in subjects.items():
        warn(some(names, len(names)) + rest)


def note(message: str) -> None:
    """Say what was understood or done."""
    _say(logging.INFO, message)


def warn(message: str) -> None:
    """Say why a result may be worse than it looks."""
    _say(logging.WARNING, message)


def used(name: str, sha256: str) -> None:
    """Record a file that the result depends on."""
    for journal in _open.get():
        journal.sources[name] = sha256


def _say(level: int, message: str) -> None:
    for journal in reversed(_open.get()):
        said = journal.warnings if level == logging.WARNING else journal.notes
        if message in said:
            return
        said.append(message)
        if journal.quiet:
            return
    logger.log(level, message)
