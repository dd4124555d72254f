"""Create a database, or open one."""

import os
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any, Literal, SupportsFloat, Unpack

from ffddb._arguments import (
    FilePath,
    callback,
    engine_name,
    flag,
    parse_cutoff,
    parse_timeout,
    whole_number,
)
from ffddb._callbacks import Notify, Progress, ignore, log_note
from ffddb._database.database import Database
from ffddb._database.options import overridden, with_resources
from ffddb._database.records import ReadKeywords
from ffddb._database.saving import new_generation
from ffddb._database.session import Session
from ffddb._errors import InputError, ResourceError, StorageError
from ffddb._model.labels import Label
from ffddb._model.run_options import RunOptions
from ffddb._store.protocol import MEMORY, Settings, Store

_TIMEOUT_SECONDS = 600.0


def create(
    path: FilePath,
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
    sources: Iterable[Label] | FilePath | None = None,
    targets: Iterable[Label] | FilePath | None = None,
    source_weights: Mapping[Any, SupportsFloat] | Iterable[Any] | FilePath | None = None,
    target_weights: Mapping[Any, SupportsFloat] | Iterable[Any] | FilePath | None = None,
    terminals: Iterable[Label] | FilePath | Literal[False] | None = None,
    cutoff: SupportsFloat | str | None = None,
    vertex_table: Any = None,
    timeout: float = _TIMEOUT_SECONDS,
    progress: Progress | None = None,
    notify: Notify | None = None,
    **read_options: Unpack[ReadKeywords],
) -> Database:
    """Load a graph into a new database, as step 0.

    Args:
        path: The file to create, or ":memory:" for a database that is not stored.
        graph: An iterable of `(u, v)` or `(u, v, weight)`, a file's path, a DataFrame, a matrix,
            or a graph of NetworkX, igraph, rustworkx or NetworKit. A label is a string, a 64-bit
            integer or a tuple.
        directed: Whether the edges have a direction. None follows the input, and means directed
            if the input does not say.
        replace: Overwrite an existing ffddb database. No other file is ever overwritten.
        engine: "auto", "ffd", "ffd-python" or "rows". "auto" picks FFD when it is small enough to
            be fast.
        memory: The engine's budget, in bytes or as text such as "300MB" or "2GiB". The default is
            half of the available memory.
        threads: The engine's number of threads. The default is one for each core.
        scheduler: A Dask scheduler's address or a `Client`, to keep the engine on a cluster.
        sample: Estimate the scores from this many sources, instead of using every vertex.
        seed: Choose a different sample. The default is 0.
        sources: Count only the paths from these vertices: a collection of labels, or a file with
            one on each line.
        targets: Count only the paths to these vertices, given likewise.
        source_weights: Count the pair (s, t) `source_weights[s] * target_weights[t]` times. It is
            a mapping, a pandas Series, or a file with a table of vertices and weights. A vertex
            that is not listed weighs 0.
        target_weights: The other factor of a pair's weight, given likewise.
        terminals: The vertices that a path may start or end at but not cross, given as `sources`
            is. A TNTP file's zones are terminals too, unless this is False.
        cutoff: Count only the pairs whose distance is at most this.
        vertex_table: A file or a frame with a row for each vertex, and a column for each attribute.
        timeout: The seconds to wait for another writer.
        progress: Called as `progress(task, done, total)` during long work.
        notify: Called with each one-line note, such as how a file was read. By default, notes go
            to the logger "ffddb" at level INFO, and a guess is also an `InputWarning`.
        **read_options: `source`, `target`, `weight`, `unweighted`, `strength`, `duplicates`,
            `min_weight`, `skip_invalid`, `input_format`, `encoding`, `header`, `delimiter`,
            `decimal`, `sheet` and `attributes`: see `ffddb.ReadKeywords`.

    Returns:
        The open `Database`.

    Raises:
        InputError: The graph or an option is refused.
        NotFoundError: An option names a vertex that is not in the graph.
        StorageError: The file exists already, or cannot be written.
        ResourceError: The engine does not fit in memory, or the scheduler cannot be reached.

    Cost:
        A shortest-path search from every source, and writing the engine's state.

    Example:
        >>> edges = [("a", "b", 0.1), ("b", "c", 0.2), ("a", "c", 0.3)]
        >>> ffddb.create(":memory:", edges).betweenness()
        {'a': 0.0, 'b': 0.5, 'c': 0.0}
    """
    from ffddb._database import loading
    from ffddb._database.pair_rules import PairArguments

    run = overridden(_run_options(progress, notify), memory, threads, scheduler)
    options = loading.read_options({"directed": directed, **read_options})
    settings = with_resources(run, _settings(engine, sample, seed, sources))
    settings = settings._replace(cutoff=parse_cutoff(cutoff))
    pairs = PairArguments(sources, targets, source_weights, target_weights, terminals)
    replace, timeout = flag("replace", replace), parse_timeout(timeout)
    destination = None
    if path != MEMORY:
        from ffddb._store.opening import Destination
        from ffddb._store.system import check_system

        check_system(_as_path(path), run.notify)
        destination = Destination(_as_path(path), replace, timeout, run.notify)
    try:
        state, attributes = loading.first_state(
            graph, options, settings, run, pairs, destination is not None, vertex_table
        )
    except MemoryError:
        raise ResourceError("there is not enough memory to load this graph") from None
    try:
        store: Store
        if destination is None:
            from ffddb._store.memory import MemoryStore

            store = MemoryStore()
            loading.fill(store, state, attributes, graph)
        else:
            store = destination.write(lambda empty: loading.fill(empty, state, attributes, graph))
    except BaseException:
        state.close()
        raise
    return Database(Session(store, run, state))


