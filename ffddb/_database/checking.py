"""Verify a database: the file, the checkpoint with the journal, and the scores."""

import heapq
import math
from collections.abc import Mapping
from contextlib import ExitStack
from typing import Any

import numpy as np

from ffddb._callbacks import Progress
from ffddb._database.history import graph_at
from ffddb._database.recovery import resume
from ffddb._database.session import Session
from ffddb._database.sources import choose_sources
from ffddb._database.state import State, recorded_unit
from ffddb._engines.protocol import GaveUpError, Network, Scores
from ffddb._engines.static import score_network
from ffddb._errors import StorageError
from ffddb._model.columns import DamagedCheckpointError
from ffddb._model.graph import Graph
from ffddb._model.labels import Label
from ffddb._model.scaler import Ruler, UnfitError

_TOLERANCE = 1e-9
# Sources times arcs: about ten seconds of Python.
_MOST_WORK_IN_PYTHON = 5e7

_Sums = Mapping[Label, tuple[float, int]]


def check(session: Session) -> dict[str, Any]:
    store, host = session.store, session.host
    settings, head = store.head()
    problems = [f"SQLite says {problem}" for problem in store.file_problems()]
    if problem := store.checkpoint_problem():
        problems.append(f"the checkpoint is damaged ({problem}), which `checkpoint` mends")
    if not problems:
        session.make_room()
    graph = store.graph()
    try:
        ruler = Ruler(recorded_unit(settings, head), graph)
        network = ruler.network(graph, choose_sources(settings, graph))
    except UnfitError as error:
        raise StorageError(f"{store.name} failed its check: {error}") from error
    sources = len(graph.slots) if network.sources is None else len(network.sources)
    in_python = sources * (len(network.arcs.tails) + 10 * network.slots) <= _MOST_WORK_IN_PYTHON
    if in_python:
        truth = _brandes(network, host.progress)
    else:
        truth = score_network(network, host.stored(settings).threads, host.progress)
    expected = _by_label(graph, truth)

    try:
        graph_at(store, graph, 0)
    except StorageError as error:
        problems.append(f"its journal does not lead back to the load ({error})")
    if (stored := store.scores()) is not None:
        problems += _compare("stored", {row[0]: row[1:] for row in stored}, expected)
    if not store.durable:
        problems += _check_state(session.state(), graph, expected)
    elif not problems:
        problems += _check_resuming(session, graph, expected)
    if problems:
        raise StorageError(f"{store.name} failed its check: {'; '.join(problems)}")
    checkpoint = store.checkpoint()
    return {
        "step": head.step,
        "vertices": len(expected),
        "checkpoint_pages": checkpoint.pages if checkpoint else 0,
        "recomputed_by": "Brandes in Python" if in_python else "a fresh compiled engine",
    }


def _check_resuming(session: Session, graph: Graph, expected: _Sums) -> list[str]:
    try:
        state = resume(session.store, session.host)
    except (DamagedCheckpointError, UnfitError) as error:
        return [f"the checkpoint is damaged: {error}"]
    except GaveUpError as error:
        session.host.notify(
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
    return _compare("engine's", _by_label(state.graph, state.standing.scores), expected)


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


def _brandes(network: Network, progress: Progress) -> Scores:
    """Brandes's algorithm with whole lengths and counts, which shares nothing with the engines."""
    arcs: list[list[tuple[int, int]]] = [[] for _ in range(network.slots)]
    for tail, head, length in zip(*(column.tolist() for column in network.arcs), strict=True):
        arcs[tail].append((head, length))
    sources = range(network.slots) if network.sources is None else network.sources.tolist()
    sums, reaches, reached_by = [0.0] * len(arcs), [0] * len(arcs), [0] * len(arcs)
    for done, source in enumerate(sources, 1):
        order, parents, paths = _search(arcs, source)
        dependency = [0.0] * len(arcs)
        for vertex in reversed(order[1:]):
            for parent in parents[vertex]:
                dependency[parent] += paths[parent] / paths[vertex] * (1 + dependency[vertex])
            sums[vertex] += dependency[vertex]
            reached_by[vertex] += 1
        reaches[source] = len(order) - 1
        progress("Recomputing the scores", done, len(sources))
    return Scores(np.array(sums), np.array(reaches, np.int64), np.array(reached_by, np.int64))


def _search(
    arcs: list[list[tuple[int, int]]], source: int
) -> tuple[list[int], dict[int, list[int]], list[int]]:
    """Return the vertices by distance, their parents, and their numbers of shortest paths."""
    distances: list[float] = [math.inf] * len(arcs)
    distances[source] = 0
    order, paths, heap = [], [0] * len(arcs), [(0, source)]
    parents: dict[int, list[int]] = {source: []}
    while heap:
        distance, vertex = heapq.heappop(heap)
        if distance > distances[vertex]:
            continue
        order.append(vertex)
        paths[vertex] = sum(paths[parent] for parent in parents[vertex]) or 1
        for head, length in arcs[vertex]:
            if (through := distance + length) < distances[head]:
                distances[head], parents[head] = through, [vertex]
                heapq.heappush(heap, (through, head))
            elif through == distances[head]:
                parents[head].append(vertex)
    return order, parents, paths
