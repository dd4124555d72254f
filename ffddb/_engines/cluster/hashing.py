"""The hashes that assign sources to workers, and that identify a graph."""

import hashlib
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from ffddb._engines.cluster.sparse import is_nonzero
from ffddb._engines.protocol import Vertices
from ffddb._model.graph import Keys

_LANES = np.array([[0x9E3779B97F4A7C15], [0xD1B54A32D192ED03]], np.uint64)


def owners(sources: Vertices, workers: Sequence[str]) -> NDArray[np.intp]:
    """Give each source to the worker with which it hashes highest (rendezvous hashing).

    When a worker leaves only its rows move, and one that joins takes a few from every other.
    """
    best, owner = np.zeros(len(sources), np.uint64), np.zeros(len(sources), np.intp)
    hashed = _mixed(sources.astype(np.uint64))
    for position, address in enumerate(workers):
        salt = int.from_bytes(hashlib.blake2b(address.encode(), digest_size=8).digest())
        rank = _mixed(hashed ^ np.uint64(salt))
        owner[rank > best] = position
        best = np.maximum(best, rank)
    return owner


def arc_digest(keys: Keys, lengths: NDArray[np.int64]) -> NDArray[np.uint64]:
    """Return 128 bits that are a sum over the arcs, so that a step can update them."""
    present = is_nonzero(lengths)
    hashed = keys[present].astype(np.uint64) + _LANES
    for words in np.atleast_2d(lengths[present].T):  # A length may have several words.
        hashed = _mixed(hashed) + words.astype(np.uint64)
    return np.asarray(_mixed(hashed).sum(axis=1))


def _mixed(values: NDArray[np.uint64]) -> NDArray[np.uint64]:
    """The finalizer of Steele, Lea and Flood's SplitMix64."""
    for shift, factor in (30, 0xBF58476D1CE4E5B9), (27, 0x94D049BB133111EB), (31, 1):
        values = (values ^ values >> np.uint64(shift)) * np.uint64(factor)
    return values
