"""The copy of the graph that the client and each worker keep."""

import hashlib
from typing import Any

import numpy as np

from ffddb._engines.cluster.hashing import arc_digest
from ffddb._engines.cluster.sparse import Changes, SparseVector
from ffddb._engines.protocol import Arcs, Network, Update, Vertices
from ffddb._model.graph import join, split

Edit = Update | int
"""A step, or a factor to rescale by."""


class GraphReplica:
    """A `Network` that follows the steps.

    Only the arcs and the cutoff are treated specially. Every other field is carried as it is, until
    a step brings a value other than None in its own field of the same name.
    """

    def __init__(self, network: Network) -> None:
        self._fields: dict[str, Any] = network._asdict()
        self._lengths = SparseVector(*_as_changes(self._fields.pop("arcs")))
        self._digest = arc_digest(self._lengths.keys, self._lengths.values)

    @property
    def slots(self) -> int:
        return int(self._fields["slots"])

    @property
    def sources(self) -> Vertices | None:
        return self._fields.get("sources")

    def version(self) -> bytes:
        """Return a hash of everything that the scores depend on.

        The step number is not enough: after a dry run or a rollback, and in a copy of the file, the
        same number stands for another graph.
        """
        digest = hashlib.blake2b(self._digest.astype("<u8").tobytes(), digest_size=16)
        for name, value in self._fields.items():
            content = _content(name, value)
            digest.update(b"%d " % len(content) + content)
        return digest.digest()

    def network(self) -> Network:
        arcs = Arcs(*split(self._lengths.keys), self._lengths.values.copy())
        return Network(arcs=arcs, **self._fields)

    def without_repeats(self, step: Update) -> Update:
        """Return the step with None in place of each array that this graph has already."""
        repeated: dict[str, Any] = {
            name: None
            for name, value in self._fields_of(step).items()
            if isinstance(value, np.ndarray) and np.array_equal(value, self._fields[name])
        }
        return step._replace(**repeated)

    def apply(self, edit: Edit) -> None:
        if isinstance(edit, int):
            self._lengths.values *= edit
            if self._fields["cutoff"] is not None:
                self._fields["cutoff"] *= edit
            self._digest = arc_digest(self._lengths.keys, self._lengths.values)
            return
        self._fields |= self._fields_of(edit)
        keys, lengths = changes = _as_changes(edit.arcs)
        self._digest += arc_digest(keys, lengths) - arc_digest(keys, self._lengths.at(keys))
        self._lengths.apply(changes)

    def step_to(self, network: Network) -> Update:
        """Return the one step that comes nearest to turning this graph into the network."""
        keys, lengths = self._lengths.changes_to(SparseVector(*_as_changes(network.arcs)))
        fields = {name: getattr(network, name) for name in self._fields if name in Update._fields}
        return Update(arcs=Arcs(*split(keys), lengths), **fields)

    def _fields_of(self, step: Update) -> dict[str, Any]:
        values = {name: getattr(step, name, None) for name in self._fields}
        return {name: value for name, value in values.items() if value is not None}


def _as_changes(arcs: Arcs) -> Changes:
    return Changes(join(arcs.tails, arcs.heads, directed=True), arcs.lengths)


def _content(name: str, value: object) -> bytes:
    if name == "with_edge_scores":  # It changes no score.
        return b""
    if not isinstance(value, np.ndarray):
        return str(value).encode()
    ordered = np.sort(value) if name == "sources" else value
    return b"[" + ordered.astype(ordered.dtype.newbyteorder("<")).tobytes()
