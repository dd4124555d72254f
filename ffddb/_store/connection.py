"""One SQLAlchemy connection to a database file: its statements, transactions and locks."""

import os
import threading
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

import sqlalchemy
from sqlalchemy import Executable
from sqlalchemy.pool import NullPool

from ffddb._callbacks import Notify
from ffddb._errors import StorageError
from ffddb._store import files, forking
from ffddb._store.driver import SQLITE_ERRORS, Driver, LockedError, storage_error, translate_errors

_SECONDS_BEFORE_WAITING_NOTE = 2.0


class Connection:
    """Connects on first use, and again after `close`.

    SQLAlchemy and the driver are in autocommit mode, and `transaction` issues BEGIN and COMMIT
    itself. That lets a writer take its lock at the start, and makes schema changes transactional.
    """

    def __init__(self, path: Path, readonly: bool, timeout: float, notify: Notify) -> None:
        self.name = str(path)
        self.path = Path(os.path.realpath(path))
        self.readonly = readonly or not files.is_writable(self.path)
        self.lock = threading.RLock()
        self.user_version = 0  # The format number, read at the start of each transaction.
        self._timeout, self._notify = timeout, notify
        self._core: sqlalchemy.Connection | None = None
        self._driver: Driver | None = None
        self._inode: int | None = None
        self._is_temporary_copy = False
        # Set only if the file is open without locks, so that a write by others is noticed.
        self._fingerprint: tuple[int, ...] | None = None
        forking.register(self)

    @property
    def core(self) -> sqlalchemy.Connection:
        """The SQLAlchemy connection. Use it inside `translate_errors`."""
        if self._core is None:
            self._core = self._connect()
        return self._core

    def execute(self, statement: Executable, **values: object) -> Sequence[Any]:
        """Run a Core statement with these parameters, and return its rows, if it has any."""
        try:
            result = self.core.execute(statement, values)
            return result.all() if result.returns_rows else ()
        except SQLITE_ERRORS as error:
            raise storage_error(self.name, error) from error

    def scalar(self, statement: Executable, **values: object) -> Any:
        """Return the first value of the first row, or None if there is no row."""
        rows = self.execute(statement, **values)
        return rows[0][0] if rows else None

    def execute_sql(self, sql: str, parameters: Sequence[Any] | None = None) -> Sequence[Any]:
        """Run SQL text, once for each tuple of parameters, and return its rows, if it has any."""
        try:
            result = self.core.exec_driver_sql(sql, parameters)
            return result.all() if result.returns_rows else ()
        except SQLITE_ERRORS as error:
            raise storage_error(self.name, error) from error

    def pragma(self, text: str) -> Any:
        """Run a PRAGMA, and return its value, if it has one."""
        rows = self.execute_sql(f"PRAGMA {text}")
        return rows[0][0] if rows else None

    @contextmanager
    def transaction(self, write: bool) -> Iterator[None]:
        """Commit when the block ends, or roll back if it raises."""
        if write and self.readonly:
            raise StorageError(f"{self.name} is open read-only")
        with self.lock:
            try:
                self._begin(write)
                yield
                if write:
                    self._retry_while_locked("COMMIT")
            finally:
                # A read ends this way too, since COMMIT can fail after reading a damaged page.
                self._roll_back()
        if self._is_stale():
            raise StorageError(f"{self.name} was written to during the query; try again")

    def use_wal(self) -> None:
        """Turn on the write-ahead log, so that readers and a writer do not block each other."""
        with self.lock:
            self._retry_while_locked("PRAGMA journal_mode = WAL")

    def switch_to_copy(self) -> None:
        """Use a temporary copy from now on, which is writable even if the file is not."""
        copy = Driver("")
        with translate_errors(self.name):
            self.core.connection.backup(copy)
        self.close()
        self._driver, self._is_temporary_copy, self._fingerprint = copy, True, None

    def close(self) -> None:
        with self.lock:
            core, driver = self.detach()
            with suppress(*SQLITE_ERRORS):
                if core is not None:
                    core.close()
            if driver is not None:
                driver.close()

    def close_if_idle(self) -> bool:
        if self._driver is not None and self._driver.in_transaction:
            return False
        if not self._is_temporary_copy:  # Closing the copy would delete it.
            self.close()
        return True

    def detach(self) -> tuple[sqlalchemy.Connection | None, Driver | None]:
        core, driver, self._core, self._driver = self._core, self._driver, None, None
        return core, driver

    def _connect(self) -> sqlalchemy.Connection:
        pragmas = [] if self._is_temporary_copy else self._open_file()
        driver = self._driver
        if driver is None:
            raise StorageError(f"the upgraded copy of {self.name} was lost; open it again")
        engine = sqlalchemy.create_engine(
            "sqlite://", creator=lambda: driver, poolclass=NullPool, isolation_level="AUTOCOMMIT"
        )
        sqlalchemy.event.listen(engine, "handle_error", _stay_connected)
        core = engine.connect()
        try:
            for pragma in pragmas:
                core.exec_driver_sql(f"PRAGMA {pragma}").close()
        except BaseException:
            core.invalidate()
            self.close()
            raise
        return core

    def _open_file(self) -> list[str]:
        """Set `_driver`, and return the PRAGMAs that it needs."""
        forking.refuse_inherited(self.path)
        self.close()  # An interrupted attempt may have left a driver open.
        if self._inode is not None and files.inode(self.path) is None:
            raise self._file_is_gone()
        mode = files.open_mode(self.path, self.readonly)
        self._fingerprint = None if mode.takes_locks else files.fingerprint(self.path)
        self._driver = Driver(mode.uri)
        self._inode = self._inode or files.inode(self.path)
        return mode.pragmas

    def _is_stale(self) -> bool:
        return self._fingerprint is not None and self._fingerprint != files.fingerprint(self.path)

    def _begin(self, write: bool) -> None:
        if self._is_stale():
            self.close()
        self._roll_back()  # Ctrl-C may have interrupted the last rollback.
        self._retry_while_locked("BEGIN IMMEDIATE" if write else "BEGIN")
        # SQLite would go on writing to a deleted file, and the steps would be lost.
        if write and not self._is_temporary_copy and self._inode != files.inode(self.path):
            raise self._file_is_gone()
        # This first read also fixes the snapshot that a reader sees.
        self.user_version = self._retry_while_locked("PRAGMA user_version")[0][0]

    def _retry_while_locked(self, sql: str) -> Sequence[Any]:
        started, notified = time.monotonic(), False
        while True:
            try:
                return self.execute_sql(sql)
            except LockedError as error:
                waited = time.monotonic() - started
                if waited >= self._timeout:
                    message = f"{self.name} is still locked after {self._timeout:g} seconds"
                    raise StorageError(message) from error
            if waited > _SECONDS_BEFORE_WAITING_NOTE and not notified:
                self._notify(f"waiting for another writer of {self.name}")
                notified = True
            time.sleep(0.001)

    def _roll_back(self) -> None:
        """End the transaction if one is open. If that fails, end it by disconnecting."""
        if self._core is None or self._driver is None:
            return
        if self._core.invalidated:  # A second Ctrl-C can come before `_stay_connected` has run.
            self.close()
            return
        try:
            self._driver.close_cursors()
            if self._driver.in_transaction:
                self._core.exec_driver_sql("ROLLBACK")
        except SQLITE_ERRORS:
            self.close()

    def _file_is_gone(self) -> StorageError:
        return StorageError(f"{self.name} was moved or deleted while open; open it again")


def _stay_connected(context: sqlalchemy.ExceptionContext) -> None:
    """Stop SQLAlchemy from disconnecting on Ctrl-C, which would delete a temporary copy."""
    context.is_disconnect = False
