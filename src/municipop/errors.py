"""The refusals that a user is meant to read."""

from municipop_tables.errors import InputError, option, some

__all__ = ["InputError", "SourceUnavailable", "option", "some"]


class SourceUnavailable(InputError):
    """A pinned source file is not on this computer and cannot be downloaded."""
