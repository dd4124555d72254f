"""The three ways in: `create`, `open`, and the one-off `betweenness_centrality`."""

from __future__ import annotations

import logging
import os
from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ffddb._arguments import engine_name, parse_timeout, whole_number
from ffddb._callbacks import Notify, Progress, ignore
from ffddb._database.database import Database
from ffddb._database.options import Host
from ffddb._database.session import Session, new_generation
from ffddb._errors import InputError, ResourceError, StorageError
from ffddb._store.protocol import MEMORY, Settings, Store

if TYPE_CHECKING:
    from ffddb._model.labels import Label

_TIMEOUT_SECONDS = 600.0
_log_note: Notify = logging.getLogger("ffddb").info


def create(
    path: str | os.PathLike[str],
    graph: Any = (),
    *,
    directed: bool | None = None,
    replace: bool = False,
    engine: str = "auto",
    memory: int | str | None = None,
    threads: int | None = None,
    scheduler: object | None = None,
    sample: int | None = None,
    seed: int | None = None,
    sources: Iterable[Label] | str | os.PathLike[str] | None = None,
    timeout: float = _TIMEOUT_SECONDS,
    progress: Progress | None = None,
    notify: Notify | None = None,
    **read_options: Any,
) -> Database:
    """Load a graph into a new database, as step 0, and return it open.

    `path` may be ":memory:". `graph` is an iterable of `(u, v)` or `(u, v, w)`, a file's path, a
    NetworkX graph, a DataFrame, or a NumPy or SciPy matrix. The keywords are those of `ffddb load`.

    >>> create(":memory:", [("a", "b", 0.1), ("b", "c", 0.2), ("a", "c", 0.3)]).betweenness()
    {'a': 0.0, 'b': 0.5, 'c': 0.0}
    """
    from ffddb._database import loading

    host = _host(progress, notify).overridden(memory, threads, scheduler)
    options = loading.read_options({"directed": directed, **read_options})
    settings = host.stored(_settings(engine, sample, seed, sources))
    destination = None
    if path != MEMORY:
        from ffddb._store.opening import Destination

        destination = Destination(_as_path(path), replace, parse_timeout(timeout), host.notify)
    try:
        state = loading.first_state(graph, options, settings, host, sources)
    except MemoryError:
        raise ResourceError("there is not enough memory to load this graph") from None
    try:
        store: Store
        if destination is None:
            from ffddb._store.memory import MemoryStore

            store = MemoryStore()
            loading.fill(store, state, graph)
        else:
            store = destination.write(lambda empty: loading.fill(empty, state, graph))
    except BaseException:
        state.close()
        raise
    return Database(Session(store, host, state))


def open(
    path: str | os.PathLike[str],
    *,
    readonly: bool = False,
    memory: int | str | None = None,
    threads: int | None = None,
    scheduler: object | None = None,
    timeout: float = _TIMEOUT_SECONDS,
    progress: Progress | None = None,
    notify: Notify | None = None,
) -> Database:
    """Open a database. Its engine is resumed only when something needs it.

    `memory`, `threads` and `scheduler` override the stored ones while it is open.
    """
    from ffddb._store.opening import open_store

    if path == MEMORY:
        raise StorageError("a database in memory cannot be reopened; make one with create")
    host = _host(progress, notify).overridden(memory, threads, scheduler)
    store = open_store(_as_path(path), readonly, parse_timeout(timeout), host.notify)
    return Database(Session(store, host))


def betweenness_centrality(
    G: Any,
    k: int | None = None,
    normalized: bool = True,
    weight: Any = None,
    endpoints: bool = False,
    seed: Any = None,
) -> dict[Any, float]:
    """Do as `networkx.betweenness_centrality` does, but compare weights exactly."""
    from ffddb._analysis.networkx_api import one_off

    return one_off(G, k, normalized, weight, endpoints, seed, _log_note)


def _host(progress: Progress | None, notify: Notify | None) -> Host:
    return Host(progress or ignore, notify or _log_note)


def _as_path(path: str | os.PathLike[str]) -> Path:
    if not isinstance(path, str | os.PathLike) or not os.fspath(path) or "\0" in str(path):
        raise InputError(f"a database is named by a path or {MEMORY!r}, not {path!r:.60}")
    return Path(path)


def _settings(engine: str, sample: int | None, seed: int | None, sources: object) -> Settings:
    """Return the settings that do not depend on the graph."""
    if sample is not None:
        if sources is not None:
            raise InputError("give sample or sources, not both")
        sample = whole_number("sample", sample, 1)
        seed = 0 if seed is None else whole_number("seed", seed, -(2**63), 2**128)
    elif seed is not None:
        raise InputError("a seed is only for a sample; give --sample K (sample=...) too")
    return Settings(new_generation(), engine_name(engine), sample, seed)
