"""Find and merge repeated edges."""

from fractions import Fraction

import numpy as np
from numpy.typing import NDArray

from ffddb._model.weights import WeightError, Weights, as_fraction, parse_weight

Positions = NDArray[np.intp]


def _hash(keys: NDArray[np.int64]) -> NDArray[np.int64]:
    return (keys * 0x2545F4914F6CDD1D >> 44) & (2**20 - 1)


class Repeats:
    """The positions of the edges that are listed more than once.

    `order` has the positions grouped by edge, each group in the order of the input. The groups
    begin at `starts` and have the lengths `sizes`.
    """

    def __init__(self, keys: NDArray[np.int64], positions: Positions) -> None:
        self.order = positions[np.argsort(keys[positions], kind="stable")]
        ordered = keys[self.order]
        self.starts = np.flatnonzero(np.r_[True, ordered[1:] != ordered[:-1]])
        self.sizes = np.diff(self.starts, append=len(positions))

    @classmethod
    def of(
        cls, tails: NDArray[np.int32], heads: NDArray[np.int32], directed: bool
    ) -> "Repeats | None":
        keys = (tails if directed else np.minimum(tails, heads)).astype(np.int64)
        keys <<= 32
        keys |= heads if directed else np.maximum(tails, heads)
        if (keys[1:] > keys[:-1]).all():
            return None
        ordered = np.sort(keys)
        repeated = ordered[1:][ordered[1:] == ordered[:-1]]
        if not len(repeated):
            return None
        # np.isin is slow, so a table of hashes first rules out most of the keys.
        marked = np.zeros(2**20, np.bool_)
        marked[_hash(repeated)] = True
        candidates = np.flatnonzero(marked[_hash(keys)])
        return cls(keys, candidates[np.isin(keys[candidates], repeated)])

    @property
    def extra_count(self) -> int:
        return len(self.order) - len(self.starts)

    @property
    def firsts(self) -> Positions:
        return self.order[self.starts]

    def earliest(self) -> tuple[int, int]:
        """Return the positions of the original and the copy, for the input's first repeat."""
        start = self.starts[np.argmin(self.order[self.starts + 1])]
        return int(self.order[start]), int(self.order[start + 1])

    def most_one_way(self, tails: NDArray[np.int32], heads: NDArray[np.int32]) -> Positions:
        """Count each edge's copies in its more frequent direction. One each way is one edge."""
        rising = np.add.reduceat((tails < heads)[self.order], self.starts, dtype=np.intp)
        counts: Positions = np.maximum(rising, self.sizes - rising)
        return counts

    def merge(self, weights: Weights, rule: str) -> Weights:
        """Return each repeated edge's weight by a rule: count, last, sum, smallest or largest."""
        if rule == "count":
            return Weights(self.sizes.astype(np.float64))
        if rule == "last":
            return weights.take(self.order[self.starts + self.sizes - 1])
        ordered = weights.take(self.order)
        combine = {"sum": np.add, "smallest": np.minimum, "largest": np.maximum}[rule]
        with np.errstate(over="ignore"):
            merged = Weights(combine.reduceat(ordered.floats, self.starts))
        # Comparing floats is exact, but adding them is exact only for small whole numbers.
        inexact = np.zeros(len(ordered), np.bool_)
        inexact[list(ordered.fractions)] = True
        if rule == "sum":
            inexact |= ordered.floats != np.floor(ordered.floats)
            inexact[self.starts[merged.floats >= 2**53]] = True
        for run in np.flatnonzero(np.logical_or.reduceat(inexact, self.starts)).tolist():
            self._merge_exactly(run, ordered, rule, merged)
        return merged

    def kept(self, weights: Weights, merged: Weights, rule: str) -> Positions:
        """Return the copy of each edge whose weight `merge` kept, or the first if it added them."""
        if rule == "last":
            return self.order[self.starts + self.sizes - 1]
        if rule in ("count", "sum"):
            return self.firsts
        matches = np.flatnonzero(weights.floats[self.order] == merged.floats.repeat(self.sizes))
        return self.order[matches[matches.searchsorted(self.starts)]]

    def _merge_exactly(self, run: int, ordered: Weights, rule: str, merged: Weights) -> None:
        start = int(self.starts[run])
        exact = [as_fraction(ordered[i]) for i in range(start, start + self.sizes[run])]
        try:
            if rule == "sum":
                weight = parse_weight(sum(exact))
            else:
                weight = parse_weight(min(exact) if rule == "smallest" else max(exact))
        except WeightError as error:
            error.position = int(self.order[start])
            raise
        merged.floats[run] = weight
        if isinstance(weight, Fraction):
            merged.fractions[run] = weight
