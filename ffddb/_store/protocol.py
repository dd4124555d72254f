"""The interface of a store, and the records that it reads and writes."""

from __future__ import annotations

import threading
from collections.abc import Collection, Iterable, Iterator, Mapping
from contextlib import AbstractContextManager
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple, Protocol

if TYPE_CHECKING:
    from ffddb._engines.protocol import Page, Scores
    from ffddb._model.attributes import Owner, Row
    from ffddb._model.edge_scores import EdgeScores
    from ffddb._model.graph import Change, Graph
    from ffddb._model.labels import Label
    from ffddb._model.roles import Roles

MEMORY = ":memory:"

# The values of `StepRecord.reset`.
SCHEDULED = "scheduled"
REBUILD = "rebuild"


class Settings(NamedTuple):
    """The options that the database was loaded with.

    `generation` is a random string that changes whenever other processes must discard their
    engines. `list` and `dict` have no parameters because stored values are checked with
    `isinstance` against these annotations.
    """

    generation: str
    engine: str
    sample: int | None
    seed: int | None
    sources: list | None = None  # type: ignore[type-arg]
    directed: bool = True
    strength: bool = False
    read_options: dict | None = None  # type: ignore[type-arg]
    memory: int | None = None
    threads: int | None = None
    scheduler: str | None = None
    scores_outdated: bool = False  # Set by an upgrade, until the scores are written again.
    cutoff: str | None = None  # An exact length, such as "3/10".
    # How many vertices have each of the `Roles` that was given.
    role_sizes: dict = {}  # type: ignore[type-arg]  # noqa: RUF012


class StepRecord(NamedTuple):
    """A row of the journal, which describes the database as that step left it."""

    step: int
    time: float
    summary: str
    undoes: int | None
    reset: str | None
    base: int
    engine: str
    scale: str
    rounded: int  # A `Precision`.
    slots: int
    vertices: int
    edges: int
    changed_edges: int
    seconds: float
    checksum: int | None = None  # Of the step's change. The store sets it.


class CheckpointRecord(NamedTuple):
    """The step that the checkpoint was taken at, its number of pages, and the time to write it."""

    step: int
    pages: int
    seconds: float


class Store(Protocol):
    """Where a database is kept. Call what reads or writes it inside `reading` or `writing`."""

    name: str
    readonly: bool
    durable: bool  # Whether it outlives the process.

    @property
    def path(self) -> Path | None:
        """The file's real path, or None if there is no file."""

    @property
    def lock(self) -> threading.RLock:
        """The lock that a thread holds while it uses the store. It is re-entrant.

        A fork waits for it to be released.
        """

    def reading(self) -> AbstractContextManager[object]:
        """Open a read transaction, which does not see other processes' later steps."""

    def writing(self) -> AbstractContextManager[object]:
        """Open a write transaction, which is atomic and makes other writers wait."""

    def latest(self) -> tuple[Settings, StepRecord]:
        """Return the settings and the record of the last step."""

    def roles(self) -> Roles:
        """Return the vertices' roles. The first call takes time in proportion to their number."""

    def steps(self, first: int, last: int) -> list[StepRecord]:
        """Return the records of these steps, both ends included."""

    def changes(self, first: int, last: int, backwards: bool = False) -> Iterator[Change]:
        """Yield what these steps changed, both ends included. Step 0, the load, has no change."""

    def graph(self) -> Graph:
        """Return the graph of the last step."""

    def scores(self) -> list[tuple[Label, float, float, float]] | None:
        """Return a row for each vertex, or None if this store does not keep scores.

        A row has the label, the score summed over ordered pairs, the weight of the counted pairs
        that start or end at the vertex, and the weight of those that start there.
        """

    def score_columns(self) -> Scores | None:
        """Return the scores by slot, as an engine would, or None if this store keeps none."""

    def edge_scores(self) -> list[tuple[Label, Label, float]] | None:
        """Return each edge's ends and its sum over ordered pairs, in the order of the graph's keys.

        Returns None if this store does not keep scores.
        """

    def has_vertex(self, label: Label) -> bool: ...

    def labels(self) -> list[Label]: ...

    def attributes(self, kind: int, owners: Collection[Owner] | None = None) -> dict[Owner, Row]:
        """Return new copies of the rows of these owners, or of all owners of this kind.

        Removed vertices and edges keep their rows. An owner with no attributes has none.
        """

    def write_attributes(self, rows: Mapping[Owner, Row]) -> None:
        """Replace the rows of these owners, whose values are plain. An empty row is deleted."""

    def replace_all(
        self, settings: Settings, roles: Roles, record: StepRecord, graph: Graph
    ) -> None:
        """Replace everything with a graph at step 0."""

    def begin_step(self, graph: Graph, change: Change) -> None:
        """Announce a change to the live graph, so that it can be reverted if the step fails."""

    def append_step(self, record: StepRecord, change: Change) -> None:
        """Add a step to the journal, and apply its change to the stored graph."""

    def replace_latest(self, settings: Settings, record: StepRecord) -> None:
        """Replace the settings and the record of the last step."""

    def write_scores(self, graph: Graph, scores: Scores, stored: Scores | None = None) -> None:
        """Write the scores that differ from `stored`, or all of them if it is None."""

    def write_edge_scores(self, graph: Graph, scores: EdgeScores, replace_all: bool) -> None:
        """Write these scores, where 0 stands for an edge that has lost its score."""

    def checkpoint_record(self) -> CheckpointRecord | None:
        """Return the checkpoint's record, or None if there is no usable one."""

    def read_checkpoint(self) -> tuple[Graph, Iterator[Page]]:
        """Return the checkpoint's graph and the engine's pages.

        Raises `DamagedCheckpointError`, either at once or as the pages are read.
        """

    def write_checkpoint(self, step: int, graph: Graph, pages: Iterable[Page]) -> None:
        """Replace the checkpoint with this graph and these pages of the engine."""

    def discard_damaged_checkpoint(self) -> None:
        """Remove a checkpoint that is too damaged for `write_checkpoint` to replace."""

    def checkpoint_problem(self) -> str | None:
        """Verify the checkpoint's checksums, and describe the first problem, if any."""

    def file_problems(self) -> list[str]:
        """Return the problems that SQLite's integrity check finds."""

    def another_reader(self) -> Store | None:
        """Return a read-only view with a lock of its own, or None if there cannot be one."""

    def size(self) -> int | None:
        """Return the bytes used on disk, or None if there is no file."""

    def reclaim_space(self) -> None:
        """Free the disk space that a large write took. Call this outside any transaction."""

    def close(self) -> None: ...
