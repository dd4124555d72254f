"""The `sqlite3` connection under SQLAlchemy, and the translation of its errors into ours."""

import os
import sqlite3
import weakref
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext, suppress
from pathlib import Path
from typing import Any

from sqlalchemy.exc import DBAPIError

from ffddb._errors import DamagedFileError, StorageError
from ffddb._store import files
from ffddb._store.log_guard import LogGuard

# UnicodeDecodeError is raised when SQLite's own error message quotes damaged text.
SQLITE_ERRORS = DBAPIError, sqlite3.Error, UnicodeDecodeError

_DAMAGE_CODES = sqlite3.SQLITE_CORRUPT, sqlite3.SQLITE_NOTADB, sqlite3.SQLITE_CONSTRAINT
_SYSTEM_CODES = sqlite3.SQLITE_IOERR, sqlite3.SQLITE_CANTOPEN
# Ctrl-C cannot interrupt SQLite while it waits for a lock, so it waits briefly and we retry.
_BUSY_TIMEOUT_SECONDS = 0.05


class LockedError(StorageError):
    """Another connection holds a lock that this one needs."""


class DiskFullError(StorageError):
    """There is no room to write, or even for the files that SQLite needs in order to read."""


class HardLinkError(StorageError):
    """The file has several names, so it is not safe to write to."""


class Driver(sqlite3.Connection):
    """A connection that can close all its cursors.

    A cursor that Ctrl-C left open would keep its snapshot of the database, and would keep its lock
    even after the connection was closed.
    """

    def __init__(self, uri: str) -> None:
        # Held weakly, because `sqlite3` takes longer to make a cursor the more of them are alive.
        self._cursors: set[weakref.ref[sqlite3.Cursor]] = set()
        self.guard: LogGuard | None = None
        self._process = os.getpid()
        super().__init__(uri, timeout=_BUSY_TIMEOUT_SECONDS, check_same_thread=False, uri=True)

    def cursor(self, *arguments: Any, **keywords: Any) -> Any:
        cursor = super().cursor(*arguments, **keywords)
        self._cursors.add(weakref.ref(cursor, self._cursors.discard))
        return cursor

    def close_cursors(self) -> None:
        for reference in self._cursors.copy():
            if (cursor := reference()) is not None:
                cursor.close()
        self._cursors.clear()

    def close(self) -> None:
        with suppress(sqlite3.Error):
            self.close_cursors()
            self.rollback()
            if self.guard and self.guard.was_moved():
                # SQLite would leave the last steps in a log that has the old name.
                self.execute("PRAGMA wal_checkpoint(TRUNCATE)").close()
        guard, self.guard = self.guard, None
        with guard.releasing() if guard else nullcontext():
            super().close()

    def __del__(self) -> None:
        """Release the guard's locks first, or SQLite would leave the last steps in the log."""
        if self.guard is not None and self._process == os.getpid():
            self.close()


@contextmanager
def translate_errors(name: str) -> Iterator[None]:
    """Raise SQLite's errors as errors about the file of this name.

    Never put a user's code inside this block, since its errors may be about another database.
    """
    try:
        yield
    except SQLITE_ERRORS as error:
        raise storage_error(name, error) from error


def storage_error(name: str, error: BaseException) -> StorageError:
    """Return the error that users see for one of `SQLITE_ERRORS`."""
    cause = error.orig if isinstance(error, DBAPIError) else error
    code, message = getattr(cause, "sqlite_errorcode", 0) & 0xFF, " ".join(str(cause).split())
    if isinstance(cause, UnicodeDecodeError) or message.startswith("Could not decode"):
        return DamagedFileError(f"{name} is damaged: some of its text is not UTF-8")
    if code in _DAMAGE_CODES:
        return DamagedFileError(f"{name} is damaged: {message}")
    if (
        code == sqlite3.SQLITE_FULL
        or getattr(cause, "sqlite_errorcode", 0) == sqlite3.SQLITE_IOERR_SHMSIZE  # As on a quota.
        or (code in _SYSTEM_CODES and files.has_no_room(Path(os.path.realpath(name))))
    ):
        return DiskFullError(f"{name} cannot be written: the disk is full")
    if code == sqlite3.SQLITE_BUSY:
        return LockedError(f"{name} is locked")
    return StorageError(f"{name}: {message}")
