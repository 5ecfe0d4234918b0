"""Stage 2: the tables in a grid, and what their titles, columns and rows are for."""
