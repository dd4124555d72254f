"""Exact betweenness centrality of a changing graph, kept in one SQLite file."""

from pkgutil import extend_path as _extend_path

# Python started in a checkout finds this folder first; the compiled core is in the installed one.
__path__ = _extend_path(__path__, __name__)

from ffddb._database.database import Database
from ffddb._database.opening import betweenness_centrality, create, open
from ffddb._database.results import Estimate, Step
from ffddb._errors import Error, InputError, NotFoundError, ResourceError, StorageError
from ffddb._model.ranking import Move, compare, rank

__all__ = [
    "Database",
    "Error",
    "Estimate",
    "InputError",
    "Move",
    "NotFoundError",
    "ResourceError",
    "Step",
    "StorageError",
    "betweenness_centrality",
    "compare",
    "create",
    "open",
    "rank",
]

__version__: str


def __getattr__(name: str) -> str:
    """Look the version up only when it is asked for, because `importlib.metadata` is slow."""
    if name != "__version__":
        raise AttributeError(f"module 'ffddb' has no attribute {name!r}")
    from importlib.metadata import version

    return version("ffddb")
