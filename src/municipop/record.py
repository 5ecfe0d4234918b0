"""The record of how a result was made, which travels with it."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from municipop import __version__
from municipop_tables.journal import Journal


def record(method: str, parameters: Mapping[str, Any], journal: Journal) -> dict[str, Any]:
    """Version, method, parameters and source hashes, as JSON can hold them."""
    return {
        "version": __version__,
        "method": method,
        "parameters": {name: _plain(x) for name, x in parameters.items() if x is not None},
        "sources": dict(sorted(journal.sources.items())),
        "warnings": list(journal.warnings),
    }


def _plain(value: Any) -> Any:
    if isinstance(value, pd.DataFrame):
        return "a data frame"
    if isinstance(value, Path):
        return value.name  # not the folder, so that the record is the same on any computer
    if isinstance(value, Mapping):
        return {str(key): _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple | range | np.ndarray):
        return [_plain(item) for item in value]
    return value.item() if isinstance(value, np.generic) else value
