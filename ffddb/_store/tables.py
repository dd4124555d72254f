"""Move the graph, its changes and its scores between NumPy columns and ordinary tables."""

from collections.abc import Sequence
from fractions import Fraction
from itertools import chain
from typing import Any

import numpy as np

from ffddb._engines.protocol import Scores
from ffddb._model.graph import Change, Graph, Keys, join, split
from ffddb._model.labels import Label
from ffddb._model.weights import Weights, format_weight, parse_weight
from ffddb._store.connection import Connection

_ROWS_PER_STATEMENT = 128
_ROWS_PER_CHUNK = 512 * _ROWS_PER_STATEMENT


def write_graph(connection: Connection, graph: Graph) -> None:
    # Only the index of labels gains from a large cache. A checkpoint streams best past a small one.
    usual = connection.value("PRAGMA cache_size")
    connection.run("PRAGMA cache_size = -32768")
    _insert(connection, "INTO vertices", list(graph.slots.values()), list(graph.slots))
    connection.run(f"PRAGMA cache_size = {int(usual)}")
    _write_edges(connection, *graph.columns())


def read_graph(connection: Connection, directed: bool, slots: int) -> Graph:
    """Raises `ValueError` or its like if the rows make no sense."""
    labels: list[Label | None] = [None] * slots
    for slot, label in connection.rows("SELECT id, label FROM vertices"):
        labels[_checked_slot(slot, slots)] = checked_label(label)
    keys, floats = [np.empty(0, np.int64)], [np.empty(0)]
    query = "SELECT source, target, weight FROM edges ORDER BY source, target"
    for rows in connection.chunks(query, _ROWS_PER_CHUNK):
        chunk = np.fromiter(rows, [("tail", "i4"), ("head", "i4"), ("weight", "f8")])
        keys.append(join(chunk["tail"], chunk["head"], directed=True))
        floats.append(chunk["weight"])
    all_keys, weights = np.concatenate(keys), Weights(np.concatenate(floats))
    query = "SELECT source << 32 | target, exact FROM edges WHERE exact IS NOT NULL"
    for key, text in connection.rows(query):
        set_fraction(weights, int(all_keys.searchsorted(key)), text)
    return Graph(directed, labels, all_keys, weights)


def write_change(connection: Connection, step: int, change: Change) -> None:
    """Journal a change, and make it in the graph's tables."""
    for vertices, added in ((change.removed, False), (change.added, True)):
        same = [step] * len(vertices), [added] * len(vertices)
        target = "INTO vertex_changes (step, added, vertex, label)"
        _insert(connection, target, *same, list(vertices), list(vertices.values()))
    if removed := [(slot,) for slot in change.removed]:
        connection.run("DELETE FROM vertices WHERE id = ?", removed)
        connection.run("DELETE FROM scores WHERE vertex = ?", removed)
    _insert(connection, "INTO vertices", list(change.added), list(change.added.values()))
    _insert(connection, "INTO scores", list(change.added), *[[0] * len(change.added)] * 3)

    order = change.keys.argsort()
    keys, old, new = change.keys[order], change.old.take(order), change.new.take(order)
    journal = [step] * len(keys), *split(keys), *_nullable(old), *_nullable(new)
    _insert(connection, "INTO edge_changes", *journal)
    present = np.flatnonzero(new.floats)
    _write_edges(connection, keys[present], new.take(present))
    if len(present) < len(keys):
        tails, heads = split(np.delete(keys, present))
        gone = list(zip(tails.tolist(), heads.tolist(), strict=True))
        connection.run("DELETE FROM edges WHERE source = ? AND target = ?", gone)


