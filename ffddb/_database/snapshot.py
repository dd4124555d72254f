"""The scores of one step, and how an engine's sums become the scores that users see."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any, NamedTuple

from ffddb._database.records import Estimate
from ffddb._model.labels import Label
from ffddb._model.normalization import pair_factor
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
        return sums if factor == 1 else sums * factor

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


def scale_factor(settings: Settings, vertices: int, normalized: bool, endpoints: bool) -> float:
    """Return what an engine's sum is multiplied by. For an edge, pass `endpoints=True`."""
    sampling = vertices / min(settings.sample or vertices, vertices) if vertices else 1.0
    return sampling * pair_factor(settings.directed, vertices, normalized, endpoints)
