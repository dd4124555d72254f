"""Keep the live state and the store at the same step: transactions, commits and checkpoints."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, suppress
from functools import cache
from typing import TYPE_CHECKING

from ffddb._database.checkpoint_policy import is_due, may_be_due
from ffddb._database.step import Step
from ffddb._errors import DamagedFileError, Error, InputError, ResourceError, StorageError
from ffddb._model.run_options import RunOptions
from ffddb._store.protocol import REBUILD, Store

if TYPE_CHECKING:
    from ffddb._database.state import State
    from ffddb._database.updates.builder import StepBuilder
    from ffddb._model.graph import Graph


class Session:
    """One open database. The live state is a cache of the store, dropped if it may be wrong."""

    def __init__(self, store: Store, options: RunOptions, state: State | None = None) -> None:
        self.store, self.options = store, options
        self._state = state
        self._dirty = False  # The state may be ahead of the store, or half way through a step.
        self._in_transaction = False
        self._step_is_open = False  # A step is being built on the state, which must stay.
        self._closed = False
        self._steps_taken = 0
        self._rounding_noted = state is not None and state.scaler.unit.rounded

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

    def current_state(self) -> State | None:
        """Return the live state only if it is at the last step already."""
        state = self._state
        if state is None or self._dirty:
            return None
        settings, head = self.store.latest()
        same = state.step == head.step and state.settings.generation == settings.generation
        return state if same else None

    def state(self) -> State:
        """Return the live state at the last step, resuming an engine if need be."""
        if state := self.current_state():
            return state
        from ffddb._database.recovery import recover

        if self._dirty:
            self._drop_state()
        stale, self._state = self._state, None
        self._state = state = recover(self.store, self.options, stale)
        return state

    def release_state(self) -> None:
        """Free the live state if it can be resumed later, to make room for another engine."""
        if self.store.durable and not self._step_is_open:
            self._drop_state()

    def adopt(self, state: State) -> None:
        """Keep a state that was resumed from the file, unless there is a live one."""
        if self._state is None:
            self._state = state
        else:
            state.close()

    def graph(self) -> Graph:
        """Return the graph of the last step, without resuming an engine for it."""
        state = self.current_state()
        return state.graph if state else self.store.graph()

    @contextmanager
    def new_step(self, dry_run: bool = False) -> Iterator[StepBuilder]:
        """Make one step of the change that the block puts in the builder.

        Every update goes through here. The block holds the write lock. When it ends, the change is
        run through the engine and committed, and `builder.result` is set. An exception leaves the
        store as it was.
        """
        with self.lock:
            self._refuse_nesting()
            if not dry_run:
                self._refuse_readonly()
            if self._state is None or self._dirty:
                with self.read_transaction():  # Resume without keeping other writers waiting.
                    self.state()
            with self._transaction(write=not dry_run):
                state = self.state()
                builder = _builder_type()(state.graph, state.settings.strength, self.options.notify)
                try:
                    self._step_is_open = True
                    yield builder
                    builder.result = self._apply(state, builder, dry_run)
                finally:
                    self._step_is_open = False
            if dry_run:
                self._drop_state()  # Its engine has taken a step that the store has not.
                return
            self._dirty = False
            self._steps_taken += 1
            if self.store.durable:
                if state.base == state.step:
                    self.store.reclaim_space()
                self._checkpoint_if_due(closing=False)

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

    def _apply(self, state: State, builder: StepBuilder, dry_run: bool) -> Step:
        """Run a change through the engine, and write it in the open transaction."""
        store = self.store
        change, summary, undoes = builder.build()
        unit, rebuild = state.scaler.unit_after(state.graph, change)
        before = state.snapshot
        self._dirty = True
        if state.rebuild_pending and not dry_run:
            self._journal_rebuild(state)
        store.begin_step(state.graph, change)
        reset = state.advance(change, unit, rebuild)
        record = state.record(summary, reset, len(change.keys), undoes)
        after = state.snapshot
        if state.scaler.has_rounded and not self._rounding_noted:
            from ffddb._model.scaling import rounding_note

            self.options.notify(rounding_note(unit))
            self._rounding_noted = True
        if not dry_run:
            store.append_step(record, change)
            store.write_scores(state.graph, after.scores, before.scores)
            if reset == REBUILD or state.rebuild_pending:  # A rebuild cannot be replayed.
                self._write_checkpoint(state)
                state.rebuild_pending = False
        return Step(record, before, after, builder.origin)

    def _replace_state(self, make: Callable[[], State]) -> int:
        self._refuse_readonly()
        with self._transaction(write=True):
            state = make()
            state.save_after_query = False
            if state is not self._state:
                self._drop_state()
                self._state, self._dirty = state, True
            if state.rebuild_pending:
                self._journal_rebuild(state)
            self._write_checkpoint(state)
        self._dirty, state.rebuild_pending, self.options = False, False, state.options
        self.store.reclaim_space()
        return state.step

    def _journal_rebuild(self, state: State) -> None:
        """Record that the engine was rebuilt at the last step, so that other processes reload.

        If this is rolled back, the new generation matches nothing and the state is not used again.
        """
        head, graph, scaler = self.store.latest()[1], state.graph, state.scaler
        state.settings = state.settings._replace(generation=new_generation())
        record = head._replace(
            reset=REBUILD if state.base == state.step else head.reset,
            base=state.base,
            engine=state.engine.name,
            scale=scaler.scale_text,
            rounded=scaler.unit.rounded,
            slots=max(head.slots, len(graph.labels)),
        )
        self.store.replace_latest(state.settings, record)
        self.store.write_scores(graph, state.snapshot.scores)

    def _write_checkpoint(self, state: State) -> None:
        state.replay_seconds = 0.0  # Reset it first, so that a failure is not retried at once.
        self.store.write_checkpoint(state.step, state.graph, state.save())

    def _checkpoint_if_due(self, closing: bool) -> None:
        state = self._state
        if state is None or self._dirty or not may_be_due(state.replay_seconds, closing):
            return
        with suppress(StorageError), self._transaction(write=False):
            last, seconds = self.store.checkpoint_record(), state.replay_seconds
            if last and not is_due(last, state.step, seconds, self._steps_taken, closing):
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
        state, self._state, self._dirty = self._state, None, False
        if state is not None:
            state.close()

    def _refuse_nesting(self) -> None:
        if self._in_transaction:
            raise InputError("this cannot be done inside a transaction")

    def _refuse_readonly(self) -> None:
        if self.store.readonly:
            raise StorageError(f"{self.store.name} is open read-only")


def new_generation() -> str:
    return os.urandom(8).hex()


@cache
def _builder_type() -> type[StepBuilder]:
    """Import the builder, and with it NumPy, at the first step only."""
    from ffddb._database.updates.builder import StepBuilder

    return StepBuilder
