"""The public methods that return pandas frames."""

from typing import Any

from ffddb._arguments import flag
from ffddb._database.methods.base import query
from ffddb._database.methods.scores import ScoreMethods


class FrameMethods(ScoreMethods):
    @query
    def vertex_frame(self, normalized: bool = False) -> Any:
        """Return the vertices, their scores and their attributes as a pandas frame.

        Args:
            normalized: As for `betweenness`.

        Returns:
            A `pandas.DataFrame` with the columns "vertex" and "bc", and then one for each
            attribute. An attribute named like an earlier column gets the suffix "_attribute".
            `attrs["estimate"]` tells whether the scores come from a sample.

        Raises:
            ResourceError: pandas is not installed.

        Cost:
            O(n), with no engine loaded.

        Example:
            >>> db = ffddb.create(":memory:", [("a", "b"), ("b", "c")])
            >>> db.set_attributes(vertices={"b": {"name": "Market"}})
            >>> db.vertex_frame().nlargest(1, "bc").to_dict("records")
            [{'vertex': 'b', 'bc': 1.0, 'name': 'Market'}]
        """
        from ffddb._database.queries.frames import vertex_frame

        with self._session.read_transaction():
            return vertex_frame(self._session, self.betweenness(normalized=normalized))

    @query
    def edge_frame(self, normalized: bool = False) -> Any:
        """Return the edges, their scores and their attributes as a pandas frame.

        Args:
            normalized: As for `edge_betweenness`.

        Returns:
            A `pandas.DataFrame` with the columns "source", "target", "weight" and "bc", and then
            one for each attribute, as in `vertex_frame`. The weights are floats.

        Raises:
            ResourceError: pandas is not installed.

        Cost:
            That of `edge_betweenness`.

        Example:
            >>> ffddb.create(":memory:", [("a", "b", 2)]).edge_frame().to_dict("records")
            [{'source': 'a', 'target': 'b', 'weight': 2.0, 'bc': 1.0}]
        """
        from ffddb._database.queries.frames import edge_frame

        with self._session.read_transaction():
            return edge_frame(self._session, flag("normalized", normalized))
