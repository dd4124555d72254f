"""Get a live state at the last step, by the cheapest route that works."""

from contextlib import suppress
from itertools import chain

from ffddb._database.checkpoint_policy import total_replay_cost
from ffddb._database.graph_state import GraphState
from ffddb._database.journal import graph_at, latest_graph, recorded_unit
from ffddb._database.state import MissingEngineError, State
from ffddb._engines.protocol import GaveUpError, RoundingError
from ffddb._errors import InconsistentDataError, StorageError
from ffddb._model.columns import DamagedCheckpointError
from ffddb._model.engine_names import FFD_ENGINES
from ffddb._model.graph import Graph
from ffddb._model.run_options import RunOptions
from ffddb._model.scaling import Scaler, Unit, choose_unit
from ffddb._model.scaling.ratios import mean_their_decimals
from ffddb._store.protocol import REBUILD, Settings, StepRecord, Store

# A database in memory has no checkpoint. It replays this long at most to restore FFD's levels.
_HISTORY_SECONDS = 1.0


def recover(store: Store, options: RunOptions, stale: State | None) -> State:
    """Return a state at the last step. `stale` is updated if that is cheapest, or else closed."""
    settings, head = store.latest()
    try:
        if stale is not None:
            if _worth_keeping(store, stale):
                return _replayed(store, stale, head)
            stale.close()
        if store.durable:
            if not (settings.scores_outdated and _has_other_lengths(store)):
                return _replayed(store, _restored(store, options), head)
        elif head.engine in FFD_ENGINES:
            epoch = store.steps(head.base, head.step)
            if total_replay_cost(epoch[1:]) <= _HISTORY_SECONDS:
                graph = graph_at(store, store.graph(), head.base)
                unit = recorded_unit(settings, epoch[0])
                return _replayed(
                    store,
                    State(settings, store.roles(), options, graph, unit, head.base).build(),
                    head,
                )
    except (DamagedCheckpointError, InconsistentDataError) as error:
        if not settings.scores_outdated:  # An upgrade may have dropped the checkpoint on purpose.
            options.notify(f"the checkpoint is damaged ({error}); rebuilding from the graph tables")
    except GaveUpError as error:
        options.notify(f"the checkpoint cannot be used ({error}); rebuilding from the graph tables")
        if not isinstance(error, MissingEngineError | RoundingError):
            # The checkpoint is still good for a larger machine, so a query must not replace it.
            return rebuilt(store, settings, options, store.graph())
    state = rebuilt(store, settings, options, store.graph())
    if state.engine.name == head.engine == "rows" and (
        settings.scores_outdated or not store.durable
    ):
        state.base = head.base  # Rows has no history, so nothing is lost.
        state.rebuild_pending = store.durable
    state.save_after_query = state.rebuild_pending
    return state


def rebuilt(store: Store, settings: Settings, options: RunOptions, graph: Graph) -> State:
    """Build a new engine at the last step."""
    head = store.latest()[1]
    unit = _unit_of_last_step(settings, graph, head)
    state = State(settings, store.roles(), options, graph, unit, head.step, store.durable)
    state.engine_name = head.engine
    state.build()
    if state.has_stand_in and not settings.scores_outdated:
        state.base = head.base
    else:
        state.rebuild_pending = True
    return state


def read_graph_state(store: Store, options: RunOptions) -> GraphState:
    """Read the graph of the last step and its unit, and no engine."""
    (settings, head), graph = store.latest(), latest_graph(store)
    unit = _unit_of_last_step(settings, graph, head)
    return GraphState(settings, store.roles(), options, graph, unit, head.step)


def resume(store: Store, options: RunOptions) -> State:
    """Restore the checkpoint and replay the journal. Damage raises an error, with no rebuild."""
    return _replayed(store, _restored(store, options), store.latest()[1])


def _unit_of_last_step(settings: Settings, graph: Graph, head: StepRecord) -> Unit:
    """Return the recorded unit if it is exact, and can be trusted. Otherwise choose one."""
    with suppress(InconsistentDataError):
        if (unit := recorded_unit(settings, head)).exact and not settings.scores_outdated:
            Scaler(unit, graph).check(graph)
            return unit
    return choose_unit(graph, settings.strength)


def _has_other_lengths(store: Store) -> bool:
    """Tell whether format 1 gave its engine other lengths, at or after its checkpoint.

    It rounded in another way, and took every float for its shortest decimal.
    """
    head, checkpoint = store.latest()[1], store.checkpoint_record()
    if checkpoint is None or head.rounded:
        return True
    replaced = (change.old for change in store.changes(checkpoint.step + 1, head.step))
    with suppress(StorageError):
        return not all(map(mean_their_decimals, chain([store.graph().columns()[1]], replaced)))
    return True


def _worth_keeping(store: Store, state: State) -> bool:
    """Tell whether this state can catch up, and more cheaply than by reading the checkpoint."""
    settings, head = store.latest()
    if (
        state.rebuild_pending
        or state.settings.generation != settings.generation
        or state.step > head.step
    ):
        return False
    checkpoint = store.checkpoint_record()
    missed = store.steps(state.step + 1, head.step)
    if any(record.reset == REBUILD for record in missed):
        return False
    spared = (record for record in missed if checkpoint and record.step <= checkpoint.step)
    return checkpoint is None or total_replay_cost(spared) <= checkpoint.seconds


def _restored(store: Store, options: RunOptions) -> State:
    (settings, head), checkpoint = store.latest(), store.checkpoint_record()
    if checkpoint is None or not 0 <= checkpoint.step <= head.step:
        raise DamagedCheckpointError("it is missing")
    (record,) = store.steps(checkpoint.step, checkpoint.step)
    graph, pages = store.read_checkpoint()
    state = State(
        settings,
        store.roles(),
        options,
        graph,
        recorded_unit(settings, record),
        record.step,
        with_edge_scores=True,
    )
    return state.restore(record.engine, record.base, pages)


def _replayed(store: Store, state: State, head: StepRecord) -> State:
    try:
        records = store.steps(state.step + 1, head.step)
        changes = store.changes(state.step + 1, head.step)
        for done, record in enumerate(records, 1):
            if record.reset == REBUILD:
                raise DamagedCheckpointError("it is older than the last rebuild")
            try:
                change = next(changes)
            except StorageError as error:
                raise InconsistentDataError(
                    f"step {record.step} of the journal cannot be read"
                ) from error
            state.replay(record, change)
            state.options.progress("Replaying the journal", done, len(records))
        if (len(state.graph.slots), state.graph.edge_count) != (head.vertices, head.edges):
            raise InconsistentDataError("it and the journal do not lead to the stored graph")
    except BaseException:
        state.close()
        raise
    return state
