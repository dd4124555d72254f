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


def brandes(arcs, vertices=(), sources=None):
    """Score {(u, v): length}. `vertices` adds isolated ones; only paths from `sources` count."""
    out = {vertex: {} for vertex in (*vertices, *(end for arc in arcs for end in arc))}
    for (tail, head), length in arcs.items():
        out[tail][head] = length
    exact = Exact(dict.fromkeys(out, Fraction(0)), dict.fromkeys(arcs, Fraction(0)), {}, {})
    for source in out if sources is None else sources:
        distances = exact.distances[source] = _dijkstra(out, source)
        dag = [
            (tail, head)
            for tail in distances
            for head, length in out[tail].items()
            if distances[tail] + length == distances[head]
        ]
        paths = exact.path_counts[source] = dict.fromkeys(distances, 0) | {source: 1}
        for tail, head in dag:
            paths[head] += paths[tail]
        dependency = dict.fromkeys(distances, Fraction(0))
        for tail, head in reversed(dag):
            share = Fraction(paths[tail], paths[head]) * (1 + dependency[head])
            dependency[tail] += share
            exact.edge_scores[tail, head] += share
            if tail != source:
                exact.vertex_scores[tail] += share
    return exact


def _dijkstra(out, source):
    """Return the distances, nearest vertex first."""
    distances = {}
    order = count()  # Labels need not be comparable.
    heap = [(0, next(order), source)]
    while heap:
        distance, _, vertex = heappop(heap)
        if vertex not in distances:
            distances[vertex] = distance
            for head, length in out[vertex].items():
                heappush(heap, (distance + length, next(order), head))
    return distances


def close_to(scores):
    """Match floats to a dict of exact scores within a part in 1e12, and zero only to zero."""
    return pytest.approx({key: float(score) for key, score in scores.items()}, rel=1e-12, abs=0)


def check_answers(engine, arcs, slots, sources=None):
    """Check an engine's scores, arc scores, reach counts and the DAG of every slot."""
    everything = brandes(arcs, range(slots))
    exact = everything if sources is None else brandes(arcs, range(slots), sources)
    scores = engine.scores()
    assert dict(enumerate(scores.betweenness.tolist())) == close_to(exact.vertex_scores)
    reached = [set(exact.distances.get(source, ())) - {source} for source in range(slots)]
    assert scores.reaches.tolist() == [len(targets) for targets in reached]
    assert scores.reached_by.tolist() == [sum(v in row for row in reached) for v in range(slots)]

    tails, heads, values = (column.tolist() for column in engine.arc_scores())
    found = dict(zip(zip(tails, heads, strict=True), values, strict=True))
    assert len(found) == len(values)
    assert dict.fromkeys(arcs, 0.0) | found == close_to(exact.edge_scores)

    for source, distances in everything.distances.items():
        dag = engine.dag(source)
        assert dag.distances.tolist() == [distances.get(slot, -1) for slot in range(slots)]
        assert sorted(zip(dag.tails.tolist(), dag.heads.tolist(), strict=True)) == sorted(
            (tail, head)
            for (tail, head), length in arcs.items()
            if tail in distances and distances[tail] + length == distances[head]
        )
