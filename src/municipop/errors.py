"""The refusals that a user is meant to read."""

from collections.abc import Iterable


class InputError(ValueError):
    """Input that cannot be used. The message names the file, the place and the cure."""


class SourceUnavailable(InputError):
    """A pinned source file is not on this computer and cannot be downloaded."""


def some(items: Iterable[object], most: int = 8) -> str:
    """List items for a message, cut short when there are many."""
    labels = [str(item) for item in items]
    rest = f" and {len(labels) - most:,} more" if len(labels) > most else ""
    return ", ".join(labels[:most]) + rest
