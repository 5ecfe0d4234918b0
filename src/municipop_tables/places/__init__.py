"""Stage 4: which places are areas, which are totals, and which are wanted."""
