"""Keep the live state and the store at the same step: transactions, commits and checkpoints."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, suppress
from typing import TYPE_CHECKING

from ffddb._database import saving
from ffddb._database.attributes import merge_attributes, note_parallel_edges
from ffddb._database.checkpoint_policy import Costs
from ffddb._database.snapshot import ScoreSnapshot
from ffddb._database.step import Step
from ffddb._errors import DamagedFileError, Error, InputError, ResourceError, StorageError
from ffddb._model.run_options import RunOptions
from ffddb._store.protocol import REBUILD, Store

if TYPE_CHECKING:
    from ffddb._database.graph_state import GraphState
    from ffddb._database.state import State
    from ffddb._database.updates.builder import StepBuilder
    from ffddb._database.updates.request import StepRequest
    from ffddb._model.graph import Graph


class Session:
    """One open database. The live state is a cache of the store, dropped if it may be wrong."""

    def __init__(self, store: Store, options: RunOptions, state: State | None = None) -> None:
        self.store, self.options = store, options
        self._state = state
        self._graph_state: GraphState | None = None  # Kept only while there is no live state.
        self._dirty = False  # The state may be ahead of the store, or half way through a step.
        self._in_transaction = False
        self._step_is_open = False  # A step is being built on the state, which must stay.
        self._closed = False
        self._steps_taken = 0

    @property
    def lock(self) -> AbstractContextManager[object]:
        return self.store.lock

    @contextmanager
    def read_transaction(self) -> Iterator[None]:
        """Let all reads in the block see the same step. Inside another transaction, join it."""
        with self.lock:
            if self._in_transaction:
                yield
                return
            with self._transaction(write=False):
                yield
            state = self._state
            if state and state.save_after_query and not self._dirty and not self.store.readonly:
                state.save_after_query = False
                self._try_checkpoint("the rebuilt state was not saved")

    @contextmanager
    def write_transaction(self) -> Iterator[None]:
        """Write something that is not a step, and that the live state does not hold."""
        with self.lock:
            self._refuse_nesting()
            self._refuse_readonly()
            with self._transaction(write=True):
                yield

    def current_state(self) -> State | None:
        """Return the live state only if it is at the last step already."""
        state = self._state
        return state if state and not self._dirty and self._is_current(state) else None

    def state(self) -> State:
        """Return the live state at the last step, resuming an engine if need be."""
        if state := self.current_state():
            return state
        from ffddb._database.recovery import recover

        if self._dirty:
            self._drop_state()
        stale, self._state, self._graph_state = self._state, None, None
        self._state = state = recover(self.store, self.options, stale)
        return state

    def graph_state(self) -> GraphState:
        """Return the live state if it is at the last step, or else read just the graph."""
        if state := self.current_state():
            return state
        from ffddb._database.recovery import read_graph_state
        from ffddb._engines.choice import has_compiled_core

        if not (self.store.durable and has_compiled_core()):
            return self.state()
        if self._graph_state is None or not self._is_current(self._graph_state):
            self._graph_state = read_graph_state(self.store, self.options)
        return self._graph_state

    def snapshot(self) -> ScoreSnapshot:
        """Return the last step's scores by slot, without resuming an engine if they are stored."""
        state = self.current_state()
        if not (state and (state.is_scored or state.settings.scheduler is None)) and (
            scores := self.store.score_columns()
        ):
            graph, settings = self.graph_state().graph, self.store.latest()[0]
            return ScoreSnapshot(
                settings, graph.labels, len(graph.slots), scores, self.store.roles()
            )
        return self.state().snapshot

    def release_state(self) -> None:
        """Free the live state if it can be resumed later, to make room for another engine."""
        if self._state and self.store.durable and not self._step_is_open:
            self._drop_state()

    def adopt(self, state: State) -> None:
        """Keep a state that was resumed from the file, unless there is a live one."""
        if self._state is None:
            self._state = state
        else:
            state.close()

    def graph(self) -> Graph:
        """Return the graph of the last step, without resuming an engine for it."""
        if state := self.current_state():
            return state.graph
        return self.graph_state().graph if self.store.durable else self.store.graph()

    def new_step(self, dry_run: bool = False) -> AbstractContextManager[StepBuilder]:
        """Make one step of the change that the block puts in the builder.

        Every update goes through here. The block holds the write lock. When it ends, the change is
        run through the engine and committed, and `builder.result` is set. An exception leaves the
        store as it was. A dry run takes no write lock, and leaves the store and engine alone.
        """
        return self._dry_run() if dry_run else self._stored_step()

    def checkpoint(self) -> int:
        """Write a checkpoint at the last step, and return that step."""
        with self.lock:
            self._refuse_nesting()
            try:
                return self._replace_state(self.state)
            except DamagedFileError:
                with self._transaction(write=False):
                    if self.store.checkpoint_problem() is None:
                        raise
                    self.state()  # Make sure that the graph can be read before deleting anything.
                with self._transaction(write=True):
                    self.store.discard_damaged_checkpoint()
            return self._replace_state(self.state)

    def switch(self, make: Callable[[], State]) -> None:
        """Replace the live state and the checkpoint with the state that `make` returns."""
        with self.lock:
            self._refuse_nesting()
            self._replace_state(make)

    def close(self, checkpoint: bool = True) -> None:
        """Close the store and the engine. With `checkpoint`, first write one if it is due."""
        with self.lock:
            if self._closed:
                return
            self._refuse_nesting()
            try:
                if checkpoint and self._steps_taken and self.store.durable:
                    self._checkpoint_if_due(closing=True)
            finally:
                self._closed = True
                self.store.close()
                self._drop_state()

    @contextmanager
    def _stored_step(self) -> Iterator[StepBuilder]:
        with self.lock:
            self._refuse_nesting()
            self._refuse_readonly()
            if self._state is None or self._dirty:
                with self.read_transaction():  # Resume without keeping other writers waiting.
                    self.state()
            with self._transaction(write=True):
                state = self.state()
                builder = self._builder(state)
                try:
                    self._step_is_open = True
                    yield builder
                    builder.result = self._apply(state, self._request(builder))
                finally:
                    self._step_is_open = False
            self._dirty = False
            self._steps_taken += 1
            if self.store.durable:
                if state.base == state.step:
                    self.store.reclaim_space()
                self._checkpoint_if_due(closing=False)

    @contextmanager
    def _dry_run(self) -> Iterator[StepBuilder]:
        from ffddb._database.updates.dry_run import dry_run

        with self.lock:
            self._refuse_nesting()
            with self._transaction(write=False):
                settings, head = self.store.latest()
                # A local `rows` resumes almost as quickly as the graph alone, with exact sums.
                is_light = head.engine == "rows" and settings.scheduler is None
                state = (
                    self.state() if is_light and not self.options.scheduler else self.graph_state()
                )
                builder = self._builder(state)
                yield builder
                builder.result = dry_run(state, self.snapshot(), self._request(builder))

    def _builder(self, state: GraphState) -> StepBuilder:
        from ffddb._database.updates.builder import StepBuilder

        return StepBuilder(state.graph, state.settings.strength, self.options.notify)

    def _request(self, builder: StepBuilder) -> StepRequest:
        if removed := builder.removed_edges():
            note_parallel_edges(self.store, removed, builder.graph.directed, self.options.notify)
        return builder.build()

    def _apply(self, state: State, request: StepRequest) -> Step:
        """Run a change through the engine, and write it in the open transaction."""
        from ffddb._database.updates.connectivity import GraphVersion, count_pair_changes

        store, change = self.store, request.change
        unit, rebuild = state.unit_after(change, is_undo=request.undoes is not None)
        before = state.snapshot
        former = GraphVersion(before, state.selection, state.scaler.unit)
        edges_before = state.edge_scores if store.durable else None
        self._dirty = True
        rewritten = saving.record_rebuild(store, state)
        store.begin_step(state.graph, change)
        reset = state.advance(change, unit, rebuild)
        after = state.snapshot
        latter = GraphVersion(after, state.selection, state.scaler.unit)
        pairs = count_pair_changes(state.graph, change, former, latter)
        record = state.record(request.summary, reset, len(change.keys), request.undoes)
        store.append_step(record, change)
        if request.attributes:
            merge_attributes(store, request.attributes)
        if edges_before is not None:
            store.write_scores(state.graph, after.scores, before.scores)
            edge_changes = state.edge_scores.changes_since(edges_before)
            store.write_edge_scores(state.graph, edge_changes, replace_all=False)
        if reset == REBUILD or rewritten:  # A rebuild cannot be replayed.
            saving.write_checkpoint(store, state)
        return Step(state.step, request, before, after, pairs)

    def _replace_state(self, make: Callable[[], State]) -> int:
        self._refuse_readonly()
        with self._transaction(write=True):
            state = make()
            state.save_after_query = False
            if state is not self._state:
                self._drop_state()
                self._state, self._dirty = state, True
            saving.save(self.store, state)
        self._dirty, self.options = False, state.options
        self.store.reclaim_space()
        return state.step

    def _is_current(self, state: GraphState) -> bool:
        settings, head = self.store.latest()
        return state.step == head.step and state.settings.generation == settings.generation

    def _checkpoint_if_due(self, closing: bool) -> None:
        state = self._state
        if state is None or self._dirty or state.has_stand_in:
            return
        costs = Costs(state.replay_seconds, state.cache_seconds, closing)
        if not costs.may_be_due():
            return
        with suppress(StorageError), self._transaction(write=False):
            last = self.store.checkpoint_record()
            if last and not costs.is_due(last, state.step, self._steps_taken):
                return
        self._try_checkpoint("no checkpoint was written")

    def _try_checkpoint(self, failure: str) -> None:
        """Write a checkpoint that nobody asked for, so a failure is a note and not an error."""
        try:
            self.checkpoint()
        except Error as error:
            self.options.notify(f"{failure}: {error}")

    @contextmanager
    def _transaction(self, write: bool) -> Iterator[None]:
        if self._closed:
            raise StorageError(f"{self.store.name} is closed")
        try:
            with self.store.writing() if write else self.store.reading():
                self._in_transaction = True
                yield
        except MemoryError:
            raise ResourceError("there is not enough memory; nothing was changed") from None
        finally:
            self._in_transaction = False

    def _drop_state(self) -> None:
        state, self._state, self._graph_state, self._dirty = self._state, None, None, False
        if state is not None:
            state.close()

    def _refuse_nesting(self) -> None:
        if self._in_transaction:
            raise InputError("this cannot be done inside a transaction")

    def _refuse_readonly(self) -> None:
        if self.store.readonly:
            raise StorageError(f"{self.store.name} is open read-only")
