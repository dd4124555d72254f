"""One connection to a database file: its statements, transactions and locks."""

import os
import sqlite3
import threading
import time
from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager, suppress
from pathlib import Path
from typing import Any

import sqlalchemy
from sqlalchemy.engine.interfaces import DBAPICursor
from sqlalchemy.pool import NullPool

from ffddb._callbacks import Notify
from ffddb._errors import DamagedFileError, StorageError
from ffddb._store import forking
from ffddb._store.driver import FAILURES, Driver, LockedError, explain

APPLICATION_ID = int.from_bytes(b"FFDB")

_PAGE_SIZE = 8192
_WAL_BYTES_KEPT = 16 << 20
_PATIENT_SECONDS = 2.0


class Connection:
    """The driver is left in autocommit, and transactions are begun and ended here, by name."""

    def __init__(self, path: Path, readonly: bool, timeout: float, notify: Notify) -> None:
        self.name = str(path)
        self.path = Path(os.path.realpath(path))
        self.readonly = readonly or not self._is_writable()
        self.lock = threading.RLock()
        self._timeout, self._notify = timeout, notify
        self._link: sqlalchemy.Connection | None = None
        self._driver: Driver | None = None
        self._unlocked_at: object = None
        self._inode: int | None = None
        self._private_copy = False
        self._leaks = False
        forking.watch(self)

    @property
    def link(self) -> sqlalchemy.Connection:
        if self._link is None:
            engine = sqlalchemy.create_engine(
                "sqlite://", creator=self._connect, poolclass=NullPool, isolation_level="AUTOCOMMIT"
            )
            self._link = engine.connect()
        return self._link

    def run(self, sql: str, parameters: Sequence[Any] = ()) -> None:
        """Run a statement once with a tuple, or once for each tuple of a list."""
        with self.translated():
            self.link.exec_driver_sql(sql, parameters).close()

    def rows(self, sql: str, *parameters: object) -> list[Any]:
        """Return plain tuples, which is several times quicker than SQLAlchemy's rows."""
        with self.translated():
            return list(self._cursor(sql, parameters).fetchall())

    def chunks(self, sql: str, size: int) -> Iterator[list[Any]]:
        """Do as `rows` does, for more of them than should be held at once."""
        with self.translated():
            cursor = self._cursor(sql, ())
            while rows := cursor.fetchmany(size):
                yield list(rows)

    def value(self, sql: str, *parameters: object) -> Any:
        rows = self.rows(sql, *parameters)
        return rows[0][0] if rows else None

    @contextmanager
    def transaction(self, write: bool) -> Iterator[None]:
        """Commit on leaving, or roll back."""
        if write and self.readonly:
            raise StorageError(f"{self.name} is open read-only")
        with self.lock:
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
        """Turn SQLite's failures into ours. Never wrap a user's code, which has its own."""
        try:
            yield
        except FAILURES as failure:
            raise explain(self.name, failure) from failure

    def use_wal(self) -> None:
        """Let readers and a writer run side by side. The file remembers this."""
        with self.lock:
            self._patiently("PRAGMA journal_mode = WAL")

    def tidy(self) -> None:
        """Shrink a mostly empty file, and the write-ahead log. Failing to is harmless."""
        with self.lock, suppress(StorageError):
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
        copy = Driver("")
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
        uri = self._uri("mode=ro&immutable=1")
        try:
            with self.translated(), closing(sqlite3.connect(uri, uri=True)) as probe:
                # With this, a header that is ahead of the file's length is no error.
                probe.execute("PRAGMA writable_schema = ON")
                (application,) = probe.execute("PRAGMA application_id").fetchone()
                (version,) = probe.execute("PRAGMA user_version").fetchone()
        except DamagedFileError:
            return None
        return application, version

    def close(self) -> None:
        """Disconnect. Any later use connects again."""
        with self.lock:
            link, driver = self.disown()
            with suppress(*FAILURES):
                if link is not None:
                    link.close()
            if driver is not None:
                driver.close()

    def suspend(self) -> bool:
        if self._driver is not None and self._driver.in_transaction:
            return False
        if not self._private_copy:
            self.close()
        return True

    def disown(self) -> tuple[sqlalchemy.Connection | None, Driver | None]:
        link, driver, self._link, self._driver = self._link, self._driver, None, None
        return link, driver

    def _cursor(self, sql: str, parameters: Sequence[Any]) -> DBAPICursor:
        cursor = self.link.connection.cursor()
        cursor.execute(sql, parameters)
        return cursor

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
        forking.refuse_inherited(self.path)
        if self._driver is not None:
            self._driver.close()  # The last attempt failed half way.
            self._driver = None
        if self._inode is not None and _inode(self.path) is None:
            raise self._gone()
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
        self._driver = driver = Driver(self._uri(options))
        self._inode = self._inode or _inode(self.path)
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
                raise self._gone()
        else:
            self._patiently("BEGIN")
            self._patiently("PRAGMA schema_version")  # The first read fixes what is seen.

    def _patiently(self, sql: str) -> None:
        started, told = time.monotonic(), False
        while True:
            try:
                self.rows(sql)
                return
            except LockedError as error:
                waited = time.monotonic() - started
                if waited >= self._timeout:
                    message = f"{self.name} is still locked after {self._timeout:g} seconds"
                    raise StorageError(message) from error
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

    def _gone(self) -> StorageError:
        return StorageError(f"{self.name} was moved or deleted while open; open it again")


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
