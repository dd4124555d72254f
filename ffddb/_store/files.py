"""A database as the file system sees it: its files, their sizes, and how they can be opened."""

import os
from pathlib import Path, PurePath
from typing import NamedTuple
from urllib.parse import quote

PAGE_SIZE = 8192
WAL_BYTES_KEPT = 16 << 20
"""The size that the write-ahead log is cut back to after a large write."""

SIDECARS = "wal", "shm", "journal"

# On macOS, only `fullfsync` makes the drive itself store what was written.
SYNC_PRAGMAS = "synchronous = FULL", "fullfsync = ON"


class OpenMode(NamedTuple):
    uri: str
    pragmas: list[str]
    takes_locks: bool = True
    writable: bool = False


def open_mode(path: Path, readonly: bool, disk_is_full: bool = False) -> OpenMode:
    """Choose how SQLite opens a file, given what this process can write."""
    name, pragmas = uri(path), [f"page_size = {PAGE_SIZE}", "trusted_schema = OFF"]
    if is_writable(path) and not disk_is_full:
        # Readers open it for writing too, so that the last connection to close can delete the log.
        pragmas += [f"query_only = {readonly}", f"journal_size_limit = {WAL_BYTES_KEPT}"]
        pragmas += [*SYNC_PRAGMAS, "secure_delete = OFF"]
        return OpenMode(f"{name}?mode={'rw' if readonly else 'rwc'}", pragmas, writable=True)
    if sidecar(path, "shm").exists() or sidecar(path, "journal").exists():
        # With `readonly_shm`, SQLite keeps the log's index in memory unless a writer provides it.
        return OpenMode(f"{name}?mode=ro&readonly_shm={disk_is_full:d}", pragmas)
    # SQLite's locks need the -shm file, which does not exist and cannot be created.
    if size(sidecar(path, "wal")):
        vfs = "win32-none" if os.name == "nt" else "unix-none"
        pragmas.insert(0, "locking_mode = EXCLUSIVE")
        return OpenMode(f"{name}?mode=ro&vfs={vfs}", pragmas, takes_locks=False)
    return OpenMode(immutable_uri(path), pragmas, takes_locks=False)


def uri(path: PurePath) -> str:
    """Unlike `as_uri`, keep a UNC path's server in the path, since SQLite refuses a host."""
    text = quote(os.fsencode(path.as_posix()), safe="/:")
    return f"file://{text}" if text.startswith("/") else f"file:///{text}"


def immutable_uri(path: Path) -> str:
    """Return a URI that opens the main file alone, takes no lock and writes nothing."""
    return f"{uri(path)}?mode=ro&immutable=1"


def sidecar(path: Path, suffix: str) -> Path:
    """Return the path of a file that goes beside the database, such as its "wal"."""
    return Path(f"{path}-{suffix}")


def is_writable(path: Path) -> bool:
    """Tell whether this process may write to the folder, and to the file if it exists."""
    effective = os.access in os.supports_effective_ids
    places = [path.parent] if inode(path) is None else [path.parent, path]
    return all(os.access(place, os.W_OK, effective_ids=effective) for place in places)


def has_no_room(path: Path) -> bool:
    """Tell whether the file system has run out of blocks, or cannot hold another file."""
    try:
        room = os.statvfs(path.parent)
    except (OSError, AttributeError):  # Windows has no `statvfs`.
        return False
    return not room.f_bavail or (room.f_files > 0 and not room.f_favail)


def fingerprint(path: Path) -> tuple[int, ...]:
    """Return a value that changes when the database is written to."""
    if (found := status(path)) is None:
        return ()
    return found.st_ino, found.st_size, found.st_mtime_ns, size(sidecar(path, "wal"))


def status(path: Path | str) -> os.stat_result | None:
    try:
        return os.stat(path)  # noqa: PTH116  (Every transaction asks, and `Path` is slower.)
    except OSError:
        return None


def inode(path: Path | str) -> int | None:
    return found.st_ino if (found := status(path)) else None


def size(path: Path | str) -> int:
    return found.st_size if (found := status(path)) else 0
