"""What ships with the package: the papers' tables, the register and the book's own files."""

from pathlib import Path

import pandas as pd

from municipop_tables.brazil import (  # noqa: F401
    MAJOR_REGIONS,
    STATE_OF_CODE,
    STATES,
    by_name,
    parse_states,
    register,
)

_PACKAGE = Path(__file__).resolve().parents[1]
# A wheel carries the checkout's data/, book/ and notebooks/ under _bundle.
ROOT = _PACKAGE / "_bundle" if (_PACKAGE / "_bundle").is_dir() else _PACKAGE.parents[1]
DATA = ROOT / "data"
EXAMPLE = DATA / "example"


def published(stem: str) -> pd.DataFrame:
    """A table of ``data/published``, as printed, with codes as text."""
    text = dict.fromkeys(["area", "mesoregion", "microregion", "printed"], "str")
    return pd.read_csv(DATA / "published" / f"{stem}.csv", dtype=text)
