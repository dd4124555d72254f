"""Write a copy of a database under another name, whole or not at all."""

import os
import sqlite3
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager, suppress
from pathlib import Path

from ffddb._callbacks import ignore
from ffddb._errors import StorageError
from ffddb._store import files
from ffddb._store.driver import translate_errors
from ffddb._store.file import FileStore
from ffddb._store.opening import Destination

_TIMEOUT_SECONDS = 5.0


def copy_file(store: FileStore, path: Path, replace: bool) -> None:
    """Copy what the store's open read transaction sees. Other processes may write meanwhile."""
    mode = status.st_mode & 0o666 if (status := files.status(store.path)) else 0o600
    with (
        _temporary_file(path, replace, mode | 0o600) as temporary,
        translate_errors(str(path)),
        closing(sqlite3.connect(files.uri(temporary), uri=True)) as copy,
    ):
        for pragma in ("journal_mode = OFF", *files.SYNC_PRAGMAS):
            copy.execute(f"PRAGMA {pragma}").close()
        store.copy_to(copy)


def write_file(fill: Callable[[FileStore], None], path: Path, replace: bool) -> None:
    with _temporary_file(path, replace, 0o644) as temporary:
        try:
            Destination(temporary, False, _TIMEOUT_SECONDS, ignore).write(fill).close()
        except StorageError as error:
            raise StorageError(str(error).replace(str(temporary), str(path))) from error


@contextmanager
def _temporary_file(path: Path, replace: bool, mode: int) -> Iterator[Path]:
    """Yield an empty file, which is renamed to `path` if the block raises no error."""
    target = Path(os.path.realpath(path))
    _refuse_unless_free(path, target, replace)
    temporary = target.with_name(f".ffddb-{os.urandom(8).hex()}.tmp")
    try:
        temporary.touch(mode, exist_ok=False)
        yield temporary
        _refuse_unless_free(path, target, replace)  # The copy may have taken long.
        temporary.replace(target)
        _sync_folder(target.parent)
    except OSError as error:
        raise StorageError(f"{path} cannot be written: {error.strerror}") from error
    finally:
        for leftover in (temporary, *(files.sidecar(temporary, end) for end in files.SIDECARS)):
            with suppress(OSError):
                leftover.unlink()


def _refuse_unless_free(path: Path, target: Path, replace: bool) -> None:
    # This refuses what a load would refuse. It also clears away the log that a crash has left.
    Destination(path, replace, _TIMEOUT_SECONDS, ignore)
    for suffix in ("wal", "journal"):  # SQLite would apply them to the new file.
        if files.sidecar(target, suffix).exists():
            raise StorageError(
                f"{path} is in use, since it has a -{suffix} file; close it, or choose another name"
            )


def _sync_folder(folder: Path) -> None:
    with suppress(OSError):  # Windows and some file systems cannot do this.
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)
