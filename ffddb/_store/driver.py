"""Python's `sqlite3`: a connection that Ctrl-C cannot wedge, and its failures in our words."""

import sqlite3
from contextlib import suppress
from typing import Any

from sqlalchemy.exc import DBAPIError

from ffddb._errors import DamagedFileError, StorageError

# The last is raised when SQLite's own message quotes damaged text.
FAILURES = DBAPIError, sqlite3.Error, UnicodeDecodeError

_DAMAGE = sqlite3.SQLITE_CORRUPT, sqlite3.SQLITE_NOTADB, sqlite3.SQLITE_CONSTRAINT
# SQLite waits for a lock deaf to Ctrl-C, so it is given only a short turn at a time.
_TURN_SECONDS = 0.05


class LockedError(StorageError):
    """Another connection is in the way."""


class Driver(sqlite3.Connection):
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


def explain(name: str, failure: BaseException) -> StorageError:
    """Return the error that users see for one of `FAILURES` in the file of this name."""
    cause = failure.orig if isinstance(failure, DBAPIError) else failure
    code, words = getattr(cause, "sqlite_errorcode", 0) & 0xFF, " ".join(str(cause).split())
    if isinstance(cause, UnicodeDecodeError) or words.startswith("Could not decode"):
        return DamagedFileError(f"{name} is damaged: some of its text is not UTF-8")
    if code in _DAMAGE:
        return DamagedFileError(f"{name} is damaged: {words}")
    if code == sqlite3.SQLITE_FULL:
        return StorageError(f"{name} cannot be written: the disk is full")
    if code == sqlite3.SQLITE_BUSY:
        return LockedError(f"{name} is locked")
    return StorageError(f"{name}: {words}")