def open(
    path: FilePath,
    *,
    readonly: bool = False,
    memory: int | str | None = None,
    threads: int | None = None,
    scheduler: object | None = None,
    timeout: float = _TIMEOUT_SECONDS,
    progress: Progress | None = None,
    notify: Notify | None = None,
) -> Database:
    """Open an existing database.

    Args:
        path: The database's file.
        readonly: Never write to the file. Dry runs still work.
        memory: Override the stored memory budget while the database is open.
        threads: Override the stored number of threads likewise.
        scheduler: Override the stored Dask scheduler likewise. False runs without one.
        timeout: The seconds to wait for another writer.
        progress: As for `create`.
        notify: As for `create`.

    Returns:
        The open `Database`.

    Raises:
        StorageError: The file is missing, damaged or not a ffddb database.
        InputError: An option is invalid.

    Cost:
        Constant. The engine is loaded only when a call needs it.

    Example:
        >>> ffddb.create("net.db", [("a", "b"), ("b", "c")]).close()
        >>> with ffddb.open("net.db", readonly=True) as db:
        ...     db.betweenness()["b"]
        1.0
    """
    from ffddb._store.opening import open_store

    if path == MEMORY:
        raise StorageError("a database in memory cannot be reopened; make one with create")
    run = overridden(_run_options(progress, notify), memory, threads, scheduler)

    def finish_upgrade(store: Store) -> None:
        from ffddb._database import upgrade

        upgrade.finish_upgrade(store, run)

    readonly, timeout = flag("readonly", readonly), parse_timeout(timeout)
    store = open_store(_as_path(path), readonly, timeout, run.notify, finish_upgrade)
    return Database(Session(store, run))


def _run_options(progress: Progress | None, notify: Notify | None) -> RunOptions:
    return RunOptions(
        progress=callback("progress", progress, "task", "done", "total") or ignore,
        notify=callback("notify", notify, "note") or log_note,
    )


def _as_path(path: FilePath) -> Path:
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
        raise InputError("a seed only chooses a sample; give --sample K (sample=...) too")
    return Settings(new_generation(), engine_name(engine), sample, seed)
