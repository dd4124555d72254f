"""Read, write and change the graph in the `vertices` and `edge_weights` tables."""

from fractions import Fraction
from typing import Any

import numpy as np
from sqlalchemy import select

from ffddb._model.graph import HEAD_MASK, Change, Graph, Keys, join, split
from ffddb._model.labels import Label
from ffddb._model.weights import Weights, format_weight, parse_weight
from ffddb._store import bulk
from ffddb._store.connection import Connection
from ffddb._store.schema import SOURCES_PER_BLOCK, edge_weights, vertices
from ffddb._store.vertices import checked_label, checked_slot

_INDEXING_CACHE_KIB = 32 << 10


def read_graph(connection: Connection, directed: bool, slots: int) -> Graph:
    labels: list[Label | None] = [None] * slots
    for slot, label in bulk.rows(connection, select(vertices.c.id, vertices.c.label)):
        labels[checked_slot(slot, slots)] = checked_label(label)
    graph = Graph(directed, labels, *_read_edges(connection))
    if not graph.is_valid():
        raise ValueError("an edge has a bad end or weight")
    return graph


def write_graph(connection: Connection, graph: Graph) -> None:
    """Fill the empty tables."""
    # A large cache speeds up indexing the labels, but slows down writing a checkpoint.
    usual = connection.pragma("cache_size")
    connection.pragma(f"cache_size = -{_INDEXING_CACHE_KIB}")
    bulk.insert(connection, vertices, id=list(graph.slots.values()), label=list(graph.slots))
    connection.pragma(f"cache_size = {int(usual)}")
    _write_edges(connection, *graph.columns())


def apply_change(connection: Connection, change: Change) -> None:
    if change.removed:
        bulk.delete(connection, vertices, id=list(change.removed))
    if change.added:
        bulk.insert(connection, vertices, id=list(change.added), label=list(change.added.values()))
    is_removed = change.new.floats == 0
    if len(present := np.flatnonzero(~is_removed)):
        _write_edges(connection, change.keys[present], change.new.take(present))
    if is_removed.any():
        bulk.delete(connection, edge_weights, **_primary_keys(change.keys[is_removed]))


def set_exact_weight(weights: Weights, position: int, text: str) -> None:
    """Give a weight its exact value from stored text, which must agree with its float."""
    exact = parse_weight(text)
    if float(exact) != weights.floats[position]:
        raise ValueError("an exact weight differs from its float")
    if isinstance(exact, Fraction):
        weights.fractions[position] = exact


def _read_edges(connection: Connection) -> tuple[Keys, Weights]:
    edge = edge_weights.c
    key_parts, float_parts = [np.empty(0, np.int64)], [np.empty(0)]
    for rows in bulk.batches(connection, select(edge.source, edge.target, edge.weight)):
        batch = np.fromiter(rows, [("tail", "i4"), ("head", "i4"), ("weight", "f8")], len(rows))
        key_parts.append(join(batch["tail"], batch["head"], directed=True))
        float_parts.append(batch["weight"])
    keys = np.concatenate(key_parts)
    order = keys.argsort()
    keys, weights = keys[order], Weights(np.concatenate(float_parts)[order])
    fractions = select(edge.source, edge.target, edge.exact).where(edge.exact.is_not(None))
    for tail, head, text in bulk.rows(connection, fractions):
        set_exact_weight(weights, int(keys.searchsorted(tail << 32 | head)), text)
    return keys, weights


def _write_edges(connection: Connection, keys: Keys, weights: Weights) -> None:
    # SQLite writes fastest in the order of the primary key, and then fills its pages.
    block, rest = np.divmod(keys >> 32, SOURCES_PER_BLOCK)
    order = ((block << 32 | keys & HEAD_MASK) * SOURCES_PER_BLOCK + rest).argsort()
    # Few weights are fractions, so all edges are written without `exact`, and those few again.
    bulk.replace(
        connection, edge_weights, **_primary_keys(keys[order]), weight=weights.floats[order]
    )
    if positions := list(weights.fractions):
        bulk.replace(
            connection,
            edge_weights,
            **_primary_keys(keys[positions]),
            weight=weights.floats[positions],
            exact=list(map(format_weight, weights.fractions.values())),
        )


def _primary_keys(keys: Keys) -> dict[str, Any]:
    tails, heads = split(keys)
    return {"block": tails // SOURCES_PER_BLOCK, "target": heads, "source": tails}
