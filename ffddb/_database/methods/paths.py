"""The public methods about shortest paths."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

from ffddb._database.methods.base import SessionMethods, query
from ffddb._database.records import Tuples
from ffddb._model.labels import Label

if TYPE_CHECKING:
    from ffddb._database.queries.paths import PathsFrom


class PathMethods(SessionMethods):
    @query
    def distance(self, source: Label, target: Label) -> int | float:
        """Return the length of a shortest path.

        Args:
            source: The vertex where the path starts.
            target: The vertex where it ends.

        Returns:
            An integer if the length is whole, or else the nearest float. `math.inf` if there is no
            path.

        Raises:
            NotFoundError: A vertex does not exist.

        Cost:
            A lookup if a running engine holds the pair. Otherwise one search from `source`.

        Example:
            >>> db = ffddb.create(":memory:", [("a", "b", 0.1), ("b", "c", 0.2)])
            >>> db.distance("a", "c"), db.distance("c", "a")
            (0.3, inf)
        """
        from ffddb._database.queries.paths import distance

        return distance(self._session, source, target)

    def count_paths(self, source: Label, target: Label) -> int:
        """Count the shortest paths between two vertices.

        Args:
            source: The vertex where the paths start.
            target: The vertex where they end.

        Returns:
            The exact number, however large. 0 if there is no path.

        Raises:
            NotFoundError: A vertex does not exist.

        Cost:
            One search from `source`. No path is listed.

        Example:
            >>> db = ffddb.create(":memory:", [("a", "b", 1), ("b", "c", 1), ("a", "c", 2)])
            >>> db.count_paths("a", "c")
            2
        """
        paths, slot = self._paths_between(source, target)
        return paths.count(slot)

    def shortest_paths(self, source: Label, target: Label) -> Iterator[list[Label]]:
        """Iterate over the shortest paths between two vertices, in the order of their labels.

        Args:
            source: The vertex where the paths start.
            target: The vertex where they end.

        Returns:
            An iterator of lists of vertices. Later updates do not affect it.

        Raises:
            NotFoundError: A vertex does not exist.

        Cost:
            One search from `source`. Each path is then built when it is asked for. There may be
            exponentially many.

        Example:
            >>> db = ffddb.create(":memory:", [("a", "b", 1), ("b", "c", 1), ("a", "c", 2)])
            >>> list(db.shortest_paths("a", "c"))
            [['a', 'b', 'c'], ['a', 'c']]
        """
        paths, slot = self._paths_between(source, target)
        return paths.paths(slot)

    def distances(self, source: Label) -> dict[Label, int | float]:
        """Return the distance to every vertex that can be reached from one vertex.

        Args:
            source: The vertex where the paths start.

        Returns:
            `{vertex: distance}`, nearest first.

        Raises:
            NotFoundError: The vertex does not exist.

        Cost:
            One search from `source`, and a sort.

        Example:
            >>> ffddb.create(":memory:", [("a", "b", 2), ("b", "c", 0.5)]).distances("a")
            {'a': 0, 'b': 2, 'c': 2.5}
        """
        return self._paths_between(source, source)[0].distances()

    def dag(self, source: Label) -> list[tuple[Label, Label]]:
        """Return the arcs that lie on the shortest paths from a vertex.

        Args:
            source: The vertex where the paths start.

        Returns:
            A list of arcs `(u, v)`, in order of the distance to `v`.

        Raises:
            NotFoundError: The vertex does not exist.

        Cost:
            One search from `source`, and a sort.

        Example:
            >>> db = ffddb.create(":memory:", [("a", "b", 1), ("b", "c", 1), ("a", "c", 9)])
            >>> db.dag("a")
            [('a', 'b'), ('b', 'c')]
        """
        return self._paths_between(source, source)[0].arcs()

    @query
    def tuples(self, x: Label, y: Label) -> Tuples:
        """Return what the FFD algorithm holds for a pair of vertices.

        The terms are those of Pontecorvi and Ramachandran, https://arxiv.org/abs/1506.05783.

        Args:
            x: The vertex where the paths start.
            y: The vertex where they end.

        Returns:
            A `Tuples` dict, with the keys `dl`, `triples`, `ln` and `rn`.

        Raises:
            NotFoundError: A vertex does not exist.
            InputError: The database was told to use the engine `rows`, which has no tuples.
            ResourceError: FFD would have to be built, and does not fit in memory.

        Cost:
            Loading the engine, and counting the paths of this pair. If `auto` chose the engine
            `rows`, FFD is built for this step instead, with a note and with no history.

        Example:
            >>> db = ffddb.create(":memory:", [("x", "m"), ("m", "y")])
            >>> db.tuples("x", "y")["dl"]
            [{'weight': 2, 'horizon': 0}]
        """
        from ffddb._database.queries.tuples import tuples

        with self._session.read_transaction():
            return tuples(self._session, x, y)

    @query
    def _paths_between(self, source: Label, target: Label) -> tuple[PathsFrom, int]:
        from ffddb._database.queries.paths import paths_between

        return paths_between(self._session, source, target)
