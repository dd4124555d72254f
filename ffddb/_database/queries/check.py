"""Verify a database: the file, the checkpoint with the journal, and the scores."""

import math
from collections.abc import Mapping
from contextlib import ExitStack, closing

import numpy as np

from ffddb._database.journal import graph_at, recorded_unit
from ffddb._database.options import with_resources
from ffddb._database.queries.brandes import brandes
from ffddb._database.records import CheckResult
from ffddb._database.recovery import resume
from ffddb._database.session import Session
from ffddb._database.sources import choose_sources
from ffddb._database.state import State
from ffddb._engines.numbering import Numbering
from ffddb._engines.protocol import GaveUpError, Scores
from ffddb._engines.static import scored_engine
from ffddb._errors import InconsistentDataError, StorageError
from ffddb._model.attributes import EDGE, GRAPH, VERTEX
from ffddb._model.columns import DamagedCheckpointError
from ffddb._model.edge_scores import EdgeScores
from ffddb._model.graph import Graph
from ffddb._model.labels import Label
from ffddb._model.scaling import Scaler

_TOLERANCE = 1e-9
# Work is sources times arcs. This much takes about ten seconds in Python.
_MOST_WORK_IN_PYTHON = 5e7

# Each vertex's sum over ordered pairs, and the number of connected pairs that it is an end of.
_Sums = Mapping[Label, tuple[float, float]]


def check(session: Session) -> CheckResult:
    store, options = session.store, session.options
    settings, head = store.latest()
    problems = [f"SQLite says {problem}" for problem in store.file_problems()]
    if problem := store.checkpoint_problem():
        problems.append(f"the checkpoint is damaged ({problem}), and `checkpoint` will replace it")
    if not problems:
        session.release_state()
    graph = store.graph()
    try:
        scaler = Scaler(recorded_unit(settings, head), graph)
        network = scaler.network(graph, choose_sources(settings, graph))
    except InconsistentDataError as error:
        raise StorageError(f"{store.name} failed its check: {error}") from error
    with_edges = Numbering.of(network._replace(sources=None)).size
    sources = with_edges if network.sources is None else len(network.sources)
    in_python = sources * (len(network.arcs.tails) + 10 * with_edges) <= _MOST_WORK_IN_PYTHON
    if in_python:
        truth, arc_truth = brandes(network, options.progress)
    else:
        threads, network = (
            with_resources(options, settings).threads,
            network._replace(with_edge_scores=True),
        )
        with closing(scored_engine(network, threads, options.progress)) as engine:
            truth, arc_truth = engine.scores(), engine.arc_scores()
    expected = _by_label(graph, truth)

    try:
        graph_at(store, graph, 0)
    except StorageError as error:
        problems.append(f"its journal does not lead back to the load ({error})")
    try:
        for kind in GRAPH, VERTEX, EDGE:
            store.attributes(kind)
    except StorageError as error:
        problems.append(str(error))
    if (stored := store.scores()) is not None:
        problems += _compare("stored", {row[0]: row[1:3] for row in stored}, expected)
    if not settings.scores_outdated and (stored_edges := store.edge_scores()) is not None:
        problems += _compare_edges(
            stored_edges, graph, EdgeScores.of_arcs(*arc_truth, graph.directed)
        )
    if not store.durable:
        problems += _check_state(session.state(), graph, expected)
    elif not problems:
        problems += _check_resuming(session, graph, expected)
    if problems:
        raise StorageError(f"{store.name} failed its check: {'; '.join(problems)}")
    checkpoint = store.checkpoint_record()
    return {
        "step": head.step,
        "vertices": len(expected),
        "checkpoint_pages": checkpoint.pages if checkpoint else 0,
        "recomputed_by": "Brandes in Python" if in_python else "a fresh compiled engine",
    }


def _check_resuming(session: Session, graph: Graph, expected: _Sums) -> list[str]:
    try:
        state = resume(session.store, session.options)
    except (DamagedCheckpointError, InconsistentDataError) as error:
        return [f"the checkpoint is damaged: {error}"]
    except GaveUpError as error:
        session.options.notify(
            f"the checkpoint cannot be used ({error}); only its checksums were read"
        )
        return []
    with ExitStack() as cleanup:
        cleanup.callback(state.close)
        if not (problems := _check_state(state, graph, expected)):
            cleanup.pop_all()
            session.adopt(state)
    return problems


def _check_state(state: State, graph: Graph, expected: _Sums) -> list[str]:
    (keys, weights), (stored_keys, stored) = state.graph.columns(), graph.columns()
    if not (
        state.graph.slots == graph.slots
        and np.array_equal(keys, stored_keys)
        and np.array_equal(weights.floats, stored.floats)
        and weights.fractions == stored.fractions
    ):
        return ["the checkpoint and the journal do not lead to the graph in the tables"]
    return _compare("engine's", _by_label(state.graph, state.snapshot.scores), expected)


def _by_label(graph: Graph, scores: Scores) -> _Sums:
    sums, ends = scores.betweenness.tolist(), (scores.reaches + scores.reached_by).tolist()
    return {label: (sums[slot], ends[slot]) for label, slot in graph.slots.items()}


def _compare(whose: str, found: _Sums, expected: _Sums) -> list[str]:
    wrong = [
        label
        for label, (score, ends) in expected.items()
        if found[label][1] != ends
        or not math.isclose(found[label][0], score, rel_tol=_TOLERANCE, abs_tol=_TOLERANCE)
    ]
    if not wrong:
        return []
    return [f"{len(wrong):,} of the {whose} scores differ from a recomputation, first {wrong[0]!r}"]


def _compare_edges(
    stored: list[tuple[Label, Label, float]], graph: Graph, truth: EdgeScores
) -> list[str]:
    keys = graph.columns()[0]
    found = np.fromiter((row[2] for row in stored), np.float64)
    wrong = keys[~np.isclose(found, truth.of_edges(keys), _TOLERANCE, _TOLERANCE)]
    if not len(wrong):
        return []
    first = graph.name(int(wrong[0]))
    return [f"{len(wrong):,} of the stored edge scores differ from a recomputation, first {first}"]
