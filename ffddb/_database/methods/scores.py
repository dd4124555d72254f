"""The public methods that return scores."""

from collections.abc import Iterable

from ffddb._arguments import flag
from ffddb._database.methods.base import SessionMethods, query
from ffddb._database.queries.edges import latest_edge_scores
from ffddb._database.queries.scores import latest_scores
from ffddb._database.queries.steps import existing_step, last_step
from ffddb._model.labels import Label
from ffddb._model.ranking import Move, compare


class ScoreMethods(SessionMethods):
    @query
    def betweenness(
        self, normalized: bool = False, endpoints: bool = False, *, at: int | None = None
    ) -> dict[Label, float]:
        """Return the betweenness of every vertex.

        A vertex's score is the sum, over pairs (s, t) of other vertices, of the fraction of the
        shortest paths from s to t that pass through it. On an undirected graph each pair counts
        once. With the same `normalized` and `endpoints`, the scores equal NetworkX's.

        Args:
            normalized: Divide by the number of pairs, or by their total weight if they have one.
            endpoints: Let a path count for its two ends as well.
            at: Score the graph as it was at this step. None means the last step.

        Returns:
            `{vertex: score}`. It is an `Estimate` if the database counts a sample of sources.

        Raises:
            NotFoundError: There is no step `at`.
            InputError: `normalized` or `endpoints` is not True or False.

        Cost:
            O(n), with no engine loaded. For an earlier step, a full recomputation.

        Example:
            >>> db = ffddb.create(":memory:", [("a", "b"), ("b", "c")])
            >>> db.betweenness()
            {'a': 0.0, 'b': 1.0, 'c': 0.0}
            >>> db.betweenness(normalized=True)["b"]
            0.5
        """
        normalized, endpoints = flag("normalized", normalized), flag("endpoints", endpoints)
        session, store = self._session, self._session.store
        with session.read_transaction():
            if at is None or (step := existing_step(store, at)) == last_step(store):
                return latest_scores(session, normalized, endpoints)
            from ffddb._database.queries.history import earlier_scores

            return earlier_scores(session, step, normalized, endpoints)

    @query
    def edge_betweenness(
        self, normalized: bool = False, *, at: int | None = None
    ) -> dict[tuple[Label, Label], float]:
        """Return the betweenness of every edge.

        Args:
            normalized: Divide by the number of pairs, or by their total weight if they have one.
            at: Score the graph as it was at this step. None means the last step.

        Returns:
            `{(source, target): score}`, with an undirected edge listed once. It is an `Estimate`
            if the database counts a sample of sources.

        Raises:
            NotFoundError: There is no step `at`.
            InputError: `normalized` is not True or False.

        Cost:
            O(m), with no engine loaded. For an earlier step, a full recomputation. A database in
            memory may need one the first time too.

        Example:
            >>> ffddb.create(":memory:", [("a", "b"), ("b", "c")]).edge_betweenness()
            {('a', 'b'): 2.0, ('b', 'c'): 2.0}
        """
        normalized = flag("normalized", normalized)
        session, store = self._session, self._session.store
        with session.read_transaction():
            if at is None or (step := existing_step(store, at)) == last_step(store):
                return latest_edge_scores(session, normalized)
            from ffddb._database.queries.history import earlier_edge_scores

            return earlier_edge_scores(session, step, normalized)

    @query
    def moved_since(
        self, step: int, normalized: bool = False, endpoints: bool = False, *, at: int | None = None
    ) -> list[Move]:
        """List the scores that have changed since a step.

        Args:
            step: The step that gives the scores before.
            normalized: As for `betweenness`.
            endpoints: As for `betweenness`.
            at: The step that gives the scores after. None means the last step.

        Returns:
            A `Move` for each changed score, the largest change first and ties by label.

        Raises:
            NotFoundError: There is no such step.
            InputError: `normalized` or `endpoints` is not True or False.

        Cost:
            A full recomputation for each of the two steps that is not the last.

        Example:
            >>> db = ffddb.create(":memory:", [("a", "b")])
            >>> step = db.set_edge("b", "c")
            >>> db.moved_since(0)
            [Move(vertex='b', before=0.0, after=1.0)]
        """
        with self._session.read_transaction():
            step = existing_step(self._session.store, step)
            after = self.betweenness(normalized, endpoints, at=at)
            return compare(self.betweenness(normalized, endpoints, at=step), after)

    @query
    def history(self, vertices: Iterable[Label], points: int = 20) -> dict[int, dict[Label, float]]:
        """Return the scores of some vertices at evenly spaced steps, from the first to the last.

        Args:
            vertices: A collection of labels. A vertex is left out of the steps that lack it.
            points: The most steps to return, at least 2.

        Returns:
            `{step: {vertex: score}}`, oldest first.

        Raises:
            InputError: `vertices` is not a collection of labels, or `points` is invalid.

        Cost:
            One full recomputation, and an update for each further point.

        Example:
            >>> db = ffddb.create(":memory:", [("a", "b")])
            >>> step = db.set_edge("b", "c")
            >>> db.history(["b"])
            {0: {'b': 0.0}, 1: {'b': 1.0}}
        """
        from ffddb._database.queries.history import score_history

        with self._session.read_transaction():
            return score_history(self._session, vertices, points)
