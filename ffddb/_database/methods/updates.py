"""The public methods that change the graph. Each goes through `Session.new_step`."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from contextlib import AbstractContextManager, contextmanager
from typing import TYPE_CHECKING, Any, SupportsFloat, Unpack

from ffddb._arguments import FilePath, file_path, flag
from ffddb._database.interrupts import InterruptibleBlock, interruptible
from ffddb._database.methods.base import SessionMethods
from ffddb._database.records import ReadKeywords
from ffddb._database.session import Session
from ffddb._database.step import Step
from ffddb._model.labels import Label

if TYPE_CHECKING:
    from ffddb._database.updates.builder import StepBuilder
    from ffddb._model.operations import Operation

Neighbours = Mapping[Any, Any] | Iterable[Any] | None

# The result is None only inside a transaction. As with typeshed's `MaybeNone`, `Step | Any` lets a
# type checker accept `db.set_edge(...).moved()` as well as a test for None.
StepOrNone = Step | Any


class UpdateMethods(SessionMethods):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._transaction_builder: StepBuilder | None = None

    @interruptible
    def set_edge(
        self,
        source: Label,
        target: Label,
        weight: SupportsFloat | str | None = None,
        *,
        dry_run: bool = False,
    ) -> StepOrNone:
        """Add an edge, or change its weight. A note names any new vertex or ignored self-loop.

        Args:
            source: The edge's first vertex, which is created if it is new.
            target: Its second vertex, which is created if it is new.
            weight: A positive number, or text such as "1/3". It is kept exactly. None means 1, with
                a note if the edge had another weight.
            dry_run: Return what would happen, and store nothing.

        Returns:
            The `Step`, or None inside a `transaction`.

        Raises:
            InputError: A label or the weight is invalid, or this is a dry run in a transaction.

        Cost:
            One step.

        Example:
            >>> db = ffddb.create(":memory:", [("a", "b")])
            >>> db.set_edge("b", "c", "1/3").moved()
            [Move(vertex='b', before=0.0, after=1.0)]
        """
        with self._new_step_or_transaction(dry_run) as builder:
            builder.set_edge(source, target, weight)
        return builder.result

    @interruptible
    def remove_edge(self, source: Label, target: Label, *, dry_run: bool = False) -> StepOrNone:
        """Remove an edge. Its vertices stay.

        Args:
            source: The edge's first vertex.
            target: Its second vertex.
            dry_run: Return what would happen, and store nothing.

        Returns:
            The `Step`, or None inside a `transaction`.

        Raises:
            NotFoundError: There is no such edge.
            InputError: This is a dry run in a transaction.

        Cost:
            One step.

        Example:
            >>> db = ffddb.create(":memory:", [("a", "b"), ("b", "c")])
            >>> db.remove_edge("b", "c", dry_run=True).moved()
            [Move(vertex='b', before=1.0, after=0.0)]
            >>> db.step
            0
        """
        with self._new_step_or_transaction(dry_run) as builder:
            builder.remove_edge(source, target)
        return builder.result

    @interruptible
    def set_vertex(
        self,
        vertex: Label,
        incoming: Neighbours = None,
        outgoing: Neighbours = None,
        *,
        dry_run: bool = False,
    ) -> StepOrNone:
        """Replace all of a vertex's edges. The vertex and its neighbours may be new.

        On an undirected graph the two sides are merged, and of two edges to the same neighbour
        the shorter is kept.

        Args:
            vertex: The vertex's label.
            incoming: The edges into it, as `{neighbour: weight}`, as `(neighbour, weight)` pairs,
                or as neighbours alone for a weight of 1. None means no edges. Use the dict for
                neighbours that are tuples, which are refused if they could be such pairs.
            outgoing: The edges out of it, in the same forms.
            dry_run: Return what would happen, and store nothing.

        Returns:
            The `Step`, or None inside a `transaction`.

        Raises:
            InputError: A label or a weight is invalid, or this is a dry run in a transaction.

        Cost:
            One step, however many edges change.

        Example:
            >>> db = ffddb.create(":memory:", [("a", "c", 5)])
            >>> db.set_vertex("b", incoming={"a": 1}, outgoing={"c": 2}).changed_edges
            2
            >>> db.distance("a", "c")
            3
        """
        with self._new_step_or_transaction(dry_run) as builder:
            builder.set_vertex(vertex, incoming, outgoing)
        return builder.result

    @interruptible
    def remove_vertex(self, vertex: Label, *, dry_run: bool = False) -> StepOrNone:
        """Remove a vertex and its edges.

        Args:
            vertex: The vertex's label.
            dry_run: Return what would happen, and store nothing.

        Returns:
            The `Step`, or None inside a `transaction`.

        Raises:
            NotFoundError: There is no such vertex.
            InputError: This is a dry run in a transaction.

        Cost:
            One step.

        Example:
            >>> db = ffddb.create(":memory:", [("a", "b"), ("b", "c")])
            >>> db.remove_vertex("b").changed_edges
            2
        """
        with self._new_step_or_transaction(dry_run) as builder:
            builder.remove_vertex(vertex)
        return builder.result

    def transaction(self) -> AbstractContextManager[None]:
        """Combine the updates in a `with` block into one step.

        The block may call `set_edge`, `remove_edge`, `set_vertex` and `remove_vertex`. Queries in
        it see the last committed step, and other writers wait until it ends. An exception discards
        the block's updates. A nested block becomes part of the outer one.

        Returns:
            A context manager.

        Raises:
            InputError: It is used inside a `read_transaction`.

        Cost:
            One step, when the block ends.

        Example:
            >>> db = ffddb.create(":memory:")
            >>> with db.transaction():
            ...     db.set_edge("a", "b")
            ...     db.set_edge("b", "c")
            >>> db.step, db.betweenness()["b"]
            (1, 1.0)
        """
        return InterruptibleBlock(self._transaction)

    @interruptible
    def apply_file(
        self, path: FilePath, *, encoding: str | None = None, dry_run: bool = False
    ) -> Step:
        """Apply a file of operations as one step.

        Each line is an operation such as `set-edge a b 2`, or the file is a table with the columns
        op, source, target and weight. Its labels are looked up as by `find_vertex`.

        Args:
            path: The file, or "-" for standard input.
            encoding: The file's text encoding. By default it is detected.
            dry_run: Return what would happen, and store nothing.

        Returns:
            The `Step`.

        Raises:
            InputError: The file cannot be read, or a line is refused. The message names the line,
                and nothing is applied. Also raised inside a transaction.

        Cost:
            Reading the file, and one step.

        Example:
            >>> with open("roadworks.txt", "w") as file:
            ...     print("set-edge a b 2", file=file)
            ...     print("set-edge b c", file=file)
            >>> ffddb.create(":memory:").apply_file("roadworks.txt")
            <ffddb.Step 1: set-edge a b 2, and 1 more>
        """
        from ffddb._formats.updates.operations import read_operations

        path, dry_run = file_path("path", path), flag("dry_run", dry_run)
        notify = self._session.options.notify
        # Reading may block, so finish it before taking the write lock.
        operations = list(read_operations(path, encoding=encoding, notify=notify))
        with self._session.new_step(dry_run) as builder:
            for place, operation in operations:
                builder.perform(operation, place)
        return builder.result

    def apply_stream(self, path: FilePath, *, encoding: str | None = None) -> Iterator[Step]:
        """Make a step of each operation in a file or a pipe, as the result is iterated over.

        The input is as for `apply_file`. A pipe is never read ahead. For a regular file, progress
        is reported to the `progress` callback.

        Args:
            path: The file or named pipe, or "-" for standard input.
            encoding: The text encoding. By default a file's is detected, and a pipe is UTF-8.

        Returns:
            An iterator that applies the next operation, and yields its `Step` once that is
            durable. `Step.origin` names the line.

        Raises:
            InputError: The file cannot be read, which is raised at once. Or a line is refused,
                which the iterator raises. The steps before that line stay.

        Cost:
            One step for each operation.

        Example:
            >>> with open("feed.txt", "w") as file:
            ...     print("set-edge a b 2", file=file)
            ...     print("remove-vertex a", file=file)
            >>> for step in ffddb.create(":memory:").apply_stream("feed.txt"):
            ...     print(step.number, step.origin)
            1 feed.txt line 1
            2 feed.txt line 2
        """
        from ffddb._database.updates.stream import open_stream

        path, options = file_path("path", path), self._session.options
        operations = open_stream(path, encoding, options.progress, options.notify)
        return (self._apply_streamed(operation, place) for place, operation in operations)

    @interruptible
    def update_to(
        self,
        graph: Any,
        *,
        dry_run: bool = False,
        directed: bool | None = None,
        **read_options: Unpack[ReadKeywords],
    ) -> Step:
        """Make the graph equal to a newer copy of it, by applying the difference as one step.

        The copy's attributes are taken, and those that it does not mention stay.

        Args:
            graph: The whole new graph, in any form that `ffddb.create` takes.
            dry_run: Return what would happen, and store nothing.
            directed: If it is given, it must be what the database was created with.
            **read_options: `source`, `target`, `weight`, `unweighted`, `strength`, `duplicates`,
                `min_weight`, `skip_invalid`, `input_format`, `encoding`, `header`, `delimiter`,
                `decimal`, `sheet` and `attributes`: see `ffddb.ReadKeywords`. Those that are left
                out are as when the database was created. `strength` cannot change.

        Returns:
            The `Step`.

        Raises:
            InputError: The graph or an option is refused, or this is inside a transaction.

        Cost:
            Reading and comparing the whole graph, and one step.

        Example:
            >>> db = ffddb.create(":memory:", [("a", "b"), ("b", "c")])
            >>> db.update_to([("a", "b"), ("b", "d")]).changed_edges
            2
        """
        from ffddb._database.loading import file_name, update_options
        from ffddb._database.pair_rules import warn_of_other_zones
        from ffddb._database.updates.diff import difference
        from ffddb._formats.reading import read_graph

        session, dry_run = self._session, flag("dry_run", dry_run)
        with session.read_transaction():
            settings = session.store.latest()[0]
        options = update_options(settings, {"directed": directed, **read_options})
        newer = read_graph(graph, options, session.options.notify)
        with session.new_step(dry_run) as builder:
            warn_of_other_zones(newer.zones, session.store.roles(), session.options.notify)
            builder.use(difference(builder.graph, newer, file_name(graph)))
        return builder.result

    @interruptible
    def undo(self, *, dry_run: bool = False) -> Step:
        """Revert the last step, by making a new one. Calling it again goes further back.

        Args:
            dry_run: Return what would happen, and store nothing.

        Returns:
            The `Step`.

        Raises:
            NotFoundError: No step is left to undo.
            InputError: This is inside a transaction.

        Cost:
            One step.

        Example:
            >>> db = ffddb.create(":memory:", [("a", "b")])
            >>> db.remove_vertex("b")
            <ffddb.Step 1: remove-vertex b>
            >>> db.undo()
            <ffddb.Step 2: undo step 1: remove-vertex b>
        """
        from ffddb._database.updates.undo import undo_request

        with self._session.new_step(flag("dry_run", dry_run)) as builder:
            builder.use(undo_request(self._session.store, builder.graph))
        return builder.result

    @interruptible
    def _apply_streamed(self, operation: Operation, place: str) -> Step:
        with self._session.new_step() as builder:
            builder.origin = place
            builder.perform(operation, place)
        return builder.result

    def _new_step_or_transaction(self, dry_run: bool) -> AbstractContextManager[StepBuilder]:
        """Join this thread's open transaction, if it has one."""
        if dry_run is not False:
            dry_run = flag("dry_run", dry_run)
        if self._may_be_in_transaction and not dry_run:
            # A transaction holds the lock, so one that is still open after the wait is our own.
            with self._session.lock:
                if self._transaction_builder is not None:
                    return self._joined(self._transaction_builder)
        return self._session.new_step(dry_run)

    @property
    def _may_be_in_transaction(self) -> bool:
        """A thread that reads from a borrowed session is outside another thread's transaction."""
        return self._transaction_builder is not None and not self._sessions.has_borrowed

    @contextmanager
    def _joined(self, builder: StepBuilder) -> Iterator[StepBuilder]:
        with self._sessions.using_state():
            yield builder

    @contextmanager
    def _transaction(self) -> Iterator[None]:
        with self._session.lock:
            if self._may_be_in_transaction and (builder := self._transaction_builder) is not None:
                with builder.nested():
                    yield
                return
            with self._session.new_step() as builder, self._sessions.sharing_state():
                try:
                    self._transaction_builder = builder
                    yield
                finally:
                    self._transaction_builder = None
