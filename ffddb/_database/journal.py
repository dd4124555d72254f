"""Read earlier graphs and units back from the journal."""

from collections.abc import Iterator
from contextlib import suppress
from fractions import Fraction

import numpy as np

from ffddb._errors import DamagedFileError, InconsistentDataError
from ffddb._model.columns import DamagedCheckpointError
from ffddb._model.graph import Change, Graph
from ffddb._model.scaling import Precision, Unit
from ffddb._store.protocol import Settings, StepRecord, Store

# Reading one step from the journal takes as long as reading this many rows of the edges table.
_EDGES_PER_STEP = 500
_LARGEST_EXPONENT = 400


def inverse_of_step(store: Store, graph: Graph, step: int) -> Change:
    """Return the change that reverts a step. `graph` is the graph just after that step."""
    (change,) = _inverses(store, graph, step, step - 1)
    return change


def _inverses(store: Store, graph: Graph, later: int, earlier: int) -> Iterator[Change]:
    """Yield the changes that lead back to `earlier`. The caller applies each one to the graph."""
    changes = store.changes(earlier + 1, later, backwards=True)
    for step, change in zip(range(later, earlier, -1), changes, strict=True):
        if not graph.can_apply(inverse := change.inverse()):
            raise DamagedFileError(f"{store.name} is damaged: step {step} does not match the graph")
        yield inverse


def latest_graph(store: Store) -> Graph:
    """Return the graph of the last step, from the checkpoint and the journal if that is quicker."""
    head, checkpoint = store.latest()[1], store.checkpoint_record()
    if checkpoint and 0 <= head.step - checkpoint.step <= head.edges // _EDGES_PER_STEP:
        with suppress(DamagedCheckpointError, DamagedFileError):
            graph = store.read_checkpoint()[0]
            for change in store.changes(checkpoint.step + 1, head.step):
                if not graph.can_apply(change):
                    raise DamagedCheckpointError("the journal does not follow from it")
                graph.apply(change)
            if (len(graph.labels), graph.edge_count) == (head.slots, head.edges):
                return graph
    return store.graph()


def graph_at(store: Store, latest: Graph, step: int) -> Graph:
    graph = latest.copy()
    for change in _inverses(store, graph, store.latest()[1].step, step):
        graph.apply(change)
    return graph


def inverse_of_steps(store: Store, graph: Graph, later: int, earlier: int) -> Change:
    """Return one change that turns the graph of step `later` into that of step `earlier`."""
    past, touched = graph.copy(), []
    for change in _inverses(store, past, later, earlier):
        past.apply(change)
        touched.append(change.keys)
    keys = np.unique(np.concatenate(touched))
    added = {slot: label for label, slot in past.slots.items() - graph.slots.items()}
    removed = {slot: label for label, slot in graph.slots.items() - past.slots.items()}
    return Change(keys, graph.weights(keys), past.weights(keys), added, removed).without_no_ops()


def recorded_unit(settings: Settings, record: StepRecord) -> Unit:
    with suppress(ValueError, ZeroDivisionError):
        scale = Fraction(*map(int, record.scale.split("/", 1)))
        unit = Unit(scale, settings.strength, Precision(record.rounded))
        if (
            scale > 0
            and abs(unit.exponent) <= _LARGEST_EXPONENT
            and not (unit.wide and scale != Fraction(10) ** unit.exponent)
        ):
            return unit
    raise InconsistentDataError(f"step {record.step} has an invalid unit")
