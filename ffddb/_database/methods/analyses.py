"""The public methods that analyze a copy of the graph."""

from collections.abc import Iterable
from typing import Literal, overload

from ffddb._analysis.records import (
    Communities,
    EdgeClosure,
    EdgeRemoval,
    VertexClosure,
    VertexRemoval,
)
from ffddb._arguments import FilePath, file_path, flag, whole_number
from ffddb._database.interrupts import interruptible
from ffddb._database.methods.base import SessionMethods
from ffddb._model.labels import Label


class AnalysisMethods(SessionMethods):
    @interruptible
    def closeness(
        self, harmonic: bool = False, *, vertices: Iterable[Label] | None = None
    ) -> dict[Label, float]:
        """Return the closeness of every vertex, or of some.

        It is measured by the distances to a vertex. Plain closeness is the share of the other
        vertices that reach it, divided by their mean distance. The values equal those of
        NetworkX's `closeness_centrality` and `harmonic_centrality`.

        Args:
            harmonic: Return the sum of 1 / distance instead.
            vertices: A collection of labels. None means every vertex.

        Returns:
            `{vertex: closeness}`. It is an `Estimate` if the database counts a sample of sources.

        Raises:
            NotFoundError: One of the vertices does not exist.
            InputError: `harmonic` is not True or False, or `vertices` is not a collection.
            ResourceError: ffddb was installed without its compiled core.

        Cost:
            One search for each vertex, or for each source if those are fewer. No lock is held.

        Example:
            >>> db = ffddb.create(":memory:", [("a", "b"), ("b", "c")], directed=False)
            >>> db.closeness(vertices=["b"])
            {'b': 1.0}
            >>> db.closeness(harmonic=True)
            {'a': 1.5, 'b': 2.0, 'c': 1.5}
        """
        from ffddb._database.queries.analyses import closeness

        return closeness(self._sessions, flag("harmonic", harmonic), vertices)

    @overload
    def closures(self, of: Literal["edges"] = "edges") -> list[EdgeClosure]: ...
    @overload
    def closures(self, of: Literal["vertices"]) -> list[VertexClosure]: ...
    @overload
    def closures(self, of: str) -> list[EdgeClosure] | list[VertexClosure]: ...
    @interruptible
    def closures(self, of: str = "edges") -> list[EdgeClosure] | list[VertexClosure]:
        """Find what closing each edge, or each vertex, alone would cost. Nothing is changed.

        Pairs count as they do in the scores, so they are unordered on an undirected graph. The
        pairs that start or end at a closed vertex are left out.

        Args:
            of: "edges" or "vertices".

        Returns:
            An `EdgeClosure` or a `VertexClosure` for each, the greatest `efficiency_loss` first and
            ties by label.

        Raises:
            InputError: `of` is neither of those.
            ResourceError: ffddb was installed without its compiled core.

        Cost:
            One search from each source, and then time in proportion to the number of edges on
            the paths that it found. No lock is held.

        Example:
            >>> db = ffddb.create(":memory:", [("a", "b", 1), ("b", "c", 1), ("a", "c", 3)])
            >>> for row in db.closures():
            ...     print(*row.values())
            a b 1 1.0 0.466...
            b c 1 1.0 0.466...
            a c 0 0.0 0.0
        """
        from ffddb._database.queries.analyses import closures

        return closures(self._sessions, of)

    @overload
    def attack(
        self,
        of: Literal["vertices"] = "vertices",
        steps: int | None = None,
        *,
        plot: FilePath | None = None,
    ) -> list[VertexRemoval]: ...
    @overload
    def attack(
        self, of: Literal["edges"], steps: int | None = None, *, plot: FilePath | None = None
    ) -> list[EdgeRemoval]: ...
    @overload
    def attack(
        self, of: str, steps: int | None = None, *, plot: FilePath | None = None
    ) -> list[VertexRemoval] | list[EdgeRemoval]: ...
    @interruptible
    def attack(
        self, of: str = "vertices", steps: int | None = None, *, plot: FilePath | None = None
    ) -> list[VertexRemoval] | list[EdgeRemoval]:
        """Remove the highest scorer from a copy of the graph, score the rest again, and repeat.

        Of those that tie, the first by label is removed. A sample of sources is not refilled.

        Args:
            of: "vertices" or "edges".
            steps: The most removals to make. None goes on until nothing is left to remove.
            plot: Also draw the size of the largest component after each removal, to a file whose
                name ends in .png, .pdf or .svg.

        Returns:
            A `VertexRemoval` or an `EdgeRemoval` for each removal, in order.

        Raises:
            InputError: `of` or `steps` is invalid, or the plot cannot be written.
            ResourceError: ffddb was installed without its compiled core.

        Cost:
            One full recomputation, and an update for each removal. No lock is held.

        Example:
            >>> db = ffddb.create(":memory:", [(1, 2), (2, 3), (3, 4), (4, 5)])
            >>> db.attack(steps=1)
            [{'vertex': 3, 'bc': 4.0, 'largest_component': 2, 'connected_pairs': 2}]
        """
        from ffddb._database.queries.analyses import attack

        steps = None if steps is None else whole_number("steps", steps, 0)
        return attack(self._sessions, of, steps, None if plot is None else file_path("plot", plot))

    @interruptible
    def communities(self, count: int | None = None) -> Communities:
        """Divide the vertices into communities by Girvan and Newman's method.

        It removes edges from a copy of the graph as `attack` does, and the communities are the
        weak components that are left. Modularity gives each edge the weight 1, or its strength if
        the weights are strengths. On a directed graph it is the directed form, as in NetworkX.

        Args:
            count: Stop at this many communities. None chooses the division with the greatest
                modularity, and of those that tie, the one with the fewest communities.

        Returns:
            A list of sets of vertices, the largest first and ties by their first label. It is a
            `Communities`, which also has the `modularity`.

        Raises:
            InputError: The graph has more than `count` components, or fewer vertices.
            ResourceError: ffddb was installed without its compiled core.

        Cost:
            One full recomputation, and an update for each edge that is removed. No lock is held.

        Example:
            >>> triangles = [(1, 2), (2, 3), (3, 1), (4, 5), (5, 6), (6, 4)]
            >>> ffddb.create(":memory:", [*triangles, (3, 4)], directed=False).communities()
            [{1, 2, 3}, {4, 5, 6}]
        """
        from ffddb._database.queries.analyses import communities

        count = None if count is None else whole_number("count", count, 1)
        return communities(self._sessions, count)
