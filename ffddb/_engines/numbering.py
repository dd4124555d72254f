"""Numbers for only the vertices that have arcs, for the engines that hold a table of pairs."""

from collections.abc import Callable
from typing import Self

import numpy as np

from ffddb._engines.protocol import Arcs, ArcScores, Network, Scores, Update, Vertices

_NO_NUMBER = -1
_ALWAYS_KEPT = 256  # A table of this many vertices takes a few megabytes, whatever it holds.


class Numbering:
    """Translates between slots and an engine's own numbers, which count up from 0.

    A slot gets a number with its first arc. If it loses all its arcs, a later step may give that
    number to another slot. While each slot is its own number, nothing is translated.

    The engine's scores show which numbers are unused, since those reach nothing and are not
    reached. That holds only if every vertex is a source. So with chosen sources each slot is its
    own number, and the table grows only in proportion to the slots.
    """

    _number_of: Vertices  # By slot, where `slot_of` is by number.
    is_identity: bool

    def __init__(self, slots: int, slot_of: Vertices, may_have_unused: bool = True) -> None:
        self.slots, self.slot_of = slots, slot_of
        self._may_have_unused = may_have_unused
        self._index()

    @classmethod
    def of(cls, network: Network) -> Self:
        """Number the slots that have arcs, in order."""
        is_used = np.full(network.slots, network.sources is not None)
        is_used[network.arcs.tails] = is_used[network.arcs.heads] = True
        return cls(network.slots, np.flatnonzero(is_used).astype(np.int32), may_have_unused=False)

    @property
    def size(self) -> int:
        return len(self.slot_of)

    def number(self, slot: int) -> int | None:
        number = self._number_of.item(slot)
        return None if number == _NO_NUMBER else number

    def covers(self, arcs: Arcs) -> bool:
        """Tell whether the ends of these arcs all have numbers."""
        return _are_numbers(self._arcs(arcs))

    def network(self, network: Network) -> Network:
        if self.is_identity:
            return network
        return network._replace(slots=self.size, arcs=self._arcs(network.arcs))

    def update(self, step: Update, scores: Callable[[], Scores]) -> Update:
        """Translate a step, and number its new ends. `scores` gives the engine's, before it."""
        if step.sources is not None:
            if step.slots > self.slots:
                self.slots, self.slot_of = step.slots, np.arange(step.slots, dtype=np.int32)
                self._index()
            return step
        if step.slots > self.slots:
            added = np.full(step.slots - self.slots, _NO_NUMBER, np.int32)
            self._number_of = np.concatenate([self._number_of, added])
            self.slots, self.is_identity = step.slots, False
        if not self.is_identity:
            if not _are_numbers(arcs := self._arcs(step.arcs)):
                self._give_numbers(step.arcs, scores)
                arcs = self._arcs(step.arcs)
            step = step._replace(slots=self.size, arcs=arcs)
        if np.count_nonzero(step.arcs.lengths) < len(step.arcs.lengths):
            self._may_have_unused = True
        return step

    def is_mostly_unused(self, scores: Callable[[], Scores]) -> bool:
        """Tell whether the engine should be built again, with fewer than half of its numbers."""
        return (
            self._may_have_unused
            and self.size > _ALWAYS_KEPT
            and 2 * len(self._unused(scores)) > self.size
        )

    def scores(self, scores: Scores) -> Scores:
        """Return an engine's scores by slot."""
        if self.is_identity:
            return scores
        by_slot = Scores(np.zeros(self.slots), np.zeros(self.slots), np.zeros(self.slots))
        for column, values in zip(by_slot, scores, strict=True):
            column[self.slot_of] = values
        return by_slot

    def arc_scores(self, scores: ArcScores) -> ArcScores:
        if self.is_identity:
            return scores
        return scores._replace(tails=self.slot_of[scores.tails], heads=self.slot_of[scores.heads])

    def distance(
        self, source: int, target: int, look_up: Callable[[int, int], int | None]
    ) -> int | None:
        start, end = self.number(source), self.number(target)
        if start is None or end is None:
            return 0 if source == target else -1
        return look_up(start, end)

    def _arcs(self, arcs: Arcs) -> Arcs:
        numbers = self._number_of
        return arcs._replace(tails=numbers.take(arcs.tails), heads=numbers.take(arcs.heads))

    def _give_numbers(self, arcs: Arcs, scores: Callable[[], Scores]) -> None:
        """Reuse the lowest numbers that are unused both before and after these arcs change."""
        ends = np.unique(np.concatenate([arcs.tails, arcs.heads]))
        slots, reused = ends[self._number_of[ends] == _NO_NUMBER], self._unused(scores)
        if len(reused):
            reused = np.setdiff1d(reused, self._number_of[ends])[: len(slots)]
        self.slot_of = np.concatenate([self.slot_of, slots[len(reused) :]])
        self.slot_of[reused] = slots[: len(reused)]
        self._index()

    def _unused(self, scores: Callable[[], Scores]) -> Vertices:
        if not self._may_have_unused:
            return np.empty(0, np.int32)
        _, reaches, reached_by = scores()
        unused = np.flatnonzero(reaches + reached_by == 0).astype(np.int32)
        self._may_have_unused = bool(len(unused))
        return unused

    def _index(self) -> None:
        numbers = np.arange(self.size, dtype=np.int32)
        self._number_of = np.full(self.slots, _NO_NUMBER, np.int32)
        self._number_of[self.slot_of] = numbers
        self.is_identity = np.array_equal(self._number_of, numbers)


def _are_numbers(arcs: Arcs) -> bool:
    return not np.count_nonzero(np.minimum(arcs.tails, arcs.heads) == _NO_NUMBER)
