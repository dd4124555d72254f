"""One worker's sources of one database, and the queries on them."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ffddb._callbacks import Progress
from ffddb._engines.cluster.hashing import owners
from ffddb._engines.cluster.replica import Edit, GraphReplica
from ffddb._engines.cluster.sparse import Changes, SparseVector
from ffddb._engines.machine import Resources
from ffddb._engines.native.errors import translated_failures
from ffddb._engines.native.pair_scores import PairScores
from ffddb._engines.native.rows import Rows
from ffddb._engines.protocol import Network, Statistics, Vertices
from ffddb._model.graph import join


class ShardState(NamedTuple):
    """What a worker's scores depend on: the graph's hash, and the workers that share it."""

    version: bytes
    workers: tuple[str, ...]


class PartialScores(NamedTuple):
    """The scores of the paths from one worker's sources."""

    vectors: list[Changes]  # The fields of `Scores` by slot, and then the arc scores if wanted.
    complete: bool  # If not, they list only what has changed since the requested state.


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
        self.resources, self._progress = resources, progress
        self._replica, self._workers, self._address = GraphReplica(network), workers, address
        self._slots = network.slots  # The rows keep their slots even after a rollback.
        self._rows = Rows(network._replace(sources=self._sources()), progress, resources)
        self._rows.build_cache()  # A shard outlives the command, so the cache is likely to pay.
        self._reported_state: ShardState | None = None
        self._reported: list[SparseVector] = []

    @property
    def state(self) -> ShardState:
        return ShardState(self._replica.version(), self._workers)

    def apply(self, edit: Edit) -> None:
        slots = self._replica.slots
        self._replica.apply(edit)
        if isinstance(edit, int):
            self._rows.rescale(edit)
            return
        sources = self._sources() if edit.sources is not None or edit.slots != slots else None
        self._slots = max(self._slots, edit.slots)
        self._rows.apply(edit._replace(slots=self._slots, sources=sources))

    def catch_up(self, network: Network) -> bool:
        """Change to this graph in one step. Return False if no step can do that."""
        step, trial = self._replica.step_to(network), GraphReplica(self._replica.network())
        trial.apply(step)
        if trial.version() != GraphReplica(network).version():
            return False
        self.apply(step)
        return True

    def repartition(self, workers: tuple[str, ...]) -> None:
        if workers != self._workers:
            self._workers = workers
            no_change = self._replica.step_to(self._replica.network())
            self._rows.apply(no_change._replace(slots=self._slots, sources=self._sources()))
            self._rows.build_cache()

    def partial_scores(self, since: ShardState | None, with_arcs: bool) -> PartialScores:
        vectors = []
        if with_arcs:  # First, since it may compute everything again.
            tails, heads, scores = self._rows.arc_scores()
            vectors.append(SparseVector(join(tails, heads, directed=True), scores))
        slots = np.arange(self._slots, dtype=np.int64)
        vectors.insert(0, SparseVector(slots, np.stack(self._rows.scores(), axis=1)))
        former_state, former = self._reported_state, self._reported
        self._reported_state, self._reported = self.state, vectors
        if since != former_state or len(former) != len(vectors):
            return PartialScores([Changes(each.keys, each.values) for each in vectors], True)
        return PartialScores(list(map(SparseVector.changes_to, former, vectors)), False)

    def statistics(self) -> tuple[Statistics, NDArray[np.bool_] | None]:
        """Also mark the arcs on shortest paths, of which m* counts the union over the workers."""
        statistics = self._rows.statistics()
        if statistics.m_star is None:
            return statistics, None
        network = self._replica.network()._replace(sources=self._sources())
        marker = _ArcMarker(network, self._progress, self.resources.threads)
        return statistics, marker.arcs_on_paths()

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


class _ArcMarker(PairScores):
    def arcs_on_paths(self) -> NDArray[np.bool_]:
        """Return a flag for each arc, by tail and head.

        Arc scores cannot tell this: they merge an edge's two arcs, and a tiny one is rounded to 0.
        """
        with translated_failures():
            return self._core.arcs_on_paths()
