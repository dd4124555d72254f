"""What updates and score queries hand back, and how raw sums become the scores that users see."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any, NamedTuple

from ffddb._arguments import whole_number
from ffddb._model.normalization import pair_factor
from ffddb._model.ranking import NOISE, TIE, Move, rank_moves
from ffddb._store.protocol import Settings, StepRecord

if TYPE_CHECKING:
    from numpy.typing import NDArray

    from ffddb._engines.protocol import Scores
    from ffddb._model.labels import Label


class Estimate(dict[Any, float]):
    """Scores that were estimated from a sample of sources. Exact ones come as a plain `dict`."""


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

    __slots__ = ("_after", "_before", "_origin", "_record")

    def __init__(
        self, record: StepRecord, before: Standing, after: Standing, origin: str | None
    ) -> None:
        self._origin = origin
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
    def origin(self) -> str | None:
        """The place of a streamed operation, such as "f.txt line 3". None for other steps."""
        return self._origin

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
        slots = np.flatnonzero(distance > NOISE * larger)
        if top is not None and 0 < top < len(slots):
            least = np.partition(distance[slots], -top)[-top]
            slots = slots[distance[slots] >= least - TIE * larger.max()]
        now, then = self._after.labels, self._before.labels
        labels: list[Any] = [then[s] if now[s] is None else now[s] for s in slots.tolist()]
        return rank_moves(map(Move, labels, before[slots].tolist(), after[slots].tolist()))[:top]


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
