"""Gather operations into one change, checking each against the graph as the others left it."""

from collections.abc import Iterable, Mapping
from itertools import chain, compress
from typing import Any

import numpy as np

from ffddb._database.keeper import Proposal
from ffddb._database.labels import read_word, unknown_vertex
from ffddb._edgelist import Label, parse_label
from ffddb._errors import InputError, NotFoundError
from ffddb._graph import FEW, HEAD_MASK, Change, Graph, join, name_edge
from ffddb._operations import Operation, RemoveEdge, SetEdge, SetVertex
from ffddb._reporting import Notify
from ffddb._weights import (
    Weight,
    WeightError,
    Weights,
    as_fraction,
    format_weight,
    parse_weight,
    parse_weights,
    plain_floats,
)

Neighbours = Mapping[Any, Any] | Iterable[Any] | None
_Side = tuple[list[Label], list[Weight]]


class Draft:
    """The graph is not touched, and an operation that is refused leaves the draft as it was."""

    def __init__(self, graph: Graph, strength: bool, notify: Notify) -> None:
        self._graph, self._strength, self._notify = graph, strength, notify
        self._edges: dict[int, Weight] = {}
        self._added: dict[Label, int] = {}
        self._removed: dict[Label, int] = {}
        # A slot is taken only if it was free before this step.
        self._spare: list[int] = []
        self._taken = 0
        # The drafted edges by vertex, indexed only when a later operation asks.
        self._by_vertex: dict[int, list[int]] = {}
        self._unindexed: list[int] = []
        self._first: tuple[object, ...] = ()
        self._operations = 0

    def savepoint(self) -> dict[str, Any]:
        """Return what `roll_back` needs. The index by vertex may stay, as it is only a hint."""
        edited = {name: vars(self)[name].copy() for name in ("_edges", "_added", "_removed")}
        return {**edited, "_first": self._first, "_operations": self._operations}

    def roll_back(self, savepoint: dict[str, Any]) -> None:
        vars(self).update(savepoint)

    def perform(self, operation: Operation) -> None:
        """Take an operation whose labels are words that were typed."""

        def word(label: Label) -> Label:
            return read_word(label, lambda known: self._slot(known) is not None)

        if isinstance(operation, SetEdge):
            self.set_edge(word(operation.source), word(operation.target), operation.weight)
        elif isinstance(operation, RemoveEdge):
            self.remove_edge(word(operation.source), word(operation.target))
        elif isinstance(operation, SetVertex):
            sides = operation.incoming, operation.outgoing
            incoming, outgoing = ({word(v): w for v, w in side.items()} for side in sides)
            self.set_vertex(word(operation.vertex), incoming, outgoing)
        else:
            self.remove_vertex(word(operation.vertex))

    def set_edge(self, source: object, target: object, weight: object) -> None:
        source, target = parse_label(source), parse_label(target)
        try:
            parsed = 1.0 if weight is None else parse_weight(weight)
        except WeightError as error:
            raise InputError(f"edge {self._name(source, target)}: {error}") from None
        tail, head = self._ensure(source), self._ensure(target)
        if tail == head:
            self._ignore_loop(source)
        else:
            key = self._graph.key(tail, head)
            self._edges[key] = parsed
            self._unindexed.append(key)
        self._count("set-edge", source, target, format_weight(parsed))

    def remove_edge(self, source: object, target: object) -> None:
        source, target = parse_label(source), parse_label(target)
        try:
            key = self._graph.key(self._existing(source), self._existing(target))
        except NotFoundError as error:
            raise NotFoundError(f"edge {self._name(source, target)}: {error}") from None
        if source == target:
            self._ignore_loop(source)
        elif self._edges[key] if key in self._edges else self._graph.has_edge(key):
            self._edges[key] = 0.0
        else:
            raise NotFoundError(f"there is no edge {self._name(source, target)}")
        self._count("remove-edge", source, target)

    def set_vertex(self, vertex: object, incoming: Neighbours, outgoing: Neighbours) -> None:
        vertex = parse_label(vertex)
        sides = self._parse_side(vertex, incoming, True), self._parse_side(vertex, outgoing, False)
        slot, directed = self._ensure(vertex), self._graph.directed
        own = np.array(slot)
        keys_in = join(self._ensure_all(sides[0][0]), own, directed).tolist()
        heads = self._ensure_all(sides[1][0])
        keys_out = join(np.full_like(heads, slot), heads, directed).tolist()
        edges = dict(zip(chain(keys_in, keys_out), chain(sides[0][1], sides[1][1]), strict=True))
        if edges.pop(slot << 32 | slot, None):
            self._ignore_loop(vertex)
        if not directed and keys_in and keys_out:
            self._keep_shortest(edges, keys_in, sides[0][1])
        self._replace_edges_at(slot, edges)
        self._count("set-vertex", vertex)

    def remove_vertex(self, vertex: object) -> None:
        vertex = parse_label(vertex)
        slot = self._existing(vertex)
        self._replace_edges_at(slot, {})
        if self._added.pop(vertex, None) is None:
            self._removed[vertex] = slot
        self._count("remove-vertex", vertex)

    def proposal(self) -> Proposal:
        keys = np.fromiter(self._edges, np.int64, len(self._edges))
        weights = list(self._edges.values())
        floats = plain_floats(weights) if len(weights) > FEW else None
        new = Weights.of(weights) if floats is None else Weights(floats)
        added = {slot: label for label, slot in self._added.items()}
        removed = {slot: label for label, slot in self._removed.items()}
        change = Change(keys, self._graph.weights(keys), new, added, removed)
        summary = " ".join(map(_quoted, self._first)) or "no operations"
        if self._operations > 1:
            summary += f", and {self._operations - 1:,} more"
        return Proposal(change.without_no_ops(), summary)

    def _parse_side(self, vertex: Label, side: Neighbours, incoming: bool) -> _Side:
        weights = _as_mapping(side)
        labels, values = list(weights.keys()), list(weights.values())
        if (
            not set(map(type, labels)) <= {str, int}
            or not weights.keys() <= self._graph.slots.keys()
        ):
            labels = list(map(parse_label, labels))
        if plain_floats(values) is None:
            values = [1.0 if value is None else value for value in values]
        try:
            parsed = parse_weights(values)
        except WeightError as error:
            ends = (labels[error.position], vertex)[:: 1 if incoming else -1]
            raise InputError(f"edge {self._name(*ends)}: {error}") from None
        listed: list[Weight] = parsed.floats.tolist()
        for position, exact in parsed.fractions.items():
            listed[position] = exact
        return labels, listed

    def _keep_shortest(
        self, edges: dict[int, Weight], keys: list[int], weights: list[Weight]
    ) -> None:
        """Merge the two sides of an undirected vertex as a load merges repeated edges."""
        differs = [
            edges.get(key, weight) != weight for key, weight in zip(keys, weights, strict=True)
        ]
        for key, weight in compress(zip(keys, weights, strict=True), differs):
            edges[key] = (max if self._strength else min)(edges[key], weight, key=as_fraction)
        if count := sum(differs):
            self._notify(f"kept the shortest of {count:,} edge(s) given with two different weights")

    def _replace_edges_at(self, slot: int, edges: dict[int, Weight]) -> None:
        for key in self._unindexed:
            self._by_vertex.setdefault(key >> 32, []).append(key)
            self._by_vertex.setdefault(key & HEAD_MASK, []).append(key)
        self._unindexed = list(edges)
        stored = self._graph.incident(slot).tolist()
        gone = [key for key in chain(stored, self._by_vertex.get(slot, ())) if key not in edges]
        edges.update(dict.fromkeys(gone, 0.0))
        if self._edges:
            self._edges.update(edges)
        else:
            self._edges = edges.copy()

    def _slot(self, label: Label) -> int | None:
        slot = self._graph.slots.get(label)
        if slot is None:
            return self._added.get(label)
        return None if label in self._removed else slot

    def _existing(self, label: Label) -> int:
        slot = self._slot(label)
        if slot is None:
            raise unknown_vertex(label, self._graph.slots)
        return slot

    def _ensure(self, label: Label) -> int:
        slot = self._slot(label)
        if slot is not None:
            return slot
        if label in self._removed:
            return self._removed.pop(label)
        if self._taken == len(self._spare):
            self._spare = self._graph.free_slots(2 * self._taken + 1)
        self._added[label] = self._spare[self._taken]
        self._taken += 1
        return self._added[label]

    def _ensure_all(self, labels: list[Label]) -> Any:
        if not self._removed:
            try:
                return np.fromiter(
                    map(self._graph.slots.__getitem__, labels), np.int64, len(labels)
                )
            except KeyError:
                pass
        return np.fromiter(map(self._ensure, labels), np.int64, len(labels))

    def _name(self, source: object, target: object) -> str:
        return name_edge(source, target, self._graph.directed)

    def _ignore_loop(self, label: Label) -> None:
        self._notify(f"ignored the self-loop at {label!r}")

    def _count(self, *words: object) -> None:
        self._first = self._first or words
        self._operations += 1


def _as_mapping(side: Neighbours) -> Mapping[Any, Any]:
    """Accept weights by neighbour, pairs of the two, or neighbours alone."""
    if side is None or isinstance(side, Mapping):
        return side or {}
    if hasattr(side, "items"):
        return dict(side.items())
    if isinstance(side, str | bytes) or not isinstance(side, Iterable):
        raise InputError(
            f"the edges of a vertex are a mapping of neighbour to weight, not {side!r}"
        )
    pairs = [
        item if isinstance(item, tuple | list) and len(item) == 2 else (item, 1) for item in side
    ]
    return {parse_label(label): weight for label, weight in pairs}


def _quoted(word: object) -> str:
    text = str(word)
    return text if text.isprintable() and text and " " not in text else repr(text)
