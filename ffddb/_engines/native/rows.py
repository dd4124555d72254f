"""The rows engine of the compiled core."""

from collections.abc import Iterable
from typing import Self

import numpy as np
from numpy.typing import NDArray

from ffddb import _core
from ffddb._callbacks import Progress
from ffddb._engines.machine import Resources
from ffddb._engines.native.base import CompiledEngine, translated_failures
from ffddb._engines.protocol import Network, Page, Statistics, Update


class Rows(CompiledEngine[_core.Rows]):
    name = "rows"

    def __init__(
        self, network: Network, resume: bool, progress: Progress, resources: Resources
    ) -> None:
        with translated_failures():
            core = _core.Rows.make(
                network.slots, *network.arcs, network.sources, resume, *resources, progress
            )
        super().__init__(core, progress)

    @classmethod
    def build(cls, network: Network, progress: Progress, resources: Resources) -> Self:
        return cls(network, False, progress, resources)

    @classmethod
    def restore(
        cls, network: Network, pages: Iterable[Page], progress: Progress, resources: Resources
    ) -> Self:
        engine = cls(network, True, progress, resources)
        engine._read(pages)
        return engine

    def apply(self, step: Update) -> None:
        with translated_failures():
            self._core.apply(step.slots, *step.arcs, step.sources)

    def exact_scores(self) -> tuple[NDArray[np.uint64], NDArray[np.uint64], int]:
        """Return the low and high halves of the fixed-point sums, and the bits after the point.

        Sums over disjoint sources add up to exactly the sum over all of them.
        """
        return self._core.exact_scores()

    def memory_bytes(self) -> int:
        return self._core.memory_bytes()

    def statistics(self) -> Statistics:
        with translated_failures():
            nu_star, m_star, kept = self._core.statistics()
        return Statistics(self.memory_bytes(), nu_star, m_star, rows_kept=kept)
