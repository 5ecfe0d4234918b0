"""Figures, tables and computed prose for the book, in one style."""
