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
from ffddb._engines.cluster import SECTION, sums, worker
from ffddb._engines.cluster.connection import Connection, WorkerLostError
from ffddb._engines.cluster.hashing import owners
from ffddb._engines.cluster.replica import Edit, GraphReplica
from ffddb._engines.cluster.shard import PartialSums, Shard, ShardState
from ffddb._engines.protocol import ArcScores, Dag, Network, Page, Scores, Statistics, Update
from ffddb._errors import ResourceError
from ffddb._model.columns import DamagedCheckpointError, pack, unpack
from ffddb._model.graph import join, split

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
        self._progress = progress
        self._connection = Connection(scheduler)
        self._resources = memory, threads
        self._token = secrets.token_bytes(_TOKEN_BYTES)
        self._saved = False  # Whether a checkpoint names the rows, for a later process to use.
        self._workers: tuple[str, ...] = ()
        # The state in which the workers last reported, their total then, and the edits since.
        self._base: ShardState | None = None
        self._total, self._fraction_bits = sums.zeros(0), 0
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
        now = self._replica.sources
        same = step.sources is None or (now is not None and np.array_equal(step.sources, now))
        self._edit(Update(step.slots, step.arcs, None if same else step.sources))

    def rescale(self, factor: int) -> None:
        self._edit(factor)

    def scores(self) -> Scores:
        if self._base is None or self._edits:
            self._update_total()
        return sums.as_scores(self._total, self._fraction_bits)

    def arc_scores(self) -> ArcScores:
        parts = self._query(Shard.arc_scores)
        tails, heads, scores = (np.concatenate(column) for column in zip(*parts, strict=True))
        keys, positions = np.unique(join(tails, heads, directed=True), return_inverse=True)
        return ArcScores(*split(keys), np.bincount(positions, scores).astype(np.float64))

    def dag(self, source: int) -> Dag:
        dag: Dag = self._query(methodcaller("dag", source), owner_of=source)[0]
        return dag

    def statistics(self) -> Statistics:
        parts, arcs = zip(*self._query(Shard.statistics), strict=True)
        known = all(each is not None for each in arcs)
        return Statistics(
            sum(part.memory_bytes for part in parts),
            max(part.nu_star for part in parts) if known else None,
            len(np.unique(np.concatenate(arcs))) if known else None,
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

    def _update_total(self) -> None:
        parts: list[PartialSums] = self._query(methodcaller("partial_sums", self._base))
        changes_add_up = (
            self._base is not None
            and self._base.workers == self._workers
            and not any(part.from_zero for part in parts)
        )
        if not changes_add_up and not all(part.from_zero for part in parts):
            parts = self._query(methodcaller("partial_sums", None))
        total = sums.widened(self._total if changes_add_up else sums.zeros(0), self._replica.slots)
        for part in parts:
            sums.add(total, part.changes)
        self._base = None  # Stays None if Ctrl-C interrupts the next two lines.
        self._total, self._fraction_bits, self._edits = total, parts[0].fraction_bits, []
        self._base = ShardState(self._replica.version(), self._workers)

    def _query(self, query: Callable[[Shard], Any], owner_of: int | None = None) -> list[Any]:
        """Query every worker, or only the owner of one source. Retry if a worker is lost."""
        for attempt in range(_ATTEMPTS):
            time.sleep(attempt * _PAUSE_SECONDS)
            self._workers = asked = self._connection.workers()
            if owner_of is not None:
                asked = (asked[owners(np.array([owner_of], np.int32), asked)[0]],)
            with suppress(WorkerLostError):
                return self._answers(query, asked)
        raise ResourceError(
            f"the workers of {self._connection.name} keep being lost; "
            "if they run out of memory, try a smaller --memory"
        )

    def _answers(self, query: Callable[[Shard], Any], asked: tuple[str, ...]) -> list[Any]:
        state = ShardState(self._replica.version(), self._workers)
        base = self._base.version if self._base else None
        sender = worker.ffddb_version(), self._token, *self._resources
        request = worker.Request(*sender, state, base, self._edits, None, query)
        answers = self._serve(request, asked)
        if behind := [address for address in asked if answers[address] is None]:
            answers |= self._serve(request._replace(network=self._replica.network()), behind)
        if any(answer is None for answer in answers.values()):
            raise WorkerLostError  # Its lease expired while this process was suspended.
        return list(answers.values())

    def _serve(self, request: worker.Request, asked: Sequence[str]) -> dict[str, Any]:
        return self._connection.call(
            worker.serve, request, asked, partial(self._report_progress, asked)
        )

    def _report_progress(self, asked: Iterable[str]) -> None:
        """Report the progress of the slowest worker."""
        replies = self._connection.try_call(worker.poll_progress, self._token, asked)
        if reports := [reply for reply in replies if reply]:
            self._progress(*min(reports, key=lambda report: report[1] / max(report[2], 1)))
