"""A graph as an engine sees it: numbered vertices, and arcs of whole lengths."""

from fractions import Fraction
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

LONGEST_PATH = 2**63 - 2

Vertices = NDArray[np.int32]


class Arcs(NamedTuple):
    """Distinct arcs without self-loops, as contiguous columns in any order."""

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

    @property
    def restricts_only_sources(self) -> bool:
        """Whether every path from a source counts, and counts once."""
        rules = self.source_weights, self.target_weights, self.terminals, self.cutoff
        return all(rule is None for rule in rules)


def arcs_of_edges(
    tails: Vertices, heads: Vertices, lengths: NDArray[np.int64], directed: bool
) -> Arcs:
    """Return one arc for each directed edge, or two for each undirected one."""
    if directed:
        return Arcs(tails, heads, lengths)
    # The reversed arcs come first. If the edges are sorted, each vertex's arcs then are too.
    both = np.concatenate
    return Arcs(both((heads, tails)), both((tails, heads)), both((lengths, lengths)))
