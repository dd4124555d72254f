"""See to it that all who have a database open use the same write-ahead log.

SQLite finds the log by the database's name, and the last connection to close deletes it. If a
connection's locks were dropped, or the file has two names, there can be two logs at once. Both
then acknowledge steps, and one log's steps are lost. The locks here prevent that where the system
allows it, and `verify` detects it everywhere.
"""

import os
import sqlite3
import weakref
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from pathlib import Path

from ffddb._errors import StorageError
from ffddb._store import files, locks

# Two of SQLite's own locks, which are part of its file format. Readers hold the first on the main
# file, so that nobody deletes the log, and the second on the -shm, so that nobody resets it.
_SQLITE_SHARED = 2**30 + 2, 510
_SQLITE_INDEX_IN_USE = 128, 1
# Ours, on the main file: one byte for the writer, and one for each inode that a log may have.
_WRITER = 2**31, 1
_LOGS = 2**62

_guards: set[weakref.ref["LogGuard"]] = set()


class LogGuard:
    """Watches over one SQLite connection, from just after it opens until it closes."""

    def __init__(self, name: str, path: Path, writable: bool) -> None:
        self.problem: str | None = None  # Once set, the connection must not be used again.
        self.inodes: tuple[int | None, ...] | None = None  # Of the -wal and the -shm.
        self._name, self.path, self._writable = name, path, writable
        self._sidecars = [str(files.sidecar(path, suffix)) for suffix in ("wal", "shm")]
        self._main = locks.FileLocks(path, writable)
        self._may_be_writer = False
        self._index: locks.FileLocks | None = None
        self.status = files.status(path)  # As it was when the log was last seen to be ours.

    def lock_for_writing(self) -> bool:
        """SQLite's own lock is on the -shm, and is lost if the user copies the whole folder."""
        self._may_be_writer = True
        return self._main.lock(*_WRITER, exclusive=True)

    def unlock_for_writing(self) -> None:
        if self._may_be_writer:
            self._main.unlock(*_WRITER)
            self._may_be_writer = False

    def verify(self, in_transaction: bool) -> None:
        """Raise unless the log is still ours."""
        inodes = self._current_inodes()
        if self.inodes is None:
            if in_transaction:  # Only then is a log that exists certain to be open.
                self._adopt(inodes)
        elif inodes != self.inodes:
            self.problem = (
                f"the -wal or -shm file of {self._name} was deleted or replaced while it was open; "
                "open it again, and copy it only with `backup`"
            )
        if self.problem:
            raise StorageError(self.problem)
        self.status = files.status(self.path)

    def was_moved(self) -> bool:
        """Tell whether the file has lost its name, and left our log behind."""
        return files.status(self.path) is None and self.inodes == self._current_inodes()

    @contextmanager
    def releasing(self) -> Iterator[None]:
        """Close the connection inside this block."""
        _guards.discard(weakref.ref(self))
        may_harm = self._closing_may_harm()
        self._main.release()
        if self._index is not None:
            self._index.release()
        if may_harm:
            # On closing, SQLite would copy its old log into the file and delete the new one. It
            # does neither while another connection is open, or from one that is read-only.
            uri = f"{files.uri(self.path)}?mode=ro"
            with closing(sqlite3.connect(uri, uri=True)) as other:
                with suppress(sqlite3.Error):
                    other.execute("PRAGMA user_version").close()
                yield
        else:
            yield
        locks.close_idle()

    def _current_inodes(self) -> tuple[int | None, ...]:
        return tuple(map(files.inode, self._sidecars))

    def _adopt(self, inodes: tuple[int | None, ...]) -> None:
        wal, shm = inodes
        if wal is None:  # The file is new, and has no log yet.
            return
        own = _LOGS + wal % (_LOGS - 2) + 1
        self._main.lock(*_SQLITE_SHARED)
        self._main.lock(own, 1)
        if (
            self._main.is_locked_by_others(_LOGS, own - _LOGS)
            or self._main.is_locked_by_others(own + 1, 0)
            or any(guard.inodes != inodes for guard in self._others_in_this_process())
        ):
            self.problem = (
                f"{self._name} is open with another -wal file, because it has a second name or "
                "that file was deleted; close it everywhere, and open it again"
            )
            return
        if self._writable and shm is not None:  # One who only reads the -shm cannot vouch for it.
            self._index = locks.FileLocks(Path(self._sidecars[1]), writable=False)
            self._index.lock(*_SQLITE_INDEX_IN_USE)
        self.inodes = inodes
        _guards.add(weakref.ref(self, _guards.discard))

    def _others_in_this_process(self) -> Iterator["LogGuard"]:
        """SQLite lets them share one -shm, whichever file now has that name."""
        for reference in _guards.copy():
            other = reference()
            if other and _is_same_file(other.status, self.status):
                yield other

    def _closing_may_harm(self) -> bool:
        """Tell whether our log is gone, and someone has written since.

        If nobody has, an ordinary close saves the steps that only the deleted log holds.
        """
        if not self.problem and self.inodes in (None, self._current_inodes()):
            return False
        before, now = self.status, files.status(self.path)
        if before is None or now is None or not _is_same_file(before, now):
            return False  # SQLite leaves a file alone once it has been moved.
        return before.st_mtime_ns != now.st_mtime_ns or files.size(self._sidecars[0]) > 0


def _is_same_file(status: os.stat_result | None, other: os.stat_result | None) -> bool:
    return status is not None and other is not None and os.path.samestat(status, other)


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_guards.clear)
