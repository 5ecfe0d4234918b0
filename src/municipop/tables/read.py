"""Reading censuses, controls and small auxiliary tables."""

from pathlib import Path
from typing import Any

import pandas as pd

from municipop import journal
from municipop.errors import InputError
from municipop.files import sha256


def _load(source: Any) -> tuple[pd.DataFrame, str]:
    if isinstance(source, pd.DataFrame):
        return source.reset_index(drop=True), "the table"
    path = Path(source)
    journal.used(path.name, sha256(path))
    if path.suffix == ".parquet":
        return pd.read_parquet(path), path.name
    return pd.read_csv(path, dtype="str", keep_default_na=False, na_values=[""]), path.name


def read_table(
    files: Any, *, year: Any = None, role: str = "census", **options: Any
) -> pd.DataFrame:
    """Read tidy frames and files."""
    loaded = [_load(source) for source in (files if isinstance(files, list | tuple) else [files])]
    frame = pd.concat([part for part, _ in loaded], ignore_index=True)
    if "year" not in frame:
        frame["year"] = year
    for column in frame:
        if column in ("area", "name", "sex", "region"):
            frame[column] = frame[column].astype("str").astype("category")
        else:
            frame[column] = pd.to_numeric(frame[column])
    if role == "control":
        frame = frame.drop(columns=["area", "name"], errors="ignore")
    frame.attrs = {"origin": ", ".join(origin for _, origin in loaded)}
    return frame


def read_columns(
    source: Any, required: dict[str, str], optional: dict[str, str] | None = None
) -> pd.DataFrame:
    """Read a small auxiliary table."""
    frame, origin = _load(source)
    if absent := [column for column in required if column not in frame]:
        raise InputError(f"{origin}: no column {absent[0]!r}. Add it.")
    kinds = {**required, **{key: kind for key, kind in (optional or {}).items() if key in frame}}
    result = pd.DataFrame(
        {
            key: frame[key].astype("str") if kind in ("text", "area") else pd.to_numeric(frame[key])
            for key, kind in kinds.items()
        }
    )
    result.index += 2
    result.attrs = {"origin": origin}
    return result
