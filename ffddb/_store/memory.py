"""The store of a ":memory:" database. No other process can read it, so it needs no tables."""

import copy
import json
import threading
from collections.abc import Collection, Iterable, Iterator, Mapping
from contextlib import AbstractContextManager, nullcontext

from ffddb._engines.protocol import Page, Scores
from ffddb._model.attributes import Owner, Row
from ffddb._model.columns import DamagedCheckpointError
from ffddb._model.edge_scores import EdgeScores
from ffddb._model.graph import Change, Graph
from ffddb._model.labels import Label
from ffddb._model.roles import Roles
from ffddb._store.protocol import MEMORY, Settings, StepRecord

_NO_TRANSACTION = nullcontext()


class MemoryStore:
    """Keeps the journal as a list, and shares one graph object with the live state.

    If a step fails after changing that graph, the change is reverted when the graph is next read.
    """

    name = MEMORY
    readonly = False
    durable = False
    path = None
    _pending: tuple[int, Change] | None = None  # The last step that was begun, and its change.

    def __init__(self) -> None:
        self.lock = threading.RLock()

    def reading(self) -> AbstractContextManager[object]:
        return _NO_TRANSACTION

    writing = reading

    def latest(self) -> tuple[Settings, StepRecord]:
        return self._settings, self._journal[-1][0]

    def roles(self) -> Roles:
        return self._roles

    def steps(self, first: int, last: int) -> list[StepRecord]:
        return [record for record, _ in self._journal[first : last + 1]]

    def changes(self, first: int, last: int, backwards: bool = False) -> Iterator[Change]:
        found = [change for _, change in self._journal[first : last + 1] if change is not None]
        return reversed(found) if backwards else iter(found)

    def graph(self) -> Graph:
        if self._pending is not None and self._pending[0] == len(self._journal):
            self._graph.apply(self._pending[1].inverse())
            self._graph.recount()
            self._pending = None
        return self._graph

    def scores(self) -> None:
        return None

    def score_columns(self) -> None:
        return None

    def edge_scores(self) -> None:
        return None

    def has_vertex(self, label: Label) -> bool:
        return label in self.graph().slots

    def labels(self) -> list[Label]:
        return list(self.graph().slots)

    def attributes(self, kind: int, owners: Collection[Owner] | None = None) -> dict[Owner, Row]:
        texts = self._attributes
        found = ((owner, texts.get(owner)) for owner in (texts if owners is None else owners))
        return {owner: json.loads(text) for owner, text in found if text and len(owner) == kind}

    def write_attributes(self, rows: Mapping[Owner, Row]) -> None:
        # One call changes the dict, so that Ctrl-C cannot leave half of the rows written.
        self._attributes.update({key: json.dumps(row) if row else "" for key, row in rows.items()})

    def replace_all(
        self, settings: Settings, roles: Roles, record: StepRecord, graph: Graph
    ) -> None:
        self._settings, self._roles, self._graph = settings, roles, graph
        self._attributes: dict[Owner, str] = {}  # As JSON, so that readers get copies.
        self._journal: list[tuple[StepRecord, Change | None]] = [(record, None)]

    def begin_step(self, graph: Graph, change: Change) -> None:
        self._graph, self._pending = graph, (len(self._journal), change)

    def append_step(self, record: StepRecord, change: Change) -> None:
        self._journal.append((record, change))

    def replace_latest(self, settings: Settings, record: StepRecord) -> None:
        self._settings, self._journal[-1] = settings, (record, self._journal[-1][1])

    def write_scores(self, graph: Graph, scores: Scores, stored: Scores | None = None) -> None:
        """Do nothing, since the scores are read from the engine."""

    def write_edge_scores(self, graph: Graph, scores: EdgeScores, replace_all: bool) -> None:
        """Do nothing, since the scores are read from the engine."""

    def checkpoint_record(self) -> None:
        return None

    def read_checkpoint(self) -> tuple[Graph, Iterator[Page]]:
        raise DamagedCheckpointError("a database in memory has no checkpoint")

    def write_checkpoint(self, step: int, graph: Graph, pages: Iterable[Page]) -> None:
        """Do nothing, since no later process can resume this database."""

    def discard_damaged_checkpoint(self) -> None:
        """Do nothing, since there is no checkpoint."""

    def checkpoint_problem(self) -> None:
        return None

    def file_problems(self) -> list[str]:
        return []

    def another_reader(self) -> "MemoryStore":
        """It shares the graph, so it must not be used while a step is applied."""
        self.graph()  # Or both would revert a failed step.
        other = copy.copy(self)
        other.lock, other.readonly = threading.RLock(), True
        return other

    def size(self) -> None:
        return None

    def reclaim_space(self) -> None:
        """Do nothing, since there is no file."""

    def close(self) -> None:
        self.__dict__ = {"lock": self.lock}  # Free the graph and the journal.
