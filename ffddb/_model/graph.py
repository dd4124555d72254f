"""The graph in memory: labels by slot, and edges as sorted columns of 16 bytes an edge.

An edge's key is `tail << 32 | head`, with the smaller slot first if it is undirected. The weight
0 stands for an edge that is not there.
"""

import math
import sys
from collections.abc import Iterable
from fractions import Fraction
from itertools import repeat
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ffddb._model.edge_list import EdgeList
from ffddb._model.labels import Label
from ffddb._model.weights import LARGEST, SMALLEST, Weights

Keys = NDArray[np.int64]
Slots = NDArray[np.int32]

HEAD_MASK = 2**32 - 1
FEW = 4
"""Up to this many values, a Python loop is quicker than NumPy."""

_SCANS_PER_SEARCH = 32
_SCANS_PER_SORT = 16
_LOW = int(sys.byteorder == "big")


def join(tails: NDArray[np.integer], heads: NDArray[np.integer], directed: bool) -> Keys:
    """Return the keys of these edges."""
    if not directed:
        tails, heads = np.minimum(tails, heads), np.maximum(tails, heads)
    keys = tails.astype(np.int64)
    keys <<= 32
    keys |= heads
    return keys


def split(keys: Keys) -> tuple[Slots, Slots]:
    """Return the tails and the heads."""
    tails, heads = _halves(keys)
    return tails.copy(), heads.copy()


def _halves(keys: Keys) -> tuple[Slots, Slots]:
    halves = keys.view(np.int32)
    return halves[1 - _LOW :: 2], halves[_LOW::2]


def _swapped(keys: Keys) -> Keys:
    return (keys & HEAD_MASK) << 32 | keys >> 32


def _from(keys: Keys, tail: int) -> Keys:
    """Return those of the sorted keys that have this tail."""
    return keys[keys.searchsorted(tail << 32) : keys.searchsorted(tail + 1 << 32)]


class Change(NamedTuple):
    """What one step does: distinct edges with their old and new weights, and vertices by slot."""

    keys: Keys
    old: Weights
    new: Weights
    added: dict[int, Label]
    removed: dict[int, Label]

    def inverse(self) -> "Change":
        return Change(self.keys, self.new, self.old, self.removed, self.added)

    def without_no_ops(self) -> "Change":
        """Leave out the edges that keep their weight."""
        old, new = self.old, self.new
        differs = old.floats != new.floats
        for position in old.fractions.keys() | new.fractions.keys():
            differs[position] |= old.fractions.get(position) != new.fractions.get(position)
        if np.count_nonzero(differs) == len(differs):
            return self
        kept = np.flatnonzero(differs)
        return Change(self.keys[kept], old.take(kept), new.take(kept), self.added, self.removed)


