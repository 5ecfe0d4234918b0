"""The reproduction ledger: every published table, figure and claim, and how close we come."""

from dataclasses import asdict

import pandas as pd

from municipop.data import bundled
from municipop.errors import SourceUnavailable
from municipop.evidence import cedeplar, eletrobras2007, gonzaga2014, households, ibge2019
from municipop.evidence.rows import Check, Outcome, given
from municipop_tables import journal

PAPERS = (gonzaga2014, cedeplar, eletrobras2007, households, ibge2019)
COLUMNS = ["table", "paper", "cells", "median_error_percent", "max_error_percent", "status", "note"]


def ledger() -> pd.DataFrame:
    """Run every check. One whose source is absent is listed as ``not run``."""
    checks = [check for paper in PAPERS for check in paper.CHECKS]
    checks.append(Check("municipalities", "register", _register))
    rows = [{"table": x.table, "paper": x.paper, **asdict(_outcome(x))} for x in checks]
    return pd.DataFrame(rows)[COLUMNS].astype({"cells": "Int64"}).round(6)


def errata() -> pd.DataFrame:
    with journal.keep(quiet=True):
        return pd.DataFrame([asdict(erratum) for paper in PAPERS for erratum in paper.errata()])


def _outcome(check: Check) -> Outcome:
    try:
        with journal.keep(quiet=True):
            return check.run()
    except SourceUnavailable:
        return Outcome("not run", "Needs a pinned source that is absent: run `municipop fetch`.")


def _register() -> Outcome:
    return given(len(bundled.register()), "IBGE's codes, names and regions; not from a paper.")
