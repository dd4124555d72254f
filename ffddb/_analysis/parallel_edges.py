"""Give each edge of a NetworkX graph its part of the score of the two nodes that it joins."""

from collections.abc import Callable
from fractions import Fraction
from typing import Any

Carriers = Callable[[Any, Any, Any], list[Any]]
"""Given two nodes and their parallel edges by key, returns the keys of those that paths use."""


def scores_by_edge(
    graph: Any, score_of: Callable[[Any, Any], float], carriers: Carriers
) -> dict[Any, float]:
    """Return a score for each item of `graph.edges`, which has keys if the graph is a multigraph.

    As in NetworkX, the parallel edges that paths use split the score, and the others get 0.
    """
    if not graph.is_multigraph():
        return {(u, v): score_of(u, v) for u, v in graph.edges}
    scores = dict.fromkeys(graph.edges, 0.0)
    for u, v in dict.fromkeys(graph.edges()):
        if score := score_of(u, v):
            parallel = graph[u][v]
            keys = carriers(u, v, parallel) if len(parallel) > 1 else list(parallel)
            for key in keys:
                scores[u, v, key] = score / len(keys)
    return scores


def shortest(lengths: dict[Any, Fraction]) -> list[Any]:
    """Return the keys that tie for the least length."""
    least = min(lengths.values(), default=None)
    return [key for key, length in lengths.items() if length == least]
