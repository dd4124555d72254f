"""What FFD must hold, by enumerating every simple path. For graphs of up to about nine vertices.

This follows invariants 1 to 3 of `docs/algorithm.md` word for word, and shares no code with the
engines. It remembers only when each arc was set and when each weight was last a distance.
"""

from collections import Counter, defaultdict
from itertools import product

from oracle.sequences import from_columns

from ffddb._engines.protocol import PairTuples, TripleInfo


class Model:
    """Feed it the same network, steps and rescalings as the engine."""

    def __init__(self, network, step=0):
        self.slots = network.slots
        self.arcs = from_columns(network.arcs)
        self.step = self.base = step
        self._set_at = dict.fromkeys(self.arcs, step)
        self._last_distance_at = {}  # By (x, y, weight).
        self._observe()

    def apply(self, step):
        self.step += 1
        self.slots = step.slots
        for arc, length in from_columns(step.arcs).items():
            self.arcs[arc] = length
            self._set_at[arc] = self.step
            if not length:
                del self.arcs[arc]
        if step.reset:
            self.base = self.step
            self._last_distance_at.clear()
        self._observe()

    def rescale(self, factor):
        self.arcs = {arc: length * factor for arc, length in self.arcs.items()}
        self._last_distance_at = {
            (x, y, weight * factor): step for (x, y, weight), step in self._last_distance_at.items()
        }
        self._observe()

    def levels(self):
        """Return the active levels, oldest first: the base plus each prefix of the age's bits."""
        age = self.step - self.base
        return sorted({self.base + (age >> bits << bits) for bits in range(age.bit_length() + 1)})

    def arc_level(self, arc):
        return min(level for level in self.levels() if level >= self._set_at[arc])

    def expected(self):
        """Return the `PairTuples` of every pair of slots, in the order that `canonical` gives."""
        entries, horizon_of = self._select()
        result = {}
        for pair in product(range(self.slots), repeat=2):
            counts, selected = defaultdict(Counter), Counter()
            for path, weight, level in self._paths.get(pair, ()):
                horizons = (horizon_of.get(path[:-1], -1), horizon_of.get(path[1:], -1))
                if len(path) == 2 or level <= min(horizons):  # Invariant 2.
                    counts[path[1], path[-2], weight][level] += 1  # Invariant 3.
                    selected[path[1], path[-2], weight] += path in horizon_of
            triples = [
                TripleInfo(*key, dict(by_level), selected[key], selected[key] == by_level.total())
                for key, by_level in counts.items()
            ]
            first_hops, last_hops = defaultdict(set), defaultdict(set)
            for a, b, weight in counts:
                first_hops[weight].add(a)
                last_hops[weight].add(b)
            result[pair] = canonical(PairTuples(entries[pair], triples, first_hops, last_hops))
        return result

    def _select(self):
        """Invariant 1: return DL by pair, and the horizon of the entry that selects each path."""
        entries, horizon_of = defaultdict(list), {}
        levels = self.levels()
        for (x, y, weight), step in self._last_distance_at.items():
            horizon = max(level for level in levels if level <= step)
            inside = [(p, w) for p, w, level in self._paths.get((x, y), ()) if level <= horizon]
            assert all(other >= weight for _, other in inside)
            if paths := [path for path, other in inside if other == weight]:
                entries[x, y].append((weight, horizon))
                horizon_of |= dict.fromkeys(paths, horizon)
        return entries, horizon_of

    def _observe(self):
        """List each pair's simple paths as (vertices, weight, level), and note the distances."""
        out = defaultdict(list)
        for (tail, head), length in self.arcs.items():
            out[tail].append((head, length, self.arc_level((tail, head))))
        self._paths = defaultdict(list)
        stack = [((vertex,), 0, self.base) for vertex in range(self.slots)]
        while stack:
            path, weight, level = stack.pop()
            for head, length, arc_level in out[path[-1]]:
                if head not in path:
                    longer = ((*path, head), weight + length, max(level, arc_level))
                    self._paths[path[0], head].append(longer)
                    stack.append(longer)
        for (x, y), paths in self._paths.items():
            self._last_distance_at[x, y, min(weight for _, weight, _ in paths)] = self.step


def canonical(pair):
    """Sort a `PairTuples`, so that equal states compare equal."""
    return PairTuples(
        sorted(map(tuple, pair.entries)),
        sorted(pair.triples, key=lambda triple: (triple.weight, triple.a, triple.b)),
        {weight: sorted(hops) for weight, hops in pair.first_hops.items()},
        {weight: sorted(hops) for weight, hops in pair.last_hops.items()},
    )


def all_tuples(engine, slots):
    """Return an engine's whole state, to compare it with another's."""
    return {pair: canonical(engine.tuples(*pair)) for pair in product(range(slots), repeat=2)}


def check_tuples(engine, model):
    """Check every pair of any engine that has `tuples`."""
    found = all_tuples(engine, model.slots)
    for pair, expected in model.expected().items():
        assert found[pair] == expected, (
            f"pair {pair} after step {model.step}:\n found {found[pair]}\n wanted {expected}"
        )
