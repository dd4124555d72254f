"""Girvan and Newman's communities: the components that are left as the top edges are removed."""

from collections import defaultdict
from collections.abc import Iterable
from contextlib import closing

import numpy as np

from ffddb._analysis.graph_copy import GraphCopy
from ffddb._analysis.records import Communities
from ffddb._analysis.removals import removals
from ffddb._errors import InputError
from ffddb._model.ranking import TIE
from ffddb._wording import counted


def communities(copy: GraphCopy, count: int | None) -> Communities:
    division = _Division(copy)
    if count is not None and count > len(copy.vertices):
        vertices = counted(len(copy.vertices), "vertex", "vertices")
        raise InputError(
            f"there cannot be {counted(count, 'community', 'communities')} of {vertices}"
        )
    if count is not None and count < division.count:
        raise InputError(
            f"the graph is in {division.count:,} components already, so it cannot be divided into "
            f"only {counted(count, 'community', 'communities')}"
        )

    def is_finished() -> bool:
        # Later divisions keep less inside their communities, and modularity is less than that.
        return division.count == count if count else division.inside <= modularity + TIE

    chosen, modularity = division.community.copy(), division.modularity
    with closing(removals(copy, of_vertices=False)) as sequence:
        removed = 0
        while not is_finished():
            has_split = division.remove(next(sequence)[0])
            if has_split and (count or division.modularity > modularity + TIE):
                chosen, modularity = division.community.copy(), division.modularity
            removed += 1
            copy.progress("Removing edges", removed, copy.graph.edge_count)
    copy.progress("Removing edges", copy.graph.edge_count, copy.graph.edge_count)

    members = defaultdict(list)
    for slot in copy.vertices[copy.label_ranks[copy.vertices].argsort()].tolist():
        members[chosen[slot]].append(slot)
    largest_first = sorted(members.values(), key=len, reverse=True)
    sets = (set(copy.labels(slots)) for slots in largest_first)
    return Communities(sets, modularity, copy.is_estimate)


class _Division:
    """The weak components of a graph that loses edges, and their modularity in the whole graph."""

    def __init__(self, copy: GraphCopy) -> None:
        slots, (tails, heads) = copy.network.slots, copy.ends
        self._ends = list(zip(tails.tolist(), heads.tolist(), strict=True))
        # The edges that are left at each vertex, with their other ends.
        self._edges: list[dict[int, int]] = [{} for _ in range(slots)]
        for edge, (tail, head) in enumerate(self._ends):
            self._edges[tail][edge], self._edges[head][edge] = head, tail

        self._tails, self._heads = tails, heads
        self._weights = np.ones(len(tails))
        if copy.unit.strength and len(tails):
            strengths = copy.graph.columns()[1].floats
            self._weights = strengths / strengths.max()  # So that their sum cannot overflow.
        self._directed = copy.graph.directed

        self.community, self.count = np.full(slots, -1), 0
        for vertex in copy.vertices.tolist():
            if self.community[vertex] < 0:
                self._add_community(self._component(vertex))
        self._measure()

    def remove(self, edge: int) -> bool:
        """Remove an edge, and tell whether that split a component."""
        tail, head = self._ends[edge]
        del self._edges[tail][edge], self._edges[head][edge]
        # Grow the smaller side, until the two meet or one is a whole component.
        sides = [({tail}, [tail]), ({head}, [head])]
        while True:
            (seen, frontier), (other_seen, _) = sorted(sides, key=lambda side: len(side[0]))
            frontier[:] = self._grow(seen, frontier)
            if not other_seen.isdisjoint(frontier):
                return False
            if not frontier:
                self._add_community(seen)
                self._measure()
                return True

    def _component(self, vertex: int) -> set[int]:
        seen, frontier = {vertex}, {vertex}
        while frontier:
            frontier = self._grow(seen, frontier)
        return seen

    def _grow(self, seen: set[int], frontier: Iterable[int]) -> set[int]:
        """Add the frontier's neighbours to `seen`, and return those that are new."""
        new = set().union(*(self._edges[vertex].values() for vertex in frontier)) - seen
        seen |= new
        return new

    def _add_community(self, members: set[int]) -> None:
        self.community[list(members)] = self.count
        self.count += 1

    def _measure(self) -> None:
        """Set the share of the weight that is inside the communities, and the modularity."""
        tails, heads, weights = (
            self.community[self._tails],
            self.community[self._heads],
            self._weights,
        )
        leaving, entering = (np.bincount(end, weights, self.count) for end in (tails, heads))
        if not self._directed:
            leaving = entering = (leaving + entering) / 2
        total = float(weights.sum()) or 1.0
        inside = float(weights.sum(where=tails == heads))
        self.inside = inside / total
        self.modularity = (inside * total - float(leaving @ entering)) / total**2
