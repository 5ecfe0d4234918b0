"""Opening the pinned files whose formats pandas does not read unaided."""

import warnings
from typing import Any

import numpy as np
import pandas as pd

from municipop.data import bundled
from municipop.data.sources import locate


def read_sheet(name: str, first_row: int) -> pd.DataFrame:
    """The first sheet from ``first_row`` (counted from 1), as text, with numbered columns."""
    return pd.read_excel(
        locate(name), engine="calamine", header=None, skiprows=first_row - 1, dtype=str
    )


def read_cells(name: str, first_row: int) -> pd.DataFrame:
    """The same cells, much sooner, as they are stored: numbers or text, and "" where empty."""
    from python_calamine import CalamineWorkbook

    sheet = CalamineWorkbook.from_path(locate(name)).get_sheet_by_index(0)
    return pd.DataFrame(sheet.to_python(skip_empty_area=False)[first_row - 1 :])


def read_r(name: str) -> pd.DataFrame:
    """The one table in an R ``.rda`` or ``.rds`` file."""
    import rdata

    path, classes = locate(name), {**rdata.conversion.DEFAULT_CLASS_MAP, "factor": _factor}
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # about R classes that have no Python equivalent
        content = rdata.conversion.convert(rdata.parser.parse_file(path), classes)
    table = content if path.suffix == ".rds" else content.popitem()[1]
    return table.rename(columns=str).reset_index(drop=True)


def _factor(codes: np.ndarray, attributes: Any) -> pd.Categorical:
    """rdata's own converter loops over the rows, which takes seconds for a census."""
    return pd.Categorical.from_codes(np.ma.filled(codes, 0) - 1, attributes["levels"])


def seven_digits(codes: pd.Series) -> pd.Series:
    """Look six-digit codes up: nine real codes break the check-digit rule."""
    known = bundled.register().index
    full = dict(zip(known.str[:6], known, strict=True))
    return codes.map(lambda code: full.get(str(code)))  # of a factor, only the levels are mapped
