"""Write a whole state to the store, inside the caller's write transaction."""

from __future__ import annotations

import math
import os
from typing import TYPE_CHECKING

from ffddb._store.protocol import REBUILD, Store
from ffddb._wording import counted

if TYPE_CHECKING:
    from ffddb._database.state import State


def save(store: Store, state: State) -> None:
    """Write a checkpoint, with whatever else the store does not yet know of this state."""
    if record_rebuild(store, state) or not state.has_stand_in:
        write_checkpoint(store, state)


def record_rebuild(store: Store, state: State) -> bool:
    """Record that the engine was rebuilt or upgraded at the last step, and return whether it was.

    A new generation makes other processes reload. If the transaction is rolled back, that
    generation matches nothing, so the state is not used again.
    """
    if not (state.rebuild_pending or state.settings.scores_outdated):
        return False
    head, scaler = store.latest()[1], state.scaler
    lost_history = state.base == state.step and (
        head.base < head.step or not state.settings.scores_outdated
    )
    record = head._replace(
        reset=REBUILD if state.rebuild_pending and lost_history else head.reset,
        base=state.base,
        engine=state.engine_name or head.engine,
        scale=scaler.scale_text,
        rounded=int(scaler.unit.precision),
        slots=max(head.slots, len(state.graph.labels)),
    )
    if state.settings.scores_outdated:
        _note_corrections(store, state)
    state.settings = state.settings._replace(generation=new_generation(), scores_outdated=False)
    state.rebuild_pending = False
    store.replace_latest(state.settings, record)
    write_all_scores(store, state)
    return True


def _note_corrections(store: Store, state: State) -> None:
    """Tell the user if the scores that an earlier release stored were wrong."""
    now = state.snapshot.scores.betweenness.tolist()
    corrected = sum(
        not math.isclose(score, now[state.graph.slots[label]], rel_tol=1e-9, abs_tol=1e-9)
        for label, score, *_ in store.scores() or ()
    )
    if corrected:
        state.options.notify(
            f"the upgrade of {store.name} corrected {counted(corrected, 'score')}: "
            "the earlier release rounded some weights, and so lost or invented ties"
        )


def write_all_scores(store: Store, state: State) -> None:
    if store.durable:
        store.write_scores(state.graph, state.snapshot.scores)
        store.write_edge_scores(state.graph, state.edge_scores, replace_all=True)


def write_checkpoint(store: Store, state: State) -> None:
    state.replay_seconds = 0.0  # Reset it first, so that a failure is not retried at once.
    store.write_checkpoint(state.step, state.graph, state.save())


def new_generation() -> str:
    return os.urandom(8).hex()
