"""One connection to a database file: its transactions, its locks and its failures."""

import os
import sqlite3
import time
from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager, suppress
from pathlib import Path
from typing import Any

import sqlalchemy
from sqlalchemy.exc import DBAPIError
from sqlalchemy.pool import NullPool

from ffddb._errors import DamagedFileError, StorageError
from ffddb._reporting import Notify

APPLICATION_ID = int.from_bytes(b"FFDB")

_PAGE_SIZE = 8192
_WAL_BYTES_KEPT = 16 << 20
# SQLite waits for a lock deaf to Ctrl-C, so it is given only a short turn at a time.
_TURN_SECONDS = 0.05
_PATIENT_SECONDS = 2.0


class _Driver(sqlite3.Connection):
    """A cursor that Ctrl-C left open would keep its snapshot, and its lock even after `close`."""

    def __init__(self, uri: str) -> None:
        self._cursors: list[sqlite3.Cursor] = []
        super().__init__(uri, timeout=_TURN_SECONDS, check_same_thread=False, uri=True)

    def cursor(self, *arguments: Any, **keywords: Any) -> Any:
        self._cursors.append(super().cursor(*arguments, **keywords))
        return self._cursors[-1]

    def release(self) -> None:
        for cursor in self._cursors:
            cursor.close()
        self._cursors.clear()
        self.rollback()

    def close(self) -> None:
        with suppress(sqlite3.Error):
            self.release()
        super().close()


