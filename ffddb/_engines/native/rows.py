"""The engine rows: the pair update, with a cache of rows that is built once it would pay."""

import time
from collections.abc import Iterable, Iterator
from contextlib import suppress
from typing import Self

import numpy as np
from numpy.typing import NDArray

from ffddb import _core
from ffddb._callbacks import Progress
from ffddb._engines.machine import Resources
from ffddb._engines.native.errors import translated_failures
from ffddb._engines.native.pair_scores import PairScores, Sums
from ffddb._engines.native.sum_pages import read_sums, write_sums
from ffddb._engines.numbering import Numbering
from ffddb._engines.protocol import ArcScores, Dag, Network, Page, Scores, Statistics, Update
from ffddb._model.columns import DamagedCheckpointError

# The cache is built once it would have saved about as much work as building it takes. Then no
# sequence of steps costs much more than twice what the better choice would have.
_CACHE_COST_IN_LOADS = 1.0
_LEAST_BYTES_PER_PAIR = 18
_NOISE_FLOOR = 2.0**-34  # As in cpp/pairs/pair_weights.cpp.


class Rows:
    """While the cache exists it has the scores, and the pair update only keeps the graph.

    The cache's arithmetic is exact only with respect to its own rows. So its sums are never handed
    to the pair update, which computes its own again when it needs them.
    """

    name = "rows"
    _numbering: Numbering  # The cache's, made with it.

    def __init__(self, network: Network, progress: Progress, resources: Resources) -> None:
        """Take the graph. The scores are computed when they are first needed."""
        self._progress, self._resources = progress, resources
        self._pairs = PairScores(network, progress, resources.threads)
        self._with_edges = network.with_edge_scores
        # The cache knows no other rule, and no wide lengths.
        self._may_cache = network.restricts_only_sources and not self._pairs.is_wide
        self._sums_are_current = False
        self._cache: _core.RowCache | None = None
        self._missed_savings = self._build_seconds = 0.0

    @classmethod
    def build(cls, network: Network, progress: Progress, resources: Resources) -> Self:
        engine = cls(network, progress, resources)
        engine._current_pairs()
        return engine

    @classmethod
    def restore(
        cls, network: Network, pages: Iterable[Page], progress: Progress, resources: Resources
    ) -> Self:
        engine, sums = cls(network, progress, resources), read_sums(pages)
        with translated_failures(DamagedCheckpointError):
            engine._pairs.restore(sums)
        engine._with_edges, engine._sums_are_current = sums.edges is not None, True
        return engine

    @property
    def cache_seconds(self) -> float:
        """The time that building the cache took, or 0 if there is none."""
        return 0.0 if self._cache is None else self._build_seconds

    def build_cache(self) -> None:
        """Compute and keep every row, if they all fit the memory budget."""
        self._missed_savings = 0.0
        if self._cache is not None or not self._may_cache:
            return
        if (fitting := self._network_of_rows()) is None:
            return
        (network, self._numbering), (memory, threads) = fitting, self._resources
        graph = network.slots, *network.arcs, network.directed, network.sources
        started = time.perf_counter()
        with translated_failures(), suppress(_core.OverBudgetError, MemoryError):
            self._cache = _core.RowCache.make(
                *graph, self._with_edges, memory, threads, self._progress
            )
        self._build_seconds = time.perf_counter() - started

    def apply(self, step: Update) -> None:
        if self._missed_savings >= _CACHE_COST_IN_LOADS:
            self.build_cache()
        if self._cache is None:
            savings = self._current_pairs().apply(step)
            self._missed_savings = max(0.0, self._missed_savings + savings)
            return
        self._sums_are_current = False
        self._pairs.edit(step)
        step = self._numbering.update(step, self._cached_scores)
        with translated_failures():
            try:
                self._cache.apply(step.slots, *step.arcs, step.sources)
            except (_core.OverBudgetError, MemoryError):
                self._cache = None
        if self._cache is not None and self._numbering.is_mostly_unused(self._cached_scores):
            self._cache = None

    def rescale(self, factor: int) -> None:
        self._pairs.rescale(factor)
        if self._cache is not None:
            try:
                self._cache.rescale(factor)
            except (_core.OverBudgetError, MemoryError):
                self._cache = None

    def scores(self) -> Scores:
        if self._cache is None:
            return self._current_pairs().scores()
        betweenness, reaches, reached_by = self._numbering.scores(self._cached_scores())
        return Scores(_without_noise(betweenness), reaches, reached_by)

    def arc_scores(self) -> ArcScores:
        if not self._with_edges:
            self._sums_are_current, self._with_edges = False, True
        if self._cache is None:
            return self._current_pairs().arc_scores()
        with translated_failures():
            tails, heads, betweenness = self._cache.arc_scores()
        return self._numbering.arc_scores(ArcScores(tails, heads, _without_noise(betweenness)))

    def exact_sums(self) -> Sums | None:
        """Return the pair update's sums, unless that would mean computing them."""
        return self._pairs.sums() if self._sums_are_current else None

    def distance(self, source: int, target: int) -> int | None:
        if self._cache is None:
            return None
        return self._numbering.distance(source, target, self._cache.distance)

    def dag(self, source: int) -> Dag:
        return self._pairs.dag(source)

    def memory_bytes(self) -> int:
        return self._pairs.memory_bytes() + (self._cache.memory_bytes() if self._cache else 0)

    def statistics(self) -> Statistics:
        # Measuring the paths takes as long as a load, so it is left out on the largest graphs.
        nu_star, m_star = self._pairs.measure_paths() if self._network_of_rows() else (None, None)
        rows_kept = self._cache.row_count() if self._cache else 0
        return Statistics(self.memory_bytes(), nu_star, m_star, rows_kept=rows_kept)

    def save(self) -> Iterator[Page]:
        return write_sums(self._current_pairs().sums())

    def close(self) -> None:
        """Free the memory now, even if references to this object remain."""
        self._cache = None
        vars(self).pop("_pairs", None)

    def _current_pairs(self) -> PairScores:
        if not self._sums_are_current:
            self._pairs.compute(self._with_edges)
            self._sums_are_current = True
        return self._pairs

    def _cached_scores(self) -> Scores:
        assert self._cache is not None
        return Scores(*self._cache.scores())

    def _network_of_rows(self) -> tuple[Network, Numbering] | None:
        """Return the graph as the cache would hold it, or None if its rows cannot fit."""
        pairs = self._pairs
        network = Network(pairs.slots, pairs.arcs(), pairs.sources, pairs.directed)
        numbering = Numbering.of(network)
        rows = numbering.size if pairs.sources is None else len(pairs.sources)
        if _LEAST_BYTES_PER_PAIR * rows * numbering.size > self._resources.memory:
            return None
        return numbering.network(network), numbering


def _without_noise(scores: NDArray[np.float64]) -> NDArray[np.float64]:
    """Report 0 wherever the pair update would, so that it never meets a stored score of 1e-12."""
    scores[scores <= _NOISE_FLOOR] = 0
    return scores
