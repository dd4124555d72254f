"""FFD in the compiled core."""

from collections.abc import Iterable, Iterator
from itertools import groupby, islice
from operator import attrgetter
from typing import NamedTuple, Self

from ffddb import _core
from ffddb._callbacks import Progress
from ffddb._engines.machine import Resources
from ffddb._engines.native.errors import translated_failures
from ffddb._engines.native.path_counts import derive_tuples
from ffddb._engines.protocol import (
    ArcScores,
    Dag,
    Network,
    Page,
    PairTuples,
    Scores,
    Statistics,
    Update,
)
from ffddb._model.columns import DamagedCheckpointError

_PAGES_AT_ONCE = 8

# The limits for the engine `auto`. FFD must be resumed by every command that changes the graph,
# which nobody notices up to the first limits. Beyond them it pays only on a dense graph with few
# ties, where it updates a vertex several times faster than the engine rows.
_SMALL_TRIPLES = 1_000_000
_SMALL_MEMORY = 200 * 10**6
_DENSE_SHARE_OF_ARCS = 1 / 2
_DENSE_TRIPLES_PER_PAIR = 24
_DENSE_MEMORY = 2 * 10**9


class FfdLimits(NamedTuple):
    """How large FFD may grow. If the user `forced` it, only the memory budget limits it."""

    resources: Resources
    forced: bool = True
    dense: bool = False

    @classmethod
    def of(cls, network: Network, resources: Resources, forced: bool) -> Self:
        dense = len(network.arcs.tails) >= _DENSE_SHARE_OF_ARCS * network.slots**2
        return cls(resources, forced, dense)

    @property
    def memory(self) -> int:
        most = _DENSE_MEMORY if self.dense else _SMALL_MEMORY
        return self.resources.memory if self.forced else min(self.resources.memory, most)

    def triples(self, slots: int) -> int:
        if self.forced:
            return 2**62
        return max(_SMALL_TRIPLES, _DENSE_TRIPLES_PER_PAIR * slots**2 * self.dense)

    def for_core(self, slots: int) -> _core.Limits:
        return _core.Limits(self.triples(slots), self.memory)


class CompiledFfd:
    name = "ffd"

    def __init__(
        self,
        network: Network,
        step: int,
        base: int | None,
        progress: Progress,
        limits: FfdLimits | None,
    ) -> None:
        """Load the graph. Given `base`, the step of the last reset, start empty for `restore`."""
        self._limits = limits = limits or FfdLimits(Resources.of())
        self._step, self._base = step, step if base is None else base
        resume_at = None if base is None else step - base
        # A saved state is resumed if it fits at all. Its next step then applies the other limits.
        core_limits = limits._replace(forced=limits.forced or base is not None).for_core(
            network.slots
        )
        threads = limits.resources.threads
        with translated_failures():
            self._core = _core.Ffd.make(
                network.slots, *network.arcs, resume_at, core_limits, threads, progress
            )
            if network.rounded:
                self._core.watch_for_near_ties(base is None)
        self._progress = progress  # Keeps it alive, since the core holds no reference.

    @classmethod
    def build(
        cls, network: Network, step: int, progress: Progress, limits: FfdLimits | None = None
    ) -> Self:
        return cls(network, step, None, progress, limits)

    @classmethod
    def restore(
        cls,
        network: Network,
        step: int,
        base: int,
        pages: Iterable[Page],
        progress: Progress,
        limits: FfdLimits | None = None,
    ) -> Self:
        engine = cls(network, step, base, progress, limits)
        engine._read(pages)
        return engine

    def apply(self, step: Update) -> None:
        limits = self._limits.for_core(step.slots) if step.may_give_up else None
        with translated_failures():
            self._core.apply(step.slots, *step.arcs, step.reset, limits)
        self._step += 1
        if step.reset:
            self._base = self._step

    def tuples(self, x: int, y: int) -> PairTuples:
        return derive_tuples(self._core.pair, x, y, self._base)

    def found_near_tie(self) -> bool:
        return self._core.found_near_tie()

    def statistics(self) -> Statistics:
        with translated_failures():
            nu_star, m_star, by_level, historical, touched = self._core.statistics()
        return Statistics(
            memory_bytes=self._core.memory_bytes(),
            nu_star=nu_star,
            m_star=m_star,
            triples_by_level={self._base + level: count for level, count in by_level.items()},
            historical_entries=historical,
            triples_touched=touched,
        )

    def rescale(self, factor: int) -> None:
        with translated_failures():
            self._core.rescale(factor)

    def scores(self) -> Scores:
        return Scores(*self._core.scores())

    def arc_scores(self) -> ArcScores:
        with translated_failures():
            return ArcScores(*self._core.arc_scores())

    def distance(self, source: int, target: int) -> int | None:
        return self._core.distance(source, target)

    def dag(self, source: int) -> Dag:
        with translated_failures():
            return Dag(*self._core.dag(source))

    def save(self) -> Iterator[Page]:
        written = 0
        while True:
            with translated_failures():
                pages = self._core.save(written)
            if not pages:
                return
            written += len(pages)
            yield from (Page(*page) for page in pages)

    def close(self) -> None:
        """Free the memory now, even if references to this object remain."""
        vars(self).pop("_core", None)

    def _read(self, pages: Iterable[Page]) -> None:
        try:
            with translated_failures(DamagedCheckpointError):
                for section, run in groupby(pages, attrgetter("section")):
                    contents = (page.data for page in run)
                    while batch := list(islice(contents, _PAGES_AT_ONCE)):
                        self._core.restore(section, batch)
                self._core.finish_restoring()
        except BaseException:
            self.close()
            raise
