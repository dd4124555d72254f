"""Exact path counts by level, which the compact form of FFD derives on demand."""

from collections import Counter
from collections.abc import Callable
from functools import cache
from typing import NamedTuple

from ffddb._engines.protocol import PairTuples, TripleInfo

Hop = tuple[int, int, int]  # The inner vertex of an end arc, its length and its level.
CompactTriple = tuple[Hop, Hop, int]
ReadPair = Callable[[int, int], tuple[list[tuple[int, int]], list[CompactTriple]]]


class _Entry(NamedTuple):
    weight: int
    x: int
    y: int


def derive_tuples(read_pair: ReadPair, x: int, y: int, base: int) -> PairTuples:
    """Count the paths of each triple of (x, y). `read_pair` counts levels from `base`."""
    counter = _PathCounter(read_pair)
    entries, compact = read_pair(x, y)
    counter.count_interiors(x, y, compact)
    horizons = dict(entries)
    triples = []
    first_hops: dict[int, set[int]] = {}
    last_hops: dict[int, set[int]] = {}
    for triple in compact:
        (a, _, _), (b, _, _), weight = triple
        paths = counter.paths_of(x, y, triple)
        selected = _within(paths, horizons.get(weight, -1)).total()
        by_level = {base + level: count for level, count in paths.items()}
        triples.append(TripleInfo(a, b, weight, by_level, selected, selected == paths.total()))
        first_hops.setdefault(weight, set()).add(a)
        last_hops.setdefault(weight, set()).add(b)
    return PairTuples(
        [(weight, base + horizon) for weight, horizon in entries],
        triples,
        {weight: sorted(hops) for weight, hops in first_hops.items()},
        {weight: sorted(hops) for weight, hops in last_hops.items()},
    )


class _PathCounter:
    def __init__(self, read_pair: ReadPair) -> None:
        self._read_pair = cache(read_pair)
        self._selected: dict[_Entry, Counter[int]] = {}

    def count_interiors(self, x: int, y: int, triples: list[CompactTriple]) -> None:
        """Count the entries nested in these triples, lightest first to avoid deep recursion."""
        needed: dict[_Entry, list[CompactTriple]] = {}
        waiting = [_interior(triple) for triple in triples if not _is_arc(y, triple)]
        while waiting:
            if (entry := waiting.pop()) not in needed:
                own = [t for t in self._read_pair(entry.x, entry.y)[1] if t[2] == entry.weight]
                needed[entry] = own
                waiting += [_interior(triple) for triple in own if not _is_arc(entry.y, triple)]
        for entry in sorted(needed):
            paths = Counter({0: 1} if entry.x == entry.y else {})
            for triple in needed[entry]:
                paths += _within(self.paths_of(entry.x, entry.y, triple), self._horizon(entry))
            self._selected[entry] = paths

    def paths_of(self, x: int, y: int, triple: CompactTriple) -> Counter[int]:
        """Count a triple's paths by level: its interior's, extended and within both horizons."""
        (a, first_length, first_level), (b, last_length, last_level), weight = triple
        if _is_arc(y, triple):
            return Counter({first_level: 1})
        paths: Counter[int] = Counter()
        for level, count in self._selected[_interior(triple)].items():
            paths[max(level, first_level, last_level)] += count
        left, right = _Entry(weight - last_length, x, b), _Entry(weight - first_length, a, y)
        return _within(paths, min(self._horizon(left), self._horizon(right)))

    def _horizon(self, entry: _Entry) -> int:
        return dict(self._read_pair(entry.x, entry.y)[0]).get(entry.weight, -1)


def _is_arc(y: int, triple: CompactTriple) -> bool:
    return triple[0][0] == y


def _interior(triple: CompactTriple) -> _Entry:
    (a, first_length, _), (b, last_length, _), weight = triple
    return _Entry(weight - first_length - last_length, a, b)


def _within(paths: Counter[int], horizon: int) -> Counter[int]:
    return Counter({level: count for level, count in paths.items() if level <= horizon})
