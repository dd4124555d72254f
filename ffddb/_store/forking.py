"""Keep SQLite's locks true across `fork`, as `multiprocessing` does by default on Linux.

A child inherits SQLite's belief that it holds a file's locks, but not the locks, even for a
connection of its own. The parent could then delete the log that the child is writing steps to. So
connections are closed before a fork, and each process reconnects when it next needs to.
"""

from __future__ import annotations

import os
import threading
import weakref
from pathlib import Path
from typing import Protocol

from ffddb._errors import StorageError

# How long a fork waits for another thread's transaction.
_PATIENCE_SECONDS = 1.0


class Forkable(Protocol):
    path: Path
    lock: threading.RLock  # Held while it is in use.

    def suspend(self) -> bool:
        """Disconnect if no transaction is open, and tell whether that was so."""

    def disown(self) -> object:
        """Forget the connection without touching it, and return it."""


class _Fork(threading.local):
    def __init__(self) -> None:
        self.held: list[Forkable] = []
        self.busy: list[Forkable] = []


_fork = _Fork()
_watched: set[weakref.ref[Forkable]] = set()
# Connections that were busy at the fork. They are kept, as freeing one would roll it back.
_inherited: list[tuple[Path, object]] = []


def watch(connection: Forkable) -> None:
    _watched.add(weakref.ref(connection, _watched.discard))


def refuse_inherited(path: Path) -> None:
    if any(path == inherited for inherited, _ in _inherited):
        raise StorageError(
            f"{path} was in a transaction when this process was forked, so it cannot be used "
            "here; fork outside transactions, or start processes with 'spawn'"
        )


def _before() -> None:
    for reference in _watched.copy():
        if (connection := reference()) is None:
            continue
        if is_held := connection.lock.acquire(timeout=_PATIENCE_SECONDS):
            _fork.held.append(connection)
        if not (is_held and connection.suspend()):
            _fork.busy.append(connection)


def _after() -> None:
    _fork.busy.clear()
    while _fork.held:
        _fork.held.pop().lock.release()


def _after_in_child() -> None:
    for connection in _fork.busy:
        _inherited.append((connection.path, connection.disown()))
        connection.lock = threading.RLock()
    _fork.held = [connection for connection in _fork.held if connection not in _fork.busy]
    _after()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(before=_before, after_in_parent=_after, after_in_child=_after_in_child)
