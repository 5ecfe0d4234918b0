"""Stage 1: a file or a frame becomes grids of cells."""
