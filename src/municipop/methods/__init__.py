"""The formulas. Arrays in, arrays out: no files, no plots, nothing about Brazil."""
