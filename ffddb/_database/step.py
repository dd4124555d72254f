"""What an update returns."""

from typing import TYPE_CHECKING, Any

from ffddb._arguments import whole_number
from ffddb._database.snapshot import ScoreSnapshot
from ffddb._model.ranking import TIE, Move, noise, rank_moves
from ffddb._wording import describe_pairs

if TYPE_CHECKING:
    from ffddb._database.updates.request import StepRequest


class Step:
    """A committed change, or what a dry run would have committed. Every update returns one.

    Example:
        >>> db = ffddb.create(":memory:", [("a", "b")])
        >>> step = db.set_edge("b", "c", 2)
        >>> step.number, step.summary, step.changed_edges
        (1, 'set-edge b c 2', 1)
    """

    __slots__ = ("_after", "_before", "_changed_edges", "_number", "_origin", "_pairs", "_summary")

    def __init__(
        self,
        number: int,
        request: "StepRequest",
        before: ScoreSnapshot,
        after: ScoreSnapshot,
        pairs: tuple[float, float],
    ) -> None:
        self._number, self._summary, self._origin = number, request.summary, request.origin
        self._changed_edges = len(request.change.keys)
        self._before, self._after, self._pairs = before, after, pairs

    def __repr__(self) -> str:
        return f"<ffddb.Step {self.number}: {self.summary}>"

    def _repr_html_(self) -> str:
        from ffddb._html_report.notebook import SHOWN_ROWS, step_html

        title, moves = f"ffddb.Step {self.number}: {self.summary}", self.moved(SHOWN_ROWS)
        pairs = describe_pairs(*self._pairs, self.estimate, self._after.settings.cutoff is not None)
        return step_html(title, self.changed_edges, pairs, moves, self.estimate)

    @property
    def number(self) -> int:
        """The number of this step. The load is step 0."""
        return self._number

    @property
    def summary(self) -> str:
        """One line that says what was asked for, as in the log."""
        return self._summary

    @property
    def changed_edges(self) -> int:
        """How many edges were added, removed or given another weight."""
        return self._changed_edges

    @property
    def pairs_cut(self) -> float:
        """How many pairs of vertices had a path before this step, and have none after it.

        Pairs count as they do in the scores, so they are unordered on an undirected graph, count
        by their weights, and are cut when they leave the cutoff. The pairs of a vertex that the
        step adds or removes are left out.
        """
        return self._pairs[0]

    @property
    def pairs_joined(self) -> float:
        """How many pairs had no path before this step and have one now, counted likewise."""
        return self._pairs[1]

    @property
    def origin(self) -> str | None:
        """Where `apply_stream` read the operation, such as "f.txt line 3". Otherwise None."""
        return self._origin

    @property
    def estimate(self) -> bool:
        """Whether the scores after this step are estimated from a sample."""
        return self._after.is_estimate

    def moved(self, top: int | None = None) -> list[Move]:
        """List the scores that this step changed. Later steps do not affect the answer.

        Args:
            top: Return only this many. None returns all.

        Returns:
            A `Move` for each changed score, the largest change first and ties by label.

        Raises:
            InputError: `top` is not a whole number.

        Cost:
            One pass over the scores, and a sort of those that are returned.

        Example:
            >>> db = ffddb.create(":memory:", [("a", "b")])
            >>> db.set_edge("b", "c").moved()
            [Move(vertex='b', before=0.0, after=1.0)]
        """
        import numpy as np

        if top is not None:
            top = whole_number("top", top, 0)
        after = self._after.column()
        before = np.zeros(len(after))
        before[: len(self._before.labels)] = self._before.column()
        distance, larger = np.abs(after - before), np.maximum(before, after)
        slots = np.flatnonzero(distance > noise(larger, larger.max(initial=0)))
        if top is not None and 0 < top < len(slots):
            least = np.partition(distance[slots], -top)[-top]
            slots = slots[distance[slots] >= least - TIE * larger.max()]
        now, then = self._after.labels, self._before.labels
        labels: list[Any] = [then[s] if now[s] is None else now[s] for s in slots.tolist()]
        return rank_moves(map(Move, labels, before[slots].tolist(), after[slots].tolist()))[:top]
