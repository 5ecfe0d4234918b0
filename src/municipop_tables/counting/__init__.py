"""Stage 5: the counts of all files become one complete census for each year."""
