"""A database as the file system sees it: its files, their sizes, and how they can be opened."""

import os
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

PAGE_SIZE = 8192
WAL_BYTES_KEPT = 16 << 20
"""The size that the write-ahead log is cut back to after a large write."""


class OpenMode(NamedTuple):
    uri: str
    pragmas: list[str]
    takes_locks: bool = True


def open_mode(path: Path, readonly: bool) -> OpenMode:
    """Choose how SQLite opens a file, given the permissions that this process has."""
    uri, pragmas = path.as_uri(), [f"page_size = {PAGE_SIZE}", "trusted_schema = OFF"]
    if is_writable(path):
        # Readers open it for writing too, so that the last connection to close can delete the log.
        pragmas += [f"query_only = {readonly}", f"journal_size_limit = {WAL_BYTES_KEPT}"]
        pragmas += ["synchronous = FULL", "secure_delete = OFF"]
        return OpenMode(f"{uri}?mode={'rw' if readonly else 'rwc'}", pragmas)
    if sidecar(path, "shm").exists() or sidecar(path, "journal").exists():
        return OpenMode(f"{uri}?mode=ro", pragmas)
    # SQLite's locks need the -shm file, which does not exist and cannot be created.
    if sidecar(path, "wal").exists():
        vfs = "win32-none" if os.name == "nt" else "unix-none"
        pragmas.insert(0, "locking_mode = EXCLUSIVE")
        return OpenMode(f"{uri}?mode=ro&vfs={vfs}", pragmas, takes_locks=False)
    return OpenMode(immutable_uri(path), pragmas, takes_locks=False)


def immutable_uri(path: Path) -> str:
    """Return a URI that opens the main file alone, takes no lock and writes nothing."""
    return f"{path.as_uri()}?mode=ro&immutable=1"


def sidecar(path: Path, suffix: str) -> Path:
    """Return the path of a file that goes beside the database, such as its "wal"."""
    return Path(f"{path}-{suffix}")


def is_writable(path: Path) -> bool:
    """Tell whether this process may write to the folder, and to the file if it exists."""
    effective = os.access in os.supports_effective_ids
    places = [path.parent] if inode(path) is None else [path.parent, path]
    return all(os.access(place, os.W_OK, effective_ids=effective) for place in places)


def fingerprint(path: Path) -> tuple[int, ...]:
    """Return a value that changes when the database is written to."""
    with suppress(OSError):
        status = path.stat()
        return status.st_ino, status.st_size, status.st_mtime_ns, size(sidecar(path, "wal"))
    return ()


def inode(path: Path) -> int | None:
    try:
        return path.stat().st_ino
    except OSError:
        return None


def size(path: Path) -> int:
    try:
        return path.stat().st_size
    except OSError:
        return 0
