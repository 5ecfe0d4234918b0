"""Small-area population projections: the package behind *Projecting Brazil's Municipalities*.

Public are the names in ``__all__``, here and in ``methods``, ``data``, ``backtest`` and ``plots``.
Everything else may change between releases.
"""

from importlib import import_module
from typing import TYPE_CHECKING

__version__ = "0.2.0"
__all__ = [
    "InputError",
    "SourceUnavailable",
    "load_census",
    "load_revision",
    "population_at",
    "project",
    "project_households",
    "read_table",
    "write_table",
]

if TYPE_CHECKING:
    from municipop.clock import population_at
    from municipop.data.censuses import load_census
    from municipop.data.revisions import load_revision
    from municipop.errors import InputError, SourceUnavailable
    from municipop.run import project, project_households
    from municipop_tables.read import read_table
    from municipop_tables.write import write_table
else:
    # The same, each imported on first use, so that `municipop --help` does not wait for pandas.
    _HOMES = {
        "load_census": "municipop.data.censuses",
        "load_revision": "municipop.data.revisions",
        "InputError": "municipop.errors",
        "SourceUnavailable": "municipop.errors",
        "population_at": "municipop.clock",
        "project_households": "municipop.run",
        "project": "municipop.run",
        "read_table": "municipop_tables.read",
        "write_table": "municipop_tables.write",
    }

    def __getattr__(name: str) -> object:
        if name not in _HOMES:
            raise AttributeError(f"module 'municipop' has no attribute {name!r}")
        return getattr(import_module(_HOMES[name]), name)

    def __dir__() -> list[str]:
        return [*__all__, "__version__"]
