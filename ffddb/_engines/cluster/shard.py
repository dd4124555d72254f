"""One worker's rows of one database, and the queries on them."""

from typing import NamedTuple

import numpy as np

from ffddb._callbacks import Progress
from ffddb._engines.cluster import sums
from ffddb._engines.cluster.hashing import owners
from ffddb._engines.cluster.replica import Edit, GraphReplica
from ffddb._engines.machine import Resources
from ffddb._engines.native.rows import Rows
from ffddb._engines.protocol import Arcs, ArcScores, Dag, Network, Statistics, Update, Vertices
from ffddb._model.graph import Keys, join

_NO_ARCS = Arcs(np.empty(0, np.int32), np.empty(0, np.int32), np.empty(0, np.int64))


class ShardState(NamedTuple):
    """What a worker's sums depend on: the graph's hash, and the workers that share its sources."""

    version: bytes
    workers: tuple[str, ...]


class PartialSums(NamedTuple):
    """A worker's sums, as the changes since an earlier state."""

    changes: sums.Changes
    from_zero: bool  # True if they are changes from zero, not from the requested state.
    fraction_bits: int


class Shard:
    """If any method raises, the shard is invalid and only `close` may be called."""

    def __init__(
        self,
        network: Network,
        workers: tuple[str, ...],
        address: str,
        resources: Resources,
        progress: Progress,
    ) -> None:
        self.resources = resources
        self._replica, self._workers, self._address = GraphReplica(network), workers, address
        self._slots = network.slots  # The rows keep their slots even after a rollback.
        self._rows = Rows.build(network._replace(sources=self._sources()), progress, resources)
        self._reported: tuple[ShardState, sums.Sums] | None = None

    @property
    def state(self) -> ShardState:
        return ShardState(self._replica.version(), self._workers)

    def apply(self, edit: Edit) -> None:
        slots = self._replica.slots
        self._replica.apply(edit)
        if isinstance(edit, int):
            self._rows.rescale(edit)
            return
        other_sources = edit.sources is not None or edit.slots != slots
        self._slots = max(self._slots, edit.slots)
        self._rows.apply(Update(self._slots, edit.arcs, self._sources() if other_sources else None))

    def catch_up(self, network: Network) -> bool:
        """Change to this graph in one step. Return False if the rows must be rebuilt instead."""
        # The core's number of fraction bits changes when the number of slots passes a power of two.
        finer = (network.slots | 1).bit_length() < (self._slots | 1).bit_length()
        if finer or (network.sources is None) != (self._replica.sources is None):
            return False
        self.apply(self._replica.step_to(GraphReplica(network)))
        return True

    def repartition(self, workers: tuple[str, ...]) -> None:
        if workers != self._workers:
            self._workers = workers
            self._rows.apply(Update(self._slots, _NO_ARCS, self._sources()))

    def partial_sums(self, since: ShardState | None) -> PartialSums:
        low, high, fraction_bits = self._rows.exact_scores()
        counts = (count.astype(np.uint64) for count in self._rows.scores()[1:])
        now = np.array([low, high, *counts])[:, : self._replica.slots]
        before = self._reported[1] if self._reported and self._reported[0] == since else None
        self._reported = self.state, now
        changes = sums.changes(sums.zeros(0) if before is None else before, now)
        return PartialSums(changes, before is None, fraction_bits)

    def arc_scores(self) -> ArcScores:
        return self._rows.arc_scores()

    def dag(self, source: int) -> Dag:
        dag = self._rows.dag(source)
        return dag._replace(distances=dag.distances[: self._replica.slots])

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
        sources = self._replica.sources
        if sources is None:
            sources = np.arange(self._replica.slots, dtype=np.int32)
        return sources.compress(
            owners(sources, self._workers) == self._workers.index(self._address)
        )
