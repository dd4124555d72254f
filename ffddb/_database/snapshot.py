"""The scores of one step, and how an engine's sums become the scores that users see."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any, NamedTuple

from ffddb._database.records import Estimate
from ffddb._model.labels import Label
from ffddb._model.normalization import score_factor
from ffddb._store.protocol import Settings

if TYPE_CHECKING:
    from numpy.typing import NDArray

    from ffddb._engines.protocol import Scores


class ScoreSnapshot(NamedTuple):
    """The scores at one step, as an engine gave them."""

    settings: Settings
    labels: list[Label | None]
    vertices: int
    scores: Scores

    @property
    def is_estimate(self) -> bool:
        return is_estimate(self.settings, self.vertices)

    def column(self, normalized: bool = False, endpoints: bool = False) -> NDArray[Any]:
        """Return the scores that users see, by slot."""
        sums = self.scores.betweenness
        if endpoints:
            sums = sums + self.scores.reaches + self.scores.reached_by
        factor = scale_factor(self.settings, self.vertices, normalized, endpoints)
        if not self.is_estimate:
            return sums if factor == 1 else sums * factor
        # Only a source reaches anything. One that reaches nothing scores 0, whatever its factor.
        column, sampled = sums * factor, self.scores.reaches.nonzero()
        column[sampled] = sums[sampled] * scale_factor(
            self.settings, self.vertices, normalized, endpoints, in_sample=True
        )
        return column

    def by_label(self, normalized: bool = False, endpoints: bool = False) -> dict[Label, float]:
        pairs = zip(self.labels, self.column(normalized, endpoints).tolist(), strict=True)
        scores = as_result(self.settings, self.vertices, pairs)
        scores.pop(None, None)
        return scores


def is_estimate(settings: Settings, vertices: int) -> bool:
    return settings.sample is not None and settings.sample < vertices


def as_result(
    settings: Settings, vertices: int, pairs: Iterable[tuple[Any, float]]
) -> dict[Any, float]:
    return Estimate(pairs) if is_estimate(settings, vertices) else dict(pairs)


def scale_factor(
    settings: Settings, vertices: int, normalized: bool, endpoints: bool, in_sample: bool = False
) -> float:
    """Return what an engine's sum is multiplied by. For an edge, pass `endpoints=True`."""
    return score_factor(
        settings.directed, vertices, normalized, endpoints, settings.sample, in_sample
    )
