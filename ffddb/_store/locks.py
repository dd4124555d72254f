"""Locks on bytes of a file that belong to one descriptor, unlike the POSIX locks of SQLite.

A process loses all its POSIX locks on a file when it closes any descriptor of that file, as
`shutil.copy` does. Linux's open file description locks are not lost that way, and they conflict
with POSIX locks. Where the system has none, every lock here is granted and does nothing.
"""

import os
import struct
import sys
import weakref
from contextlib import suppress
from pathlib import Path

if sys.platform == "linux":
    import fcntl

_FLOCK = struct.Struct("hhqqi0q")  # The lock's type, whence, start, length and process.

_in_use: weakref.WeakSet["FileLocks"] = weakref.WeakSet()
# Closing a descriptor would drop the locks of other SQLite connections in this process. So it is
# kept here, by device, inode and mode, until it is needed again or its file has no locks.
_idle: dict[int, tuple[int, int, int]] = {}


class FileLocks:
    """A range of bytes is its start and its length. The length 0 reaches past every byte."""

    def __init__(self, path: Path, writable: bool) -> None:
        self._descriptor: int | None = None
        if sys.platform == "linux":
            with suppress(OSError):
                status, mode = path.stat(), os.O_RDWR if writable else os.O_RDONLY
                self._key = status.st_dev, status.st_ino, mode
                idle = _reuse(self._key)
                self._descriptor = os.open(path, mode) if idle is None else idle
                _in_use.add(self)

    def lock(self, start: int, length: int, exclusive: bool = False) -> bool:
        """Return False if someone else's lock is in the way."""
        return _set(self._descriptor, "F_WRLCK" if exclusive else "F_RDLCK", start, length)

    def unlock(self, start: int, length: int) -> None:
        _set(self._descriptor, "F_UNLCK", start, length)

    def is_locked_by_others(self, start: int, length: int) -> bool:
        return _is_locked(self._descriptor, start, length)

    def release(self) -> None:
        """Give up every lock. Call `close_idle` once SQLite has given up its own."""
        self.unlock(0, 0)
        descriptor, self._descriptor = self._descriptor, None
        if descriptor is not None:
            _idle[descriptor] = self._key

    def disown(self) -> None:
        """Leave the locks to the process that this one was forked from."""
        descriptor, self._descriptor = self._descriptor, None
        if descriptor is not None:
            os.close(descriptor)


def close_idle() -> None:
    for descriptor in list(_idle):
        if key := _idle.pop(descriptor, None):  # Another thread may have taken it.
            if _is_locked(descriptor, 0, 0):
                _idle[descriptor] = key
            else:
                os.close(descriptor)


def _reuse(key: tuple[int, int, int]) -> int | None:
    for descriptor in list(_idle):
        if (found := _idle.pop(descriptor, None)) == key:
            return descriptor
        if found:
            _idle[descriptor] = found
    return None


def _set(descriptor: int | None, kind: str, start: int, length: int) -> bool:
    try:
        _control(descriptor, "F_OFD_SETLK", kind, start, length)
    except (BlockingIOError, PermissionError):
        return False
    return True


def _is_locked(descriptor: int | None, start: int, length: int) -> bool:
    with suppress(PermissionError):
        return _control(descriptor, "F_OFD_GETLK", "F_WRLCK", start, length)
    return False


def _control(descriptor: int | None, command: str, kind: str, start: int, length: int) -> bool:
    """Run one `fcntl` command, and tell whether its answer describes a lock."""
    if sys.platform != "linux" or descriptor is None:
        return False
    request = _FLOCK.pack(getattr(fcntl, kind), os.SEEK_SET, start, length, 0)
    try:
        answer = fcntl.fcntl(descriptor, getattr(fcntl, command), request)
    except (BlockingIOError, PermissionError):
        raise
    except (OSError, AttributeError):  # The file system, or this build of Python, lacks the locks.
        return False
    return bool(_FLOCK.unpack(answer)[0] != fcntl.F_UNLCK)


def _after_fork_in_child() -> None:
    """A child's copy of a descriptor would keep the parent's locks alive after the parent died."""
    for locks in list(_in_use):
        locks.disown()
    while _idle:
        os.close(_idle.popitem()[0])


if sys.platform == "linux":
    os.register_at_fork(after_in_child=_after_fork_in_child)
