"""The public methods that read and set attributes."""

from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from ffddb._arguments import collection
from ffddb._database.attributes import edge_ends, merge_attributes
from ffddb._database.interrupts import interruptible
from ffddb._database.methods.base import SessionMethods, query
from ffddb._database.queries.vertices import slot_of
from ffddb._errors import InputError, NotFoundError
from ffddb._model.attributes import EDGE, GRAPH, VERTEX, Owner, Row, edge_owner, plain_row
from ffddb._model.labels import Label, parse_label, unknown_vertex


class AttributeMethods(SessionMethods):
    @query
    def graph_attributes(self) -> dict[str, Any]:
        """Return the attributes of the graph itself, such as "crs".

        Returns:
            A new dict. Changing it does not change the database.

        Raises:
            StorageError: The file cannot be read.

        Cost:
            One lookup, with no engine loaded.

        Example:
            >>> db = ffddb.create(":memory:", [("a", "b")])
            >>> db.set_attributes(graph={"crs": "EPSG:4326"})
            >>> db.graph_attributes()
            {'crs': 'EPSG:4326'}
        """
        with self._session.read_transaction():
            return self._session.store.attributes(GRAPH).get((), {})

    @query
    def vertex_attributes(
        self, vertices: Iterable[Label] | None = None
    ) -> dict[Label, dict[str, Any]]:
        """Return the attributes of vertices.

        Args:
            vertices: The labels to look up, which may be those of removed vertices. None means
                every vertex of the graph.

        Returns:
            A new dict of attributes for each of these vertices that has any.

        Raises:
            InputError: `vertices` is not a collection of labels.

        Cost:
            One lookup for each vertex, with no engine loaded.

        Example:
            >>> db = ffddb.create(":memory:", [("a", "b")])
            >>> db.set_attributes(vertices={"a": {"x": 2.16, "y": 48.94}})
            >>> db.vertex_attributes()
            {'a': {'x': 2.16, 'y': 48.94}}
        """
        store = self._session.store
        labels = None
        if vertices is not None:
            labels = list(map(parse_label, collection("vertices", vertices)))
        with self._session.read_transaction():
            rows = store.attributes(VERTEX, None if labels is None else [(v,) for v in labels])
            if rows and labels is None:
                labels = store.labels()
        return {label: rows[(label,)] for label in labels or () if (label,) in rows}

    @query
    def edge_attributes(
        self, edges: Iterable[tuple[Label, Label]] | None = None
    ) -> dict[tuple[Label, Label], dict[str, Any]]:
        """Return the attributes of edges. The weight is not one of them.

        Args:
            edges: The pairs `(source, target)` to look up, which may be removed edges. None means
                every edge of the graph, with its ends in the order of `edge_betweenness`.

        Returns:
            A new dict of attributes for each of these edges that has any.

        Raises:
            InputError: `edges` is not a collection of pairs of labels.

        Cost:
            One lookup for each edge, with no engine loaded.

        Example:
            >>> db = ffddb.create(":memory:", [("a", "b")], directed=False)
            >>> db.set_attributes(edges={("a", "b"): {"name": "Mill Lane"}})
            >>> db.edge_attributes([("b", "a")])
            {('b', 'a'): {'name': 'Mill Lane'}}
        """
        session, store = self._session, self._session.store
        pairs = None
        if edges is not None:
            pairs = list(map(_parse_edge, collection("edges", edges, of="pairs of labels")))
        with session.read_transaction():
            directed = store.latest()[0].directed
            if pairs is None:
                rows = store.attributes(EDGE)
                pairs = list(edge_ends(session.graph().to_edge_list())) if rows else []
            else:
                rows = store.attributes(EDGE, [edge_owner(*pair, directed) for pair in pairs])
        return {pair: row for pair in pairs if (row := rows.get(edge_owner(*pair, directed)))}

    @interruptible
    def set_attributes(
        self,
        *,
        vertices: Mapping[Any, Mapping[str, Any]] | None = None,
        edges: Mapping[Any, Mapping[str, Any]] | None = None,
        graph: Mapping[str, Any] | None = None,
    ) -> None:
        """Set some attributes, and keep the others. The value None or NaN removes an attribute.

        The call is applied whole or not at all, and is durable when it returns. It is not a step:
        it changes no weight or score, and `undo` does not revert it. Values are stored as JSON, so
        a tuple comes back as a list, and a Shapely geometry as its WKT text.

        Args:
            vertices: `{vertex: {name: value}}`.
            edges: `{(source, target): {name: value}}`.
            graph: `{name: value}`, for the graph itself.

        Raises:
            NotFoundError: The graph has no such vertex or edge.
            InputError: An argument has another form, or this is inside a transaction.

        Cost:
            One lookup for each vertex and edge. For edges, also reading the graph once.

        Example:
            >>> db = ffddb.create(":memory:", [("a", "b")])
            >>> db.set_attributes(edges={("a", "b"): {"name": "Mill Lane", "lanes": 2}})
            >>> db.set_attributes(edges={("a", "b"): {"lanes": None}})
            >>> db.edge_attributes()
            {('a', 'b'): {'name': 'Mill Lane'}}
        """
        session, store = self._session, self._session.store
        rows: dict[Owner, Row] = {} if graph is None else {(): _parse_row("the graph", graph)}
        of_vertices = {parse_label(key): row for key, row in _rows("vertices", vertices)}
        of_edges = {_parse_edge(key): row for key, row in _rows("edges", edges)}
        with session.write_transaction():
            for label, row in of_vertices.items():
                if not store.has_vertex(label):
                    raise unknown_vertex(label, store.labels())
                rows[(label,)] = row
            if of_edges:
                current = session.graph()
                for ends, row in of_edges.items():
                    key = current.key(*(slot_of(current.slots, end) for end in ends))
                    if not current.has_edge(key):
                        raise NotFoundError(f"there is no edge {current.name(key)}")
                    rows.setdefault(edge_owner(*ends, current.directed), {}).update(row)
            merge_attributes(store, rows)


def _parse_edge(edge: object) -> tuple[Label, Label]:
    if not isinstance(edge, tuple | list) or len(edge) != 2:
        raise InputError(f"an edge is a pair (source, target), not {edge!r:.60}")
    return parse_label(edge[0]), parse_label(edge[1])


def _rows(name: str, rows: object) -> Iterator[tuple[Any, Row]]:
    if not isinstance(rows, Mapping | None):
        raise InputError(f"{name} is a mapping to dicts of attributes, not {rows!r:.60}")
    return ((key, _parse_row(f"{key!r:.60}", row)) for key, row in (rows or {}).items())


def _parse_row(owner: str, row: object) -> Row:
    if not isinstance(row, Mapping):
        raise InputError(f"the attributes of {owner} are a dict of name and value, not {row!r:.60}")
    return plain_row(row)
