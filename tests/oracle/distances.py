"""Closeness and the cost of closures from their definitions, in exact fractions."""

from dataclasses import dataclass, field
from fractions import Fraction
from itertools import permutations


@dataclass
class Pairs:
    """A graph, and which of its ordered pairs count. A weight that is not listed is 1."""

    vertices: list
    arcs: dict
    source_weights: dict = field(default_factory=dict)
    target_weights: dict = field(default_factory=dict)
    terminals: frozenset = frozenset()
    cutoff: object = None

    def weight(self, s, t):
        return Fraction(self.source_weights.get(s, 1)) * Fraction(self.target_weights.get(t, 1))

    def distances(self, is_closed=lambda arc: False):
        """Floyd and Warshall's algorithm. It lists only the pairs that are connected."""
        found = {arc: length for arc, length in self.arcs.items() if not is_closed(arc)}
        for middle in set(self.vertices) - self.terminals:
            for s, t in permutations(self.vertices, 2):
                if (s, middle) in found and (middle, t) in found:
                    length = found[s, middle] + found[middle, t]
                    found[s, t] = min(length, found.get((s, t), length))
        return {pair: d for pair, d in found.items() if self.cutoff is None or d <= self.cutoff}

    def closeness(self, harmonic):
        distances, values = self.distances(), {}
        for t in self.vertices:
            arriving = [(self.weight(s, t), d) for (s, end), d in distances.items() if end == t]
            reached = sum(weight for weight, _ in arriving)
            if harmonic or not reached:
                values[t] = sum(weight / d for weight, d in arriving)
            else:
                share = reached / sum(self.weight(s, t) for s in self.vertices if s != t)
                values[t] = share / (sum(weight * d for weight, d in arriving) / reached)
        return values

    def without_vertex(self, vertex):
        before = {pair: d for pair, d in self.distances().items() if vertex not in pair}
        return self._loss(before, self.distances(lambda arc: vertex in arc))

    def without_edge(self, edge, directed):
        closed = {edge} if directed else {edge, edge[::-1]}
        return self._loss(self.distances(), self.distances(closed.__contains__))

    def _loss(self, before, after):
        """Return the pairs cut, the extra distance, and the share of efficiency lost."""
        whole, left = (
            sum(self.weight(*pair) / d for pair, d in each.items()) for each in (before, after)
        )
        return (
            sum(self.weight(*pair) for pair in before.keys() - after.keys()),
            sum(self.weight(*pair) * (d - before[pair]) for pair, d in after.items()),
            1 - left / whole if whole else 0,
        )
