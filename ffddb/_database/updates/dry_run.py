"""Work out what a step would do, and leave the graph, the engine and the file as they are."""

from copy import copy

from ffddb._database.graph_state import GraphState
from ffddb._database.options import with_resources
from ffddb._database.snapshot import ScoreSnapshot
from ffddb._database.sources import follow_sources
from ffddb._database.state import State
from ffddb._database.step import Step
from ffddb._database.updates.connectivity import count_pair_changes
from ffddb._database.updates.request import StepRequest
from ffddb._engines.choice import has_compiled_core
from ffddb._engines.machine import Resources
from ffddb._engines.protocol import Update
from ffddb._engines.static import score_network
from ffddb._model.scaling import Scaler, rounding_note


def dry_run(state: GraphState, before: ScoreSnapshot, request: StepRequest) -> Step:
    """`before` has the scores of the state's step."""
    change, options = request.change, state.options
    threads = Resources.of(0, with_resources(options, state.settings).threads).threads
    scaler = copy(state.scaler)
    unit, rebuild = scaler.unit_after(state.graph, change)
    if unit.rounded and (rebuild or scaler.has_rounded):
        options.notify(rounding_note(unit))
    graph = state.graph.copy()
    graph.apply(change)
    sources = follow_sources(state.settings, graph, change, state.sources)
    if rebuild or not has_compiled_core():
        network = Scaler(unit, graph).network(graph, sources)
        scores = score_network(network, threads, options.progress)
    else:
        from ffddb._engines.native.what_if import scores_after

        scaler = Scaler(unit, state.graph)
        update = Update(len(graph.labels), scaler.arcs(change, graph.directed), sources)
        network = scaler.network(state.graph, state.sources)
        exact = state.exact_sums() if isinstance(state, State) else None
        scores = scores_after(network, update, exact or before.scores, threads, options.progress)
    after = ScoreSnapshot(state.settings, graph.labels, len(graph.slots), scores)
    pairs = count_pair_changes(graph, change, state.sources, before, after)
    return Step(state.step + 1, request, before, after, pairs)
