"""The tuple system of Section 4, with the only operations that change it."""

from collections.abc import Iterator
from math import inf

from sortedcontainers import SortedDict

from ffddb._engines.ffd.counts import NO_PATHS, Counts
from ffddb._engines.ffd.levels import Arc
from ffddb._engines.ffd.records import CURRENT, Bucket, Entry, Triple


class Tuples:
    """P, P* and DL for every pair. Each change also updates all the indexes."""

    def __init__(self, slots: int) -> None:
        self.changed_pairs: set[tuple[int, int]] | None = None  # Listed only while it is a set.
        # By source x, and sorted by (y, weight), so that a pair's part is a priority queue.
        self.buckets: list[SortedDict] = []  # P
        self.entries: list[SortedDict] = []  # DL, with the trivial entry (x, x, 0).
        self.current: list[dict[int, Entry]] = []  # D: by x and y, the entry of the distance.
        self.touched = 0  # Triples added or removed.
        self.grow(slots)

    def grow(self, slots: int) -> None:
        for x in range(len(self.current), slots):
            self.buckets.append(SortedDict())
            self.entries.append(SortedDict())
            self.current.append({})
            self.add_entry(x, x, 0)

    def buckets_of(self, x: int, y: int) -> Iterator[Bucket]:
        """Yield P(x, y), lightest first."""
        row = self.buckets[x]
        return (row[key] for key in row.irange((y, 0), (y, inf)))

    def entries_of(self, x: int, y: int) -> Iterator[Entry]:
        """Yield DL(x, y), lightest first."""
        row = self.entries[x]
        return (row[key] for key in row.irange((y, 1), (y, inf)))

    def all_buckets(self) -> Iterator[Bucket]:
        for row in self.buckets:
            yield from dict.values(row)

    def all_entries(self) -> Iterator[Entry]:
        for row in self.entries:
            yield from dict.values(row)

    def add_entry(self, x: int, y: int, weight: int, last_step: int = CURRENT) -> Entry:
        entry = self.entries[x][y, weight] = Entry(x, y, weight, last_step)
        if last_step == CURRENT:
            self.current[x][y] = entry
        return entry

    def remove_entry(self, entry: Entry) -> None:
        del self.entries[entry.x][entry.y, entry.weight]
        if entry.last_step == CURRENT:
            del self.current[entry.x][entry.y]

    def add_arc(self, arc: Arc) -> Triple:
        """Put an arc in P, as an extension of the trivial paths at its ends (Algorithm 8)."""
        prefix, suffix = self.current[arc.tail][arc.tail], self.current[arc.head][arc.head]
        return self.add(arc, arc, prefix, suffix, {arc.level: 1})

    def triple_of(self, arc: Arc) -> Triple:
        return self.current[arc.head][arc.head].left.local[arc.tail][arc.tail]

    def add(self, first: Arc, last: Arc, prefix: Entry, suffix: Entry, counts: Counts) -> Triple:
        """Put a new triple in P with β = 0, and in L, R, LN and RN."""
        x, a, b, y = first.tail, first.head, last.tail, last.head
        weight = first.length + suffix.weight
        bucket = self.buckets[x].get((y, weight))
        if bucket is None:
            bucket = self.buckets[x][y, weight] = Bucket(x, y, weight)
        triple = Triple(bucket, first, last, prefix, suffix, counts)
        bucket.first_hops.setdefault(a, []).append(triple)
        bucket.last_hops.setdefault(b, []).append(triple)
        bucket.waiting.add(triple)
        suffix.left.link(b, x, triple)
        prefix.right.link(a, y, triple)
        self._touch(bucket)
        return triple

    def recount(self, triple: Triple, counts: Counts) -> None:
        """Set a triple's paths in P, including its selected ones. Remove it if there are none."""
        triple.counts = counts
        _index_by_beta(triple)
        if not counts:
            self._remove(triple)

    def select(self, triple: Triple, entry: Entry, selected: Counts) -> None:
        """Set a triple's paths in P*, and so its place in P*_i, L*_i, R*_i, LC*_i and RC*_i."""
        first, last = triple.first, triple.last
        for level in selected:
            if level not in triple.selected:
                entry.selected.setdefault(level, set()).add(triple)
                triple.suffix.left.retain(level, first.tail, first)
                triple.prefix.right.retain(level, last.head, last)
        for level in triple.selected:
            if level not in selected:
                entry.selected[level].remove(triple)
                if not entry.selected[level]:
                    del entry.selected[level]
                triple.suffix.left.release(level, first.tail, first)
                triple.prefix.right.release(level, last.head, last)
        triple.selected = selected or NO_PATHS
        _index_by_beta(triple)

    def rescale(self, factor: int) -> None:
        for rows in (self.buckets, self.entries):
            for x, row in enumerate(rows):
                for record in row.values():
                    record.weight *= factor
                rows[x] = SortedDict({(item.y, item.weight): item for item in row.values()})

    def clear(self) -> None:
        """Break the cycles between records, so that their memory is freed at once."""
        for entry in self.all_entries():
            for index in (entry.selected, entry.left.local, entry.right.local):
                index.clear()
        for bucket in self.all_buckets():
            for links in (bucket.first_hops, bucket.last_hops, bucket.waiting):
                links.clear()
        for row in (*self.buckets, *self.entries, *self.current):
            row.clear()

    def _remove(self, triple: Triple) -> None:
        bucket, a, b = triple.bucket, triple.first.head, triple.last.tail
        triple.suffix.left.unlink(b, bucket.x)
        triple.prefix.right.unlink(a, bucket.y)
        for hops, hop in ((bucket.first_hops, a), (bucket.last_hops, b)):
            hops[hop].remove(triple)
            if not hops[hop]:
                del hops[hop]
        if not bucket.first_hops:
            del self.buckets[bucket.x][bucket.y, bucket.weight]
        self._touch(bucket)

    def _touch(self, bucket: Bucket) -> None:
        self.touched += 1
        if self.changed_pairs is not None:
            self.changed_pairs.add((bucket.x, bucket.y))


def _index_by_beta(triple: Triple) -> None:
    if triple.beta:
        triple.bucket.waiting.discard(triple)
    else:
        triple.bucket.waiting.add(triple)
