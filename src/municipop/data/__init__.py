"""Brazil's pinned sources as tidy tables, its boundary changes and IBGE's API."""
