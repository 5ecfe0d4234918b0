"""From people to households, dwellings and connections."""
