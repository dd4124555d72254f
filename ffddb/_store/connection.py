"""One SQLAlchemy connection to a database file: its statements, transactions and locks."""

import os
import sqlite3
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

import sqlalchemy
from sqlalchemy import Executable
from sqlalchemy.pool import NullPool

from ffddb._callbacks import Notify, ignore
from ffddb._errors import StorageError
from ffddb._store import files, forking
from ffddb._store.driver import (
    SQLITE_ERRORS,
    DiskFullError,
    Driver,
    HardLinkError,
    LockedError,
    storage_error,
    translate_errors,
)
from ffddb._store.log_guard import LogGuard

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
        self._disk_is_full = False  # Set for one read transaction at a time.
        self._problem: str | None = None  # Why the file cannot be used any more.
        self.is_writing = False
        forking.register(self)

    def another_reader(self) -> "Connection | None":
        """Return a read-only connection to the same file, unless this one uses a temporary copy."""
        if self._is_temporary_copy:
            return None
        other = Connection(self.path, True, self._timeout, self._notify)
        other.name, other._inode = self.name, self._inode
        return other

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
                self.is_writing = write
                try:
                    self._begin(write)
                except DiskFullError:
                    if write:
                        raise
                    self.close()
                    self._disk_is_full = True
                    self._begin(write)
                yield
                if write:
                    self._retry_while_locked(self.execute_sql, "COMMIT")
                    self._verify_files(write)  # Or the step may be in a log that nobody will read.
            finally:
                # A read ends this way too, since COMMIT can fail after reading a damaged page.
                self._end()
        if self._is_stale():
            raise StorageError(f"{self.name} was written to during the query; try again")

    def use_wal(self) -> None:
        """Turn on the write-ahead log, so that readers and a writer do not block each other."""
        with self.lock:
            self._retry_while_locked(self.execute_sql, "PRAGMA journal_mode = WAL")
            self.verify()

    def verify(self) -> None:
        """Open the log under its guard. Call this before a statement outside any transaction."""
        with self.transaction(write=False):
            pass

    @contextmanager
    def sole_writer(self) -> Iterator[None]:
        """Keep other writers out of a write that cannot be in a transaction, or raise at once."""
        try:
            self._lock_for_writing()
            yield
        finally:
            self._end()

    def copy_to(self, target: sqlite3.Connection) -> None:
        """Copy what the open read transaction sees, a part at a time so that Ctrl-C is noticed."""
        self.core.connection.backup(target, pages=1024, progress=ignore)

    def switch_to_copy(self) -> None:
        """Use a temporary copy from now on, which is writable even if the file is not."""
        copy = Driver("")
        with self.transaction(write=False), translate_errors(self.name):
            self.copy_to(copy)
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
        if self._problem:
            raise StorageError(self._problem)
        if self._inode not in (None, files.inode(self.path)):
            raise self._file_is_gone()
        mode = files.open_mode(self.path, self.readonly, self._disk_is_full)
        self._fingerprint = None if mode.takes_locks else files.fingerprint(self.path)
        self._driver = Driver(mode.uri)
        if mode.takes_locks:
            self._driver.guard = LogGuard(self.name, self.path, mode.writable)
        self._inode = self._inode or files.inode(self.path)
        return mode.pragmas

    def _is_stale(self) -> bool:
        return self._fingerprint is not None and self._fingerprint != files.fingerprint(self.path)

    def _begin(self, write: bool) -> None:
        if self._is_stale():
            self.close()
        self._roll_back()  # Ctrl-C may have interrupted the last rollback.
        if write:
            self._retry_while_locked(self._lock_for_writing)
        self._retry_while_locked(self.execute_sql, "BEGIN IMMEDIATE" if write else "BEGIN")
        # This first read also fixes the snapshot that a reader sees.
        self.user_version = self._retry_while_locked(self.pragma, "user_version")
        self._verify_files(write)

    def _lock_for_writing(self) -> None:
        with translate_errors(self.name):
            guard = self.core.connection.guard
        if guard and not guard.lock_for_writing():
            raise LockedError(f"{self.name} is locked")

    def _verify_files(self, write: bool) -> None:
        if self._driver is None or (guard := self._driver.guard) is None:
            return
        try:
            guard.verify(self._driver.in_transaction)
        except StorageError:
            self._problem = guard.problem
            self.close()
            raise
        if not write:
            return
        # SQLite would go on writing to a deleted file, and the steps would be lost.
        if guard.status is None or guard.status.st_ino != self._inode:
            raise self._file_is_gone()
        if guard.status.st_nlink > 1 and self._driver.in_transaction:
            raise HardLinkError(
                f"{self.name} has {guard.status.st_nlink} hard links, and steps could be lost "
                "since each name has its own -wal file; remove the others, or use a `backup`"
            )

    def _end(self) -> None:
        self._roll_back()
        if self._disk_is_full:  # The next transaction may find room.
            self._disk_is_full = False
            self.close()
        elif self._driver is not None and self._driver.guard is not None:
            self._driver.guard.unlock_for_writing()

    def _retry_while_locked(self, attempt: Callable[..., Any], *arguments: str) -> Any:
        started, notified = time.monotonic(), False
        while True:
            try:
                return attempt(*arguments)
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
