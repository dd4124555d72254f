"""How large the tuple system is."""

from collections import Counter
from sys import getsizeof

from ffddb._engines.ffd.records import CURRENT
from ffddb._engines.ffd.tuples import Tuples


def triples_by_level(tuples: Tuples) -> dict[int, int]:
    oldest = (min(triple.counts) for bucket in tuples.all_buckets() for triple in bucket)
    return dict(sorted(Counter(oldest).items()))


def historical_entries(tuples: Tuples) -> int:
    return sum(entry.last_step != CURRENT for entry in tuples.all_entries())


def memory_bytes(tuples: Tuples) -> int:
    """Estimate from the records and their containers, leaving out the integers and the counts."""
    size = sum(map(_nested, (*tuples.buckets, *tuples.entries, *tuples.current)))
    for bucket in tuples.all_buckets():
        size += sum(map(_nested, (bucket.first_hops, bucket.last_hops, bucket.waiting)))
        size += sum(map(getsizeof, bucket))
    for entry in tuples.all_entries():
        size += _nested(entry.selected)
        for side in (entry.left, entry.right):
            size += sum(map(_nested, (side, side.local, side.shortest, side.centered)))
    return size


def _nested(value: object) -> int:
    inside = dict.values(value) if isinstance(value, dict) else ()
    return getsizeof(value) + sum(map(getsizeof, inside))
