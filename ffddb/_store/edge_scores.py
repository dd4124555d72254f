"""Read and write the edges' scores. An edge whose score is 0 has no row.

As for the vertices, the table holds half of an engine's sum if the graph is undirected.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

from sqlalchemy import bindparam, func, select

from ffddb._store import bulk
from ffddb._store.connection import Connection
from ffddb._store.schema import edge_betweenness, edge_weights

if TYPE_CHECKING:
    from ffddb._model.edge_scores import EdgeScores

_edge, _score = edge_weights.c, edge_betweenness.c
_SCORES = (
    select(_edge.source, _edge.target, func.coalesce(_score.betweenness, 0) * bindparam("factor"))
    .outerjoin_from(
        edge_weights, edge_betweenness, _score.edge == _edge.source * 2**32 + _edge.target
    )
    .where(func.coalesce(_score.betweenness, 0).between(0, 1e300))
    .order_by(_edge.block, _edge.source, _edge.target)
)


def read_edge_scores(connection: Connection, directed: bool) -> Iterator[tuple[int, int, float]]:
    """Yield the ids of each edge's ends, and its sum. An edge with a damaged score is left out."""
    return bulk.rows(connection, _SCORES, factor=1.0 if directed else 2.0)


def write_edge_scores(connection: Connection, scores: EdgeScores, directed: bool) -> None:
    is_zero = scores.values == 0
    bulk.delete(connection, edge_betweenness, edge=scores.keys[is_zero])
    values = scores.values[~is_zero] / (1 if directed else 2)
    bulk.replace(connection, edge_betweenness, edge=scores.keys[~is_zero], betweenness=values)
