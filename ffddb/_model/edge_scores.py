"""The scores of a graph's edges, as sorted columns that leave out the zeros."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ffddb._model.core import compiled_core
from ffddb._model.graph import Keys, join
from ffddb._model.network import Vertices


class EdgeScores(NamedTuple):
    """Sums over ordered pairs. On a dense graph most edges are on no shortest path."""

    keys: Keys  # In ascending order.
    values: NDArray[np.float64]

    @classmethod
    def of_arcs(
        cls, tails: Vertices, heads: Vertices, values: NDArray[np.float64], directed: bool
    ) -> "EdgeScores":
        """Add up the scores of the two arcs of each undirected edge."""
        keys = join(tails, heads, directed)
        if not (keys[1:] > keys[:-1]).all():
            keys, positions = np.unique(keys, return_inverse=True)
            values = np.bincount(positions, values).astype(np.float64)
        return cls(keys, values) if values.all() else cls(keys[values != 0], values[values != 0])

    def of_edges(self, keys: Keys) -> NDArray[np.float64]:
        """Look these edges up."""
        if not len(self.keys):
            return np.zeros(len(keys))
        positions = self.keys.searchsorted(keys).clip(max=len(self.keys) - 1)
        return np.where(self.keys[positions] == keys, self.values[positions], 0)

    def changes_since(self, before: "EdgeScores") -> "EdgeScores":
        """Return the scores that differ, with 0 for each edge that no longer has one."""
        if core := compiled_core():
            return EdgeScores(*core.changed_scores(*before, *self))
        keys = np.union1d(self.keys, before.keys)
        values = self.of_edges(keys)
        changed = values != before.of_edges(keys)
        return EdgeScores(keys[changed], values[changed])
