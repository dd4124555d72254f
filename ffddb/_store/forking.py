"""Keep SQLite's locks valid across `fork`, which `multiprocessing` uses by default on Linux.

A child process inherits SQLite's record of which locks it holds, but not the locks themselves. Even
a new connection in the child trusts that record, so the parent could delete the log while the child
is writing steps to it. Connections are therefore closed before a fork, and each process reconnects
when it next needs to.
"""

from __future__ import annotations

import os
import threading
import weakref
from pathlib import Path
from typing import Protocol

from ffddb._errors import StorageError

# How long a fork waits for another thread's transaction.
_WAIT_SECONDS = 1.0


class Forkable(Protocol):
    path: Path
    lock: threading.RLock  # Held while it is in use.

    def close_if_idle(self) -> bool:
        """Disconnect and return True, or return False if a transaction is open."""

    def detach(self) -> object:
        """Forget the underlying connection without closing it, and return it."""


class _Fork(threading.local):
    """The connections whose locks the forking thread holds, and those it could not close."""

    def __init__(self) -> None:
        self.held: list[Forkable] = []
        self.busy: list[Forkable] = []


_fork = _Fork()
_registered: set[weakref.ref[Forkable]] = set()
# In a child, the connections that were busy at the fork. They are never freed, since that would
# roll back the parent's transaction.
_inherited: list[tuple[Path, object]] = []


def register(connection: Forkable) -> None:
    _registered.add(weakref.ref(connection, _registered.discard))


def refuse_inherited(path: Path) -> None:
    if any(path == inherited for inherited, _ in _inherited):
        raise StorageError(
            f"{path} was in a transaction when this process was forked, so it cannot be used "
            "here; fork outside transactions, or start processes with 'spawn'"
        )


def _before() -> None:
    for reference in _registered.copy():
        if (connection := reference()) is None:
            continue
        if is_held := connection.lock.acquire(timeout=_WAIT_SECONDS):
            _fork.held.append(connection)
        if not (is_held and connection.close_if_idle()):
            _fork.busy.append(connection)


def _after() -> None:
    _fork.busy.clear()
    while _fork.held:
        _fork.held.pop().lock.release()


def _after_in_child() -> None:
    for connection in _fork.busy:
        _inherited.append((connection.path, connection.detach()))
        connection.lock = threading.RLock()
    _fork.held = [connection for connection in _fork.held if connection not in _fork.busy]
    _after()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(before=_before, after_in_parent=_after, after_in_child=_after_in_child)
