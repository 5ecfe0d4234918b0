"""Stage 3: every count gets a place, a year, a sex and an age."""
