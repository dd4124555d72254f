"""The public methods about the database itself: its steps, its file and its engine."""

from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager

from ffddb._arguments import FilePath, engine_name, file_path, flag
from ffddb._database.interrupts import InterruptibleBlock, interruptible
from ffddb._database.methods.base import SessionMethods, query
from ffddb._database.options import overridden
from ffddb._database.queries.info import info
from ffddb._database.queries.steps import last_step, log
from ffddb._database.records import CheckResult, Info, LogEntry


class AdminMethods(SessionMethods):
    @property
    @query
    def step(self) -> int:
        """The number of the last step, whichever process made it. The load is step 0."""
        with self._session.read_transaction():
            return last_step(self._session.store)

    def read_transaction(self) -> AbstractContextManager[None]:
        """Let all the queries in a `with` block see the same step.

        Other processes may write meanwhile. Other threads may have to wait to update through this
        object, and also to query it if it is in memory.

        Returns:
            A context manager.

        Raises:
            InputError: The block tries to update, checkpoint or close the database.

        Cost:
            Constant.

        Example:
            >>> db = ffddb.create(":memory:", [("a", "b")])
            >>> with db.read_transaction():
            ...     db.step, db.betweenness()
            (0, {'a': 0.0, 'b': 0.0})
        """
        return InterruptibleBlock(self._read_transaction)

    @query
    def log(self, last: int | None = None) -> list[LogEntry]:
        """List the steps, oldest first.

        Args:
            last: Return only this many of the newest. None returns all, from the load on.

        Returns:
            A `LogEntry` dict for each step.

        Raises:
            InputError: `last` is not a whole number.

        Cost:
            Reading those steps, with no engine loaded.

        Example:
            >>> db = ffddb.create(":memory:", [("a", "b")])
            >>> step = db.set_edge("b", "c", 2)
            >>> [(entry["step"], entry["summary"]) for entry in db.log()]
            [(0, 'load a graph'), (1, 'set-edge b c 2')]
        """
        with self._session.read_transaction():
            return log(self._session.store, last)

    @query
    def info(self, statistics: bool = True) -> Info:
        """Describe the graph, the engine and the file.

        Args:
            statistics: Include the size of the engine's state.

        Returns:
            An `Info` dict.

        Raises:
            InputError: `statistics` is not True or False.

        Cost:
            Loading the engine and a pass over its state. Constant with `statistics=False`.

        Example:
            >>> info = ffddb.create(":memory:", [("a", "b")]).info(statistics=False)
            >>> info["vertices"], info["edges"], info["directed"]
            (2, 1, True)
        """
        with self._session.read_transaction():
            return info(self._session, flag("statistics", statistics))

    @query
    def check(self) -> CheckResult:
        """Verify the file, the checkpoint and the journal, and recompute the scores to compare.

        Returns:
            A `CheckResult` dict that says what was verified.

        Raises:
            StorageError: Something is wrong. The message lists the problems.

        Cost:
            Reading the whole file, and a full recomputation.

        Example:
            >>> ffddb.create(":memory:", [("a", "b")]).check()["vertices"]
            2
        """
        from ffddb._database.queries.check import check

        with self._session.read_transaction():
            return check(self._session)

    @interruptible
    def checkpoint(self) -> int:
        """Save the engine's state, so that the next process has no steps to replay.

        This also happens automatically when it saves time. Steps are durable without it.

        Returns:
            The number of the step that was saved.

        Raises:
            StorageError: The database is read-only, or the file cannot be written.
            InputError: This is inside a transaction.

        Cost:
            Loading the engine, and writing its whole state.

        Example:
            >>> with ffddb.create("net.db", [("a", "b")]) as db:
            ...     step = db.set_edge("b", "c")
            ...     db.checkpoint()
            1
        """
        return self._session.checkpoint()

    @query
    def backup(self, path: FilePath, *, replace: bool = False) -> int:
        """Copy the database, with all its steps, to a file. Others may write to it meanwhile.

        The copy is written whole or not at all. This is also how to save a database in memory.

        Args:
            path: The file to create.
            replace: Overwrite an existing ffddb database. No other file is ever overwritten.

        Returns:
            The number of the last step in the copy.

        Raises:
            InputError: The path is one of the database's own files, or a file is copied inside
                `transaction`.
            StorageError: The file exists already, is in use, or cannot be written.

        Cost:
            Reading and writing the whole file.

        Example:
            >>> ffddb.create(":memory:", [("a", "b")]).backup("copy.db")
            0
            >>> with ffddb.open("copy.db") as copy:
            ...     len(copy)
            2
        """
        from ffddb._database.queries.backup import backup

        return backup(self._session, file_path("path", path), flag("replace", replace))

    @interruptible
    def set_engine(
        self,
        name: str,
        *,
        memory: int | str | None = None,
        threads: int | None = None,
        scheduler: object | None = None,
    ) -> None:
        """Switch to another engine. This is not a step, and changes no score.

        The resources that are given here, or were given to `ffddb.open`, are stored.

        Args:
            name: "auto", "ffd", "ffd-python" or "rows".
            memory: The engine's budget, in bytes or as text such as "300MB" or "2GiB".
            threads: The engine's number of threads.
            scheduler: A Dask scheduler's address or a `Client`. False removes the stored one.

        Raises:
            InputError: An argument is invalid, the engine cannot use the database's sample,
                scheduler or rules on which pairs count, or this is inside a transaction.
            ResourceError: The engine does not fit in the budget.

        Cost:
            A full recomputation and a checkpoint. Between the two FFD engines, the state is
            copied instead, with its levels.

        Example:
            >>> db = ffddb.create(":memory:", [("a", "b")])
            >>> db.set_engine("rows", memory="300MB")
            >>> db.info()["engine"]
            'rows'
        """
        from ffddb._database.loading import switched

        session, name = self._session, engine_name(name)
        options = overridden(session.options, memory, threads, scheduler)
        session.switch(lambda: switched(session, name, options))

    @contextmanager
    def _read_transaction(self) -> Iterator[None]:
        with self._sessions.read_transaction():
            yield
