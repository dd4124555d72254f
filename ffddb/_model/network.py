"""A graph as an engine sees it: numbered vertices, and arcs of whole lengths."""

from collections.abc import Iterable
from fractions import Fraction
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

LONGEST_PATH = 2**63 - 2
LONGEST_WIDE_PATH = 2**253 - 1
WIDE_WORDS = 4

_WIDE_BYTES = 8 * WIDE_WORDS

Vertices = NDArray[np.int32]


class Arcs(NamedTuple):
    """Distinct arcs without self-loops, as contiguous columns in any order.

    A wide length is a row of `WIDE_WORDS` words, the least significant first.
    """

    tails: Vertices
    heads: Vertices
    lengths: NDArray[np.int64]


class Network(NamedTuple):
    """A whole graph, and what to score in it.

    The pair (s, t) counts `source_weights[s] * target_weights[t]` times if s is among `sources`,
    and its distance is at most `cutoff`. A field that is None restricts nothing.
    """

    slots: int
    arcs: Arcs
    sources: Vertices | None = None  # Only paths from these count. None means every vertex.
    directed: bool = True  # If not, every arc comes with its reverse, in each update too.
    with_edge_scores: bool = False  # Whether they will be asked for, so that one pass does both.
    source_weights: NDArray[np.float64] | None = None  # By slot, as are the next two.
    target_weights: NDArray[np.float64] | None = None
    terminals: NDArray[np.bool_] | None = None  # A path may start or end at one, but not cross it.
    cutoff: Fraction | None = None  # In units. It is not rounded, so that rescaling it is exact.
    rounded: bool = False  # Whether the lengths are only close to the true ones.

    @property
    def restricts_only_sources(self) -> bool:
        """Whether every path from a source counts, and counts once."""
        rules = self.source_weights, self.target_weights, self.terminals, self.cutoff
        return all(rule is None for rule in rules)


def wide_words(lengths: Iterable[int]) -> NDArray[np.int64]:
    data = b"".join(length.to_bytes(_WIDE_BYTES, "little") for length in lengths)
    return np.frombuffer(data, "<i8").astype(np.int64).reshape(-1, WIDE_WORDS)


def wide_integers(words: NDArray[np.int64]) -> NDArray[np.object_]:
    data = words.astype("<i8", copy=False).tobytes()
    integers = [
        int.from_bytes(data[start : start + _WIDE_BYTES], "little", signed=True)
        for start in range(0, len(data), _WIDE_BYTES)
    ]
    return np.array(integers, object)


def arcs_of_edges(
    tails: Vertices, heads: Vertices, lengths: NDArray[np.int64], directed: bool
) -> Arcs:
    """Return one arc for each directed edge, or two for each undirected one."""
    if directed:
        return Arcs(tails, heads, lengths)
    # The reversed arcs come first. If the edges are sorted, each vertex's arcs then are too.
    both = np.concatenate
    return Arcs(both((heads, tails)), both((tails, heads)), both((lengths, lengths)))
