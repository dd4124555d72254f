"""Work out what a step would do, and leave the graph, the engine and the file as they are."""

from copy import copy

from ffddb._database.graph_state import GraphState
from ffddb._database.options import with_resources
from ffddb._database.selection import follow
from ffddb._database.snapshot import ScoreSnapshot
from ffddb._database.state import State
from ffddb._database.step import Step
from ffddb._database.updates.connectivity import GraphVersion, count_pair_changes
from ffddb._database.updates.request import StepRequest
from ffddb._engines import rounding
from ffddb._engines.choice import has_compiled_core
from ffddb._engines.machine import Resources
from ffddb._engines.protocol import Update
from ffddb._engines.static import score_graph
from ffddb._model.scaling import Scaler


def dry_run(state: GraphState, before: ScoreSnapshot, request: StepRequest) -> Step:
    """`before` has the scores of the state's step."""
    change, options = request.change, state.options
    threads = Resources.of(0, with_resources(options, state.settings).threads).threads
    scaler = copy(state.unrounded().scaler)
    # The stored scores are the starting point, unless a forced FFD may have got them wrong.
    are_right = scaler.unit.exact or not rounding.must_round(state.settings.engine)
    unit, is_new = scaler.unit_after(state.graph, change)
    rounding.require_engine_for(state.settings.engine, state.graph, change, unit)
    during = scaler.unit_during(state.graph, change, unit) if is_new else unit
    graph = state.graph.copy()
    graph.apply(change)
    selection = follow(state.settings, state.roles, graph, change, state.selection)
    if not (during and are_right and has_compiled_core()):
        scores = score_graph(graph, unit, selection, options._replace(threads=threads))
    else:
        from ffddb._engines.native.what_if import scores_after

        scaler = Scaler(during, state.graph)
        update = Update(len(graph.labels), scaler.arcs(change, graph.directed)).selecting(selection)
        network = scaler.network(state.graph, state.selection)
        exact = state.exact_sums() if isinstance(state, State) else None
        scores = scores_after(network, update, exact or before.scores, threads, options.progress)
    after = ScoreSnapshot(state.settings, graph.labels, len(graph.slots), scores, state.roles)
    former = GraphVersion(before, state.selection, state.scaler.unit)
    pairs = count_pair_changes(graph, change, former, GraphVersion(after, selection, unit))
    return Step(state.step + 1, request, before, after, pairs)