def read_change(connection: Connection, step: int) -> Change:
    """Raises `ValueError` or its like if the rows make no sense."""
    slots = connection.value("SELECT max(slots) FROM steps WHERE step IN (?, ?)", step - 1, step)
    vertices: tuple[dict[int, Label], dict[int, Label]] = {}, {}
    query = "SELECT vertex, label, added FROM vertex_changes WHERE step = ?"
    for slot, label, added in connection.rows(query, step):
        vertices[not added][_checked_slot(slot, slots)] = checked_label(label)
    rows = connection.rows(
        "SELECT source, target, ifnull(old_weight, 0), old_exact, ifnull(new_weight, 0), new_exact"
        " FROM edge_changes WHERE step = ?",
        step,
    )
    columns = list(zip(*rows, strict=True)) or [()] * 6
    keys = join(np.array(columns[0], np.int32), np.array(columns[1], np.int32), directed=True)
    return Change(keys, _weights(*columns[2:4]), _weights(*columns[4:]), *vertices)


def write_scores(
    connection: Connection, graph: Graph, scores: Scores, stored: Scores | None
) -> None:
    differs = np.ones(len(graph.labels), np.bool_)
    if stored is None:
        connection.run("DELETE FROM scores")
    else:
        known = len(stored.betweenness)
        pairs = zip(scores, stored, strict=True)
        differs[:known] = np.logical_or.reduce([new[:known] != old for new, old in pairs])
    labels = graph.labels
    slots = [slot for slot in np.flatnonzero(differs).tolist() if labels[slot] is not None]
    betweenness, reaches, reached_by = (column[slots] for column in scores)
    halved = betweenness if graph.directed else betweenness / 2
    _insert(connection, "OR REPLACE INTO scores", slots, halved, reaches, reached_by)


def checked_label(label: object) -> Label:
    if type(label) is str or type(label) is int:
        return label
    raise ValueError("a label is neither text nor an integer")


def set_fraction(weights: Weights, position: int, text: str) -> None:
    exact = parse_weight(text)
    if float(exact) != weights.floats[position]:
        raise ValueError("an exact weight differs from its float")
    if isinstance(exact, Fraction):
        weights.fractions[position] = exact


def _checked_slot(slot: int, slots: int) -> int:
    if not 0 <= slot < slots:
        raise ValueError("a vertex's id is out of range")
    return slot


def _write_edges(connection: Connection, keys: Keys, weights: Weights) -> None:
    tails, heads = split(keys)
    target = "OR REPLACE INTO edges (source, target, weight)"
    _insert(connection, target, tails, heads, weights.floats)
    if fractions := weights.fractions.items():
        connection.run(
            "UPDATE edges SET exact = ? WHERE source = ? AND target = ?",
            [(format_weight(exact), int(tails[at]), int(heads[at])) for at, exact in fractions],
        )


def _nullable(weights: Weights) -> tuple[list[float | None], list[str | None]]:
    texts: list[str | None] = [None] * len(weights)
    for position, exact in weights.fractions.items():
        texts[position] = format_weight(exact)
    return [weight or None for weight in weights.floats.tolist()], texts


def _weights(floats: Sequence[float], texts: Sequence[str | None]) -> Weights:
    weights = Weights(np.array(floats, np.float64))
    for position, text in enumerate(texts):
        if text is not None:
            set_fraction(weights, position, text)
    return weights


def _insert(connection: Connection, target: str, *columns: Any) -> None:
    """Insert lists or arrays, many rows to a statement, which is twice as quick as one."""
    row = f"({', '.join('?' * len(columns))})"
    width = len(columns) * _ROWS_PER_STATEMENT
    for start in range(0, len(columns[0]), _ROWS_PER_CHUNK):
        parts = [column[start : start + _ROWS_PER_CHUNK] for column in columns]
        lists = [part if isinstance(part, list) else part.tolist() for part in parts]
        values = tuple(chain.from_iterable(zip(*lists, strict=True)))
        whole = len(values) - len(values) % width
        for size, first, last in ((width, 0, whole), (len(columns), whole, len(values))):
            if first < last:
                sql = f"INSERT {target} VALUES {', '.join([row] * (size // len(columns)))}"
                connection.run(sql, [values[at : at + size] for at in range(first, last, size)])
