"""The store in an SQLite file. Each method hands its work to the module for those tables."""

from __future__ import annotations

import json
import sqlite3
import threading
from collections.abc import Collection, Iterable, Iterator, Mapping
from contextlib import AbstractContextManager, contextmanager
from itertools import chain
from typing import TYPE_CHECKING

from ffddb._errors import DamagedFileError, InputError
from ffddb._store import bulk, checkpoint, files, journal, maintenance, schema, versions, vertices
from ffddb._store.attributes import read_attributes, write_attributes
from ffddb._store.connection import Connection
from ffddb._store.edge_scores import read_edge_scores, write_edge_scores
from ffddb._store.protocol import CheckpointRecord, Settings, StepRecord
from ffddb._store.roles import read_roles, write_roles
from ffddb._store.scores import (
    add_and_remove_vertices,
    read_score_columns,
    read_scores,
    write_scores,
)
from ffddb._store.settings import read_settings, write_settings

if TYPE_CHECKING:
    from ffddb._engines.protocol import Page, Scores
    from ffddb._model.attributes import Owner, Row
    from ffddb._model.edge_scores import EdgeScores
    from ffddb._model.graph import Change, Graph
    from ffddb._model.labels import Label
    from ffddb._model.roles import Roles


class FileStore:
    durable = True

    def __init__(self, connection: Connection) -> None:
        self._connection = connection
        self.name, self.readonly = connection.name, connection.readonly
        self.path = connection.path
        self._settings: Settings | None = None  # Read again when the generation changes.
        self._roles: Roles | None = None  # Likewise, but only when they are needed.
        self._needs_vacuum = False

    @property
    def lock(self) -> threading.RLock:
        return self._connection.lock

    def reading(self) -> AbstractContextManager[object]:
        return self._connection.transaction(write=False)

    def writing(self) -> AbstractContextManager[object]:
        return self._connection.transaction(write=True)

    def latest(self) -> tuple[Settings, StepRecord]:
        connection = self._connection
        if connection.user_version != versions.FORMAT_VERSION:
            versions.current_version(connection)  # Raises if a newer ffddb has upgraded the file.
        with self._decoding("journal"):
            record, generation = journal.read_last_step(connection)
        with self._decoding("settings"):
            generation = json.loads(generation)
            if self._settings is None or self._settings.generation != generation:
                self._settings, self._roles = read_settings(connection), None
        return self._settings, record

    def roles(self) -> Roles:
        sizes = self.latest()[0].role_sizes
        if self._roles is None:
            with self._decoding("roles"):
                self._roles = read_roles(self._connection, sizes)
        return self._roles

    def steps(self, first: int, last: int) -> list[StepRecord]:
        with self._decoding("journal"):
            return journal.read_steps(self._connection, first, last)

    def changes(self, first: int, last: int, backwards: bool = False) -> Iterator[Change]:
        from ffddb._store.changes import read_changes

        with self._decoding("journal"):
            yield from read_changes(self._connection, first, last, backwards)

    def graph(self) -> Graph:
        from ffddb._store.graph import read_graph

        settings, record = self.latest()
        with self._decoding("graph"):
            return read_graph(self._connection, settings.directed, record.slots)

    def scores(self) -> list[tuple[Label, float, float, float]]:
        settings, record = self.latest()
        with self._decoding("scores"):
            rows = read_scores(self._connection, settings.directed)
        if len(rows) != record.vertices:
            raise DamagedFileError(f"{self.name} is damaged: not every vertex has a score")
        return rows

    def score_columns(self) -> Scores:
        settings, record = self.latest()
        with self._decoding("scores"):
            return read_score_columns(self._connection, settings.directed, record)

    def edge_scores(self) -> list[tuple[Label, Label, float]]:
        settings, record = self.latest()
        with self._decoding("edge scores"):
            labels = vertices.read_labels(self._connection)
            found = read_edge_scores(self._connection, settings.directed)
            rows = [(labels[tail], labels[head], score) for tail, head, score in found]
        if len(rows) != record.edges:
            raise DamagedFileError(f"{self.name} is damaged: not every edge has a score")
        return rows

    def has_vertex(self, label: Label) -> bool:
        return vertices.has_vertex(self._connection, label)

    def labels(self) -> list[Label]:
        with self._decoding("graph"):
            return list(vertices.read_labels(self._connection).values())

    def attributes(self, kind: int, owners: Collection[Owner] | None = None) -> dict[Owner, Row]:
        with self._decoding("attributes"):
            return read_attributes(self._connection, kind, owners)

    def write_attributes(self, rows: Mapping[Owner, Row]) -> None:
        write_attributes(self._connection, rows)

    def replace_all(
        self, settings: Settings, roles: Roles, record: StepRecord, graph: Graph
    ) -> None:
        from ffddb._store.graph import write_graph

        versions.migrate(self._connection)
        for table in schema.metadata.tables.values():
            bulk.clear(self._connection, table)
        self.replace_latest(settings, record)
        write_graph(self._connection, graph)
        write_roles(self._connection, roles)

    def begin_step(self, graph: Graph, change: Change) -> None:
        """Do nothing, since the tables are separate from the graph in memory."""

    def append_step(self, record: StepRecord, change: Change) -> None:
        from ffddb._store.changes import write_change
        from ffddb._store.graph import apply_change

        checksum = write_change(self._connection, record.step, change)
        journal.write_last_step(self._connection, record._replace(checksum=checksum))
        apply_change(self._connection, change)
        add_and_remove_vertices(self._connection, change)

    def replace_latest(self, settings: Settings, record: StepRecord) -> None:
        write_settings(self._connection, settings)
        journal.write_last_step(self._connection, record)

    def write_scores(self, graph: Graph, scores: Scores, stored: Scores | None = None) -> None:
        write_scores(self._connection, graph, scores, stored)

    def write_edge_scores(self, graph: Graph, scores: EdgeScores, replace_all: bool) -> None:
        if replace_all:
            bulk.clear(self._connection, schema.edge_betweenness)
        write_edge_scores(self._connection, scores, graph.directed)

    def checkpoint_record(self) -> CheckpointRecord | None:
        return checkpoint.read_record(self._connection)

    def read_checkpoint(self) -> tuple[Graph, Iterator[Page]]:
        from ffddb._store.graph_pages import unpack_graph

        pages = checkpoint.read_pages(self._connection)
        page_count = checkpoint.count_pages(self._connection)
        return unpack_graph(pages, page_count, self.latest()[0].directed), pages

    def write_checkpoint(self, step: int, graph: Graph, pages: Iterable[Page]) -> None:
        from ffddb._store.graph_pages import pack_graph

        checkpoint.write_checkpoint(self._connection, step, chain(pack_graph(graph), pages))

    def discard_damaged_checkpoint(self) -> None:
        checkpoint.discard_damaged(self._connection)
        self._needs_vacuum = True

    def checkpoint_problem(self) -> str | None:
        from ffddb._model.columns import DamagedCheckpointError

        try:
            for _ in checkpoint.read_pages(self._connection):
                pass
        except DamagedCheckpointError as error:
            return str(error)
        return None

    def file_problems(self) -> list[str]:
        return maintenance.integrity_problems(self._connection)

    def another_reader(self) -> FileStore | None:
        connection = self._connection.another_reader()
        return FileStore(connection) if connection else None

    def copy_to(self, target: sqlite3.Connection) -> None:
        if self._connection.is_writing:  # SQLite would wait for ever.
            raise InputError("this cannot be done inside a transaction")
        self._connection.copy_to(target)

    def size(self) -> int:
        return files.size(self.path) + files.size(files.sidecar(self.path, "wal"))

    def reclaim_space(self) -> None:
        if maintenance.reclaim_space(self._connection, self._needs_vacuum):
            self._needs_vacuum = False

    def close(self) -> None:
        self._connection.close()

    @contextmanager
    def _decoding(self, what: str) -> Iterator[None]:
        """Report as damage whatever goes wrong in decoding rows, which may hold any value."""
        try:
            yield
        except (ValueError, TypeError, LookupError, OverflowError, RecursionError) as error:
            message = f"{self.name} is damaged: its {what} cannot be read ({error})"
            raise DamagedFileError(message) from error
