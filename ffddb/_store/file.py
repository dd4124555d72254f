"""The store in an SQLite file. Whatever needs NumPy is imported on first use."""

from __future__ import annotations

import json
from collections.abc import Iterable, Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any, get_type_hints

from sqlalchemy import Executable, bindparam, column, insert, select, table

from ffddb._errors import DamagedFileError
from ffddb._model.levels import active_levels
from ffddb._store import versions
from ffddb._store.connection import Connection
from ffddb._store.protocol import CheckpointRecord, Settings, StepRecord

if TYPE_CHECKING:
    from ffddb._engines.protocol import Page, Scores
    from ffddb._model.graph import Change, Graph
    from ffddb._model.labels import Label

_STEPS = table("steps", *map(column, StepRecord._fields))
_LAST_STEP = select(_STEPS).order_by(_STEPS.c.step.desc()).limit(1)
_SOME_STEPS = (
    select(_STEPS)
    .where(_STEPS.c.step.between(bindparam("first"), bindparam("last")))
    .order_by(_STEPS.c.step)
)
_PUT_STEP = insert(_STEPS).prefix_with("OR REPLACE")
_STEP_TYPES = [int if kind is bool else kind for kind in get_type_hints(StepRecord).values()]
_SETTING_TYPES = get_type_hints(Settings).values()
_YEAR_9000 = 2.2e11


