"""Read and write what each step changed, in the `vertex_changes` and `edge_changes` tables."""

import json
import zlib
from collections.abc import Callable, Iterator, Sequence
from itertools import groupby
from operator import itemgetter
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from sqlalchemy import ColumnElement, Table, bindparam, func, select

from ffddb._model.graph import Change, Keys, join, split
from ffddb._model.labels import Label
from ffddb._model.weights import Weights, format_weight
from ffddb._store import bulk
from ffddb._store.connection import Connection
from ffddb._store.graph import set_exact_weight
from ffddb._store.schema import edge_changes, steps, vertex_changes
from ffddb._store.vertices import checked_label, checked_slot


class StoredChange(NamedTuple):
    """A step's rows as columns, in the order of their primary keys."""

    step: int
    vertices: Sequence[tuple[int, Label, int]]
    keys: Keys
    old: NDArray[np.float64]
    old_texts: Sequence[str | None]
    new: NDArray[np.float64]
    new_texts: Sequence[str | None]

    @classmethod
    def of(cls, step: int, change: Change) -> "StoredChange":
        vertices = [(slot, label, 0) for slot, label in change.removed.items()]
        vertices += [(slot, label, 1) for slot, label in change.added.items()]
        vertices.sort(key=itemgetter(0))
        order = change.keys.argsort()  # SQLite also writes fastest in this order.
        old, new = change.old.take(order), change.new.take(order)
        keys = change.keys[order]
        return cls(step, vertices, keys, old.floats, _texts(old), new.floats, _texts(new))

    def checksum(self) -> int:
        """Files hold this value, so it must stay as docs/storage.md defines it."""
        numbers = self.keys.astype("<i8"), self.old.astype("<f8"), self.new.astype("<f8")
        texts = [
            list(column) if any(column) else None
            for column in (self.vertices, self.old_texts, self.new_texts)
        ]
        checksum = zlib.crc32(json.dumps([self.step, *texts]).encode())
        for column in numbers:
            checksum = zlib.crc32(column.data, checksum)
        return checksum

    def decoded(self, slots: int) -> Change:
        """`slots` is a bound on the ids."""
        added: dict[int, Label] = {}
        removed: dict[int, Label] = {}
        for slot, label, is_added in self.vertices:
            (added if is_added else removed)[checked_slot(slot, slots)] = checked_label(label)
        old, new = _weights(self.old, self.old_texts), _weights(self.new, self.new_texts)
        return Change(self.keys, old, new, added, removed)


def _queries(table: Table, *columns: ColumnElement[Any]) -> dict[bool, Any]:
    """Select a range of steps in the order of the primary key, and under True in reverse."""
    in_range = table.c.step.between(bindparam("first"), bindparam("last"))
    query, key = select(table.c.step, *columns).where(in_range), table.primary_key
    return {False: query.order_by(*key), True: query.order_by(*(each.desc() for each in key))}


_vertex, _edge, _before = vertex_changes.c, edge_changes.c, steps.alias()
_SLOTS = select(func.max(_before.c.slots)).where(
    _before.c.step.between(steps.c.step - 1, steps.c.step)
)
_STEPS = _queries(steps, steps.c.checksum, _SLOTS.scalar_subquery())
_VERTICES = _queries(vertex_changes, _vertex.vertex, _vertex.label, _vertex.added)
_EDGES = _queries(
    edge_changes,
    _edge.source,
    _edge.target,
    func.ifnull(_edge.old_weight, 0),
    _edge.old_exact,
    func.ifnull(_edge.new_weight, 0),
    _edge.new_exact,
)


def read_changes(
    connection: Connection, first: int, last: int, backwards: bool
) -> Iterator[Change]:
    """Yield the changes of these steps. Raises `ValueError` or a similar error at a damaged one."""
    for stored, checksum, slots in read_unverified(connection, first, last, backwards):
        if stored.checksum() != checksum:
            raise ValueError(f"step {stored.step} fails its checksum")
        yield stored.decoded(slots)


def read_unverified(
    connection: Connection, first: int, last: int, backwards: bool
) -> Iterator[tuple[StoredChange, int | None, int]]:
    """Yield each step's rows, its stored checksum and a bound on its ids, in three statements."""
    records, vertices_of, edges_of = (
        _by_step(bulk.rows(connection, query[backwards], first=first, last=last), backwards)
        for query in (_STEPS, _VERTICES, _EDGES)
    )
    for step in range(last, first - 1, -1) if backwards else range(first, last + 1):
        if not (record := records(step)):
            raise ValueError(f"step {step} is missing")
        columns = list(zip(*edges_of(step), strict=True)) or [()] * 7
        _, tails, heads, old, old_texts, new, new_texts = columns
        stored = StoredChange(
            step,
            [row[1:] for row in vertices_of(step)],
            join(np.array(tails, np.int32), np.array(heads, np.int32), directed=True),
            np.array(old, np.float64),
            old_texts,
            np.array(new, np.float64),
            new_texts,
        )
        _, checksum, slots = record[0]
        yield stored, checksum, slots


def write_change(connection: Connection, step: int, change: Change) -> int:
    """Write the rows, and return their checksum."""
    stored = StoredChange.of(step, change)
    if stored.vertices:
        slots, labels, added = map(list, zip(*stored.vertices, strict=True))
        numbers = [step] * len(slots)
        bulk.insert(
            connection, vertex_changes, step=numbers, vertex=slots, label=labels, added=added
        )
    tails, heads = split(stored.keys)
    optional = {
        "old_weight": [weight or None for weight in stored.old.tolist()],
        "old_exact": stored.old_texts,
        "new_weight": [weight or None for weight in stored.new.tolist()],
        "new_exact": stored.new_texts,
    }
    # Python's driver binds None several times slower than a number.
    filled = {name: column for name, column in optional.items() if any(column)}
    numbers = [step] * len(tails)
    bulk.insert(connection, edge_changes, step=numbers, source=tails, target=heads, **filled)
    return stored.checksum()


def _by_step(rows: Iterator[Any], backwards: bool) -> Callable[[int], list[Any]]:
    """Return a function that gives a step's rows. It must be asked for the steps in their order."""
    groups = ((step, list(group)) for step, group in groupby(rows, itemgetter(0)))
    ahead = next(groups, None)

    def rows_of(step: int) -> list[Any]:
        nonlocal ahead
        if ahead is None or ahead[0] != step:
            return []
        found, ahead = ahead[1], next(groups, None)
        return found[::-1] if backwards else found

    return rows_of


def _texts(weights: Weights) -> list[str | None]:
    texts: list[str | None] = [None] * len(weights)
    for position, exact in weights.fractions.items():
        texts[position] = format_weight(exact)
    return texts


def _weights(floats: NDArray[np.float64], texts: Sequence[str | None]) -> Weights:
    weights = Weights(floats)
    for position, text in enumerate(texts):
        if text is not None:
            set_exact_weight(weights, position, text)
    return weights
