"""Keeping a name in a CSV file from being run as a formula by a spreadsheet."""

import pandas as pd

# Apostrophes already there count as part of the start, so that the change can be undone.
_RISKY_START = r"'*[=+\-@\t\r]"


def made_safe(texts: pd.Index) -> pd.Index:
    """Put an apostrophe before text that starts as a formula does."""
    return texts.str.replace(f"^({_RISKY_START})", r"'\1", regex=True)


def restored(texts: pd.Index) -> pd.Index:
    """Undo :func:`made_safe`."""
    return texts.str.replace(f"^'({_RISKY_START})", r"\1", regex=True)
