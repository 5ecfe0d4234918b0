"""The refusals that a user is meant to read."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar


class InputError(ValueError):
    """Input that cannot be used. The message names the file, the place and the cure."""


class MissingYear(InputError):
    """A file that would be read, if it were told which year it is about."""


def _keyword(name: str, value: object) -> str:
    return f"`{name}`" if value is None else f"`{name}={value!r}`"


# The command line sets a spelling of its own.
spelling: ContextVar[Callable[[str, object], str]] = ContextVar("spelling", default=_keyword)


def option(name: str, value: object = None) -> str:
    """Name a keyword, with a value or without, as whoever is calling would type it."""
    return spelling.get()(name, value)


_offered: ContextVar[bool] = ContextVar("offered", default=True)


@contextmanager
def without_reading_options() -> Iterator[None]:
    """For a file that the reader's options cannot reach: its refusals must not advise them."""
    token = _offered.set(False)
    try:
        yield
    finally:
        _offered.reset(token)


def or_give(name: str, value: object = None) -> str:
    """The end of a cure that one of the reader's options can also bring about."""
    return f", or give {option(name, value)}" if _offered.get() else ""


def some(items: Iterable[object], most: int = 8) -> str:
    """List items for a message, cut short when there are many."""
    labels = [str(item) for item in items]
    rest = f" and {len(labels) - most:,} more" if len(labels) > most else ""
    return ", ".join(labels[:most]) + rest
