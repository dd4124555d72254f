"""A whole graph as plain columns: what readers produce and writers consume."""

from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from ffddb._model.attributes import Attributes
from ffddb._model.labels import Label
from ffddb._model.weights import Weights


@dataclass
class EdgeList:
    """A clean graph: distinct labels, no self-loop, no repeated edge, positive finite weights.

    `tails` and `heads` index `labels`. An undirected edge is listed once, either way round.
    The weights are as typed: strengths are not yet turned into lengths.
    """

    labels: list[Label]
    tails: NDArray[np.int32]
    heads: NDArray[np.int32]
    weights: Weights
    directed: bool
    strength: bool = False
    """Whether the weights are strengths."""
    attributes: Attributes = field(default_factory=Attributes)
    """Plain values, by the positions of the labels and of the edges."""
    zones: list[Label] = field(default_factory=list)
    """The vertices that, according to the input, no path may cross."""
