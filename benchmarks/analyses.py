"""Closures, an attack and communities, beside the same jobs in igraph."""

import random
import time
from collections.abc import Callable
from typing import Any

import graphs
import igraph
import numpy as np
from tables import figure, print_header, print_row, times

import ffddb

SAMPLED_CLOSURES = 5
REMOVALS = 20
REMOVALS_PER_SAMPLE = 100


def _timed(function: Callable[[], Any]) -> tuple[Any, float]:
    start = time.perf_counter()
    return function(), time.perf_counter() - start


def _both(graph: graphs.Graph) -> tuple[ffddb.Database, igraph.Graph]:
    peer = igraph.Graph(graph.order, list(graph.edges), directed=graph.directed)
    peer.es["weight"], peer.vs["label"] = list(graph.edges.values()), range(graph.order)
    return ffddb.create(":memory:", graph.rows(), directed=graph.directed, engine="rows"), peer


def _closures() -> tuple[float, float]:
    """igraph would take hours, so it is timed on a sample of the edges and scaled to all."""
    db, peer = _both(graphs.rome())
    with db:
        records, seconds = _timed(db.closures)

    # This is igraph's quickest all-pairs search, since it builds no matrix in Python.
    def efficiency(graph: igraph.Graph) -> float:
        return sum(graph.harmonic_centrality(mode="out", weights="weight", normalized=False))

    whole, rival = efficiency(peer), 0.0
    for record in random.Random(1).sample(records, SAMPLED_CLOSURES):
        closed = peer.copy()
        closed.delete_edges([(record["source"], record["target"])])
        left, spent = _timed(lambda closed=closed: efficiency(closed))
        np.testing.assert_allclose(record["efficiency_loss"], 1 - left / whole, atol=1e-12)
        rival += spent
    return seconds, rival * len(records) / SAMPLED_CLOSURES


def _attack() -> tuple[float, float]:
    db, peer = _both(graphs.rome())
    with db:
        records, seconds = _timed(lambda: db.attack(steps=REMOVALS))

    def remove_top() -> tuple[int, float, int]:
        scores = peer.betweenness(weights="weight")
        top = min(peer.vs, key=lambda vertex: (-scores[vertex.index], str(vertex["label"])))
        label, score = top["label"], scores[top.index]
        peer.delete_vertices(top)
        return label, score, max(peer.connected_components("weak").sizes())

    expected, rival = _timed(lambda: [remove_top() for _ in range(REMOVALS)])
    found = [(row["vertex"], row["bc"], row["largest_component"]) for row in records]
    np.testing.assert_allclose(found, expected, rtol=1e-9)
    return seconds, rival


def planted(groups: int = 10, size: int = 100, edges: int = 4000) -> graphs.Graph:
    """Random edges, of which four in five are drawn inside one of the groups."""
    draw, found = random.Random(edges), {}
    while len(found) < edges:
        first = draw.randrange(groups) * size
        among = range(first, first + size) if draw.random() < 0.8 else range(groups * size)
        found[tuple(sorted(draw.sample(among, 2)))] = 1
    return graphs.Graph("planted groups", False, found, None)


def _communities() -> tuple[float, float]:
    """igraph scores all edges again after each removal, which would take minutes.

    So it is timed on the graph after every hundredth removal, and scaled to all of them.
    """
    db, peer = _both(planted())
    with db:
        found, seconds = _timed(db.communities)
        removals = db.attack("edges")
    numbers = {vertex: number for number, members in enumerate(found) for vertex in members}
    membership = [numbers[vertex] for vertex in range(peer.vcount())]
    np.testing.assert_allclose(found.modularity, peer.modularity(membership))

    rival = 0.0
    for done in range(REMOVALS_PER_SAMPLE // 2, len(removals), REMOVALS_PER_SAMPLE):
        left = peer.copy()
        left.delete_edges([(row["source"], row["target"]) for row in removals[:done]])
        scores, spent = _timed(left.edge_betweenness)
        np.testing.assert_allclose(removals[done]["bc"], max(scores), rtol=1e-9)
        rival += spent * REMOVALS_PER_SAMPLE
    return seconds, rival


def analyses() -> None:
    print_header("Analyses", ["job", "ffddb, s", "igraph, s", "faster"])
    jobs = {"communities of 1,000 vertices and 4,000 edges": _communities}
    if "rome" in graphs.available():
        jobs = {
            "all closures of Rome99's edges": _closures,
            f"removing the top {REMOVALS} vertices of Rome99": _attack,
            **jobs,
        }
    for name, job in jobs.items():
        seconds, rival = job()
        print_row(name, figure(seconds), figure(rival), times(rival / seconds))
