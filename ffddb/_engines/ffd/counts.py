"""The array C of Section 4.1: how many of a triple's paths are centered in each level.

A level is named by the step that activated it, so larger is younger. Counts are exact, hold no
zeros, and are never changed in place, which lets triples share them.
"""

from collections.abc import Mapping, Sequence

Counts = Mapping[int, int]

NO_PATHS: Counts = {}


def total(parts: Sequence[Counts]) -> Counts:
    """Add level by level: C' of Algorithms 6 and 11."""
    if len(parts) == 1:
        return parts[0]
    result: dict[int, int] = {}
    for part in parts:
        for level, count in part.items():
            result[level] = result.get(level, 0) + count
    return result


def extended(counts: Counts, arc_level: int) -> Counts:
    """Add an arc to every path, which moves the older ones up to its level (Algorithm 11)."""
    if min(counts) >= arc_level:
        return counts
    result = {level: count for level, count in counts.items() if level > arc_level}
    result[arc_level] = sum(count for level, count in counts.items() if level <= arc_level)
    return result


def within(counts: Counts, horizon: int) -> Counts:
    """Keep the paths that lie in the level graph of `horizon`."""
    if max(counts) <= horizon:
        return counts
    return {level: count for level, count in counts.items() if level <= horizon}


def without(counts: Counts, lost: Counts) -> Counts:
    """Subtract, but only at the levels where there are paths (Algorithm 6, corrected)."""
    return {level: left for level, count in counts.items() if (left := count - lost.get(level, 0))}
