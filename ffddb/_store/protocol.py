"""What a store keeps, as plain values, and what it can be asked."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from contextlib import AbstractContextManager
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple, Protocol

if TYPE_CHECKING:
    from ffddb._engines.protocol import Page, Scores
    from ffddb._model.graph import Change, Graph
    from ffddb._model.labels import Label

MEMORY = ":memory:"
SCHEDULED = "scheduled"
REBUILD = "rebuild"


class Settings(NamedTuple):
    """What was chosen at load. `generation` changes whenever a live engine must be discarded.

    The types are bare because what is read from a file is checked against them.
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
    rounded: bool
    slots: int
    vertices: int
    edges: int
    changed_edges: int
    seconds: float


class CheckpointRecord(NamedTuple):
    step: int
    pages: int
    seconds: float


class Store(Protocol):
    """Everything but `lock`, `close` and `tidy` is called inside `reading` or `writing`."""

    name: str
    readonly: bool
    durable: bool

    @property
    def lock(self) -> AbstractContextManager[object]:
        """What threads take turns by. It is re-entrant, and a fork waits for it."""

    def reading(self) -> AbstractContextManager[object]:
        """See one step throughout."""

    def writing(self) -> AbstractContextManager[object]:
        """Shut out other writers, and keep all that is written or none of it."""

    def head(self) -> tuple[Settings, StepRecord]: ...

    def steps(self, first: int, last: int) -> list[StepRecord]: ...

    def change(self, step: int) -> Change: ...

    def graph(self) -> Graph:
        """Return the graph of the last step."""

    def scores(self) -> list[tuple[Label, float, int]] | None:
        """Return each label with its score over ordered pairs, and the pairs that it is an end of.

        None if only the engine has them.
        """

    def has_vertex(self, label: Label) -> bool: ...

    def labels(self) -> list[Label]: ...

    def load(self, settings: Settings, record: StepRecord, graph: Graph) -> None:
        """Replace everything with a graph at step 0."""

    def prepare(self, graph: Graph, change: Change) -> None:
        """Be told that the live graph is about to change, which may yet come to nothing."""

    def append(self, record: StepRecord, change: Change) -> None: ...

    def amend(self, settings: Settings, record: StepRecord) -> None:
        """Replace the settings and the record of the last step."""

    def write_scores(self, graph: Graph, scores: Scores, stored: Scores | None = None) -> None:
        """Write those that differ from `stored`, or all."""

    def checkpoint(self) -> CheckpointRecord | None: ...

    def read_checkpoint(self) -> tuple[Graph, Iterator[Page]]:
        """Return its graph and the pages that follow, or raise `DamagedCheckpointError`."""

    def write_checkpoint(self, step: int, graph: Graph, pages: Iterable[Page]) -> None: ...

    def abandon_checkpoint(self) -> None:
        """Cut loose a checkpoint so damaged that it cannot even be deleted."""

    def checkpoint_problem(self) -> str | None:
        """Verify the checkpoint's checksums."""

    def file_problems(self) -> list[str]:
        """Run SQLite's own check."""

    def is_at(self, path: Path) -> bool: ...

    def size(self) -> int | None: ...

    def tidy(self) -> None:
        """Give back the disk space that a large write took."""

    def close(self) -> None: ...
