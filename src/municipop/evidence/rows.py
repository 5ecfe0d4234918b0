"""One row of the reproduction ledger, and the rule that gives it a status."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

CLOSE_MEDIAN_PERCENT = 1.0
CLOSE_MAX_PERCENT = 5.0


@dataclass(frozen=True)
class Outcome:
    status: str
    note: str
    cells: int | None = None
    median_error_percent: float | None = None
    max_error_percent: float | None = None


@dataclass(frozen=True)
class Check:
    """A published table, figure or claim, and the computation that redoes it."""

    table: str  # the stem of a file in data/published, or a name for a figure or claim
    paper: str
    run: Callable[[], Outcome]


@dataclass(frozen=True)
class Erratum:
    paper: str
    place: str
    printed: str
    corrected: str
    evidence: str


def error_percent(ours: ArrayLike, printed: ArrayLike) -> np.ndarray:
    """Absolute difference as a percentage of the printed value."""
    return 100 * np.abs(np.asarray(ours, dtype=float) / np.asarray(printed, dtype=float) - 1)


def compare(ours: ArrayLike, printed: ArrayLike, decimals: ArrayLike, note: str) -> Outcome:
    """Judge our values against printed ones, shown to ``decimals`` places; blanks are skipped."""
    ours, printed, decimals = np.broadcast_arrays(
        np.asarray(ours, dtype=float), np.asarray(printed, dtype=float), decimals
    )
    legible = ~np.isnan(printed)
    ours, printed, decimals = ours[legible], printed[legible], decimals[legible]
    # The slack lets a value that lies on a half be rounded either way.
    equal = np.abs(ours - printed) <= 0.50001 * 10.0**-decimals
    errors = np.zeros(len(printed))
    with np.errstate(divide="ignore"):
        errors[~equal] = error_percent(ours[~equal], printed[~equal])
    median, worst = float(np.median(errors)), float(errors.max())
    close = median <= CLOSE_MEDIAN_PERCENT and worst <= CLOSE_MAX_PERCENT
    status = "exact" if equal.all() else "close" if close else "differs"
    return Outcome(status, note, len(printed), median, worst)


def claim(holds: bool, note: str) -> Outcome:
    """A statement in words or a figure: it has no printed precision, so it is never exact."""
    return Outcome("close" if holds else "differs", note)


def given(cells: int, note: str) -> Outcome:
    """A table that the paper starts from and that nothing here can recompute."""
    return Outcome("input", note, cells)
