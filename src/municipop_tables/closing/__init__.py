"""Stage 6: totals are checked, every row is accounted for, and the table is laid out."""
