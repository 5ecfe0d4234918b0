"""The command ``fetch``."""

from municipop_tables import journal


def fetch() -> None:
    """Download every pinned source now, so that later runs need no network."""
    from municipop.data import sources

    for name in sources.manifest().index:
        sources.locate(name)
    journal.note(f"All {len(sources.manifest())} sources are here and match their hashes.")
