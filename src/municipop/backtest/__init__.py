"""Scoring against a later census or a printed table, and fitting the stored constants."""
