"""Scores as the core's exact sums, which add up over workers with no rounding.

Sums are four rows with a column for each slot: the low and the high half of the 128-bit
betweenness, `reaches` and `reached_by`. All wrap around, so a change may be negative.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ffddb._engines.protocol import Scores, Vertices

Sums = NDArray[np.uint64]

_LOW, _HIGH = 0, 1


class Changes(NamedTuple):
    slots: Vertices
    sums: Sums


def zeros(slots: int) -> Sums:
    return np.zeros((4, slots), np.uint64)


def widened(sums: Sums, slots: int) -> Sums:
    """Return a copy with zeros for the new slots."""
    return np.hstack([sums, zeros(slots - sums.shape[1])])


def changes(before: Sums, after: Sums) -> Changes:
    before = widened(before, after.shape[1])
    slots = np.flatnonzero((before != after).any(axis=0)).astype(np.int32)
    old, new = before[:, slots], after[:, slots]
    difference = new - old
    difference[_HIGH] -= new[_LOW] < old[_LOW]
    return Changes(slots, difference)


def add(total: Sums, more: Changes) -> None:
    result = total[:, more.slots] + more.sums
    result[_HIGH] += result[_LOW] < more.sums[_LOW]
    total[:, more.slots] = result


def as_scores(total: Sums, fraction_bits: int) -> Scores:
    """Round once, as the core does: a sum is below 2^96, so each of its two parts is exact."""
    low, high, reaches, reached_by = total
    upper, lower = high << 21 | low >> 43, low & np.uint64(2**43 - 1)
    betweenness = np.ldexp(upper.astype(np.float64) * 2.0**43 + lower, -fraction_bits)
    return Scores(betweenness, reaches.astype(np.int64), reached_by.astype(np.int64))