class FileStore:
    durable = True

    def __init__(self, connection: Connection) -> None:
        self._connection = connection
        self.name, self.readonly = connection.name, connection.readonly
        self._settings: Settings | None = None

    @property
    def lock(self) -> AbstractContextManager[object]:
        return self._connection.lock

    def reading(self) -> AbstractContextManager[object]:
        return self._connection.transaction(write=False)

    def writing(self) -> AbstractContextManager[object]:
        return self._connection.transaction(write=True)

    def head(self) -> tuple[Settings, StepRecord]:
        connection = self._connection
        if connection.value("PRAGMA user_version") != versions.FORMAT_VERSION:
            versions.current_version(connection)  # A newer ffddb may have upgraded it meanwhile.
        with self._decoding("settings"):
            query = "SELECT value FROM settings WHERE name = 'generation'"
            generation = json.loads(connection.value(query))
            if self._settings is None or self._settings.generation != generation:
                rows = connection.rows("SELECT name, value FROM settings")
                self._settings = _settings({name: json.loads(value) for name, value in rows})
        with self._decoding("journal"):
            return self._settings, _step_record(self._execute(_LAST_STEP)[0])

    def steps(self, first: int, last: int) -> list[StepRecord]:
        rows = self._execute(_SOME_STEPS, first=first, last=last)
        with self._decoding("journal"):
            if len(rows) != max(0, last + 1 - first):
                raise ValueError("a step is missing")
            return [_step_record(row) for row in rows]

    def change(self, step: int) -> Change:
        from ffddb._store.tables import read_change

        with self._decoding("journal"):
            return read_change(self._connection, step)

    def graph(self) -> Graph:
        from ffddb._store.tables import read_graph

        settings, record = self.head()
        with self._decoding("graph"):
            graph = read_graph(self._connection, settings.directed, record.slots)
            if not graph.is_sound():
                raise ValueError("an edge has a bad end or weight")
        return graph

    def scores(self) -> list[tuple[Label, float, int]]:
        settings, record = self.head()
        rows = self._connection.rows(
            "SELECT label, betweenness * ?, reaches + reached_by"
            " FROM vertices JOIN scores ON vertex = id"
            " WHERE typeof(label) != 'blob' AND label IS NOT NULL"
            " AND abs(betweenness + reaches + reached_by) < 1e300 ORDER BY id",
            1.0 if settings.directed else 2.0,
        )
        if len(rows) != record.vertices:
            raise DamagedFileError(f"{self.name} is damaged: not every vertex has a score")
        return rows

    def has_vertex(self, label: Label) -> bool:
        try:
            return bool(self._connection.rows("SELECT 1 FROM vertices WHERE label = ?", label))
        except UnicodeEncodeError:  # Stray bytes on a command line.
            return False

    def labels(self) -> list[Label]:
        return [row[0] for row in self._connection.rows("SELECT label FROM vertices ORDER BY id")]

    def load(self, settings: Settings, record: StepRecord, graph: Graph) -> None:
        from ffddb._store.tables import write_graph

        versions.migrate(self._connection)
        emptied = "vertices edges scores steps vertex_changes edge_changes checkpoint_pages"
        for name in emptied.split():
            self._connection.run(f"DELETE FROM {name}")
        self.amend(settings, record)
        write_graph(self._connection, graph)

    def prepare(self, graph: Graph, change: Change) -> None:
        """The file's graph is its own."""

    def append(self, record: StepRecord, change: Change) -> None:
        from ffddb._store.tables import write_change

        self._put_step(record)
        write_change(self._connection, record.step, change)

    def amend(self, settings: Settings, record: StepRecord) -> None:
        rows = [(name, json.dumps(value)) for name, value in settings._asdict().items()]
        self._connection.run("INSERT OR REPLACE INTO settings VALUES (?, ?)", rows)
        self._put_step(record)

    def write_scores(self, graph: Graph, scores: Scores, stored: Scores | None = None) -> None:
        from ffddb._store.tables import write_scores

        write_scores(self._connection, graph, scores, stored)

    def checkpoint(self) -> CheckpointRecord | None:
        rows = self._connection.rows(
            "SELECT step, pages, seconds FROM checkpoint"
            " WHERE typeof(step) || typeof(pages) || typeof(seconds) = 'integerintegerreal'"
        )
        return CheckpointRecord(*rows[0]) if len(rows) == 1 else None

    def read_checkpoint(self) -> tuple[Graph, Iterator[Page]]:
        from ffddb._store.pages import unpack_graph

        pages = self._pages()
        most_pages = self._connection.value("SELECT count(*) FROM checkpoint_pages")
        return unpack_graph(pages, most_pages, self.head()[0].directed), pages

    def write_checkpoint(self, step: int, graph: Graph, pages: Iterable[Page]) -> None:
        from ffddb._store.pages import write_checkpoint

        write_checkpoint(self._connection, step, graph, pages)

    def abandon_checkpoint(self) -> None:
        self._connection.run("DELETE FROM checkpoint")
        self._connection.abandon_table("checkpoint_pages")

    def checkpoint_problem(self) -> str | None:
        from ffddb._model.columns import DamagedCheckpointError

        try:
            for _ in self._pages():
                pass
        except DamagedCheckpointError as error:
            return str(error)
        return None

    def file_problems(self) -> list[str]:
        verdicts = [row[0] for row in self._connection.rows("PRAGMA integrity_check(3)")]
        return [" ".join(line.split()) for line in verdicts if line != "ok"]

    def is_at(self, path: Path) -> bool:
        try:
            return path.samefile(self._connection.path)
        except (OSError, ValueError):
            return False

    def size(self) -> int:
        return self._connection.size()

    def tidy(self) -> None:
        self._connection.tidy()

    def close(self) -> None:
        self._connection.close()

    def _pages(self) -> Iterator[Page]:
        from ffddb._model.columns import DamagedCheckpointError
        from ffddb._store.pages import read_pages

        record = self.checkpoint()
        if record is None:
            raise DamagedCheckpointError("it is missing")
        return read_pages(self._connection, record)

    def _put_step(self, record: StepRecord) -> None:
        self._execute(_PUT_STEP, **record._asdict())
        self._connection.run("DELETE FROM levels")
        levels = [(level,) for level in active_levels(record.step, record.base)]
        self._connection.run("INSERT INTO levels VALUES (?)", levels)

    def _execute(self, statement: Executable, **values: object) -> Sequence[Any]:
        with self._connection.translated():
            result = self._connection.link.execute(statement, values)
            return result.all() if result.returns_rows else ()

    @contextmanager
    def _decoding(self, what: str) -> Iterator[None]:
        """Rows that were edited by hand may hold anything."""
        try:
            yield
        except (ValueError, TypeError, LookupError, OverflowError) as error:
            message = f"{self.name} is damaged: its {what} cannot be read ({error})"
            raise DamagedFileError(message) from error


def _settings(values: dict[str, Any]) -> Settings:
    settings = Settings._make(values[name] for name in Settings._fields)
    counts = settings.sample, settings.threads
    if not all(map(isinstance, settings, _SETTING_TYPES)) or any(
        n is not None and n < 1 for n in counts
    ):
        raise ValueError("a value has the wrong type")
    return settings


def _step_record(row: Iterable[object]) -> StepRecord:
    record = StepRecord._make(row)
    if not (
        all(map(isinstance, record, _STEP_TYPES))
        and 0 <= record.base <= record.step
        and 0 <= record.vertices <= record.slots < 2**31
        and 0 <= record.time < _YEAR_9000
    ):
        raise ValueError(f"step {record.step} is malformed")
    return record