class Graph:
    """A graph that can be changed in place.

    To keep small changes cheap, a removed edge stays in the columns with weight 0, and a new edge
    goes into a dict, the overlay. Both are merged into the columns from time to time.
    """

    def __init__(
        self, directed: bool, labels: list[Label | None], keys: Keys, weights: Weights
    ) -> None:
        """Use the arrays without copying them. `keys` must be in ascending order."""
        self.directed = directed
        self._labels, self._labels_are_shared = labels, True
        self.slots = {label: slot for slot, label in enumerate(labels) if label is not None}
        self.edge_count = len(keys)
        self._keys, self._floats = keys, weights.floats
        self._fractions = {int(keys[at]): exact for at, exact in weights.fractions.items()}
        self._overlay: dict[int, float] = {}
        self._located: tuple[Keys, NDArray[np.intp], NDArray[np.intp]] | None = None
        # The keys with their halves swapped, sorted once many vertices' edges are asked for.
        self._by_head: Keys | None = None
        self._scans = 0
        has_gaps = len(self.slots) < len(labels)
        self._is_free = bytearray([label is None for label in labels] if has_gaps else len(labels))

    @property
    def labels(self) -> list[Label | None]:
        """The labels by slot. The next change copies the list, so a result may keep it."""
        self._labels_are_shared = True
        return self._labels

    @classmethod
    def from_edge_list(cls, edges: EdgeList) -> "Graph":
        keys = join(edges.tails, edges.heads, edges.directed)
        if (keys[1:] > keys[:-1]).all():
            weights = Weights(edges.weights.floats.copy(), edges.weights.fractions)
        else:
            order = keys.argsort()
            keys, weights = keys[order], edges.weights.take(order)
        return cls(edges.directed, list(edges.labels), keys, weights)

    def to_edge_list(self) -> EdgeList:
        """Return the vertices in order of slot, and the edges in the order of `columns`."""
        keys, weights = self.columns()
        tails, heads = split(keys)
        rank = np.cumsum([label is not None for label in self._labels], dtype=np.int32) - 1
        labels = [label for label in self._labels if label is not None]
        own = Weights(weights.floats.copy(), weights.fractions)
        return EdgeList(labels, rank[tails], rank[heads], own, self.directed)

    def copy(self) -> "Graph":
        keys, weights = self.columns()
        own = Weights(weights.floats.copy(), weights.fractions)
        return Graph(self.directed, self.labels, keys, own)

    def columns(self) -> tuple[Keys, Weights]:
        """Return every edge in order of key. The next change may overwrite the weights."""
        if self._overlay or len(self._keys) != self.edge_count:
            self._merge()
        positions = self._keys.searchsorted(list(self._fractions)).tolist()
        fractions = dict(zip(positions, self._fractions.values(), strict=True))
        return self._keys, Weights(self._floats, fractions)

    def key(self, tail: int, head: int) -> int:
        return tail << 32 | head if self.directed or tail < head else head << 32 | tail

    def name(self, key: int) -> str:
        """Return an edge's name for a message."""
        return name_edge(self._labels[key >> 32], self._labels[key & HEAD_MASK], self.directed)

    def free_slots(self, count: int) -> list[int]:
        """Return the lowest unused slots, going past the end of `labels` if need be."""
        reused: list[int] = []
        slot = -1
        while len(reused) < count and (slot := self._is_free.find(True, slot + 1)) >= 0:
            reused.append(slot)
        return [*reused, *range(len(self._labels), len(self._labels) + count - len(reused))]

    def slots_in_use(self) -> NDArray[np.bool_]:
        return ~np.array(self._is_free, np.bool_)

    def has_edge(self, key: int) -> bool:
        return self._float(key) > 0

    def weights(self, keys: Keys) -> Weights:
        """Return the weights of these edges, with 0 for one that does not exist."""
        if len(keys) <= FEW or not len(self._keys):
            floats = np.array([self._float(key) for key in keys.tolist()], np.float64)
        else:
            positions, absent = self._locate(keys)
            floats = self._floats[positions]
            floats[absent] = 0.0
            if self._overlay:
                floats[absent] = list(map(self._overlay.get, keys[absent].tolist(), repeat(0.0)))
        if not (exact := self._fractions):
            return Weights(floats)
        return Weights(floats, {at: exact[k] for at, k in enumerate(keys.tolist()) if k in exact})

    def incident(self, slot: int) -> Keys:
        """Return the edges at a vertex, which may include recently removed ones."""
        if not self._has_vertex(slot):
            return np.empty(0, np.int64)
        self._scans += 1
        if self._scans > _SCANS_PER_SORT:
            if self._by_head is None:
                self._by_head = np.sort(_swapped(self.columns()[0]))
            return np.concatenate([_from(self._keys, slot), _swapped(_from(self._by_head, slot))])
        keys = self._keys
        if len(self._labels) * _SCANS_PER_SEARCH < len(keys):
            wanted = np.arange(len(self._labels), dtype=np.int64) << 32 | slot
            incoming = wanted[keys.take(keys.searchsorted(wanted), mode="clip") == wanted]
        else:
            incoming = keys[_halves(keys)[1] == slot]
        recent = np.fromiter(self._overlay, np.int64, len(self._overlay))
        recent = recent[(recent >> 32 == slot) | (recent & HEAD_MASK == slot)]
        return np.concatenate([_from(keys, slot), incoming, recent])

    def apply(self, change: Change) -> None:
        """Make the change. Its inverse undoes it, even if this call was interrupted."""
        self._by_head, self._scans = None, 0
        if change.added or change.removed:
            self._relabel(change.added, change.removed)
        self._assign(change.keys, change.new.floats)
        if change.old.fractions or change.new.fractions:
            self._assign_fractions(change.keys, change.old.fractions, change.new.fractions)
        self.edge_count += int(
            np.count_nonzero(change.new.floats) - np.count_nonzero(change.old.floats)
        )
        if len(self._overlay) > self._overlay_limit():
            self._merge()

    def recount(self) -> None:
        """Correct the count of edges after an interrupted change."""
        self._merge()
        self.edge_count = len(self._keys)

    def is_valid(self) -> bool:
        """Tell whether a graph that was read from a file is safe to give to an engine."""
        keys, floats = self._keys, self._floats
        return (
            len(self.slots) + self._is_free.count(True) == len(self._labels)
            and bool((keys[1:] > keys[:-1]).all())
            and _are_weights(floats)
            and self._are_edges(keys, len(self._labels))
            and not (True in self._is_free and np.array(self._is_free)[keys.view(np.int32)].any())
        )

    def can_apply(self, change: Change) -> bool:
        """Tell whether a change that was read from a file is consistent with this graph."""
        slots = max(len(self._labels), max(change.added, default=0) + 1)
        present = change.new.floats != 0
        return (
            all(self.slots.get(label) == slot for slot, label in change.removed.items())
            and not any(map(self._has_vertex, change.added))
            and self.slots.keys().isdisjoint(change.added.values())
            and np.array_equal(self.weights(change.keys).floats, change.old.floats)
            and len(change.without_no_ops().keys) == len(change.keys)
            and _are_weights(change.new.floats[present])
            and self._are_edges(change.keys[present], slots)
            and self._have_ends(change.keys[present], change)
        )

    def _has_vertex(self, slot: int) -> bool:
        return slot < len(self._labels) and not self._is_free[slot]

    def _have_ends(self, keys: Keys, change: Change) -> bool:
        """Tell whether the ends of these edges exist after the change."""
        if len(self.slots) == len(self._labels) and not (change.added or change.removed):
            return True
        ends = set(keys.view(np.int32).tolist()).difference(change.added)
        return ends.isdisjoint(change.removed) and all(map(self._has_vertex, ends))

    def _are_edges(self, keys: Keys, slots: int) -> bool:
        if not len(keys):
            return True
        if keys.view(np.uint32).max() >= slots:
            return False
        tails, heads = _halves(keys)
        return not (tails == heads if self.directed else tails >= heads).any()

    def _float(self, key: int) -> float:
        position = self._keys.searchsorted(key)
        if position < len(self._keys) and self._keys[position] == key:
            return self._floats.item(position)
        return self._overlay.get(key, 0.0)

    def _locate(self, keys: Keys) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
        """Return each key's position in the columns, and the indexes of the keys not found."""
        # A step reads its edges and then writes them, so the last search is worth caching.
        if self._located is None or self._located[0] is not keys:
            positions = np.minimum(self._keys.searchsorted(keys), len(self._keys) - 1)
            self._located = keys, positions, np.flatnonzero(self._keys[positions] != keys)
        return self._located[1:]

    def _assign(self, keys: Keys, floats: NDArray[np.float64]) -> None:
        if len(keys) <= FEW or not len(self._keys):
            for key, weight in zip(keys.tolist(), floats.tolist(), strict=True):
                position = self._keys.searchsorted(key)
                if position < len(self._keys) and self._keys[position] == key:
                    self._floats[position] = weight
                else:
                    self._overlay[key] = weight
            return
        if self._overlay and len(keys) > self._overlay_limit():
            self._merge()  # So that the new edges can go straight into the columns.
            self._assign(keys, floats)
            return
        positions, absent = self._locate(keys)
        self._located = None
        self._floats[np.delete(positions, absent)] = np.delete(floats, absent)
        if len(absent) > self._overlay_limit():
            self._insert(keys[absent], floats[absent])
        else:
            self._overlay.update(zip(keys[absent].tolist(), floats[absent].tolist(), strict=True))

    def _overlay_limit(self) -> int:
        return 256 + 4 * math.isqrt(len(self._keys))

    def _assign_fractions(self, keys: Keys, old: Iterable[int], new: dict[int, Fraction]) -> None:
        for position in old:
            self._fractions.pop(int(keys[position]), None)
        self._fractions.update((int(keys[position]), exact) for position, exact in new.items())

    def _relabel(self, added: dict[int, Label], removed: dict[int, Label]) -> None:
        if self._labels_are_shared:
            self._labels, self._labels_are_shared = self._labels.copy(), False
        labels, is_free, slots = self._labels, self._is_free, max([*added, *removed]) + 1
        labels += [None] * (slots - len(labels))
        is_free += b"\1" * (slots - len(is_free))
        for slot, label in removed.items():
            labels[slot], is_free[slot] = None, True
            self.slots.pop(label, None)
        for slot, label in added.items():
            labels[slot], is_free[slot] = label, False
            self.slots[label] = slot

    def _merge(self) -> None:
        recent = self._overlay
        self._insert(np.array(list(recent), np.int64), np.array(list(recent.values()), np.float64))

    def _insert(self, new_keys: Keys, new_floats: NDArray[np.float64]) -> None:
        """Insert these new edges into the columns, drop removed ones, and clear the overlay."""
        order, self._located = new_keys.argsort(kind="stable"), None
        positions = self._keys.searchsorted(new_keys[order])
        keys = np.insert(self._keys, positions, new_keys[order])
        floats = np.insert(self._floats, positions, new_floats[order])
        present = floats > 0
        self._keys, self._floats, self._overlay = keys[present], floats[present], {}


def name_edge(source: object, target: object, directed: bool) -> str:
    return f"{source!r} {'->' if directed else '--'} {target!r}"


def _are_weights(floats: NDArray[np.float64]) -> bool:
    return not len(floats) or bool(floats.min() >= SMALLEST and floats.max() <= LARGEST)
