"""The refusals that a user is meant to read."""

from collections.abc import Callable, Iterable
from contextvars import ContextVar


class InputError(ValueError):
    """Input that cannot be used. The message names the file, the place and the cure."""


def _keyword(name: str, value: object) -> str:
    return f"`{name}`" if value is None else f"`{name}={value!r}`"


# The command line sets a spelling of its own.
spelling: ContextVar[Callable[[str, object], str]] = ContextVar("spelling", default=_keyword)


def option(name: str, value: object = None) -> str:
    """Name a keyword, with a value or without, as whoever is calling would type it."""
    return spelling.get()(name, value)


def some(items: Iterable[object], most: int = 8) -> str:
    """List items for a message, cut short when there are many."""
    labels = [str(item) for item in items]
    rest = f" and {len(labels) - most:,} more" if len(labels) > most else ""
    return ", ".join(labels[:most]) + rest
