"""Scores within a radius on a large grid, beside igraph's `cutoff`."""

import random
import statistics
import tempfile
from itertools import product
from pathlib import Path

import igraph
import numpy as np
from graphs import Graph
from peers import REPEATS, timed
from tables import milliseconds, print_header, print_row, times

import ffddb

SIDE = 200
VERTICES_WITHIN = 1000
UPDATES = 400
TOP_MOVES = 10


def grid(weighted: bool) -> Graph:
    draw, edges = random.Random(1), {}
    for v, step in product(range(SIDE**2), (1, SIDE)):
        if (v + 1) % SIDE if step == 1 else v + SIDE < SIDE**2:
            edges[v, v + step] = draw.randint(50, 150) if weighted else 1
    return Graph("weighted" if weighted else "unweighted", False, edges, 0 if weighted else None)


def as_igraph(graph: Graph) -> tuple[igraph.Graph, str | None]:
    peer = igraph.Graph(graph.order, list(graph.edges))
    peer.es["weight"] = list(graph.edges.values())
    return peer, "weight" if graph.weighted else None


def cutoff_of(graph: Graph) -> float:
    """Return the distance within which the middle vertex has that many others."""
    peer, weights = as_igraph(graph)
    (distances,) = peer.distances(SIDE * (SIDE + 1) // 2, weights=weights)
    return sorted(distances)[VERTICES_WITHIN]


def recomputed(graph: Graph, cutoff: float) -> tuple[list[float], float]:
    """Return igraph's scores, and the seconds that it took."""
    (peer, weights), scores = as_igraph(graph), []
    return scores, timed(lambda: scores.extend(peer.betweenness(cutoff=cutoff, weights=weights)))


def measure(graph: Graph, path: Path | str, cutoff: float, peer_seconds: float) -> None:
    rows, loaded = graph.rows(), []

    def load() -> None:
        loaded.append(ffddb.create(path, rows, directed=False, cutoff=cutoff, replace=True))
        loaded[-1].betweenness()

    loads = []
    for _ in range(REPEATS):
        if loaded:
            loaded.pop().close()
        loads.append(timed(load))
    draw, seconds = random.Random(2), []
    with loaded.pop() as db:
        for _ in range(UPDATES):
            update = graph.edge_update(draw)
            seconds.append(timed(lambda update=update: update(db).moved(TOP_MOVES)))
        scores = db.betweenness()
    found = [scores[v] for v in range(graph.order)]
    np.testing.assert_allclose(found, recomputed(graph, cutoff)[0], rtol=1e-9, atol=1e-9)
    mean = statistics.fmean(seconds)
    print_row(
        *(graph.name, "memory" if path == ":memory:" else "a file", milliseconds(peer_seconds)),
        *(milliseconds(min(loads)), times(peer_seconds / min(loads))),
        *(milliseconds(mean), times(peer_seconds / mean)),
    )


def radius() -> None:
    columns = "grid", "in", "igraph, ms", "load, ms", "faster", "update, ms", "faster"
    print_header("Within a radius", columns)
    for weighted in True, False:
        cutoff = cutoff_of(graph := grid(weighted))
        peer_seconds = min(recomputed(graph, cutoff)[1] for _ in range(REPEATS))
        with tempfile.TemporaryDirectory() as folder:
            for path in ":memory:", Path(folder, "grid.db"):
                measure(grid(weighted), path, cutoff, peer_seconds)
