"""What one cell means: a word, an age, a number or a Brazilian place. Every stage uses it."""
