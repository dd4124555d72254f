"""A copy of the graph, which the engine and each worker keep, and who holds which row."""

import hashlib
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from ffddb._engines.protocol import Arcs, Network, Step, Vertices
from ffddb._model.graph import Keys, join, split

Edit = Step | int
"""A step, whose `sources` are None if they stay the same, or a factor to rescale by."""

_LANES = np.array([[0x9E3779B97F4A7C15], [0xD1B54A32D192ED03]], np.uint64)


class Mirror:
    def __init__(self, network: Network) -> None:
        self.slots, self.sources = network.slots, network.sources
        keys = join(network.arcs.tails, network.arcs.heads, directed=True)
        order = keys.argsort(kind="stable")
        self._keys, self._lengths = keys[order], network.arcs.lengths[order]
        self._digest = _digest(self._keys, self._lengths)

    def version(self) -> bytes:
        """Name the graph by its content.

        A step's number would not do: after a dry run or a rollback, and in a copy of the file, the
        same number stands for another graph.
        """
        sources = b"all" if self.sources is None else np.sort(self.sources).astype("<i4").tobytes()
        content = b"%d %d %d " % (self.slots, *self._digest.tolist())
        return hashlib.blake2b(content + sources, digest_size=16).digest()

    def network(self) -> Network:
        return Network(self.slots, Arcs(*split(self._keys), self._lengths.copy()), self.sources)

    def apply(self, edit: Edit) -> None:
        if isinstance(edit, int):
            self._lengths *= edit
            self._digest = _digest(self._keys, self._lengths)
            return
        self.slots = edit.slots
        if edit.sources is not None:
            self.sources = edit.sources
        keys = join(edit.arcs.tails, edit.arcs.heads, directed=True)
        order = keys.argsort()
        self._assign(keys[order], edit.arcs.lengths[order])

    def step_to(self, other: "Mirror") -> Step:
        """Return the one step that turns this graph into the other."""
        keys = np.union1d(self._keys, other._keys)
        lengths = other._lengths_of(keys)
        changed = lengths != self._lengths_of(keys)
        return Step(other.slots, Arcs(*split(keys[changed]), lengths[changed]), other.sources)

    def _lengths_of(self, keys: Keys) -> NDArray[np.int64]:
        if not len(self._keys):
            return np.zeros(len(keys), np.int64)
        positions = self._keys.searchsorted(keys).clip(max=len(self._keys) - 1)
        return np.where(self._keys[positions] == keys, self._lengths[positions], 0)

    def _assign(self, keys: Keys, lengths: NDArray[np.int64]) -> None:
        old = self._lengths_of(keys)
        self._digest += _digest(keys, lengths) - _digest(keys, old)
        self._lengths[self._keys.searchsorted(keys[old > 0])] = lengths[old > 0]
        if len(gone := self._keys.searchsorted(keys[(old > 0) & (lengths == 0)])):
            self._keys, self._lengths = np.delete(self._keys, gone), np.delete(self._lengths, gone)
        if (new := (old == 0) & (lengths > 0)).any():
            positions = self._keys.searchsorted(keys[new])
            self._keys = np.insert(self._keys, positions, keys[new])
            self._lengths = np.insert(self._lengths, positions, lengths[new])


def owners(sources: Vertices, workers: Sequence[str]) -> NDArray[np.intp]:
    """Give each source to the worker with which it hashes highest (rendezvous hashing).

    When a worker leaves only its rows move, and one that joins takes a few from every other.
    """
    best, owner = np.zeros(len(sources), np.uint64), np.zeros(len(sources), np.intp)
    hashed = _mixed(sources.astype(np.uint64))
    for position, address in enumerate(workers):
        salt = int.from_bytes(hashlib.blake2b(address.encode(), digest_size=8).digest())
        bid = _mixed(hashed ^ np.uint64(salt))
        owner[bid > best] = position
        best = np.maximum(best, bid)
    return owner


def _digest(keys: Keys, lengths: NDArray[np.int64]) -> NDArray[np.uint64]:
    """Return 128 bits that are a sum over the arcs, so that a step can update them."""
    present = lengths > 0
    hashed = _mixed(keys[present].astype(np.uint64) + _LANES) + lengths[present].astype(np.uint64)
    return np.asarray(_mixed(hashed).sum(axis=1))


def _mixed(values: NDArray[np.uint64]) -> NDArray[np.uint64]:
    """The finalizer of Steele, Lea and Flood's SplitMix64."""
    for shift, factor in (30, 0xBF58476D1CE4E5B9), (27, 0x94D049BB133111EB), (31, 1):
        values = (values ^ values >> np.uint64(shift)) * np.uint64(factor)
    return values
