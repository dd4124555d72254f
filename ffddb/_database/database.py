"""The public object. It says what each call means, and leaves the work to its neighbours."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable, Iterator
from contextlib import AbstractContextManager, contextmanager
from typing import TYPE_CHECKING, Any

from ffddb._arguments import FilePath, engine_name, file_path
from ffddb._database import reports
from ffddb._database.interrupts import InterruptibleBlock, interruptible
from ffddb._database.results import Step
from ffddb._database.session import Proposal, Session
from ffddb._errors import InputError
from ffddb._model.labels import parse_label
from ffddb._model.ranking import Move, compare

if TYPE_CHECKING:
    from ffddb._database.draft import Draft, Neighbours
    from ffddb._database.paths import PathsFrom
    from ffddb._database.state import State
    from ffddb._model.labels import Label
    from ffddb._model.operations import Operation


class Database:
    """An open database, from `ffddb.create` or `ffddb.open`.

    Each update is one step, applied whole or not at all, and durable when the call returns. It
    returns that `Step`, or None inside a `transaction`.
    """

    def __init__(self, session: Session) -> None:
        self._session = session
        self._draft: Draft | None = None

    def __enter__(self) -> Database:
        return self

    def __exit__(self, kind: type[BaseException] | None, *_: object) -> None:
        self._session.close(tidily=kind is None)

    def __repr__(self) -> str:
        return f"<ffddb.Database {self._session.store.name!r}>"

    @interruptible
    def close(self) -> None:
        """Free the engine and the file. Every step is already safe."""
        self._session.close()

    # Updates

    def set_edge(
        self, source: Label, target: Label, weight: Any = 1, *, dry_run: bool = False
    ) -> Step | Any:
        """Add an edge or change its weight. New vertices are created."""
        return self._edit(lambda draft: draft.set_edge(source, target, weight), dry_run)

    def remove_edge(self, source: Label, target: Label, *, dry_run: bool = False) -> Step | Any:
        """Remove an edge. Its ends stay."""
        return self._edit(lambda draft: draft.remove_edge(source, target), dry_run)

    def set_vertex(
        self,
        vertex: Label,
        incoming: Neighbours = None,
        outgoing: Neighbours = None,
        *,
        dry_run: bool = False,
    ) -> Step | Any:
        """Replace all of a vertex's edges. The vertex may be new."""
        return self._edit(lambda draft: draft.set_vertex(vertex, incoming, outgoing), dry_run)

    def remove_vertex(self, vertex: Label, *, dry_run: bool = False) -> Step | Any:
        """Remove a vertex with its edges."""
        return self._edit(lambda draft: draft.remove_vertex(vertex), dry_run)

    def apply_file(
        self, path: FilePath, *, encoding: str | None = None, dry_run: bool = False
    ) -> Step:
        """Apply a file of operations as one step."""
        from ffddb._formats.updates.operations import read_operations

        notify = self._session.host.notify
        return self._apply(read_operations(path, encoding=encoding, notify=notify), dry_run)

    def apply_stream(self, path: FilePath, *, encoding: str | None = None) -> Iterator[Step]:
        """Make a step of each operation in a file or a pipe."""
        from ffddb._database.streams import open_stream

        host = self._session.host
        operations = open_stream(file_path("path", path), encoding, host.progress, host.notify)
        return (self._apply([placed], origin=placed[0]) for placed in operations)

    def read_transaction(self) -> AbstractContextManager[None]:
        """Let all the queries in a block see the same step."""
        return InterruptibleBlock(self._session.reading)

    @interruptible
    def report(self, path: FilePath) -> None:
        """Write one self-contained HTML page about the database."""
        from ffddb._database.exporting import write_report

        write_report(self._session, file_path("path", path))

    def __len__(self) -> int:
        return int(self.info(statistics=False)["vertices"])

    def __bool__(self) -> bool:
        return True

    def __contains__(self, vertex: object) -> bool:
        try:
            label = parse_label(vertex)
        except InputError:
            return False
        with self._session.reading():
            return self._session.store.has_vertex(label)

    @interruptible
    def find_vertex(self, text: Label, *, missing_ok: bool = False, at: int | None = None) -> Label:
        """Return the label that typed text names."""
        with self._session.reading():
            return reports.find_vertex(self._session, text, missing_ok, at)

    def transaction(self) -> AbstractContextManager[None]:
        """Make one step of the updates in the block. An exception leaves nothing behind.

        Queries in the block see the last committed step. Other writers wait until it ends.
        """
        return InterruptibleBlock(self._drafting)

    @interruptible
    def update_to(self, graph: Any, *, dry_run: bool = False, **read_options: Any) -> Step:
        """Apply the difference to a newer copy of the whole graph, read as the first one was."""
        from ffddb._database.loading import file_name, snapshot_options
        from ffddb._database.wholesale import difference
        from ffddb._formats.reading import read_graph

        with self._session.reading():
            options = snapshot_options(self._session.store.head()[0], read_options)
        snapshot = read_graph(graph, options, self._session.host.notify)
        return self._step(lambda now: difference(now.graph, snapshot, file_name(graph)), dry_run)

    def undo(self, *, dry_run: bool = False) -> Step:
        """Take back the last step, as a new one. Repeated, it goes further back."""
        from ffddb._database.wholesale import undo

        return self._step(lambda state: undo(self._session.store, state.graph), dry_run)

    # Scores

    @interruptible
    def betweenness(
        self, normalized: bool = False, endpoints: bool = False, *, at: int | None = None
    ) -> dict[Label, float]:
        """Return every vertex's score, now or at an earlier step. A sample gives an `Estimate`."""
        with self._session.reading():
            if at is None:
                return reports.latest_scores(self._session, normalized, endpoints)
            return reports.scores_at(self._session, at, normalized, endpoints)

    @interruptible
    def edge_betweenness(self, normalized: bool = False) -> dict[tuple[Label, Label], float]:
        """Return every edge's score. An undirected edge is listed once."""
        from ffddb._database.paths import edge_scores

        with self._session.reading():
            return edge_scores(self._session.state(), normalized)

    @interruptible
    def moved_since(
        self, step: int, normalized: bool = False, endpoints: bool = False, *, at: int | None = None
    ) -> list[Move]:
        """Return the scores that differ from those at a step, those that moved most first."""
        with self._session.reading():
            before = self.betweenness(normalized, endpoints, at=step)
            return compare(before, self.betweenness(normalized, endpoints, at=at))

    @interruptible
    def history(self, vertices: Iterable[Label], points: int = 20) -> dict[int, dict[Label, float]]:
        """Return these vertices' scores at up to `points` evenly spread steps, by step."""
        with self._session.reading():
            return reports.score_history(self._session, vertices, points)

    # Paths

    def distance(self, source: Label, target: Label) -> int | float:
        """Return the length of a shortest path, or `math.inf` if there is none."""
        paths, slot = self._paths_between(source, target)
        return paths.distance(slot)

    def count_paths(self, source: Label, target: Label) -> int:
        """Return the exact number of shortest paths."""
        paths, slot = self._paths_between(source, target)
        return paths.count(slot)

    def shortest_paths(self, source: Label, target: Label) -> Iterator[list[Label]]:
        """Return a lazy iterator over the shortest paths of this step, in order of their labels."""
        paths, slot = self._paths_between(source, target)
        return paths.paths(slot)

    def distances(self, source: Label) -> dict[Label, int | float]:
        """Return the distance to each vertex that can be reached, nearest first."""
        return self._paths_between(source, source)[0].distances()

    def dag(self, source: Label) -> list[tuple[Label, Label]]:
        """Return the arcs on shortest paths from a vertex, by the distance of their heads."""
        return self._paths_between(source, source)[0].arcs()

    @interruptible
    def tuples(self, x: Label, y: Label) -> dict[str, Any]:
        """Return what FFD holds for a pair: `dl`, `triples`, `ln` and `rn`."""
        from ffddb._database.paths import tuples

        with self._session.reading():
            return tuples(self._session.state(), x, y)

    # The graph

    @interruptible
    def to_networkx(self) -> Any:
        """Return a NetworkX `Graph` or `DiGraph`, with the weights as they were given."""
        from ffddb._formats.objects.networkx_graphs import to_networkx

        with self._session.reading():
            return to_networkx(self._session.graph().to_edge_list())

    @interruptible
    def export(self, path: str | os.PathLike[str], output_format: str | None = None) -> None:
        """Write the graph with its scores as CSV, GraphML, GEXF or JSON."""
        from ffddb._database.exporting import export

        export(self._session, path, output_format)

    # Upkeep

    @property
    @interruptible
    def step(self) -> int:
        """The number of the last step. The loaded graph is step 0."""
        with self._session.reading():
            return self._session.store.head()[1].step

    @interruptible
    def log(self, last: int | None = None) -> list[dict[str, Any]]:
        """Return the journal's steps from the load on, or only the last few."""
        with self._session.reading():
            return reports.log(self._session, last)

    @interruptible
    def info(self, statistics: bool = True) -> dict[str, Any]:
        """Describe the database. Leaving out the engine's `statistics` spares resuming it."""
        with self._session.reading():
            return reports.info(self._session, statistics)

    @interruptible
    def check(self) -> dict[str, Any]:
        """Verify the file, the checksums and the scores, or raise `StorageError`."""
        from ffddb._database.checking import check

        with self._session.reading():
            return check(self._session)

    @interruptible
    def checkpoint(self) -> int:
        """Save the engine's state, so that the next process replays nothing. Return the step."""
        return self._session.checkpoint()

    @interruptible
    def set_engine(
        self,
        name: str,
        *,
        memory: int | str | None = None,
        threads: int | None = None,
        scheduler: object | None = None,
    ) -> None:
        """Switch to another engine, and store the resources given. This is not a step."""
        from ffddb._database.loading import switched

        session, name = self._session, engine_name(name)
        host = session.host.overridden(memory, threads, scheduler)
        session.switch(lambda: switched(session, name, host))

    # For the command line

    def _apply(
        self,
        operations: Iterable[tuple[str, Operation]],
        dry_run: bool = False,
        origin: str | None = None,
    ) -> Step:
        """Make one step of operations whose labels are typed words, each with its place or ""."""
        listed = list(operations)  # Reading them may block, so do it before taking the lock.

        def propose(state: State) -> Proposal:
            draft = state.draft()
            for place, operation in listed:
                try:
                    draft.perform(operation)
                except InputError as error:
                    raise type(error)(f"{place}: {error}" if place else str(error)) from None
            return draft.proposal()._replace(origin=origin)

        return self._step(propose, dry_run)

    @contextmanager
    def _drafting(self) -> Iterator[None]:
        session = self._session
        with session.lock:
            if (draft := self._draft) is not None:
                savepoint = draft.savepoint()
                try:
                    yield
                except BaseException:
                    draft.roll_back(savepoint)
                    raise
                return
            with session.stepping() as state:
                try:
                    self._draft = draft = state.draft()
                    yield
                finally:
                    self._draft = None
                session.take(state, draft.proposal())

    @interruptible
    def _edit(self, edit: Callable[[Draft], None], dry_run: bool) -> Step | None:
        session = self._session
        with session.lock:
            if self._draft is not None and not dry_run:
                edit(self._draft)
                return None
            with session.stepping(dry_run) as state:
                draft = state.draft()
                edit(draft)
                return session.take(state, draft.proposal(), dry_run)

    @interruptible
    def _step(self, propose: Callable[[State], Proposal], dry_run: bool) -> Step:
        with self._session.stepping(dry_run) as state:
            return self._session.take(state, propose(state), dry_run)

    @interruptible
    def _paths_between(self, source: Label, target: Label) -> tuple[PathsFrom, int]:
        from ffddb._database.paths import PathsFrom, slot_of

        with self._session.reading():
            state = self._session.state()
            return PathsFrom(state, source), slot_of(state, target)
