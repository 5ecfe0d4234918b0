"""The tidy table: reading users' files into it and writing results from it."""
