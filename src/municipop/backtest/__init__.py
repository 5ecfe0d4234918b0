"""Scoring projections against a later census, and reproductions against the printed page."""

from municipop.backtest.blend_fit import fit_weights, sample
from municipop.backtest.further import compare_households, compare_long_run, compare_regions
from municipop.backtest.ledger import Ledger, reproduce
from municipop.backtest.scores import league, score
from municipop.backtest.trials import EARLY, LABELS, LONG, RECENT, compare
from municipop.projection.constants import constants

__all__ = [
    "EARLY",
    "LABELS",
    "LONG",
    "RECENT",
    "Ledger",
    "compare",
    "compare_households",
    "compare_long_run",
    "compare_regions",
    "constants",
    "fit_weights",
    "league",
    "reproduce",
    "sample",
    "score",
]
