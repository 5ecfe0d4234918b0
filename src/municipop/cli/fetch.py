"""The command ``fetch``."""

from pathlib import Path
from typing import Annotated

from typer import Option

from municipop_tables import journal


def fetch(
    to: Annotated[
        Path | None,
        Option(metavar="DIR", help="Fill this folder, to hand round as MUNICIPOP_SOURCES."),
    ] = None,
) -> None:
    """Download every pinned source now, so that later runs need no network."""
    from municipop.data import sources

    sources.fetch(sources.manifest().index, to)
    place, use = (f"in {to}", " To use them, set MUNICIPOP_SOURCES to it.") if to else ("here", "")
    journal.note(f"All {len(sources.manifest())} sources are {place} and match their hashes.{use}")
