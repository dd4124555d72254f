"""Sparse vectors, in which arc lengths and scores are held, compared and sent as changes."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ffddb._model.graph import Keys

Values = NDArray[Any]
"""One number for each key, or one row of numbers for each key."""


class Changes(NamedTuple):
    """The new values of some distinct keys, in any order. A value of zero removes its key."""

    keys: Keys
    values: Values


class SparseVector:
    """The values that are not zero, in ascending order of key."""

    def __init__(self, keys: Keys, values: Values) -> None:
        order = keys.argsort(kind="stable")
        order = order[is_nonzero(values)[order]]
        self.keys: Keys = keys[order]
        self.values: Values = values[order]

    def at(self, keys: Keys) -> Values:
        if np.array_equal(keys, self.keys):
            return self.values.copy()
        found = np.zeros((len(keys), *self.values.shape[1:]), self.values.dtype)
        if len(self.keys):
            positions = self.keys.searchsorted(keys).clip(max=len(self.keys) - 1)
            present = self.keys[positions] == keys
            found[present] = self.values[positions[present]]
        return found

    def changes_to(self, other: "SparseVector") -> Changes:
        changed = other.keys[is_nonzero(self.at(other.keys) != other.values)]
        gone = self.keys[~is_nonzero(other.at(self.keys))]
        keys = np.concatenate([changed, gone])
        return Changes(keys, other.at(keys))

    def apply(self, changes: Changes) -> None:
        order = changes.keys.argsort(kind="stable")
        keys, values = changes.keys[order], changes.values[order]
        was_present, is_present = is_nonzero(self.at(keys)), is_nonzero(values)
        self.values[self.keys.searchsorted(keys[was_present])] = values[was_present]
        if len(gone := self.keys.searchsorted(keys[was_present & ~is_present])):
            self.keys = np.delete(self.keys, gone)
            self.values = np.delete(self.values, gone, axis=0)
        if (new := is_present & ~was_present).any():
            positions = self.keys.searchsorted(keys[new])
            self.keys = np.insert(self.keys, positions, keys[new])
            self.values = np.insert(self.values, positions, values[new], axis=0)


class VectorSum:
    """The sum of several vectors, which is kept up to date as they change.

    A changed entry is added up again from its terms, and nothing is ever subtracted. So rounding
    errors do not build up, and an entry is exactly zero when all its terms are.
    """

    def __init__(self, terms: Sequence[SparseVector]) -> None:
        self._terms = terms
        self.total = SparseVector(*self._sums_at([term.keys for term in terms]))

    def apply(self, changes: Sequence[Changes]) -> None:
        """Take the changes of each term, in order."""
        for term, own in zip(self._terms, changes, strict=True):
            term.apply(own)
        self.total.apply(self._sums_at([own.keys for own in changes]))

    def _sums_at(self, key_lists: Sequence[Keys]) -> Changes:
        keys = np.sort(np.concatenate(key_lists), kind="stable")
        keys = keys[np.diff(keys, prepend=-1) != 0]
        return Changes(keys, np.asarray(sum(term.at(keys) for term in self._terms)))


def is_nonzero(values: Values) -> NDArray[np.bool_]:
    """Return, for each key, whether any number in its value is not zero."""
    return np.asarray(values.any(axis=tuple(range(1, values.ndim))))
