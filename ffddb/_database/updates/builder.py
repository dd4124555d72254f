"""Collect operations into one change. Each is checked against the result of the earlier ones."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any, NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

from ffddb._callbacks import Notify
from ffddb._database.step import Step
from ffddb._database.updates.neighbours import as_mapping
from ffddb._database.updates.request import StepRequest
from ffddb._database.updates.undo_log import UndoLog
from ffddb._errors import InputError, NotFoundError
from ffddb._model.graph import HEAD_MASK, Change, Graph, Keys, join, name_edge
from ffddb._model.labels import Label, parse_label, resolve_label, unknown_vertex
from ffddb._model.operations import Operation, RemoveEdge, SetEdge, SetVertex
from ffddb._model.weights import (
    Weight,
    WeightError,
    Weights,
    as_fraction,
    format_weight,
    parse_weight,
    parse_weights,
)
from ffddb._wording import show_all

Key = TypeVar("Key")
Value = TypeVar("Value")


class _Side(NamedTuple):
    """The edges into or out of a vertex, with the neighbours' slots if all of them exist."""

    labels: list[Label]
    slots: NDArray[np.integer] | None
    weights: Weights


class StepBuilder:
    """The change that a step will make.

    The graph itself is not modified, and a refused operation leaves the builder as it was.
    """

    def __init__(self, graph: Graph, strength: bool, notify: Notify) -> None:
        self.graph, self._strength, self._notify = graph, strength, notify
        self.origin: str | None = None  # Becomes `Step.origin`.
        self.result: Step | Any = None  # The session sets it once the step is made.
        self._request: StepRequest | None = None
        self._edges: dict[int, Weight] = {}
        # A vertex update keeps its edges in arrays, unless another operation needs them.
        self._columns: tuple[Keys, Weights] | None = None
        self._added: dict[Label, int] = {}
        self._removed: dict[Label, int] = {}
        # Slots for new vertices. One that this step frees is not reused until the next.
        self._spare: list[int] = []
        self._taken = 0
        # The changed edges by vertex, indexed only when a vertex update needs them.
        self._by_vertex: dict[int, list[int]] = {}
        self._unindexed: list[int] = []
        self._replaced: dict[int, None] = {}  # The slots whose edges in the graph are all changed.
        self._undo = UndoLog()
        self._first: tuple[object, ...] = ()
        self._operations = 0
        # What `set_edge` did that the user may not have meant, to be noted if it still holds.
        self._created: list[Label] = []
        self._without_weight: list[int] = []
        self._removed_edges: dict[int, tuple[Label, Label]] = {}

    @contextmanager
    def nested(self) -> Iterator[None]:
        """Take back the block's operations if it raises. Extra keys in `_by_vertex` do no harm."""
        self._new_weights()
        before = self._first, self._operations, self._taken
        try:
            with self._undo.block():
                yield
        except BaseException:
            self._first, self._operations, self._taken = before
            self._columns = None
            raise

    def perform(self, operation: Operation, place: str) -> None:
        """Add an operation from a file, whose labels are text. An error names the place."""
        try:
            self._perform(operation)
        except InputError as error:
            raise type(error)(f"{place}: {error}") from None

    def set_edge(self, source: object, target: object, weight: object) -> None:
        source, target = parse_label(source), parse_label(target)
        try:
            parsed = 1.0 if weight is None else parse_weight(weight)
        except WeightError as error:
            raise InputError(f"edge {self._name(source, target)}: {error}") from None
        known = len(self._added)
        tail, head = self._ensure(source), self._ensure(target)
        if len(self._added) > known:
            self._created += (source, target)
        if tail == head:
            self._ignore_loop(source)
        else:
            key = self.graph.key(tail, head)
            if weight is None:
                self._without_weight.append(key)
            self._set(self._new_weights(), key, parsed)
            self._unindexed.append(key)
        self._count("set-edge", source, target, format_weight(parsed))

    def remove_edge(self, source: object, target: object) -> None:
        source, target = parse_label(source), parse_label(target)
        try:
            key = self.graph.key(self._existing(source), self._existing(target))
        except NotFoundError as error:
            raise NotFoundError(f"edge {self._name(source, target)}: {error}") from None
        if source == target:
            self._ignore_loop(source)
        elif self._edges[key] if key in self._new_weights() else self.graph.has_edge(key):
            self._set(self._edges, key, 0.0)
            self._removed_edges[key] = source, target
        else:
            raise NotFoundError(f"there is no edge {self._name(source, target)}")
        self._count("remove-edge", source, target)

    def set_vertex(self, vertex: object, incoming: object, outgoing: object) -> None:
        vertex = parse_label(vertex)
        sides = self._parse_side(vertex, incoming, True), self._parse_side(vertex, outgoing, False)
        slot = self._ensure(vertex)
        tails, heads = (self._ensure_all(side) for side in sides)
        own = np.full(len(tails) + len(heads), slot)
        ends = (
            np.concatenate([tails, own[len(tails) :]]),
            np.concatenate([own[: len(tails)], heads]),
        )
        keys, weights = (
            join(*ends, self.graph.directed),
            _joined(*(side.weights for side in sides)),
        )
        order = keys.argsort(kind="stable")
        if len(loops := np.flatnonzero(keys[order] == slot << 32 | slot)):
            order = np.delete(order, loops)
            self._ignore_loop(vertex)
        keys, weights = keys[order], weights.take(order)
        if len(tails) and len(heads) and not self.graph.directed:
            keys, weights = self._merge_sides(keys, weights)
        self._replace_edges_at(slot, keys, weights)
        self._count("set-vertex", vertex)

    def remove_vertex(self, vertex: object) -> None:
        vertex = parse_label(vertex)
        slot = self._existing(vertex)
        self._replace_edges_at(slot, np.empty(0, np.int64), Weights(np.empty(0)))
        if vertex in self._added:
            self._pop(self._added, vertex)
        else:
            self._set(self._removed, vertex, slot)
        self._count("remove-vertex", vertex)

    def removed_edges(self) -> list[tuple[Label, Label]]:
        """Return the edges of the graph that `remove_edge` took out, and nothing put back."""
        return [
            ends
            for key, ends in self._removed_edges.items()
            if self._new_weights().get(key) == 0 and self.graph.has_edge(key)
        ]

    def use(self, request: StepRequest) -> None:
        """Make the step from a change that was worked out elsewhere, in place of operations."""
        self._request = request

    def build(self) -> StepRequest:
        if self._request is not None:
            return self._request
        if self._columns is not None:
            keys, new = self._columns
        else:
            keys = np.fromiter(self._edges, np.int64, len(self._edges))
            new = Weights.of(self._edges.values())
        added = {slot: label for label, slot in self._added.items()}
        removed = {slot: label for label, slot in self._removed.items()}
        change = Change(keys, self.graph.weights(keys), new, added, removed)
        if self._created or self._without_weight:
            self._note_surprises()
        summary = " ".join(map(_quoted, self._first)) or "no operations"
        if self._operations > 1:
            summary += f", and {self._operations - 1:,} more"
        return StepRequest(change.without_no_ops(), summary, origin=self.origin)

    def _note_surprises(self) -> None:
        """A misspelled label silently makes a vertex, and a forgotten weight silently becomes 1."""
        created = [label for label in dict.fromkeys(self._created) if label in self._added]
        if created and self.origin is None:  # A stream may well add thousands, one to a step.
            noun = "vertices" if len(created) > 1 else "vertex"
            self._notify(f"set-edge creates the new {noun} {show_all(created)}")
        edges = self._new_weights()
        keys = np.array([key for key in self._without_weight if edges.get(key) == 1], np.int64)
        old = self.graph.weights(keys)
        if len(reset := np.flatnonzero((old.floats != 0) & (old.floats != 1))):
            others = f", and so do {len(reset) - 1:,} more" if len(reset) > 1 else ""
            self._notify(
                f"no weight was given, so the edge {self.graph.name(int(keys[reset[0]]))} changes "
                f"from {format_weight(old[int(reset[0])])} to 1{others}"
            )

    def _perform(self, operation: Operation) -> None:
        def resolve(label: Label) -> Label:
            return resolve_label(label, lambda known: self._slot(known) is not None)

        if isinstance(operation, SetEdge):
            self.set_edge(resolve(operation.source), resolve(operation.target), operation.weight)
        elif isinstance(operation, RemoveEdge):
            self.remove_edge(resolve(operation.source), resolve(operation.target))
        elif isinstance(operation, SetVertex):
            sides = operation.incoming, operation.outgoing
            incoming, outgoing = ({resolve(v): w for v, w in side.items()} for side in sides)
            self.set_vertex(resolve(operation.vertex), incoming, outgoing)
        else:
            self.remove_vertex(resolve(operation.vertex))

    def _parse_side(self, vertex: Label, side: object, incoming: bool) -> _Side:
        given = as_mapping(vertex, side, lambda label: self._slot(label) is not None)
        labels, values, slots = list(given.keys()), list(given.values()), None
        # Check the types first, because 1.0 and True would match the label 1.
        if not self._removed and set(map(type, labels)) <= {str, int}:
            with suppress(KeyError):
                slots = np.fromiter(map(self.graph.slots.__getitem__, labels), int, len(labels))
        if slots is None:
            labels = list(map(parse_label, labels))
        try:
            return _Side(labels, slots, _parse_weights(values))
        except WeightError as error:
            ends = (labels[error.position], vertex)[:: 1 if incoming else -1]
            raise InputError(f"edge {self._name(*ends)}: {error}") from None

    def _merge_sides(self, keys: Keys, weights: Weights) -> tuple[Keys, Weights]:
        """Keep the shorter of an undirected edge that is both incoming and outgoing."""
        first = np.flatnonzero(keys[:-1] == keys[1:])
        dropped, conflicts = first + 1, 0
        unequal = weights.floats[first] != weights.floats[dropped]
        for index in range(len(first)) if weights.fractions else np.flatnonzero(unequal).tolist():
            at = int(first[index])
            one, other = weights[at], weights[at + 1]
            if type(one) is not type(other) or one != other:
                conflicts += 1
                if (as_fraction(other) < as_fraction(one)) != self._strength:
                    dropped[index] = at
        if conflicts:
            self._notify(f"edges given with two weights: {conflicts:,}; kept the shorter of each")
        kept = np.delete(np.arange(len(keys)), dropped)
        return keys[kept], weights.take(kept)

    def _replace_edges_at(self, slot: int, keys: Keys, weights: Weights) -> None:
        """Replace all the edges at a slot. `keys` must be in ascending order."""
        gone = np.empty(0, np.int64) if slot in self._replaced else self.graph.incident(slot)
        self._set(self._replaced, slot, None)
        if len(keys):
            gone = gone[keys.take(keys.searchsorted(gone), mode="clip") != gone]
        edges = self._new_weights()
        for key in self._unindexed:
            self._by_vertex.setdefault(key >> 32, []).append(key)
            self._by_vertex.setdefault(key & HEAD_MASK, []).append(key)
        self._unindexed.clear()
        if slot in self._by_vertex:
            changed = self._pop(self._by_vertex, slot)
            self._undo.remember(edges, changed)
            edges.update(dict.fromkeys(changed, 0.0))
        self._columns = np.concatenate([keys, gone]), _joined(weights, Weights(np.zeros(len(gone))))
        if edges:
            self._new_weights()

    def _new_weights(self) -> dict[int, Weight]:
        """Return the new weights by key, after moving any that are in `_columns` there."""
        if self._columns is not None:
            keys, weights = self._columns[0].tolist(), self._columns[1]
            self._undo.remember(self._edges, keys)
            self._edges.update(zip(keys, weights.floats.tolist(), strict=True))
            self._edges.update((keys[at], exact) for at, exact in weights.fractions.items())
            self._unindexed += keys
            self._columns = None
        return self._edges

    def _set(self, table: dict[Key, Value], key: Key, value: Value) -> None:
        self._undo.remember(table, (key,))
        table[key] = value

    def _pop(self, table: dict[Key, Value], key: Key) -> Value:
        self._undo.remember(table, (key,))
        return table.pop(key)

    def _slot(self, label: Label) -> int | None:
        slot = self.graph.slots.get(label)
        if slot is None:
            return self._added.get(label)
        return None if label in self._removed else slot

    def _existing(self, label: Label) -> int:
        slot = self._slot(label)
        if slot is None:
            raise unknown_vertex(label, self.graph.slots)
        return slot

    def _ensure(self, label: Label) -> int:
        slot = self._slot(label)
        if slot is not None:
            return slot
        if label in self._removed:
            return self._pop(self._removed, label)
        if self._taken == len(self._spare):
            self._spare = self.graph.free_slots(2 * self._taken + 1)
        self._set(self._added, label, self._spare[self._taken])
        self._taken += 1
        return self._added[label]

    def _ensure_all(self, side: _Side) -> NDArray[np.integer]:
        if side.slots is not None:
            return side.slots
        return np.fromiter(map(self._ensure, side.labels), int, len(side.labels))

    def _name(self, source: object, target: object) -> str:
        return name_edge(source, target, self.graph.directed)

    def _ignore_loop(self, label: Label) -> None:
        self._notify(f"ignored the self-loop at {label!r}")

    def _count(self, *words: object) -> None:
        self._first = self._first or words
        self._operations += 1


def _parse_weights(values: list[object]) -> Weights:
    try:
        return parse_weights(values)
    except WeightError:  # The cause may be a weight of None, which means 1.
        return parse_weights([1 if value is None else value for value in values])


def _joined(first: Weights, second: Weights) -> Weights:
    later = {len(first) + position: exact for position, exact in second.fractions.items()}
    return Weights(np.concatenate([first.floats, second.floats]), first.fractions | later)


def _quoted(word: object) -> str:
    text = str(word)
    return text if text.isprintable() and text and " " not in text else repr(text)
