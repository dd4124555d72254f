"""Compare which pairs are connected in two versions of a graph."""

from typing import Protocol

import numpy as np

from ffddb._callbacks import ignore
from ffddb._engines.choice import has_compiled_core
from ffddb._engines.protocol import Arcs, Network, Vertices


class _Searcher(Protocol):
    def reached(self, vertex: int, backward: bool = False) -> Vertices: ...

    def components(self) -> Vertices: ...


def compare_reachability(
    before: Network, after: Network, changed: Arcs, left_out: list[int]
) -> tuple[float, float]:
    """Count the ordered pairs that only `before` connects, and those that only `after` does.

    `changed` has the arcs that are in just one of them. Pairs with an end in `left_out` do not
    count. The sources of one strong component reach the same vertices, so one search serves all.
    """
    graphs = _searcher(before), _searcher(after)
    old, new = (graph.components().astype(np.int64) for graph in graphs)
    # An arc whose ends reach each other in both graphs makes no difference.
    matters = (old[changed.tails] != old[changed.heads]) | (
        new[changed.tails] != new[changed.heads]
    )
    affected = np.zeros(before.slots, np.bool_)
    for graph in graphs:
        found = np.zeros(before.slots, np.bool_)
        for tail in changed.tails[matters].tolist():
            if not found[tail]:
                found[graph.reached(tail, backward=True)] = True
        affected |= found
    counts = np.ones(before.slots)
    counts[left_out] = 0
    sources = np.flatnonzero(affected & (counts != 0))
    if before.sources is not None:
        sources = np.intersect1d(sources, before.sources)

    groups = old[sources] << 32 | new[sources]
    _, firsts, sizes = np.unique(groups, return_index=True, return_counts=True)
    cut = joined = 0.0
    for source, size in zip(sources[firsts].tolist(), sizes.tolist(), strict=True):
        then, now = (graph.reached(source) for graph in graphs)
        cut += size * counts[then[~np.isin(then, now)]].sum()
        joined += size * counts[now[~np.isin(now, then)]].sum()
    return float(cut), float(joined)


def _searcher(network: Network) -> _Searcher:
    if not has_compiled_core():
        return _NetworkxSearcher(network)
    from ffddb._engines.native.pair_scores import PairScores

    return PairScores(network, ignore)


class _NetworkxSearcher:
    def __init__(self, network: Network) -> None:
        import networkx

        self._networkx = networkx
        self._graph = networkx.empty_graph(network.slots, networkx.DiGraph)
        self._graph.add_edges_from(np.stack(network.arcs[:2], axis=1).tolist())

    def reached(self, vertex: int, backward: bool = False) -> Vertices:
        search = self._networkx.ancestors if backward else self._networkx.descendants
        return np.array([vertex, *search(self._graph, vertex)], np.int32)

    def components(self) -> Vertices:
        numbers = np.zeros(len(self._graph), np.int32)
        for number, members in enumerate(self._networkx.strongly_connected_components(self._graph)):
            numbers[list(members)] = number
        return numbers
