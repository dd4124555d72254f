"""The scores of one step, and how an engine's sums become the scores that users see."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any, NamedTuple

from ffddb._database.records import Estimate
from ffddb._model.labels import Label
from ffddb._model.normalization import score_factor, weight_of_other_pairs, weight_of_pairs
from ffddb._model.roles import Roles, by_slot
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
    roles: Roles

    @property
    def is_estimate(self) -> bool:
        return is_estimate(self.settings, self.vertices)

    def column(self, normalized: bool = False, endpoints: bool = False) -> NDArray[Any]:
        """Return the scores that users see, by slot."""
        if normalized and is_weighted(self.settings):
            weighted: NDArray[Any] = self.column(endpoints=endpoints) * self._normalizer(endpoints)
            return weighted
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

    def edge_factor(self, normalized: bool) -> float:
        """Return what an engine's sum for an edge is multiplied by."""
        if normalized and is_weighted(self.settings):
            return self.edge_factor(normalized=False) * float(self._normalizer(endpoints=True))
        return scale_factor(self.settings, self.vertices, normalized, endpoints=True)

    def _normalizer(self, endpoints: bool) -> Any:
        """Return 1 over the weight of the pairs that could count: one number, or one by slot."""
        import numpy as np

        exists = np.array([label is not None for label in self.labels], np.float64)
        sources, targets = (
            exists if role is None else by_slot(role, self.labels)
            for role in (self.roles.source_weights, self.roles.target_weights)
        )
        total = (weight_of_pairs if endpoints else weight_of_other_pairs)(sources, targets)
        return (1 if self.settings.directed else 2) / np.where(total > 0, total, np.inf)


def is_weighted(settings: Settings) -> bool:
    return "source_weights" in settings.role_sizes or "target_weights" in settings.role_sizes


def is_estimate(settings: Settings, vertices: int) -> bool:
    population: int = settings.role_sizes.get("source_weights", vertices)
    return settings.sample is not None and settings.sample < population


def as_result(
    settings: Settings, vertices: int, pairs: Iterable[tuple[Any, float]]
) -> dict[Any, float]:
    return Estimate(pairs) if is_estimate(settings, vertices) else dict(pairs)


def scale_factor(
    settings: Settings, vertices: int, normalized: bool, endpoints: bool, in_sample: bool = False
) -> float:
    """Return what an engine's sum is multiplied by. For an edge, pass `endpoints=True`.

    If the pairs are weighted, only a `ScoreSnapshot` can normalize.
    """
    assert not (normalized and is_weighted(settings))
    population: int | None = settings.role_sizes.get("source_weights")
    if settings.sample and population:
        return max(population / settings.sample, 1) / (1 if settings.directed else 2)
    return score_factor(
        settings.directed, vertices, normalized, endpoints, settings.sample, in_sample
    )
