"""Get a live state at the last step, by the cheapest route that works."""

from ffddb._database.history import graph_at
from ffddb._database.options import Host
from ffddb._database.state import State, recorded_unit, replay_cost
from ffddb._engines.protocol import GaveUpError
from ffddb._errors import StorageError
from ffddb._model.columns import DamagedCheckpointError
from ffddb._model.engine_names import FFD_ENGINES
from ffddb._model.graph import Graph
from ffddb._model.scaler import UnfitError
from ffddb._model.scaling import choose_unit
from ffddb._store.protocol import REBUILD, Settings, StepRecord, Store

# Without a checkpoint, this is how much replay FFD's history is worth.
_HISTORY_SECONDS = 1.0


def recover(store: Store, host: Host, stale: State | None) -> State:
    """Bring the stale state up to date if that is cheapest. Otherwise close it."""
    settings, head = store.head()
    try:
        if stale is not None:
            if _worth_keeping(store, stale):
                return _replayed(store, stale, head)
            stale.close()
        if store.durable:
            return _replayed(store, _restored(store, host), head)
        if head.engine in FFD_ENGINES:
            epoch = store.steps(head.base, head.step)
            if replay_cost(epoch[1:]) <= _HISTORY_SECONDS:
                graph = graph_at(store, store.graph(), head.base)
                unit = recorded_unit(settings, epoch[0])
                return _replayed(store, State(settings, host, graph, unit, head.base).build(), head)
    except (DamagedCheckpointError, UnfitError) as error:
        host.notify(f"the checkpoint is damaged ({error}); rebuilding from the graph tables")
    except GaveUpError as error:
        host.notify(f"the checkpoint cannot be used ({error}); rebuilding from the graph tables")
        # A query on a small machine should not cost others a good checkpoint.
        return rebuilt(settings, host, store.graph(), head)
    state = rebuilt(settings, host, store.graph(), head)
    if not store.durable and state.engine.name == head.engine == "rows":
        state.base, state.unsaved = head.base, False  # Rows has no history, so nothing is lost.
    else:
        state.save_soon = True
    return state


def rebuilt(settings: Settings, host: Host, graph: Graph, head: StepRecord) -> State:
    """Build an engine anew at the last step, in the recorded unit unless that is damaged."""
    try:
        state = State(settings, host, graph, recorded_unit(settings, head), head.step).build()
    except UnfitError:
        unit = choose_unit(graph, settings.strength)
        state = State(settings, host, graph, unit, head.step).build()
    state.unsaved = True
    return state


def resume(store: Store, host: Host) -> State:
    """Use the checkpoint and the journal, and let any damage to them be raised."""
    return _replayed(store, _restored(store, host), store.head()[1])


def _worth_keeping(store: Store, state: State) -> bool:
    settings, head = store.head()
    if state.unsaved or state.settings.generation != settings.generation or state.step > head.step:
        return False
    checkpoint = store.checkpoint()
    missed = store.steps(state.step + 1, head.step)
    if any(record.reset == REBUILD for record in missed):
        return False
    spared = (record for record in missed if checkpoint and record.step <= checkpoint.step)
    return checkpoint is None or replay_cost(spared) <= checkpoint.seconds


def _restored(store: Store, host: Host) -> State:
    (settings, head), checkpoint = store.head(), store.checkpoint()
    if checkpoint is None or not 0 <= checkpoint.step <= head.step:
        raise DamagedCheckpointError("it is missing")
    (record,) = store.steps(checkpoint.step, checkpoint.step)
    graph, pages = store.read_checkpoint()
    state = State(settings, host, graph, recorded_unit(settings, record), record.step)
    return state.restore(record.engine, record.base, pages)


def _replayed(store: Store, state: State, head: StepRecord) -> State:
    try:
        records = store.steps(state.step + 1, head.step)
        for done, record in enumerate(records, 1):
            if record.reset == REBUILD:
                raise DamagedCheckpointError("it is older than the last rebuild")
            try:
                change = store.change(record.step)
            except StorageError as error:
                raise UnfitError(f"step {record.step} of the journal cannot be read") from error
            state.replay(record, change)
            state.host.progress("Replaying the journal", done, len(records))
        if (len(state.graph.slots), state.graph.edge_count) != (head.vertices, head.edges):
            raise UnfitError("it and the journal do not lead to the stored graph")
    except BaseException:
        state.close()
        raise
    return state
