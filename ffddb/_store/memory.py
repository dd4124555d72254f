"""The store of ":memory:". Nobody else can read it, so it keeps the journal and nothing more."""

import threading
from collections.abc import Iterable, Iterator
from contextlib import AbstractContextManager, nullcontext
from pathlib import Path

from ffddb._engines.protocol import Page, Scores
from ffddb._model.columns import DamagedCheckpointError
from ffddb._model.graph import Change, Graph
from ffddb._model.labels import Label
from ffddb._store.protocol import MEMORY, Settings, StepRecord

_NO_TRANSACTION = nullcontext()


class MemoryStore:
    """It shares its graph with the live state, and takes back a change that was never appended."""

    name = MEMORY
    readonly = False
    durable = False
    _prepared: tuple[int, Change] | None = None

    def __init__(self) -> None:
        self.lock = threading.RLock()

    def reading(self) -> AbstractContextManager[object]:
        return _NO_TRANSACTION

    writing = reading

    def head(self) -> tuple[Settings, StepRecord]:
        return self._settings, self._journal[-1][0]

    def steps(self, first: int, last: int) -> list[StepRecord]:
        return [record for record, _ in self._journal[first : last + 1]]

    def change(self, step: int) -> Change:
        change = self._journal[step][1]
        assert change is not None
        return change

    def graph(self) -> Graph:
        if self._prepared is not None and self._prepared[0] == len(self._journal):
            self._graph.apply(self._prepared[1].inverse())
            self._graph.recount()
            self._prepared = None
        return self._graph

    def scores(self) -> None:
        return None

    def has_vertex(self, label: Label) -> bool:
        return label in self.graph().slots

    def labels(self) -> list[Label]:
        return list(self.graph().slots)

    def load(self, settings: Settings, record: StepRecord, graph: Graph) -> None:
        self._settings, self._graph = settings, graph
        self._journal: list[tuple[StepRecord, Change | None]] = [(record, None)]

    def prepare(self, graph: Graph, change: Change) -> None:
        self._graph, self._prepared = graph, (len(self._journal), change)

    def append(self, record: StepRecord, change: Change) -> None:
        self._journal.append((record, change))

    def amend(self, settings: Settings, record: StepRecord) -> None:
        self._settings, self._journal[-1] = settings, (record, self._journal[-1][1])

    def write_scores(self, graph: Graph, scores: Scores, stored: Scores | None = None) -> None:
        """The engine has them."""

    def checkpoint(self) -> None:
        return None

    def read_checkpoint(self) -> tuple[Graph, Iterator[Page]]:
        raise DamagedCheckpointError("a database in memory has no checkpoint")

    def write_checkpoint(self, step: int, graph: Graph, pages: Iterable[Page]) -> None:
        """There is no later process to resume."""

    def abandon_checkpoint(self) -> None:
        """There is none."""

    def checkpoint_problem(self) -> None:
        return None

    def file_problems(self) -> list[str]:
        return []

    def is_at(self, path: Path) -> bool:
        return False

    def size(self) -> None:
        return None

    def tidy(self) -> None:
        """There is no file."""

    def close(self) -> None:
        self.__dict__ = {"lock": self.lock}
