"""Small-area population projections: the package behind *Projecting Brazil's Municipalities*.

The names in ``__all__`` are the public interface. Everything else may change between releases.
"""

from importlib import import_module
from typing import Any

__version__ = "0.1.0"

# Imported on first use, so that `municipop --help` does not wait for pandas.
_HOMES = {
    "InputError": "errors",
    "SourceUnavailable": "errors",
    "load_census": "brazil.censuses",
    "load_revision": "brazil.revisions",
    "population_at": "projection.clock",
    "project": "projection.population",
    "project_households": "projection.households",
    "read_table": "tables.read",
    "write_table": "tables.write",
}
__all__ = list(_HOMES)


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'municipop' has no attribute {name!r}")
    return getattr(import_module(f"municipop.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
