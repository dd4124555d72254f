"""How a graph falls apart as its most central vertices or edges are removed."""

from contextlib import closing
from itertools import islice
from typing import Any, NamedTuple

import numpy as np

from ffddb._analysis.graph_copy import GraphCopy
from ffddb._analysis.removals import removals


class Attack(NamedTuple):
    records: list[Any]
    largest_components: list[int]  # Before the first removal, and after each.


def attack(copy: GraphCopy, of_vertices: bool, steps: int | None) -> Attack:
    total = len(copy.vertices) if of_vertices else copy.graph.edge_count
    total = total if steps is None else min(steps, total)
    items, scores = [], []
    with closing(removals(copy, of_vertices)) as sequence:
        for item, score in islice(sequence, total):
            items.append(item)
            scores.append(score)
            copy.progress(f"Removing {'vertices' if of_vertices else 'edges'}", len(items), total)
    largest, pairs = _component_sizes(copy, of_vertices, items)
    names = copy.names(of_vertices, np.array(items, np.int64))
    records = copy.records(
        names, bc=scores, largest_component=largest[1:], connected_pairs=pairs[1:]
    )
    return Attack(records, largest)


def _component_sizes(
    copy: GraphCopy, of_vertices: bool, removed: list[int]
) -> tuple[list[int], list[int]]:
    """Return the largest component and the connected pairs after 0, 1, 2... removals.

    Components are easier to join than to split, so this puts the edges back in reverse order.
    """
    tails, heads = copy.ends
    last = len(removed)
    # How many removals each vertex or edge outlasts.
    lasts = np.full(copy.network.slots if of_vertices else len(tails), last)
    lasts[removed] = range(last)
    if of_vertices:
        lasts = np.minimum(lasts[tails], lasts[heads])
    order = lasts.argsort()
    edges = list(zip(*(column[order].tolist() for column in (lasts, tails, heads)), strict=True))

    components = _UnionFind(copy.network.slots)
    largest, pairs = [], []
    for count in range(last, -1, -1):
        while edges and edges[-1][0] == count:
            components.join(*edges.pop()[1:])
        vertices_left = len(copy.vertices) - (count if of_vertices else 0)
        largest.append(min(components.largest, vertices_left))
        pairs.append(components.pairs)
    return largest[::-1], pairs[::-1]


class _UnionFind:
    def __init__(self, slots: int) -> None:
        self._parents, self._sizes = list(range(slots)), [1] * slots
        self.largest, self.pairs = 1, 0

    def join(self, one: int, other: int) -> None:
        sizes = self._sizes
        small, large = sorted((self._root(one), self._root(other)), key=sizes.__getitem__)
        if small != large:
            self.pairs += sizes[small] * sizes[large]
            self._parents[small] = large
            sizes[large] += sizes[small]
            self.largest = max(self.largest, sizes[large])

    def _root(self, vertex: int) -> int:
        while (parent := self._parents[vertex]) != vertex:
            vertex = parent
        return vertex
