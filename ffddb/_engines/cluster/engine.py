"""The client side of the engine, which sends requests to the workers and adds up their answers."""

import secrets
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from functools import partial
from itertools import islice
from operator import methodcaller
from typing import Any, Self

import numpy as np

from ffddb._callbacks import Progress
from ffddb._engines.cluster import SECTION, worker
from ffddb._engines.cluster.connection import Connection, WorkerLostError
from ffddb._engines.cluster.replica import Edit, GraphReplica
from ffddb._engines.cluster.shard import PartialScores, Shard, ShardState
from ffddb._engines.cluster.sparse import SparseVector, VectorSum
from ffddb._engines.native.pair_scores import PairScores
from ffddb._engines.protocol import ArcScores, Dag, Network, Page, Scores, Statistics, Update
from ffddb._errors import ResourceError
from ffddb._model.columns import DamagedCheckpointError, pack, unpack
from ffddb._model.graph import split

_TOKEN_BYTES = 16
_ATTEMPTS = 6
_PAUSE_SECONDS = 0.2  # Gives the scheduler time to notice that a worker was lost.


class ClusterRows:
    """The engine rows on a cluster.

    Steps are buffered, and sent to the workers with the next query. So replaying the journal costs
    the workers nothing if they have already applied those steps.
    """

    name = "rows"

    def __init__(
        self,
        network: Network,
        progress: Progress,
        scheduler: object,
        memory: int | None,
        threads: int | None,
    ) -> None:
        self._replica = GraphReplica(network)
        self._with_arcs = network.with_edge_scores
        self._progress = progress
        self._connection = Connection(scheduler)
        self._resources = memory, threads
        self._token = secrets.token_bytes(_TOKEN_BYTES)
        self._saved = False  # Whether a checkpoint names the rows, for a later process to use.
        self._workers: tuple[str, ...] = ()
        # The state in which the workers last reported, their scores then, and the edits since.
        self._base: ShardState | None = None
        self._sums: list[VectorSum] = []
        self._edits: list[Edit] = []

    def build(self) -> Self:
        try:
            self.scores()
        except BaseException:
            self.close()
            raise
        return self

    def restore(self, pages: Iterable[Page]) -> Self:
        found = list(islice(pages, 2))
        if [page.section for page in found] != [SECTION]:
            raise DamagedCheckpointError("its cluster section is not one page")
        (token,) = unpack(found[0].data, 1)
        if token.itemsize != 1 or len(token) != _TOKEN_BYTES:
            raise DamagedCheckpointError("its cluster token is malformed")
        self._token, self._saved = token.tobytes(), True
        return self

    def apply(self, step: Update) -> None:
        self._edit(self._replica.without_repeats(step))

    def rescale(self, factor: int) -> None:
        self._edit(factor)

    def scores(self) -> Scores:
        by_slot = self._totals()[0].at(np.arange(self._replica.slots, dtype=np.int64))
        return Scores(*by_slot.T.copy())

    def arc_scores(self) -> ArcScores:
        self._with_arcs = True
        by_arc = self._totals()[1]
        return ArcScores(*split(by_arc.keys), by_arc.values.copy())

    def distance(self, source: int, target: int) -> None:
        """No pair is held here, and asking a worker usually takes longer than a search."""

    def dag(self, source: int) -> Dag:
        return PairScores(self._replica.network(), self._progress).dag(source)

    def statistics(self) -> Statistics:
        parts, arcs = zip(*self._query(Shard.statistics), strict=True)
        known = all(each is not None for each in arcs)
        return Statistics(
            sum(part.memory_bytes for part in parts),
            max(part.nu_star for part in parts) if known else None,
            int(np.any(arcs, axis=0).sum()) if known else None,
            rows_kept=sum(part.rows_kept for part in parts),
        )

    def save(self) -> Iterator[Page]:
        self._saved = True
        yield Page(SECTION, pack(np.frombuffer(self._token, np.uint8)))

    def close(self) -> None:
        try:
            if not self._saved:
                with suppress(ResourceError):
                    self._connection.try_call(worker.discard, self._token, self._workers)
        finally:
            self._connection.close()

    def _edit(self, edit: Edit) -> None:
        self._replica.apply(edit)
        if self._base is not None:
            self._edits.append(edit)

    def _totals(self) -> list[SparseVector]:
        """Return the vertex scores, and the arc scores if they are wanted."""
        comparable = self._base is not None and len(self._sums) == 1 + self._with_arcs
        if self._edits or not comparable:
            self._fetch_scores(self._base if comparable else None)
        return [each.total for each in self._sums]

    def _fetch_scores(self, since: ShardState | None) -> None:
        parts = self._partial_scores(since)
        same_workers = since is not None and since.workers == self._workers
        only_changes = same_workers and not any(part.complete for part in parts)
        if not only_changes and not all(part.complete for part in parts):
            parts = self._partial_scores(None)
        self._base, self._edits = None, []  # It stays None if Ctrl-C interrupts what follows.
        by_vector = zip(*(part.vectors for part in parts), strict=True)
        if only_changes:
            for vector_sum, changes in zip(self._sums, by_vector, strict=True):
                vector_sum.apply(changes)
        else:
            self._sums = [VectorSum([SparseVector(*term) for term in terms]) for terms in by_vector]
        self._base = ShardState(self._replica.version(), self._workers)

    def _partial_scores(self, since: ShardState | None) -> list[PartialScores]:
        return self._query(methodcaller("partial_scores", since, self._with_arcs))

    def _query(self, query: Callable[[Shard], Any]) -> list[Any]:
        """Return every worker's answer, in order of address. Retry if a worker is lost."""
        for attempt in range(_ATTEMPTS):
            time.sleep(attempt * _PAUSE_SECONDS)
            self._workers = self._connection.workers()
            with suppress(WorkerLostError):
                return self._answers(query)
        raise ResourceError(
            f"the workers of {self._connection.name} keep being lost; "
            "if they run out of memory, try a smaller --memory"
        )

    def _answers(self, query: Callable[[Shard], Any]) -> list[Any]:
        state = ShardState(self._replica.version(), self._workers)
        base = self._base.version if self._base else None
        sender = worker.ffddb_version(), self._token, *self._resources
        request = worker.Request(*sender, state, base, self._edits, None, query)
        answers = self._serve(request, self._workers)
        if behind := [address for address in self._workers if answers[address] is None]:
            answers |= self._serve(request._replace(network=self._replica.network()), behind)
        if any(answer is None for answer in answers.values()):
            raise WorkerLostError  # Its lease expired while this process was suspended.
        return [answers[address] for address in self._workers]

    def _serve(self, request: worker.Request, asked: Sequence[str]) -> dict[str, Any]:
        return self._connection.call(
            worker.serve, request, asked, partial(self._report_progress, asked)
        )

    def _report_progress(self, asked: Iterable[str]) -> None:
        """Report the progress of the slowest worker."""
        replies = self._connection.try_call(worker.poll_progress, self._token, asked)
        if reports := [reply for reply in replies if reply]:
            self._progress(*min(reports, key=lambda report: report[1] / max(report[2], 1)))
