"""The copy of the graph that the client and each worker keep."""

import hashlib

import numpy as np
from numpy.typing import NDArray

from ffddb._engines.cluster.hashing import arc_digest
from ffddb._engines.protocol import Arcs, Network, Update
from ffddb._model.graph import Keys, join, split

Edit = Update | int
"""A step, whose `sources` are None if they stay the same, or a factor to rescale by."""


class GraphReplica:
    def __init__(self, network: Network) -> None:
        self.slots, self.sources = network.slots, network.sources
        keys = join(network.arcs.tails, network.arcs.heads, directed=True)
        order = keys.argsort(kind="stable")
        self.keys, self._lengths = keys[order], network.arcs.lengths[order]
        self._digest = arc_digest(self.keys, self._lengths)

    def version(self) -> bytes:
        """Return a hash of the graph and its sources.

        The step number is not enough: after a dry run or a rollback, and in a copy of the file, the
        same number stands for another graph.
        """
        sources = b"all" if self.sources is None else np.sort(self.sources).astype("<i4").tobytes()
        content = b"%d %d %d " % (self.slots, *self._digest.tolist())
        return hashlib.blake2b(content + sources, digest_size=16).digest()

    def network(self) -> Network:
        return Network(self.slots, Arcs(*split(self.keys), self._lengths.copy()), self.sources)

    def apply(self, edit: Edit) -> None:
        if isinstance(edit, int):
            self._lengths *= edit
            self._digest = arc_digest(self.keys, self._lengths)
            return
        self.slots = edit.slots
        if edit.sources is not None:
            self.sources = edit.sources
        keys = join(edit.arcs.tails, edit.arcs.heads, directed=True)
        order = keys.argsort()
        self._assign(keys[order], edit.arcs.lengths[order])

    def step_to(self, other: "GraphReplica") -> Update:
        """Return the one step that turns this graph into the other."""
        keys = np.union1d(self.keys, other.keys)
        lengths = other.lengths_of(keys)
        changed = lengths != self.lengths_of(keys)
        return Update(other.slots, Arcs(*split(keys[changed]), lengths[changed]), other.sources)

    def lengths_of(self, keys: Keys) -> NDArray[np.int64]:
        if not len(self.keys):
            return np.zeros(len(keys), np.int64)
        positions = self.keys.searchsorted(keys).clip(max=len(self.keys) - 1)
        return np.where(self.keys[positions] == keys, self._lengths[positions], 0)

    def _assign(self, keys: Keys, lengths: NDArray[np.int64]) -> None:
        old = self.lengths_of(keys)
        self._digest += arc_digest(keys, lengths) - arc_digest(keys, old)
        self._lengths[self.keys.searchsorted(keys[old > 0])] = lengths[old > 0]
        if len(gone := self.keys.searchsorted(keys[(old > 0) & (lengths == 0)])):
            self.keys, self._lengths = np.delete(self.keys, gone), np.delete(self._lengths, gone)
        if (new := (old == 0) & (lengths > 0)).any():
            positions = self.keys.searchsorted(keys[new])
            self.keys = np.insert(self.keys, positions, keys[new])
            self._lengths = np.insert(self._lengths, positions, lengths[new])
