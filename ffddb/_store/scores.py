"""Read and write the vertices' scores.

Engines count ordered pairs. The table holds the usual score, which is half of that on an undirected
graph.
"""

from __future__ import annotations

from itertools import chain
from typing import TYPE_CHECKING

from sqlalchemy import bindparam, func, select

from ffddb._store import bulk, schema
from ffddb._store.connection import Connection
from ffddb._store.protocol import StepRecord

if TYPE_CHECKING:
    from ffddb._engines.protocol import Scores
    from ffddb._model.graph import Change, Graph
    from ffddb._model.labels import Label

_score, _vertex = schema.scores.c, schema.vertices.c
_SCORES = (
    select(
        _vertex.label,
        _score.betweenness * bindparam("factor"),
        _score.reaches + _score.reached_by,
        _score.reaches,
    )
    .join_from(schema.vertices, schema.scores, _score.vertex == _vertex.id)
    .where(
        _vertex.label.is_not(None),
        func.abs(_score.betweenness + _score.reaches + _score.reached_by) < 1e300,
    )
    .order_by(_vertex.id)
)


def read_scores(connection: Connection, directed: bool) -> list[tuple[Label, float, float, float]]:
    """Return the rows that `Store.scores` describes. Those with damaged values are left out."""
    return list(bulk.rows(connection, _SCORES, factor=1.0 if directed else 2.0))


def read_score_columns(connection: Connection, directed: bool, record: StepRecord) -> Scores:
    """Raises `ValueError` or a similar error if the rows are malformed."""
    import numpy as np

    from ffddb._engines.protocol import Scores

    values = chain.from_iterable(bulk.rows(connection, select(schema.scores)))
    rows = np.fromiter(values, np.float64).reshape(-1, 4)
    if len(rows) != record.vertices or not (np.isfinite(rows) & (rows >= 0)).all():
        raise ValueError("not every vertex has one")
    columns = np.zeros((3, record.slots))
    columns[:, rows[:, 0].astype(np.intp)] = rows[:, 1:].T
    return Scores(columns[0] * (1 if directed else 2), columns[1], columns[2])


def write_scores(
    connection: Connection, graph: Graph, scores: Scores, stored: Scores | None
) -> None:
    """Write the scores that differ from `stored`, or all of them if it is None."""
    import numpy as np

    differs = np.ones(len(graph.labels), np.bool_)
    if stored is None:
        bulk.clear(connection, schema.scores)
    else:
        known = len(stored.betweenness)
        pairs = zip(scores, stored, strict=True)
        differs[:known] = np.logical_or.reduce([new[:known] != old for new, old in pairs])
    slots = np.flatnonzero(differs & graph.slots_in_use())
    betweenness, reaches, reached_by = (column[slots] for column in scores)
    bulk.replace(
        connection,
        schema.scores,
        vertex=slots,
        betweenness=betweenness if graph.directed else betweenness / 2,
        reaches=reaches,
        reached_by=reached_by,
    )


def add_and_remove_vertices(connection: Connection, change: Change) -> None:
    """Keep one row for each vertex. A new vertex starts with zeros."""
    if change.removed:
        bulk.delete(connection, schema.scores, vertex=list(change.removed))
    if slots := list(change.added):
        zeros = dict.fromkeys(("betweenness", "reaches", "reached_by"), [0] * len(slots))
        bulk.insert(connection, schema.scores, vertex=slots, **zeros)
