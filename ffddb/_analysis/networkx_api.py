"""Public functions with NetworkX's signatures. They import NumPy only when they are called."""

from typing import Any

from ffddb._arguments import flag


def betweenness_centrality(
    G: Any,
    k: int | None = None,
    normalized: bool = True,
    weight: Any = None,
    endpoints: bool = False,
    seed: Any = None,
) -> dict[Any, float]:
    """Compute betweenness once, as `networkx.betweenness_centrality` does.

    The arguments, defaults and results are NetworkX's. The differences are that weights are
    compared exactly, so 0.1 + 0.2 ties with 0.3, and that they must be positive.

    Args:
        G: A NetworkX graph with any hashable nodes, or any other graph that `create` takes.
        k: Estimate the scores from this many sources. None uses all the nodes.
        normalized: Divide by the number of pairs.
        weight: The edge attribute that holds the length, or a function `weight(u, v, data)`. None
            gives every edge the length 1.
        endpoints: Let a path count for its two ends as well.
        seed: The random state for `k`. It draws the same nodes as in NetworkX.

    Returns:
        `{node: score}`.

    Raises:
        InputError: A weight is not a positive number, or an argument is invalid.

    Cost:
        A shortest-path search from every source, on all cores.

    Example:
        >>> import networkx
        >>> ffddb.betweenness_centrality(networkx.path_graph(3))
        {0: 0.0, 1: 1.0, 2: 0.0}
    """
    from ffddb._analysis.one_off import OneOff

    normalized, endpoints = flag("normalized", normalized), flag("endpoints", endpoints)
    return OneOff(G, weight).sample(k, seed).vertex_scores(normalized, endpoints)


def edge_betweenness_centrality(
    G: Any, k: int | None = None, normalized: bool = True, weight: Any = None, seed: Any = None
) -> dict[Any, float]:
    """Compute edge betweenness once, as `networkx.edge_betweenness_centrality` does.

    It differs from NetworkX only as `betweenness_centrality` does.

    Args:
        G: A NetworkX graph with any hashable nodes, or any other graph that `create` takes.
        k: Estimate the scores from this many sources. None uses all the nodes.
        normalized: Divide by the number of pairs.
        weight: As for `betweenness_centrality`.
        seed: The random state for `k`. It draws the same nodes as in NetworkX.

    Returns:
        `{(u, v): score}`, or `{(u, v, key): score}` for a multigraph, where the parallel edges that
        tie for the shortest split a score.

    Raises:
        InputError: A weight is not a positive number, or an argument is invalid.

    Cost:
        A shortest-path search from every source, on all cores.

    Example:
        >>> import networkx
        >>> ffddb.edge_betweenness_centrality(networkx.path_graph(3), normalized=False)
        {(0, 1): 2.0, (1, 2): 2.0}
    """
    from ffddb._analysis.one_off import OneOff

    normalized = flag("normalized", normalized)
    return OneOff(G, weight).sample(k, seed).edge_scores(normalized)
