"""Opening the pinned files whose formats pandas does not read unaided."""

import warnings

import pandas as pd

from municipop.data import bundled
from municipop.data.sources import locate


def read_sheet(name: str, first_row: int) -> pd.DataFrame:
    """The first sheet from ``first_row`` (counted from 1), as text, with numbered columns."""
    return pd.read_excel(
        locate(name), engine="calamine", header=None, skiprows=first_row - 1, dtype=str
    )


def read_r(name: str) -> pd.DataFrame:
    """The one table in an R ``.rda`` or ``.rds`` file."""
    import rdata

    path = locate(name)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # about R classes that have no Python equivalent
        table = rdata.read_rds(path) if path.suffix == ".rds" else rdata.read_rda(path).popitem()[1]
    return table.rename(columns=str).reset_index(drop=True)


def seven_digits(codes: pd.Series) -> pd.Series:
    """Look six-digit codes up: nine real codes break the check-digit rule."""
    known = bundled.register().index
    return codes.astype(str).map(dict(zip(known.str[:6], known, strict=True)))
