"""One worker's rows of one database, and the questions that they answer."""

from typing import NamedTuple

import numpy as np

from ffddb._callbacks import Progress
from ffddb._engines.cluster import sums
from ffddb._engines.cluster.mirror import Edit, Mirror, owners
from ffddb._engines.machine import Resources
from ffddb._engines.native.rows import Rows
from ffddb._engines.protocol import Arcs, ArcScores, Dag, Network, Statistics, Step, Vertices
from ffddb._model.graph import Keys, join

_NO_ARCS = Arcs(np.empty(0, np.int32), np.empty(0, np.int32), np.empty(0, np.int64))


class Position(NamedTuple):
    """All that a worker's sums depend on."""

    version: bytes
    workers: tuple[str, ...]


class Tally(NamedTuple):
    changes: sums.Changes
    is_whole: bool  # The changes are from zero, and not from the position that was asked for.
    fraction_bits: int


class Share:
    """After any exception it is good only for `close`."""

    def __init__(
        self,
        network: Network,
        workers: tuple[str, ...],
        address: str,
        resources: Resources,
        progress: Progress,
    ) -> None:
        self.resources = resources
        self._mirror, self._workers, self._address = Mirror(network), workers, address
        self._slots = network.slots  # Those of the rows, which a rollback does not take away.
        self._rows = Rows.build(network._replace(sources=self._sources()), progress, resources)
        self._told: tuple[Position, sums.Sums] | None = None

    @property
    def position(self) -> Position:
        return Position(self._mirror.version(), self._workers)

    def follow(self, edit: Edit) -> None:
        slots = self._mirror.slots
        self._mirror.apply(edit)
        if isinstance(edit, int):
            self._rows.rescale(edit)
            return
        other_sources = edit.sources is not None or edit.slots != slots
        self._slots = max(self._slots, edit.slots)
        self._rows.apply(Step(self._slots, edit.arcs, self._sources() if other_sources else None))

    def catch_up(self, network: Network) -> bool:
        """Go to any graph in one step. False if the rows have to be built anew."""
        # The core's fixed point moves whenever the number of slots passes a power of two.
        finer = (network.slots | 1).bit_length() < (self._slots | 1).bit_length()
        if finer or (network.sources is None) != (self._mirror.sources is None):
            return False
        self.follow(self._mirror.step_to(Mirror(network)))
        return True

    def divide_among(self, workers: tuple[str, ...]) -> None:
        if workers != self._workers:
            self._workers = workers
            self._rows.apply(Step(self._slots, _NO_ARCS, self._sources()))

    def tally(self, since: Position | None) -> Tally:
        low, high, fraction_bits = self._rows.exact_scores()
        counts = (count.astype(np.uint64) for count in self._rows.scores()[1:])
        now = np.array([low, high, *counts])[:, : self._mirror.slots]
        before = self._told[1] if self._told and self._told[0] == since else None
        self._told = self.position, now
        changes = sums.changes(sums.zeros(0) if before is None else before, now)
        return Tally(changes, before is None, fraction_bits)

    def arc_scores(self) -> ArcScores:
        return self._rows.arc_scores()

    def dag(self, source: int) -> Dag:
        dag = self._rows.dag(source)
        return dag._replace(distances=dag.distances[: self._mirror.slots])

    def statistics(self) -> tuple[Statistics, Keys | None]:
        """Also return the arcs on shortest paths, of which m* counts the union over workers."""
        statistics = self._rows.statistics()
        if statistics.m_star is None:
            return statistics, None
        tails, heads, _ = self._rows.arc_scores()
        return statistics, join(tails, heads, directed=True)

    def memory_bytes(self) -> int:
        return self._rows.memory_bytes()

    def close(self) -> None:
        self._rows.close()

    def _sources(self) -> Vertices:
        sources = self._mirror.sources
        if sources is None:
            sources = np.arange(self._mirror.slots, dtype=np.int32)
        return sources.compress(
            owners(sources, self._workers) == self._workers.index(self._address)
        )
