"""Exact betweenness centrality of a changing graph, kept in one SQLite file.

`create` loads a graph and `open` reopens it. Both return a `Database`, whose methods update the
graph and answer queries. `betweenness_centrality` and `edge_betweenness_centrality` are
replacements for NetworkX's functions.
"""

import pkgutil as _pkgutil
import typing as _typing

# Python started in a checkout finds this folder first; the compiled core is in the installed one.
__path__ = _pkgutil.extend_path(__path__, __name__)

from ffddb._analysis.networkx_api import betweenness_centrality, edge_betweenness_centrality
from ffddb._analysis.records import (
    Communities,
    EdgeClosure,
    EdgeRemoval,
    VertexClosure,
    VertexRemoval,
)
from ffddb._database.database import Database
from ffddb._database.opening import create, open
from ffddb._database.output_guard import check_output_path
from ffddb._database.records import (
    CheckResult,
    DistanceEntry,
    Estimate,
    Info,
    LogEntry,
    ReadKeywords,
    TripleEntry,
    Tuples,
)
from ffddb._database.step import Step
from ffddb._errors import (
    Error,
    InputError,
    InputWarning,
    NotFoundError,
    ResourceError,
    StorageError,
)
from ffddb._model.ranking import Move, compare, rank

__all__ = [
    "CheckResult",
    "Communities",
    "Database",
    "DistanceEntry",
    "EdgeClosure",
    "EdgeRemoval",
    "Error",
    "Estimate",
    "Info",
    "InputError",
    "InputWarning",
    "LogEntry",
    "Move",
    "NotFoundError",
    "ReadKeywords",
    "ResourceError",
    "Step",
    "StorageError",
    "TripleEntry",
    "Tuples",
    "VertexClosure",
    "VertexRemoval",
    "betweenness_centrality",
    "check_output_path",
    "compare",
    "create",
    "edge_betweenness_centrality",
    "open",
    "rank",
]

__version__: str

if not _typing.TYPE_CHECKING:  # A type checker that saw this would accept any misspelled name.

    def __getattr__(name: str) -> str:
        """Look the version up only when it is asked for, because `importlib.metadata` is slow."""
        if name == "__version__":
            from importlib import metadata

            return metadata.version("ffddb")
        raise AttributeError(f"module 'ffddb' has no attribute {name!r}")
