"""The formulas. Arrays in, arrays out: no files, no plots, nothing about Brazil."""

from municipop.methods import (
    ages,
    aibi,
    arrays,
    bayes,
    blend,
    clock,
    closure,
    connections,
    duchesne,
    extremes,
    households,
    interpolation,
    intervals,
    projpeq,
    symptoms,
    urban,
)

__all__ = [
    "ages",
    "aibi",
    "arrays",
    "bayes",
    "blend",
    "clock",
    "closure",
    "connections",
    "duchesne",
    "extremes",
    "households",
    "interpolation",
    "intervals",
    "projpeq",
    "symptoms",
    "urban",
]
