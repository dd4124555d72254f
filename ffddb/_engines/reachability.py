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
    """Weigh the ordered pairs that count only in `before`, and those that count only in `after`.

    `changed` has the arcs that may make a difference. Pairs with an end in `left_out` do not count.
    """
    graphs, slots = (_searcher(before), _searcher(after)), before.slots
    # The sources of one strong component reach the same vertices, so one search serves them all.
    # That is not so within a cutoff.
    old = new = np.arange(slots, dtype=np.int64)
    if before.cutoff is None:
        old, new = (graph.components().astype(np.int64) for graph in graphs)
    groups = old << 32 | new
    # An arc whose ends reach each other in both graphs makes no difference.
    tails = np.unique(changed.tails[groups[changed.tails] != groups[changed.heads]])
    affected = np.zeros(slots, np.bool_)
    for graph in graphs:
        found = np.zeros(slots, np.bool_)
        for tail in tails.tolist():
            if before.cutoff is not None or not found[tail]:
                found[graph.reached(tail, backward=True)] = True
        affected |= found
    source_weights, target_weights = (
        np.ones(slots) if weights is None else weights.copy()
        for weights in (before.source_weights, before.target_weights)
    )
    source_weights[left_out] = target_weights[left_out] = 0
    sources = np.flatnonzero(affected & (source_weights != 0))
    if before.sources is not None:
        sources = np.intersect1d(sources, before.sources)

    def weight_only_in(reached: Vertices, other: Vertices) -> float:
        marked[other] = True
        weight = target_weights[reached[~marked[reached]]].sum()
        marked[other] = False
        return float(weight)

    _, firsts, members = np.unique(groups[sources], return_index=True, return_inverse=True)
    group_weights = np.bincount(members, source_weights[sources]).tolist()
    marked, cut, joined = np.zeros(slots, np.bool_), 0.0, 0.0
    for source, weight in zip(sources[firsts].tolist(), group_weights, strict=True):
        then, now = (graph.reached(source) for graph in graphs)
        cut += weight * weight_only_in(then, now)
        joined += weight * weight_only_in(now, then)
    return cut, joined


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
