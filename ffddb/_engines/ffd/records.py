"""The records that the tuple system is made of: Table 2 of the paper."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Iterator

from ffddb._engines.ffd.counts import NO_PATHS, Counts, total
from ffddb._engines.ffd.levels import Arc

CURRENT = 2**63
"""The last step of an entry that is still the distance. It is after every level."""


class Triple:
    """γ = ((xa, by), wt, count): the paths of one weight with the same first and last arc.

    An arc's own triple has that arc as both, so a = y and b = x.
    """

    __slots__ = ("bucket", "counts", "first", "last", "prefix", "selected", "suffix")

    def __init__(
        self, bucket: Bucket, first: Arc, last: Arc, prefix: Entry, suffix: Entry, counts: Counts
    ) -> None:
        self.bucket = bucket
        self.first = first
        self.last = last
        self.prefix = prefix  # The entry from x to b that selects its left subpaths.
        self.suffix = suffix  # The entry from a to y that selects its right subpaths.
        self.counts = counts  # C: its paths in P.
        self.selected = NO_PATHS  # Those of them that are also in P*.

    @property
    def beta(self) -> bool:
        """β: whether P and P* agree on this triple."""
        return self.counts == self.selected


def selected_paths(triples: Iterable[Triple]) -> Counts:
    return total([triple.selected for triple in triples])


class Bucket:
    """The triples of P(x, y) that have one weight."""

    __slots__ = ("first_hops", "last_hops", "waiting", "weight", "x", "y")

    def __init__(self, x: int, y: int, weight: int) -> None:
        self.x = x
        self.y = y
        self.weight = weight
        # Section 4.2: LN and RN, with each hop linked to its triples.
        self.first_hops: dict[int, list[Triple]] = {}
        self.last_hops: dict[int, list[Triple]] = {}
        self.waiting: set[Triple] = set()  # Those with β = 0: the key [wt, 0] of Algorithm 9.

    def __iter__(self) -> Iterator[Triple]:
        for triples in self.first_hops.values():
            yield from triples


class Extensions:
    """The vertices that extend an entry's paths at one end, named here for the left."""

    __slots__ = ("centered", "local", "shortest")

    def __init__(self) -> None:
        # L(x, by): by b and then x', the triple (x'x, by).
        self.local: dict[int, dict[int, Triple]] = {}
        # L*_i(x, y): by level i and then x', how many triples of P*_i put x' there.
        self.shortest: dict[int, dict[int, int]] = {}
        # LC*_i(x, y): the x' of L*_i whose arc (x', x) is centered in level i.
        self.centered: dict[int, set[int]] = {}

    def link(self, hop: int, vertex: int, triple: Triple) -> None:
        self.local.setdefault(hop, {})[vertex] = triple

    def unlink(self, hop: int, vertex: int) -> None:
        del self.local[hop][vertex]
        if not self.local[hop]:
            del self.local[hop]

    def triples(self) -> list[Triple]:
        return [triple for by_vertex in self.local.values() for triple in by_vertex.values()]

    def retain(self, level: int, vertex: int, arc: Arc) -> None:
        references = self.shortest.setdefault(level, {})
        references[vertex] = references.get(vertex, 0) + 1
        if arc.level == level:
            self.centered.setdefault(level, set()).add(vertex)

    def release(self, level: int, vertex: int, arc: Arc) -> None:
        references = self.shortest[level]
        references[vertex] -= 1
        if references[vertex]:
            return
        del references[vertex]
        if not references:
            del self.shortest[level]
        if arc.level == level:
            self.centered[level].remove(vertex)
            if not self.centered[level]:
                del self.centered[level]

    def at_any_level(self) -> Collection[int]:
        """Return L*, the union of the L*_i (Section 4.1)."""
        if len(self.shortest) == 1:
            return next(iter(self.shortest.values()))
        return set().union(*self.shortest.values())

    def centered_after(self, last_step: int) -> list[int]:
        """Return the union of the LC*_i over the levels younger than `last_step`."""
        younger = (vertices for level, vertices in self.centered.items() if level > last_step)
        return [vertex for vertices in younger for vertex in vertices]


class Entry:
    """An element of DL(x, y): a weight that is or was the distance (Section 4.2).

    Its horizon is the youngest active level not after `last_step`. So an active level is within
    the horizon exactly when it is at most `last_step`, and folding levels changes no entry.
    """

    __slots__ = ("last_step", "left", "right", "selected", "weight", "x", "y")

    def __init__(self, x: int, y: int, weight: int, last_step: int = CURRENT) -> None:
        self.x = x
        self.y = y
        self.weight = weight
        self.last_step = last_step
        self.selected: dict[int, set[Triple]] = {}  # P*_i(x, y) by level i. Their union is P*.
        self.left = Extensions()
        self.right = Extensions()
