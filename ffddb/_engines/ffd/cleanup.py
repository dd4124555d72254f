"""FF-CLEANUP (Section 5.1): take every path through some arcs out of the tuple system."""

from collections import defaultdict
from collections.abc import Collection
from dataclasses import dataclass, field

from sortedcontainers import SortedDict

from ffddb._engines.ffd.counts import Counts, extended, total, without
from ffddb._engines.ffd.levels import Arc
from ffddb._engines.ffd.records import CURRENT, Entry, Triple
from ffddb._engines.ffd.tuples import Tuples

_Losses = list[tuple[Triple, Counts]]


@dataclass
class CleanupResult:
    """What a cleanup did to the current shortest paths."""

    sources: set[int] = field(default_factory=set)  # The sources that lost a shortest path.
    orphans: list[tuple[int, int]] = field(default_factory=list)  # Pairs that lost their distance.


def cleanup(tuples: Tuples, arcs: Collection[Arc]) -> CleanupResult:
    """Run Algorithm 4 from all the arcs at once."""
    return _Cleanup(tuples, arcs).run()


class _Cleanup:
    def __init__(self, tuples: Tuples, arcs: Collection[Arc]) -> None:
        self.tuples = tuples
        self.arcs = set(arcs)
        self.heap = SortedDict()  # H_c: by [wt, x, y], the paths that its triples lost from P*.
        self.marked: set[Triple] = set()  # Marked-Tuples
        self.result = CleanupResult()

    def run(self) -> CleanupResult:
        for arc in self.arcs:
            triple = self.tuples.triple_of(arc)
            self._subtract(triple, triple.counts)
        while self.heap:
            (weight, x, y), losses = self.heap.popitem(0)  # Algorithm 4, step 4.
            entry = self.tuples.entries[x][y, weight]
            self._extend(entry, losses)
            if entry.last_step == CURRENT:
                self.result.sources.add(x)
            if not entry.selected:  # Algorithm 5: nothing links to this element of DL any more.
                self.tuples.remove_entry(entry)
                if entry.last_step == CURRENT:
                    self.result.orphans.append((x, y))
        return self.result

    def _extend(self, entry: Entry, losses: _Losses) -> None:
        """Follow the lost paths into the triples that extend them: Algorithm 5 and its mirror."""
        by_last_hop: defaultdict[int, list[Counts]] = defaultdict(list)  # S_b
        by_first_hop: defaultdict[int, list[Counts]] = defaultdict(list)
        for triple, lost in losses:
            by_last_hop[triple.last.tail].append(lost)
            by_first_hop[triple.first.head].append(lost)
        for side, groups in ((entry.left, by_last_hop), (entry.right, by_first_hop)):
            for hop, parts in groups.items():
                if hop not in side.local:
                    continue
                lost = total(parts)
                for triple in list(side.local[hop].values()):  # Every x' in L(x, by).
                    if triple not in self.marked:
                        self._subtract(triple, lost)

    def _subtract(self, triple: Triple, lost_subpaths: Counts) -> None:
        """Remove the triple's paths that extend the lost ones, from P and from P*."""
        first, last, bucket = triple.first, triple.last, triple.bucket
        if first in self.arcs or last in self.arcs:
            lost = triple.counts
        else:
            lost = extended(lost_subpaths, max(first.level, last.level))  # Algorithm 6.
        # Only selected paths were ever extended, so only their loss propagates.
        if lost_selected := {level: lost[level] for level in triple.selected if level in lost}:
            entry = self.tuples.entries[bucket.x][bucket.y, bucket.weight]
            self.tuples.select(triple, entry, without(triple.selected, lost))
            key = (bucket.weight, bucket.x, bucket.y)
            self.heap.setdefault(key, []).append((triple, lost_selected))
        self.tuples.recount(triple, without(triple.counts, lost))
        if triple.counts:  # It will be reached again from its other side, for the same paths.
            self.marked.add(triple)
