"""Estimate how many ordered pairs an update changes, with SciPy and a sample of sources."""

import random
from collections.abc import Callable

import numpy as np
from graphs import Edge, Graph
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

SAMPLE = 16


class PairCounter:
    """Stands in for a database. Each update returns the number of pairs that it changes.

    Those are the pairs with a shortest path through the edge or vertex, before the update or after.
    """

    def __init__(self, graph: Graph) -> None:
        self._graph, self._draw = graph, random.Random(3)
        arcs = self._arcs(graph.edges)
        self._matrix = csr_array((list(arcs.values()), tuple(np.array(list(arcs), np.int32).T)))
        self._matrix.resize((graph.order, graph.order))

    def set_edge(self, tail: int, head: int, weight: float = 1) -> float:
        def to_head(distances: np.ndarray) -> np.ndarray:
            return distances[:, [tail]] + self._matrix[tail, head]

        directions = 1 if self._graph.directed else 2
        return directions * self._count({(tail, head): weight}, head, to_head)

    def remove_edge(self, tail: int, head: int) -> float:
        return self.set_edge(tail, head, np.inf)

    def set_vertex(self, vertex: int, incoming: dict, outgoing: dict) -> float:
        edges = {(other, vertex): weight for other, weight in incoming.items()}
        edges |= {(vertex, other): weight for other, weight in outgoing.items()}
        return self._count(edges, vertex, lambda distances: distances[:, [vertex]])

    def _count(self, edges: dict[Edge, float], via: int, to_via: Callable) -> float:
        sources = self._draw.sample(range(self._graph.order), SAMPLE)

        def is_used() -> np.ndarray:
            distances = dijkstra(self._matrix, indices=[via, *sources])
            through = to_via(distances[1:]) + distances[0]
            return (through == distances[1:]) & np.isfinite(through)

        before, arcs = is_used(), self._arcs(edges)
        self._matrix[tuple(np.array(list(arcs)).T)] = list(arcs.values())
        return (before | is_used()).sum() * self._graph.order / SAMPLE

    def _arcs(self, edges: dict[Edge, float]) -> dict[Edge, float]:
        """Lengths are whole numbers, so that ties are exact."""
        lengths = np.rint(np.array(list(edges.values())) * 10 ** (self._graph.decimals or 0))
        arcs = dict(zip(edges, lengths.tolist(), strict=True))
        return arcs if self._graph.directed else arcs | {(v, u): w for (u, v), w in arcs.items()}
