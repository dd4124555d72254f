"""Read and write the attributes: one JSON object for the graph, and for each vertex and edge.

Rows are keyed by label, and stay when their owner is removed. So no step has to touch them.
"""

import json
from collections.abc import Collection, Iterator, Mapping

from sqlalchemy import bindparam, select

from ffddb._model.attributes import EDGE, GRAPH, VERTEX, Owner, Row
from ffddb._store import bulk, schema
from ffddb._store.connection import Connection

_TABLES = {
    GRAPH: schema.graph_attributes,
    VERTEX: schema.vertex_attributes,
    EDGE: schema.edge_attributes,
}
_MOST_LOOKUPS = 2000  # For more owners than this, one pass over the table is used.


def read_attributes(
    connection: Connection, kind: int, owners: Collection[Owner] | None
) -> dict[Owner, Row]:
    found = {owner: json.loads(text) for owner, text in _texts(connection, kind, owners)}
    if not all(isinstance(row, dict) for row in found.values()):
        raise ValueError("a row is not a JSON object")
    return found


def write_attributes(connection: Connection, rows: Mapping[Owner, Row]) -> None:
    for kind, table in _TABLES.items():
        owners = [owner for owner in rows if len(owner) == kind]
        names = table.primary_key.columns.keys()
        if kind == GRAPH and owners:
            bulk.clear(connection, table)
        elif emptied := [owner for owner in owners if not rows[owner]]:
            bulk.delete(connection, table, **_columns(names, emptied))
        if kept := [owner for owner in owners if rows[owner]]:
            texts = [json.dumps(rows[owner], separators=(",", ":")) for owner in kept]
            bulk.replace(connection, table, **_columns(names, kept), attributes=texts)


def _columns(names: list[str], owners: list[Owner]) -> dict[str, list[object]]:
    return {name: [owner[at] for owner in owners] for at, name in enumerate(names)}


def _texts(
    connection: Connection, kind: int, owners: Collection[Owner] | None
) -> Iterator[tuple[Owner, str]]:
    table = _TABLES[kind]
    if owners is None or len(owners) > _MOST_LOOKUPS:
        wanted = None if owners is None else set(owners)
        for row in bulk.rows(connection, select(table)):
            if wanted is None or row[:kind] in wanted:
                yield row[:kind], row[kind]
    elif owners and connection.execute(select(table).limit(1)):
        key = table.primary_key.columns
        query = select(table.c.attributes).where(*(each == bindparam(each.name) for each in key))
        for owner in owners:
            values = dict(zip(key.keys(), owner, strict=True))
            if (text := connection.scalar(query, **values)) is not None:
                yield owner, text
