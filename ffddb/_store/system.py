"""Check what ffddb needs of the system: a recent SQLite and a local disk."""

import os
import re
import sqlite3
import sys
from contextlib import suppress
from pathlib import Path

from ffddb._callbacks import Notify
from ffddb._errors import StorageError
from ffddb._wording import WARNING

# Replacing a damaged checkpoint needs `PRAGMA writable_schema = RESET`.
_LEAST_SQLITE = 3, 35
_MOUNTS = Path("/proc/self/mountinfo")
_NETWORK = re.compile(
    r"nfs4?|cifs|smb3|smbfs|afpfs|afs|webdav|9p|ceph|lustre|gpfs|beegfs|remote"
    r"|fuse\.(sshfs|glusterfs|ceph-fuse|rclone|s3fs|gcsfuse)"
)


def check_system(path: Path, notify: Notify) -> None:
    if sqlite3.sqlite_version_info < _LEAST_SQLITE:
        raise StorageError(
            f"a database file needs SQLite {'.'.join(map(str, _LEAST_SQLITE))} or later, but this "
            f"Python has SQLite {sqlite3.sqlite_version}; use a newer Python or SQLite"
        )
    with suppress(OSError):
        kind = _file_system(Path(os.path.realpath(path)).parent)
        if _NETWORK.fullmatch(kind):
            notify(
                f"{WARNING}{path} is on a network file system ({kind}), where steps are lost if "
                "two machines open it at once; keep it on a local disk (--db)"
            )


def _file_system(folder: Path) -> str:
    """Return its type, or "remote" for a share on Windows."""
    if sys.platform == "linux":  # Importing psutil would slow down every command.
        device = folder.stat().st_dev
        numbers = f"{os.major(device)}:{os.minor(device)}"
        pattern = rf"^\d+ \d+ {numbers} .*? - (\S+)"
        found = re.search(pattern, os.fsdecode(_MOUNTS.read_bytes()), re.MULTILINE)
        return found[1] if found else ""
    import psutil

    if folder.drive.startswith("\\\\"):  # `realpath` turns a mapped drive into such a path too.
        return "remote"
    mounts = [m for m in psutil.disk_partitions(all=True) if folder.is_relative_to(m.mountpoint)]
    return str(max(mounts, key=lambda mount: len(mount.mountpoint)).fstype) if mounts else ""
