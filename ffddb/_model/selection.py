"""Which pairs of a graph count, and how much, by slot."""

from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ffddb._model.network import Arcs, Network, Vertices


class Selection(NamedTuple):
    """The fields are those of a `Network`, but the cutoff is a length as the user measures it.

    A step that changes an array makes a new one, so an engine can tell by identity.
    """

    sources: Vertices | None = None
    source_weights: NDArray[np.float64] | None = None
    target_weights: NDArray[np.float64] | None = None
    terminals: NDArray[np.bool_] | None = None
    cutoff: Fraction | None = None

    def by_slot(self) -> dict[str, Any]:
        """Return those of the weights and the terminals that are given, by name."""
        names = "source_weights", "target_weights", "terminals"
        return {name: column for name in names if (column := getattr(self, name)) is not None}

    def widened(self, slots: int) -> "Selection":
        """Copy the arrays that are by slot, with zeros for the new slots."""
        columns = self.by_slot()
        columns |= {name: np.pad(old, (0, slots - len(old))) for name, old in columns.items()}
        return self._replace(**columns)

    def network(self, slots: int, arcs: Arcs, directed: bool, scale: Fraction) -> Network:
        """`scale` is the number of the arcs' units in a length of 1."""
        cutoff = None if self.cutoff is None else self.cutoff * scale
        return Network(slots, arcs, self.sources, directed, cutoff=cutoff, **self.by_slot())
