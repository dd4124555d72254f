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
    """A whole graph. Only paths from `sources` count; None means from every vertex."""

    slots: int
    arcs: Arcs
    sources: Vertices | None = None
