"""A graph as an engine sees it: numbered vertices, and arcs of whole lengths."""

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
    """A whole graph, and what to score in it."""

    slots: int
    arcs: Arcs
    sources: Vertices | None = None  # Only paths from these count. None means every vertex.
    directed: bool = True  # If not, every arc comes with its reverse, in each update too.
    with_edge_scores: bool = False  # Whether they will be asked for, so that one pass does both.


def arcs_of_edges(
    tails: Vertices, heads: Vertices, lengths: NDArray[np.int64], directed: bool
) -> Arcs:
    """Return one arc for each directed edge, or two for each undirected one."""
    if directed:
        return Arcs(tails, heads, lengths)
    # The reversed arcs come first. If the edges are sorted, each vertex's arcs then are too.
    both = np.concatenate
    return Arcs(both((heads, tails)), both((tails, heads)), both((lengths, lengths)))