class Connection:
    """The driver is left in autocommit, and transactions are begun and ended here, by name."""

    def __init__(self, path: Path, readonly: bool, timeout: float, notify: Notify) -> None:
        self.name = str(path)
        self.path = Path(os.path.realpath(path))
        self.readonly = readonly or not self._is_writable()
        self._timeout, self._notify = timeout, notify
        self._link: sqlalchemy.Connection | None = None
        self._driver: _Driver | None = None
        self._unlocked_at: object = None
        self._inode: int | None = None
        self._private_copy = False
        self._leaks = False

    @property
    def link(self) -> sqlalchemy.Connection:
        if self._link is None:
            engine = sqlalchemy.create_engine(
                "sqlite://", creator=self._connect, poolclass=NullPool, isolation_level="AUTOCOMMIT"
            )
            self._link = engine.connect()
        return self._link

    def run(self, sql: str, parameters: Sequence[Any] = ()) -> sqlalchemy.CursorResult[Any]:
        """Run a statement once with a tuple, or once for each tuple of a list."""
        return self.link.exec_driver_sql(sql, parameters)

    def rows(self, sql: str, *parameters: object) -> list[Any]:
        """Return plain tuples, which is several times quicker than SQLAlchemy's rows."""
        with closing(self.run(sql, parameters)) as result:
            return list(result.cursor.fetchall())

    def value(self, sql: str, *parameters: object) -> Any:
        rows = self.rows(sql, *parameters)
        return rows[0][0] if rows else None

    @contextmanager
    def transaction(self, write: bool) -> Iterator[None]:
        """Commit on leaving, or roll back. SQLite's failures come out as `StorageError`."""
        if write and self.readonly:
            raise StorageError(f"{self.name} is open read-only")
        with self.translated():
            try:
                self._begin(write)
                yield
                if write:
                    self._patiently("COMMIT")
            finally:
                self._roll_back()  # This ends a read too, even one that met a damaged page.
        if self._is_stale():
            raise StorageError(f"{self.name} was written to during the query; try again")

    @contextmanager
    def translated(self) -> Iterator[None]:
        try:
            yield
        except DBAPIError as error:
            raise self._explain(error.orig) from error
        except sqlite3.Error as error:
            raise self._explain(error) from error

    def use_wal(self) -> None:
        """Let readers and a writer run side by side. The file remembers this."""
        with self.translated():
            self._patiently("PRAGMA journal_mode = WAL")

    def tidy(self) -> None:
        """Shrink a mostly empty file, and the write-ahead log. Failing to is harmless."""
        with suppress(DBAPIError, sqlite3.Error):
            free, pages = self.value("PRAGMA freelist_count"), self.value("PRAGMA page_count")
            if self._leaks or free * _PAGE_SIZE > max(_WAL_BYTES_KEPT, 0.75 * pages * _PAGE_SIZE):
                self.run("VACUUM")
                self._leaks = False
            if _size(self.sidecar("wal")) > _WAL_BYTES_KEPT:
                self.rows("PRAGMA wal_checkpoint(TRUNCATE)")

    def abandon_table(self, name: str) -> None:
        """Put an empty table in the place of a damaged one, whose pages `tidy` then reclaims."""
        definition = self.value("SELECT sql FROM sqlite_master WHERE name = ?", name)
        self.run("PRAGMA writable_schema = ON")
        self.run("DELETE FROM sqlite_master WHERE tbl_name = ?", (name,))
        self.run("PRAGMA writable_schema = RESET")
        self.run(definition)
        self._leaks = True

    def switch_to_copy(self) -> None:
        """Carry on with a temporary copy, which may be written to though the file may not."""
        copy = _Driver("")
        with self.translated():
            self.link.connection.backup(copy)
        self.close()
        self._driver, self._private_copy, self._unlocked_at = copy, True, None

    def sidecar(self, suffix: str) -> Path:
        return Path(f"{self.path}-{suffix}")

    def size(self) -> int:
        return _size(self.path) + _size(self.sidecar("wal"))

    def peek(self) -> tuple[int, int] | None:
        """Read the application id and the version without touching the file or its journal.

        Opening it by hand would drop the locks that this process's other connections hold.
        """
        try:
            with closing(sqlite3.connect(self._uri("mode=ro&immutable=1"), uri=True)) as probe:
                # With this, a header that is ahead of the file's length is no error.
                probe.execute("PRAGMA writable_schema = ON")
                (application,) = probe.execute("PRAGMA application_id").fetchone()
                (version,) = probe.execute("PRAGMA user_version").fetchone()
        except sqlite3.Error as error:
            if _code(error) in (sqlite3.SQLITE_NOTADB, sqlite3.SQLITE_CORRUPT):
                return None
            raise self._explain(error) from error
        return application, version

    def close(self) -> None:
        link, driver, self._link, self._driver = self._link, self._driver, None, None
        with suppress(DBAPIError, sqlite3.Error):
            if link is not None:
                link.close()
        if driver is not None:
            driver.close()

    def _uri(self, options: str) -> str:
        return f"{self.path.as_uri()}?{options}"

    def _is_writable(self) -> bool:
        effective = os.access in os.supports_effective_ids
        places = [self.path.parent] if _inode(self.path) is None else [self.path.parent, self.path]
        return all(os.access(place, os.W_OK, effective_ids=effective) for place in places)

    def _connect(self) -> sqlite3.Connection:
        if self._private_copy:
            if self._driver is None:
                raise StorageError(f"the upgraded copy of {self.name} was lost; open it again")
            return self._driver
        if self._driver is not None:
            self._driver.close()  # The last attempt failed half way.
        pragmas = [f"page_size = {_PAGE_SIZE}", "trusted_schema = OFF"]
        self._unlocked_at = None
        if self._is_writable():
            # Even a reader opens it for writing, so that the last one out clears the log away.
            options = "mode=rw" if self.readonly else "mode=rwc"
            pragmas += [f"query_only = {self.readonly}", f"journal_size_limit = {_WAL_BYTES_KEPT}"]
            pragmas += ["synchronous = FULL", "secure_delete = OFF"]
        elif self.sidecar("shm").exists() or self.sidecar("journal").exists():
            options = "mode=ro"
        else:
            # There is no shared memory to lock and none can be made, so watch for writers instead.
            self._unlocked_at = self._fingerprint()
            options = "mode=ro&immutable=1"
            if self.sidecar("wal").exists():
                options = f"mode=ro&vfs={'win32' if os.name == 'nt' else 'unix'}-none"
                pragmas.insert(0, "locking_mode = EXCLUSIVE")
        self._driver = driver = _Driver(self._uri(options))
        self._inode = _inode(self.path)
        for pragma in pragmas:
            driver.execute(f"PRAGMA {pragma}")
        return driver

    def _fingerprint(self) -> object:
        with suppress(OSError):
            status = self.path.stat()
            return status.st_ino, status.st_size, status.st_mtime_ns, _size(self.sidecar("wal"))
        return ()

    def _is_stale(self) -> bool:
        return self._unlocked_at is not None and self._unlocked_at != self._fingerprint()

    def _begin(self, write: bool) -> None:
        if self._is_stale():
            self.close()
        self._roll_back()  # In case Ctrl-C cut the last rollback short.
        if write:
            self._patiently("BEGIN IMMEDIATE")
            # SQLite would go on writing to a file that nobody can open any more.
            if not self._private_copy and self._inode != _inode(self.path):
                raise StorageError(f"{self.name} was moved or deleted while open; open it again")
        else:
            self._patiently("BEGIN")
            self._patiently("PRAGMA schema_version")  # The first read fixes what is seen.

    def _patiently(self, sql: str) -> None:
        started, told = time.monotonic(), False
        while True:
            try:
                self.run(sql).close()
                return
            except (DBAPIError, sqlite3.Error) as error:
                waited = time.monotonic() - started
                code = _code(error.orig if isinstance(error, DBAPIError) else error)
                if code != sqlite3.SQLITE_BUSY or waited >= self._timeout:
                    raise
            if waited > _PATIENT_SECONDS and not told:
                self._notify(f"waiting for another writer of {self.name}")
                told = True
            time.sleep(0.001)

    def _roll_back(self) -> None:
        """End any transaction. SQLAlchemy gives up a connection that Ctrl-C caught at work."""
        if self._link is not None and self._link.invalidated:
            self.close()
        try:
            if self._driver is not None:
                self._driver.release()
        except sqlite3.Error:
            self.close()

    def _explain(self, error: BaseException | None) -> StorageError:
        code = _code(error)
        if code in (sqlite3.SQLITE_CORRUPT, sqlite3.SQLITE_NOTADB, sqlite3.SQLITE_CONSTRAINT):
            return DamagedFileError(f"{self.name} is damaged: {error}")
        if code == sqlite3.SQLITE_FULL:
            return StorageError(f"{self.name} cannot be written: the disk is full")
        if code == sqlite3.SQLITE_BUSY:
            return StorageError(f"{self.name} is still locked after {self._timeout:g} seconds")
        return StorageError(f"{self.name}: {' '.join(str(error).split())}")


def _code(error: BaseException | None) -> int:
    return getattr(error, "sqlite_errorcode", 0) & 0xFF


def _inode(path: Path) -> int | None:
    try:
        return path.stat().st_ino
    except OSError:
        return None


def _size(path: Path) -> int:
    try:
        return path.stat().st_size
    except OSError:
        return 0
