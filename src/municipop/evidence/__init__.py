"""How well the methods do: against the papers' tables, and against later censuses."""
