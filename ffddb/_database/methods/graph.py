"""The public methods that look vertices up, or hand the whole graph to other programs."""

from collections.abc import Iterable
from typing import Any

from ffddb._arguments import FilePath, collection, file_path, flag
from ffddb._database.attributes import with_attributes
from ffddb._database.interrupts import interruptible
from ffddb._database.methods.base import SessionMethods, query
from ffddb._database.queries.vertices import find_vertices
from ffddb._errors import InputError
from ffddb._model.labels import Label, parse_label


class GraphMethods(SessionMethods):
    @query
    def __len__(self) -> int:
        """Return the number of vertices."""
        with self._session.read_transaction():
            return self._session.store.latest()[1].vertices

    def __bool__(self) -> bool:
        """Return True, even if the graph is empty."""
        return True

    @query
    def __contains__(self, vertex: object) -> bool:
        """Tell whether a vertex has this label. The integer 7 is not the string "7"."""
        try:
            label = parse_label(vertex)
        except InputError:
            return False
        with self._session.read_transaction():
            return self._session.store.has_vertex(label)

    @query
    def find_vertex(self, text: Label, *, missing_ok: bool = False, at: int | None = None) -> Label:
        """Return the label that typed text names.

        The text "7" finds the integer label 7, unless there is a vertex labelled "7". In the same
        way, "(0, 1)" finds a tuple.

        Args:
            text: What a user typed, or what a file says.
            missing_ok: If there is no such vertex, return the text itself.
            at: Look among the vertices of this step. None means the last step.

        Returns:
            The label.

        Raises:
            NotFoundError: There is no such vertex, in which case the message suggests a similar
                label, or there is no step `at`.

        Cost:
            One lookup, with no engine loaded. For an earlier step, reading the graph and the
            journal back to that step.

        Example:
            >>> db = ffddb.create(":memory:", [(7, "Harbour")])
            >>> db.find_vertex("7"), db.find_vertex("8", missing_ok=True)
            (7, '8')
        """
        return self.find_vertices([text], missing_ok=missing_ok, at=at)[0]

    @query
    def find_vertices(
        self, texts: Iterable[Label], *, missing_ok: bool = False, at: int | None = None
    ) -> list[Label]:
        """Return the labels that many typed texts name, each as `find_vertex` would.

        Args:
            texts: What a user typed, or what a file says.
            missing_ok: For a text that names no vertex, return the text itself.
            at: Look among the vertices of this step. None means the last step.

        Returns:
            The labels, in the same order.

        Raises:
            NotFoundError: As for `find_vertex`.
            InputError: `texts` is not a collection.

        Cost:
            A lookup for each text, or one pass over the labels if that is quicker.

        Example:
            >>> ffddb.create(":memory:", [(7, "Harbour")]).find_vertices(["Harbour", "7"])
            ['Harbour', 7]
        """
        listed, missing_ok = collection("texts", texts), flag("missing_ok", missing_ok)
        with self._session.read_transaction():
            return find_vertices(self._session, listed, missing_ok, at)

    @query
    def to_networkx(self) -> Any:
        """Copy the graph into NetworkX, with its attributes.

        Returns:
            A `networkx.Graph` or `networkx.DiGraph`, with the attribute "weight" on each edge.

        Raises:
            StorageError: The file cannot be read.

        Cost:
            O(n + m), with no engine loaded.

        Example:
            >>> graph = ffddb.create(":memory:", [("a", "b", 2.5)]).to_networkx()
            >>> list(graph.edges(data="weight"))
            [('a', 'b', 2.5)]
        """
        from ffddb._formats.objects.networkx_graphs import to_networkx

        with self._session.read_transaction():
            edges = self._session.graph().to_edge_list()
            return to_networkx(with_attributes(self._session.store, edges))

    @query
    def annotate(
        self, G: Any, name: str = "bc", *, normalized: bool = False, weight: str | None = None
    ) -> None:
        """Write the scores onto the nodes and edges of your own NetworkX graph.

        Parallel edges that tie for the shortest split their score, as in NetworkX. The others get
        0, and so do self-loops. A node or an edge that the database lacks gets 0, with a note.

        If only G is directed, each direction gets the edge's whole score. If only the database is,
        an edge gets the sum of its two directions.

        Args:
            G: A NetworkX graph of any class. The node 7 matches the label "7", and the reverse.
            name: The attribute to write.
            normalized: As for `betweenness` and `edge_betweenness`.
            weight: The attribute by which parallel edges are compared. None chooses it as the load
                did.

        Raises:
            InputError: G is not a NetworkX graph, none of its nodes is in the database, or its
                parallel edges cannot be compared. G is then unchanged.

        Cost:
            That of `edge_betweenness`, and a pass over G.

        Example:
            >>> import networkx
            >>> G = networkx.MultiGraph([("a", "b"), ("b", "c"), ("b", "c")])
            >>> ffddb.create(":memory:", G).annotate(G)
            >>> G.nodes["b"], list(G.edges(data="bc"))
            ({'bc': 1.0}, [('a', 'b', 2.0), ('b', 'c', 1.0), ('b', 'c', 1.0)])
        """
        from ffddb._database.queries.annotation import annotate

        annotate(self._session, G, name, flag("normalized", normalized), weight)

    @interruptible
    def export(self, path: FilePath, output_format: str | None = None) -> None:
        """Write the graph, its scores and its attributes. A failure leaves any old file as it was.

        Args:
            path: The file, which is compressed if its name ends in ".gz", or "-" for standard
                output.
            output_format: "csv", "graphml", "gexf", "json" or "geojson". By default the file's
                extension decides, and "-" is CSV.

        Raises:
            InputError: The format is unknown or cannot hold the labels, the path is the database
                itself, or the file cannot be written.

        Cost:
            That of `edge_betweenness`, and writing the file.

        Example:
            >>> ffddb.create(":memory:", [("a", "b", 2)]).export("net.graphml")
            >>> ffddb.create(":memory:", "net.graphml").distance("a", "b")
            2
        """
        from ffddb._database.queries.export import export

        export(self._sessions, file_path("path", path), output_format)

    @query
    def report(self, path: FilePath, *, since: int | None = None) -> None:
        """Write a self-contained HTML page with the top scores, a drawing and their history.

        If the vertices have coordinates, the drawing is a map of the whole network.

        Args:
            path: A file whose name ends in ".html", or "-" for standard output. A failure leaves
                any old file as it was.
            since: The step to compare with. None means the load.

        Raises:
            InputError: The name does not end in ".html", or the file cannot be written.
            NotFoundError: There is no step `since`.

        Cost:
            Reading the graph and its scores, that of `history`, and a full recomputation of the
            earlier step. If one takes more than about twenty seconds, the history is left out, and
            so is the comparison unless `since` is given.

        Example:
            >>> ffddb.create(":memory:", [("a", "b"), ("b", "c")]).report("net.html")
            >>> import os
            >>> os.path.exists("net.html")
            True
        """
        from ffddb._database.queries.report import write_report

        write_report(self._session, file_path("path", path), since)
