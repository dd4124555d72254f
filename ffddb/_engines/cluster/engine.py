"""The engine as the database sees it."""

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
from ffddb._engines.cluster.link import Link, WorkerLostError
from ffddb._engines.cluster.mirror import Edit, Mirror, owners
from ffddb._engines.cluster.share import Position, Share, Tally
from ffddb._engines.protocol import ArcScores, Dag, Network, Page, Scores, Statistics, Step
from ffddb._errors import ResourceError
from ffddb._model.columns import DamagedCheckpointError, pack, unpack
from ffddb._model.graph import join, split

_TOKEN_BYTES = 16
_ATTEMPTS = 6
_PAUSE_SECONDS = 0.2  # For the scheduler to notice a loss too.


class ClusterRows:
    """Steps reach the workers only with the next question.

    So replaying the journal costs the workers nothing when they have seen those steps already.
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
        self._mirror, self._progress, self._link = Mirror(network), progress, Link(scheduler)
        self._resources = memory, threads
        self._token = secrets.token_bytes(_TOKEN_BYTES)
        self._saved = False  # Whether a later process may come for the rows.
        self._workers: tuple[str, ...] = ()
        # Where the workers last were, their sums there, and what has happened since.
        self._base: Position | None = None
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

    def apply(self, step: Step) -> None:
        now = self._mirror.sources
        same = step.sources is None or (now is not None and np.array_equal(step.sources, now))
        self._edit(Step(step.slots, step.arcs, None if same else step.sources))

    def rescale(self, factor: int) -> None:
        self._edit(factor)

    def scores(self) -> Scores:
        if self._base is None or self._edits:
            self._update_total()
        return sums.as_scores(self._total, self._fraction_bits)

    def arc_scores(self) -> ArcScores:
        parts = self._ask(Share.arc_scores)
        tails, heads, scores = (np.concatenate(column) for column in zip(*parts, strict=True))
        keys, positions = np.unique(join(tails, heads, directed=True), return_inverse=True)
        return ArcScores(*split(keys), np.bincount(positions, scores).astype(np.float64))

    def dag(self, source: int) -> Dag:
        dag: Dag = self._ask(methodcaller("dag", source), owner_of=source)[0]
        return dag

    def statistics(self) -> Statistics:
        parts, arcs = zip(*self._ask(Share.statistics), strict=True)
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
                    self._link.tell(worker.forget, self._token, self._workers)
        finally:
            self._link.close()

    def _edit(self, edit: Edit) -> None:
        self._mirror.apply(edit)
        if self._base is not None:
            self._edits.append(edit)

    def _update_total(self) -> None:
        tallies: list[Tally] = self._ask(methodcaller("tally", self._base))
        changes_add_up = (
            self._base is not None
            and self._base.workers == self._workers
            and not any(tally.is_whole for tally in tallies)
        )
        if not changes_add_up and not all(tally.is_whole for tally in tallies):
            tallies = self._ask(methodcaller("tally", None))
        total = sums.widened(self._total if changes_add_up else sums.zeros(0), self._mirror.slots)
        for tally in tallies:
            sums.add(total, tally.changes)
        self._base = None  # Ctrl-C may strike between these lines.
        self._total, self._fraction_bits, self._edits = total, tallies[0].fraction_bits, []
        self._base = Position(self._mirror.version(), self._workers)

    def _ask(self, question: Callable[[Share], Any], owner_of: int | None = None) -> list[Any]:
        """Ask every worker, or the one that holds a source's row, whoever they are by now."""
        for attempt in range(_ATTEMPTS):
            time.sleep(attempt * _PAUSE_SECONDS)
            self._workers = asked = self._link.workers()
            if owner_of is not None:
                asked = (asked[owners(np.array([owner_of], np.int32), asked)[0]],)
            with suppress(WorkerLostError):
                return self._answers(question, asked)
        raise ResourceError(
            f"the workers of {self._link.name} keep being lost; "
            "if they run out of memory, try a smaller --memory"
        )

    def _answers(self, question: Callable[[Share], Any], asked: tuple[str, ...]) -> list[Any]:
        position = Position(self._mirror.version(), self._workers)
        base = self._base.version if self._base else None
        sender = worker.release(), self._token, *self._resources
        request = worker.Request(*sender, position, base, self._edits, None, question)
        answers = self._serve(request, asked)
        if behind := [address for address in asked if answers[address] is None]:
            answers |= self._serve(request._replace(network=self._mirror.network()), behind)
        if any(answer is None for answer in answers.values()):
            raise WorkerLostError  # It gave up while this process was suspended.
        return list(answers.values())

    def _serve(self, request: worker.Request, asked: Sequence[str]) -> dict[str, Any]:
        return self._link.call(worker.serve, request, asked, partial(self._watch, asked))

    def _watch(self, asked: Iterable[str]) -> None:
        """Show the progress of the worker that has furthest to go."""
        if reports := [each for each in self._link.tell(worker.watch, self._token, asked) if each]:
            self._progress(*min(reports, key=lambda report: report[1] / max(report[2], 1)))
