"""Keep the live state and the store in step: transactions, commits and checkpoints."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, suppress
from typing import TYPE_CHECKING, NamedTuple

from ffddb._database.options import Host
from ffddb._database.results import Step
from ffddb._errors import DamagedFileError, Error, InputError, ResourceError, StorageError
from ffddb._store.protocol import REBUILD, Store

if TYPE_CHECKING:
    from ffddb._database.state import State
    from ffddb._model.graph import Change, Graph

# Below this much replay a checkpoint is not worth its own commit.
_LEAST_REPLAY_SECONDS = 0.1
# A writer that stays open lets this many checkpoints' worth of replay build up between them.
_OPEN_WRITER_SLACK = 8


class Proposal(NamedTuple):
    change: Change
    summary: str
    undoes: int | None = None
    origin: str | None = None


class Session:
    """The store is the truth. The live state is a cache of it, thrown away on any doubt."""

    def __init__(self, store: Store, host: Host, state: State | None = None) -> None:
        self.store, self.host = store, host
        self._state = state
        self._doubtful = False  # The state may be ahead of the store, or half way through a step.
        self._in_transaction = False
        self._lent = False  # A step that is being drafted has the state.
        self._closed = False
        self._steps_taken = 0
        self._told_of_rounding = state is not None and state.ruler.unit.rounded

    @property
    def lock(self) -> AbstractContextManager[object]:
        return self.store.lock

    @contextmanager
    def reading(self) -> Iterator[None]:
        """See one step throughout. Inside another transaction, join it."""
        with self.lock:
            if self._in_transaction:
                yield
                return
            with self._transaction(write=False):
                yield
            state = self._state
            if state and state.save_soon and not self._doubtful and not self.store.readonly:
                state.save_soon = False
                self._or_else_note("the rebuilt state was not saved", self.checkpoint)

    def current(self) -> State | None:
        """Return the live state only if it is at the last step already."""
        state = self._state
        if state is None or self._doubtful:
            return None
        settings, head = self.store.head()
        same = state.step == head.step and state.settings.generation == settings.generation
        return state if same else None

    def state(self) -> State:
        """Return the live state at the last step."""
        if state := self.current():
            return state
        from ffddb._database.recovery import recover

        if self._doubtful:
            self._drop_state()
        stale, self._state = self._state, None
        self._state = state = recover(self.store, self.host, stale)
        return state

    def make_room(self) -> None:
        """Free the live state if the file can give it back, so that another fits the budget."""
        if self.store.durable and not self._lent:
            self._drop_state()

    def adopt(self, state: State) -> None:
        """Keep a state that was resumed from the file, unless there is a live one."""
        if self._state is None:
            self._state = state
        else:
            state.close()

    def graph(self) -> Graph:
        """Return the graph of the last step, without resuming an engine for it."""
        state = self.current()
        return state.graph if state else self.store.graph()

    @contextmanager
    def stepping(self, dry_run: bool = False) -> Iterator[State]:
        """Hold the write lock while a step is drafted and then given to `take`."""
        with self.lock:
            self._refuse_nesting()
            if not dry_run:
                self._refuse_readonly()
            if self._state is None or self._doubtful:
                with self.reading():  # Resume without keeping other writers waiting.
                    self.state()
            with self._transaction(write=not dry_run):
                state = self.state()
                try:
                    self._lent = True
                    yield state
                finally:
                    self._lent = False
            if dry_run:
                self._drop_state()
                return
            self._doubtful = False
            self._steps_taken += 1
            if self.store.durable:
                if state.base == state.step:
                    self.store.tidy()
                self._checkpoint_if_due(closing=False)

    def take(self, state: State, proposal: Proposal, dry_run: bool = False) -> Step:
        """Run a step through the engine and write it. It is committed when `stepping` ends."""
        store, change = self.store, proposal.change
        unit, rebuild = state.ruler.fit(state.graph, change)
        before = state.standing
        self._doubtful = True
        if state.unsaved and not dry_run:
            self._journal_rebuild(state)
        store.prepare(state.graph, change)
        reset = state.advance(change, unit, rebuild)
        record = state.record(proposal.summary, reset, len(change.keys), proposal.undoes)
        after = state.standing
        if state.ruler.has_rounded and not self._told_of_rounding:
            from ffddb._model.scaling import rounding_note

            self.host.notify(rounding_note(unit))
            self._told_of_rounding = True
        if not dry_run:
            store.append(record, change)
            store.write_scores(state.graph, after.scores, before.scores)
            if reset == REBUILD or state.unsaved:  # Replay never crosses a rebuild.
                self._write_checkpoint(state)
                state.unsaved = False
        return Step(record, before, after, proposal.origin)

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
                    self.state()  # Be sure of the graph before letting go of anything.
                with self._transaction(write=True):
                    self.store.abandon_checkpoint()
            return self._replace_state(self.state)

    def switch(self, make: Callable[[], State]) -> None:
        """Make another state the live one and the stored one."""
        with self.lock:
            self._refuse_nesting()
            self._replace_state(make)

    def close(self, tidily: bool = True) -> None:
        with self.lock:
            if self._closed:
                return
            self._refuse_nesting()
            try:
                if tidily and self._steps_taken and self.store.durable:
                    self._checkpoint_if_due(closing=True)
            finally:
                self._closed = True
                self.store.close()
                self._drop_state()

    def _replace_state(self, make: Callable[[], State]) -> int:
        self._refuse_readonly()
        with self._transaction(write=True):
            state = make()
            state.save_soon = False
            if state is not self._state:
                self._drop_state()
                self._state, self._doubtful = state, True
            if state.unsaved:
                self._journal_rebuild(state)
            self._write_checkpoint(state)
        self._doubtful, state.unsaved, self.host = False, False, state.host
        self.store.tidy()
        return state.step

    def _journal_rebuild(self, state: State) -> None:
        """Record that the last step now ends in another engine, which other processes must load.

        If this is rolled back, the new generation matches nothing and the state is not used again.
        """
        head, graph, ruler = self.store.head()[1], state.graph, state.ruler
        state.settings = state.settings._replace(generation=new_generation())
        record = head._replace(
            reset=REBUILD if state.base == state.step else head.reset,
            base=state.base,
            engine=state.engine.name,
            scale=ruler.scale_text,
            rounded=ruler.unit.rounded,
            slots=max(head.slots, len(graph.labels)),
        )
        self.store.amend(state.settings, record)
        self.store.write_scores(graph, state.standing.scores)

    def _write_checkpoint(self, state: State) -> None:
        state.replay_seconds = 0.0  # Even if this fails, so that the next try is not at once.
        self.store.write_checkpoint(state.step, state.graph, state.save())

    def _checkpoint_if_due(self, closing: bool) -> None:
        """Write one when that is cheaper than replay. The steps are safe either way."""
        state, slack = self._state, 1 if closing else _OPEN_WRITER_SLACK
        if state is None or self._doubtful or state.replay_seconds < slack * _LEAST_REPLAY_SECONDS:
            return
        with suppress(StorageError), self._transaction(write=False):
            if last := self.store.checkpoint():
                # Writers as brief as this one have each replayed half of these steps, on average.
                replays = (state.step - last.step) / self._steps_taken / 2 if closing else 0
                spent = state.replay_seconds * max(1, replays)
                if last.step >= state.step or spent < slack * last.seconds:
                    return
        self._or_else_note("no checkpoint was written", self.checkpoint)

    def _or_else_note(self, outcome: str, action: Callable[[], object]) -> None:
        try:
            action()
        except Error as error:
            self.host.notify(f"{outcome}: {error}")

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
        state, self._state, self._doubtful = self._state, None, False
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
