"""FFD in the compiled core."""

from collections.abc import Iterable
from typing import NamedTuple, Self

from ffddb import _core
from ffddb._callbacks import Progress
from ffddb._engines.machine import Resources
from ffddb._engines.native.base import CompiledEngine, translated_failures
from ffddb._engines.native.path_counts import derive_tuples
from ffddb._engines.protocol import Network, Page, PairTuples, Statistics, Update

# The limits for the engine `auto`. Beyond them, FFD is both slower and larger than rows.
_AUTO_MEMORY = 2 * 10**9
_AUTO_TRIPLES = 500_000
_AUTO_TRIPLES_PER_PAIR = 24


class FfdLimits(NamedTuple):
    """How large FFD may grow. If the user `forced` it, only the memory budget limits it."""

    resources: Resources
    forced: bool = True

    @property
    def memory(self) -> int:
        return self.resources.memory if self.forced else min(self.resources.memory, _AUTO_MEMORY)

    def triples(self, slots: int) -> int:
        return 2**62 if self.forced else max(_AUTO_TRIPLES, _AUTO_TRIPLES_PER_PAIR * slots**2)

    def for_core(self, slots: int) -> _core.Limits:
        return _core.Limits(self.triples(slots), self.memory)


class CompiledFfd(CompiledEngine[_core.Ffd]):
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
        core_limits, threads = limits.for_core(network.slots), limits.resources.threads
        with translated_failures():
            core = _core.Ffd.make(
                network.slots, *network.arcs, resume_at, core_limits, threads, progress
            )
        super().__init__(core, progress)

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
