"""Brandes's algorithm in exact arithmetic, and a check of any engine against it."""

from fractions import Fraction
from heapq import heappop, heappush
from itertools import count
from typing import NamedTuple

import pytest


class Exact(NamedTuple):
    """Raw scores over ordered pairs: halve them for an undirected graph given as both arcs."""

    vertex_scores: dict  # By vertex.
    edge_scores: dict  # By (u, v), zeros included.
    distances: dict  # By source, then by each vertex that it reaches, itself included.
    path_counts: dict  # Likewise.
    reaches: dict  # By vertex, the weight of the connected pairs that start at it.
    reached_by: dict  # By vertex, the weight of those that end at it.


def brandes(
    arcs,
    vertices=(),
    sources=None,
    *,
    source_weights=None,
    target_weights=None,
    cutoff=None,
    terminals=(),
):
    """Score {(u, v): length}. `vertices` adds isolated ones; only paths from `sources` count.

    The pair (s, t) counts `source_weights[s] * target_weights[t]` times, and not at all if its
    distance is above `cutoff`. Paths may start or end at `terminals`, but not cross them.
    """
    out = {vertex: {} for vertex in (*vertices, *(end for arc in arcs for end in arc))}
    for (tail, head), length in arcs.items():
        out[tail][head] = length
    zeros = dict.fromkeys(out, Fraction(0))
    exact = Exact(dict(zeros), dict.fromkeys(arcs, Fraction(0)), {}, {}, dict(zeros), dict(zeros))
    for source in out if sources is None else sources:
        usable = out | {terminal: {} for terminal in terminals if terminal != source}
        distances = exact.distances[source] = _dijkstra(usable, source, cutoff)
        dag = [
            (tail, head)
            for tail in distances
            for head, length in usable[tail].items()
            if distances[tail] + length == distances.get(head)
        ]
        paths = exact.path_counts[source] = dict.fromkeys(distances, 0) | {source: 1}
        for tail, head in dag:
            paths[head] += paths[tail]
        weights = {
            target: _weight(source_weights, source) * _weight(target_weights, target)
            for target in distances
            if target != source
        }
        exact.reaches[source] += sum(weights.values())
        for target, weight in weights.items():
            exact.reached_by[target] += weight
        dependency = dict.fromkeys(distances, Fraction(0))
        for tail, head in reversed(dag):
            share = Fraction(paths[tail], paths[head]) * (weights[head] + dependency[head])
            dependency[tail] += share
            exact.edge_scores[tail, head] += share
            if tail != source:
                exact.vertex_scores[tail] += share
    return exact


def _weight(weights, vertex):
    return 1 if weights is None else Fraction(weights[vertex])


def _dijkstra(out, source, cutoff):
    """Return the distances, nearest vertex first."""
    distances = {}
    order = count()  # Labels need not be comparable.
    heap = [(0, next(order), source)]
    while heap and (cutoff is None or heap[0][0] <= cutoff):
        distance, _, vertex = heappop(heap)
        if vertex not in distances:
            distances[vertex] = distance
            for head, length in out[vertex].items():
                heappush(heap, (distance + length, next(order), head))
    return distances


def close_to(scores):
    """Match floats to a dict of exact scores within a part in 1e12, and zero only to zero."""
    return pytest.approx({key: float(score) for key, score in scores.items()}, rel=1e-12, abs=0)


def promised(scores):
    """Match a dict of scores within 1e-9 × max(1, score), which is what the manual promises."""
    return pytest.approx({key: float(score) for key, score in scores.items()}, rel=1e-9, abs=1e-9)


def check_scores(engine, exact, directed=True):
    """Check an engine's scores, reach counts and arc scores. The vertices must be its slots."""
    betweenness, reaches, reached_by = (dict(enumerate(each.tolist())) for each in engine.scores())
    assert betweenness == close_to(exact.vertex_scores)
    assert reaches == _whole_or_close_to(exact.reaches)
    assert reached_by == _whole_or_close_to(exact.reached_by)

    tails, heads, values = (column.tolist() for column in engine.arc_scores())
    found = dict(zip(zip(tails, heads, strict=True), values, strict=True))
    assert len(found) == len(values)
    found = dict.fromkeys(exact.edge_scores, 0.0) | found
    assert _by_edge(found, directed) == close_to(_by_edge(exact.edge_scores, directed))


def _whole_or_close_to(weights):
    are_counts = all(weight.denominator == 1 and weight < 2**32 for weight in weights.values())
    return weights if are_counts else close_to(weights)


def _by_edge(scores, directed):
    if directed:
        return scores
    return {(u, v): score + scores[v, u] for (u, v), score in scores.items() if u < v}


def check_answers(engine, arcs, slots, sources=None, directed=True):
    """Check all of an engine's scores, and the DAG of every slot."""
    everything = brandes(arcs, range(slots))
    exact = everything if sources is None else brandes(arcs, range(slots), sources)
    check_scores(engine, exact, directed)

    for source, distances in everything.distances.items():
        dag = engine.dag(source)
        assert dag.distances.tolist() == [distances.get(slot, -1) for slot in range(slots)]
        assert sorted(zip(dag.tails.tolist(), dag.heads.tolist(), strict=True)) == sorted(
            (tail, head)
            for (tail, head), length in arcs.items()
            if tail in distances and distances[tail] + length == distances[head]
        )
