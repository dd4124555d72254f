"""FF-FIXUP (Section 5.2): put arcs in, and settle the pairs whose shortest paths change."""

from collections.abc import Iterable
from heapq import heappop, heappush

from ffddb._callbacks import Progress, ignore
from ffddb._engines.ffd.counts import Counts, extended, within
from ffddb._engines.ffd.levels import Arc, LevelGraphs
from ffddb._engines.ffd.records import CURRENT, Bucket, Entry, Triple, selected_paths
from ffddb._engines.ffd.tuples import Tuples

_PAIRS_PER_REPORT = 2048


def fixup(
    tuples: Tuples,
    graph: LevelGraphs,
    arcs: Iterable[Arc],
    orphans: Iterable[tuple[int, int]] = (),
    progress: Progress = ignore,
) -> set[int]:
    """Run Algorithm 7 for arcs that are in `graph`. Return the sources that gained paths."""
    run = _Fixup(tuples, graph)
    run.populate(arcs, orphans)
    sources = run.drain(progress)
    run.trim()
    return sources


class _Fixup:
    def __init__(self, tuples: Tuples, graph: LevelGraphs) -> None:
        self.tuples = tuples
        self.graph = graph
        self.heap: list[tuple[int, int, int]] = []  # H_f, as keys [wt, x, y] into P.
        self.lightest: dict[tuple[int, int], int] = {}  # The least weight pushed for each pair.
        self.marked: set[Triple] = set()  # Marked-Tuples
        self.superseded: list[Entry] = []

    def populate(self, arcs: Iterable[Arc], orphans: Iterable[tuple[int, int]]) -> None:
        """Algorithm 8, for only the pairs that lost their distance."""
        for arc in arcs:
            self._push(self.tuples.add_arc(arc).bucket)
        for x, y in orphans:
            if bucket := next(self.tuples.buckets_of(x, y), None):
                self._push(bucket)

    def drain(self, progress: Progress) -> set[int]:
        sources = set()
        slots = len(self.tuples.current)
        settled, pairs = 0, slots * (slots - 1)
        while self.heap:
            weight, x, y = heappop(self.heap)
            if weight == self.lightest[x, y]:  # Algorithm 7, step 5: the pair's first extraction.
                if settled % _PAIRS_PER_REPORT == 0:
                    progress("Finding shortest paths", settled, pairs)
                self._settle(self.tuples.buckets[x][y, weight])
                sources.add(x)
                settled += 1
        progress("Finding shortest paths", pairs, pairs)
        return sources

    def trim(self) -> None:
        """Remove this step's paths that extended an entry before it was superseded."""
        for entry in self.superseded:
            for triple in entry.left.triples() + entry.right.triples():
                self.tuples.recount(triple, within(triple.counts, entry.last_step))

    def _push(self, bucket: Bucket) -> None:
        """Queue a weight for its pair, unless something lighter is known."""
        x, y, weight = bucket.x, bucket.y, bucket.weight
        current = self.tuples.current[x].get(y)
        if current is not None and current.weight < weight:
            return
        queued = self.lightest.get((x, y))
        if queued is None or weight < queued:
            self.lightest[x, y] = weight
            heappush(self.heap, (weight, x, y))

    def _settle(self, bucket: Bucket) -> None:
        """Make the bucket's weight the distance, select its triples and extend them."""
        entry, was_until = self._make_current(bucket)
        new = list(bucket.waiting)  # Algorithm 9: the triples with key [wt, 0].
        for triple in new:
            self.tuples.select(triple, entry, triple.counts)

        # Algorithm 10, case (a): a group with a β = 0 triple extends by L*_i at every level.
        last_hops = {triple.last.tail: triple.prefix for triple in new}
        first_hops = {triple.first.head: triple.suffix for triple in new}
        for b, inner in last_hops.items():
            self._extend_left(entry, bucket.last_hops[b], inner.left.at_any_level())
        for a, inner in first_hops.items():
            self._extend_right(entry, bucket.first_hops[a], inner.right.at_any_level())

        # Case (b), the partial extension problem of Section 6: a restored group with only β = 1
        # triples lacks just the arcs that came while it was historical. RN and LN list the groups.
        if was_until == CURRENT:
            return
        for b, group in bucket.last_hops.items():
            if b not in last_hops and (late := group[0].prefix.left.centered_after(was_until)):
                self._extend_left(entry, group, late)
        for a, group in bucket.first_hops.items():
            if a not in first_hops and (late := group[0].suffix.right.centered_after(was_until)):
                self._extend_right(entry, group, late)

    def _make_current(self, bucket: Bucket) -> tuple[Entry, int]:
        """Update DL (Algorithm 7, step 10). Return the entry and the last step that it had."""
        x, y, weight = bucket.x, bucket.y, bucket.weight
        current = self.tuples.current[x].get(y)
        if current is not None and current.weight > weight:
            current.last_step = self.graph.step - 1
            self.superseded.append(current)
        entry = self.tuples.entries[x].get((y, weight)) or self.tuples.add_entry(x, y, weight)
        was_until, entry.last_step = entry.last_step, CURRENT
        self.tuples.current[x][y] = entry
        return entry, was_until

    def _extend_left(self, entry: Entry, group: list[Triple], vertices: Iterable[int]) -> None:
        """Form (x'x, by) from the group S_b = (x×, by), for each x' of `vertices`."""
        last, inner, paths = group[0].last, group[0].prefix, selected_paths(group)
        for vertex in vertices:
            if vertex != entry.y:
                first = self.graph.out[vertex][entry.x]
                prefix = self.tuples.entries[vertex][inner.y, first.length + inner.weight]
                self._join(first, last, prefix, entry, paths)

    def _extend_right(self, entry: Entry, group: list[Triple], vertices: Iterable[int]) -> None:
        """Form (xa, yy') from the group (xa, ×y), for each y' of `vertices`."""
        first, inner, paths = group[0].first, group[0].suffix, selected_paths(group)
        for vertex in vertices:
            if vertex != entry.x:
                last = self.graph.out[entry.y][vertex]
                suffix = self.tuples.entries[inner.x][vertex, inner.weight + last.length]
                self._join(first, last, entry, suffix, paths)

    def _join(self, first: Arc, last: Arc, prefix: Entry, suffix: Entry, paths: Counts) -> None:
        """Give P the triple that overlaps two entries (Algorithm 10, steps 8 to 16)."""
        known = suffix.left.local.get(last.tail)
        triple = known.get(first.tail) if known else None
        if triple in self.marked:
            return
        # Observation 1: both subpaths must be shortest in one level graph.
        horizon = min(prefix.last_step, suffix.last_step)
        counts = within(extended(paths, max(first.level, last.level)), horizon)
        if not counts:
            return
        if triple is None:
            triple = self.tuples.add(first, last, prefix, suffix, counts)
        else:
            # The group holds its old paths as well as its new, so this assigns and does not add.
            self.tuples.recount(triple, counts)
        if horizon == CURRENT:  # Otherwise a historical entry may be restored and add paths.
            self.marked.add(triple)
        if not triple.beta:
            self._push(triple.bucket)
