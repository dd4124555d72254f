"""Go back through the journal, to earlier graphs and their scores."""

from collections.abc import Iterator
from contextlib import closing

import numpy as np

from ffddb._database.options import Host
from ffddb._database.results import Standing
from ffddb._database.state import State, recorded_unit
from ffddb._engines.static import scratch_plan
from ffddb._errors import DamagedFileError
from ffddb._model.graph import Change, Graph
from ffddb._model.scaler import UnfitError
from ffddb._model.scaling import Unit
from ffddb._store.protocol import Store


def inverse_of_step(store: Store, graph: Graph, step: int) -> Change:
    """Return the change that takes back a step, from the graph that it left."""
    change = store.change(step).inverse()
    if not graph.admits(change):
        raise DamagedFileError(f"{store.name} is damaged: step {step} does not match the graph")
    return change


def graph_at(store: Store, latest: Graph, step: int) -> Graph:
    graph = latest.copy()
    for undone in range(store.head()[1].step, step, -1):
        graph.apply(inverse_of_step(store, graph, undone))
    return graph


def standings_at(store: Store, host: Host, latest: Graph, steps: list[int]) -> Iterator[Standing]:
    """Score the first of these descending steps afresh, and update that engine for the others."""
    settings, several = host.stored(store.head()[0]), len(steps) > 1
    plan = scratch_plan(settings.threads, settings.memory if several else 0)
    settings = settings._replace(engine=plan.engine, memory=plan.memory, scheduler=None)
    graph = graph_at(store, latest, steps[0])

    def unit_at(step: int) -> Unit:
        return recorded_unit(settings, store.steps(step, step)[0])

    try:
        state = State(settings, Host(host.progress), graph, unit_at(steps[0]), 0)
        with closing(state.build()):
            yield state.standing
            for done in range(1, len(steps)):
                change = _way_back(store, graph, steps[done - 1], steps[done])
                unit, ruler = unit_at(steps[done]), state.ruler
                keep = unit == ruler.unit and ruler.has_room(graph, change)
                state.advance(change, ruler.unit if keep else unit, rebuild=not keep)
                host.progress("Scoring earlier steps", done + 1, len(steps))
                yield state.standing
    except UnfitError as error:
        raise DamagedFileError(f"{store.name} is damaged: {error}") from error


def _way_back(store: Store, graph: Graph, later: int, earlier: int) -> Change:
    """Return one change that takes back all the steps between."""
    past, touched = graph.copy(), []
    for undone in range(later, earlier, -1):
        change = inverse_of_step(store, past, undone)
        past.apply(change)
        touched.append(change.keys)
    keys = np.unique(np.concatenate(touched))
    added = {slot: label for label, slot in past.slots.items() - graph.slots.items()}
    removed = {slot: label for label, slot in graph.slots.items() - past.slots.items()}
    return Change(keys, graph.weights(keys), past.weights(keys), added, removed).without_no_ops()
