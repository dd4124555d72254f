"""Read earlier graphs and units back from the journal."""

from fractions import Fraction

import numpy as np

from ffddb._errors import DamagedFileError, InconsistentDataError
from ffddb._model.graph import Change, Graph
from ffddb._model.scaling import Unit
from ffddb._store.protocol import Settings, StepRecord, Store


def inverse_of_step(store: Store, graph: Graph, step: int) -> Change:
    """Return the change that reverts a step. `graph` is the graph just after that step."""
    change = store.change(step).inverse()
    if not graph.can_apply(change):
        raise DamagedFileError(f"{store.name} is damaged: step {step} does not match the graph")
    return change


def graph_at(store: Store, latest: Graph, step: int) -> Graph:
    graph = latest.copy()
    for undone in range(store.latest()[1].step, step, -1):
        graph.apply(inverse_of_step(store, graph, undone))
    return graph


def inverse_of_steps(store: Store, graph: Graph, later: int, earlier: int) -> Change:
    """Return one change that turns the graph of step `later` into that of step `earlier`."""
    past, touched = graph.copy(), []
    for undone in range(later, earlier, -1):
        change = inverse_of_step(store, past, undone)
        past.apply(change)
        touched.append(change.keys)
    keys = np.unique(np.concatenate(touched))
    added = {slot: label for label, slot in past.slots.items() - graph.slots.items()}
    removed = {slot: label for label, slot in graph.slots.items() - past.slots.items()}
    return Change(keys, graph.weights(keys), past.weights(keys), added, removed).without_no_ops()


def recorded_unit(settings: Settings, record: StepRecord) -> Unit:
    try:
        scale = Fraction(*map(int, record.scale.split("/", 1)))
    except (ValueError, ZeroDivisionError):
        scale = Fraction(0)
    if scale <= 0 or abs(scale.numerator.bit_length() - scale.denominator.bit_length()) > 1200:
        raise InconsistentDataError(f"step {record.step} has an invalid unit")
    return Unit(scale, settings.strength, bool(record.rounded))
