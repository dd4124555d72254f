"""What updates and score queries hand back, and how raw sums become the scores that users see."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any, NamedTuple

from ffddb._database.options import whole_number
from ffddb._store.protocol import Settings, StepRecord

if TYPE_CHECKING:
    from numpy.typing import NDArray

    from ffddb._engines.protocol import Scores
    from ffddb._model.labels import Label

# Two routes to one score may differ in the last digits, which is no move.
_NOISE = 1e-12
# Moves that differ by this part of their scores are equal but for rounding.
_TIE = 1e-14


class Estimate(dict[Any, float]):
    """Scores that were estimated from a sample of sources. Exact ones come as a plain `dict`."""


class Move(NamedTuple):
    """A score before and after. A vertex that does not exist scores 0."""

    vertex: Label
    before: float
    after: float

    @property
    def change(self) -> float:
        return self.after - self.before


class Standing(NamedTuple):
    """The scores at one step, as an engine gave them."""

    settings: Settings
    labels: list[Label | None]
    vertices: int
    scores: Scores

    def column(self, normalized: bool = False, endpoints: bool = False) -> NDArray[Any]:
        """Return the users' scores by slot."""
        sums = self.scores.betweenness
        if endpoints:
            sums = sums + self.scores.reaches + self.scores.reached_by
        factor = scale_factor(self.settings, self.vertices, normalized, endpoints)
        return sums if factor == 1 else sums * factor

    def by_label(self, normalized: bool = False, endpoints: bool = False) -> dict[Label, float]:
        pairs = zip(self.labels, self.column(normalized, endpoints).tolist(), strict=True)
        scores = as_result(self.settings, self.vertices, pairs)
        scores.pop(None, None)
        return scores


class Step:
    """A committed change, or what a dry run would have committed."""

    __slots__ = ("_after", "_before", "_record")

    def __init__(self, record: StepRecord, before: Standing, after: Standing) -> None:
        self._record, self._before, self._after = record, before, after

    def __repr__(self) -> str:
        return f"<ffddb.Step {self.number}: {self.summary}>"

    @property
    def number(self) -> int:
        return self._record.step

    @property
    def summary(self) -> str:
        """One line that says what was asked for, as in the log."""
        return self._record.summary

    @property
    def changed_edges(self) -> int:
        """How many edges were added, removed or given another weight."""
        return self._record.changed_edges

    @property
    def estimate(self) -> bool:
        return is_estimate(self._after.settings, self._after.vertices)

    def moved(self, top: int | None = None) -> list[Move]:
        """Return the scores that this step changed, those that moved most first."""
        import numpy as np

        if top is not None:
            top = whole_number("top", top, 0)
        after = self._after.column()
        before = np.zeros(len(after))
        before[: len(self._before.labels)] = self._before.column()
        distance, larger = np.abs(after - before), np.maximum(before, after)
        slots = np.flatnonzero(distance > _NOISE * larger)
        if top is not None and 0 < top < len(slots):
            least = np.partition(distance[slots], -top)[-top]
            slots = slots[distance[slots] >= least - _TIE * larger.max()]
        now, then = self._after.labels, self._before.labels
        labels: list[Any] = [then[s] if now[s] is None else now[s] for s in slots.tolist()]
        return _ranked(map(Move, labels, before[slots].tolist(), after[slots].tolist()))[:top]


def moves(before: Mapping[Label, float], after: Mapping[Label, float]) -> list[Move]:
    found = (Move(v, before.get(v, 0.0), after.get(v, 0.0)) for v in {**before, **after})
    return _ranked(m for m in found if abs(m.change) > _NOISE * max(m.before, m.after))


def label_order(label: Label | None) -> tuple[str, bool]:
    """Labels sort as text, and an integer before the string that looks like it."""
    return str(label), isinstance(label, str)


def is_estimate(settings: Settings, vertices: int) -> bool:
    return settings.sample is not None and settings.sample < vertices


def as_result(
    settings: Settings, vertices: int, pairs: Iterable[tuple[Any, float]]
) -> dict[Any, float]:
    return Estimate(pairs) if is_estimate(settings, vertices) else dict(pairs)


def scale_factor(settings: Settings, vertices: int, normalized: bool, endpoints: bool) -> float:
    """Return what a sum over ordered pairs is multiplied by. Edges count as with `endpoints`."""
    sampling = vertices / min(settings.sample or vertices, vertices) if vertices else 1.0
    return sampling * pair_factor(settings.directed, vertices, normalized, endpoints)


def pair_factor(directed: bool, vertices: int, normalized: bool, endpoints: bool) -> float:
    ends = vertices if endpoints else vertices - 1
    if normalized and ends >= 2:
        return 1 / (ends * (ends - 1))
    return 1.0 if directed else 0.5


def _ranked(found: Iterable[Move]) -> list[Move]:
    """Put the largest first, and equal ones in order of label."""
    ties: list[list[Move]] = []
    for move in sorted(found, key=lambda move: -abs(move.change)):
        if ties and _are_tied(ties[-1][0], move):
            ties[-1].append(move)
        else:
            ties.append([move])
    return [move for tie in ties for move in sorted(tie, key=lambda m: label_order(m.vertex))]


def _are_tied(larger: Move, smaller: Move) -> bool:
    size = max(larger.before, larger.after, smaller.before, smaller.after)
    return abs(larger.change) - abs(smaller.change) <= _TIE * size
