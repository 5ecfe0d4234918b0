"""The reproduction ledger: each paper's chapter records its rows, and they are gathered here."""

import ast
import io
import re
from collections.abc import Iterator
from contextlib import redirect_stdout
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from municipop.data import bundled
from municipop.errors import SourceUnavailable
from municipop.paths import ROOT
from municipop_press.display import silenced
from municipop_tables import journal

COLUMNS = ["table", "paper", "cells", "median_error_percent", "max_error_percent", "status", "note"]
ERRATA = ["paper", "place", "printed", "corrected", "evidence"]
NOT_RUN = "Needs a pinned source that is absent: run `municipop fetch`."


class Ledger:
    """What a chapter found when it redid a paper.

    A printed table is ``exact`` at the printed precision, ``close`` within the two limits below,
    or else ``differs``; one that nothing can recompute is an ``input``. A claim in words ``holds``
    or ``fails``. What cannot be compared is ``not checked``.

    Examples
    --------
    >>> ledger = Ledger("example")
    >>> ledger.table("Table 1", ours=[100.4, 201], printed=[100, 200], decimals=0, note="")
    >>> ledger.claim("Claim: both grow", True, note="")
    >>> ledger.rows["status"].tolist()
    ['close', 'holds']
    """

    CLOSE_MEDIAN_PERCENT, CLOSE_MAX_PERCENT = 1.0, 5.0

    def __init__(self, paper: str) -> None:
        self.paper = paper
        self._rows: dict[str, dict[str, Any]] = {}
        self._errata: dict[tuple[str, ...], tuple[str, ...]] = {}

    def table(
        self, name: str, ours: ArrayLike, printed: ArrayLike, decimals: ArrayLike, note: str
    ) -> None:
        """Judge our values against those printed to ``decimals`` places; blanks are skipped."""
        ours, printed, decimals = np.broadcast_arrays(
            np.asarray(ours, dtype=float), np.asarray(printed, dtype=float), decimals
        )
        legible = ~np.isnan(printed)
        ours, printed, decimals = ours[legible], printed[legible], decimals[legible]
        # The slack lets a value that lies on a half be rounded either way.
        equal = np.abs(ours - printed) <= 0.50001 * 10.0**-decimals
        with np.errstate(divide="ignore", invalid="ignore"):
            errors = np.where(equal, 0, 100 * np.abs(ours / printed - 1))
        median, worst = float(np.median(errors)), float(errors.max())
        close = median <= self.CLOSE_MEDIAN_PERCENT and worst <= self.CLOSE_MAX_PERCENT
        status = "exact" if equal.all() else "close" if close else "differs"
        self._add(name, status, note, len(printed), median, worst)

    def given(self, name: str, cells: int, note: str) -> None:
        """A table that the paper starts from, and that nothing here can recompute."""
        self._add(name, "input", note, cells)

    def claim(self, name: str, holds: bool, note: str) -> None:
        """A statement in words, which has no printed cells to compare."""
        self._add(name, "holds" if holds else "fails", note)

    def unchecked(self, name: str, note: str) -> None:
        """Something that could not be compared, such as a graph that our copy lacks."""
        self._add(name, "not checked", note)

    def erratum(self, place: str, printed: str, corrected: str, evidence: str) -> None:
        """A slip in the paper as printed in our copy."""
        self._errata[self.paper, place, printed] = (self.paper, place, printed, corrected, evidence)

    @property
    def rows(self) -> pd.DataFrame:
        """The rows so far, in the columns that ``municipop reproduce`` writes."""
        table = pd.DataFrame(list(self._rows.values()), columns=COLUMNS)
        return table.astype(dict.fromkeys(COLUMNS[2:5], float)).astype({"cells": "Int64"}).round(6)

    @property
    def errata(self) -> pd.DataFrame:
        """The slips so far."""
        return pd.DataFrame(list(self._errata.values()), columns=ERRATA)

    def _add(self, name: str, status: str, note: str, *figures: float) -> None:
        row = {"table": name, "paper": self.paper, "status": status, "note": note}
        self._rows[name] = row | dict(zip(COLUMNS[2:5], figures, strict=False))


def reproduce() -> Ledger:
    """Run the papers' chapters as plain scripts, and gather their ledgers into one.

    A row whose source is absent is ``not run``.
    """
    whole = Ledger("register")
    for name in re.findall(r"notebooks/(\w+)", (ROOT / "_toc.yml").read_text(encoding="utf-8")):
        for ledger in run_chapter(ROOT / "notebooks" / f"{name}.py"):
            whole._rows |= ledger._rows
            whole._errata |= ledger._errata
    note = "IBGE's codes, names and regions; not from a paper."
    whole.given("municipalities", len(bundled.register()), note)
    return whole


def run_chapter(script: Path) -> list[Ledger]:
    """Execute a chapter's visible and ``ledger`` cells, up to the last of these. None draws.

    A row that a cell names but does not record is ``not run``.
    """
    pieces = re.split(r"^# %%(.*)\n", script.read_text(encoding="utf-8"), flags=re.MULTILINE)
    cells = list(zip(pieces[1::2], pieces[2::2], strict=True))
    while cells and '"ledger"' not in cells[-1][0]:
        cells.pop()
    names: dict[str, Any] = {"__name__": script.stem}
    lacks_source = False
    for head, code in cells:
        if "[markdown]" in head or ("-input" in head and '"ledger"' not in head):
            continue
        tree = ast.parse(re.sub(r"^(import|from) matplotlib.*", "", code, flags=re.MULTILINE))
        try:
            with silenced(), journal.keep(quiet=True), redirect_stdout(io.StringIO()):
                exec(compile(tree, script, "exec"), names)
        except (SourceUnavailable, NameError) as error:
            # After a source has failed, what was to be made from it has no name.
            if not (lacks_source := lacks_source or isinstance(error, SourceUnavailable)):
                raise
        # A chapter that runs without the sources catches their absence, and passes over the row.
        for ledger, row in _rows_in(tree, names):
            if row not in ledger._rows:
                ledger._add(row, "not run", NOT_RUN)
    return [value for value in names.values() if isinstance(value, Ledger)]


def _rows_in(tree: ast.AST, names: dict[str, Any]) -> Iterator[tuple[Ledger, str]]:
    """The rows that a cell would record, from its calls such as ``ledger.table("name", …)``."""
    for node in ast.walk(tree):
        match node:
            case ast.Call(
                ast.Attribute(ast.Name(owner), "table" | "given" | "claim" | "unchecked"),
                [ast.Constant(str(row)), *_],
            ) if isinstance(names.get(owner), Ledger):
                yield names[owner], row
