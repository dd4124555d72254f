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
    from ffddb._analysis.one_off import vertex_betweenness

    normalized, endpoints = flag("normalized", normalized), flag("endpoints", endpoints)
    return vertex_betweenness(G, k, normalized, weight, endpoints, seed)
