"""Open an existing database file, or write a new one so that it appears whole or not at all."""

from collections.abc import Callable
from contextlib import suppress
from functools import partial
from pathlib import Path

from ffddb._callbacks import Notify
from ffddb._errors import DamagedFileError, StorageError
from ffddb._store import versions
from ffddb._store.connection import APPLICATION_ID, Connection
from ffddb._store.file import FileStore


def open_store(path: Path, readonly: bool, timeout: float, notify: Notify) -> FileStore:
    connection = Connection(path, readonly, timeout, notify)
    try:
        version = versions.identify(connection)
        if not version:
            raise StorageError(f"there is no database at {path}; load a graph to make one")
        if version < versions.FORMAT_VERSION:
            versions.upgrade(connection)
        if not connection.readonly:
            connection.use_wal()  # The process that made the file may have died just before this.
    except BaseException:
        connection.close()
        raise
    return FileStore(connection)


class Destination:
    """A place for a new database, checked before the long work of loading begins."""

    def __init__(self, path: Path, replace: bool, timeout: float, notify: Notify) -> None:
        self._connect = partial(Connection, readonly=False, timeout=timeout, notify=notify)
        self._path, self._replace = path, replace
        connection = self._connect(path)
        try:
            self._refuse_existing(versions.identify(connection))
        except DamagedFileError:
            if not self._replaces_ours(connection):
                raise
        finally:
            connection.close()
        if not connection.path.parent.is_dir():
            raise StorageError(f"{path} cannot be made: its folder does not exist")
        if connection.readonly:
            raise StorageError(f"{path} cannot be written: permission denied")

    def write(self, fill: Callable[[FileStore], None]) -> FileStore:
        """Fill the file in one transaction. Others who have it open go on to see the new graph."""
        connection = self._connect(self._path)
        try:
            self._write(connection, fill)
        except DamagedFileError:
            if not self._replaces_ours(connection):
                raise
            self._write_over_wreck(connection, fill)
            connection = self._connect(self._path)
        return FileStore(connection)

    def _write(self, connection: Connection, fill: Callable[[FileStore], None]) -> None:
        existed = connection.path.exists()
        try:
            # A new file takes its log only afterwards, which spares writing everything twice.
            with connection.transaction(write=True):
                self._refuse_existing(versions.current_version(connection))
                fill(FileStore(connection))
        except BaseException:
            if not existed:
                _remove_if_empty(connection)
            connection.close()
            raise
        with suppress(StorageError):  # The load is safe, and the next writer tries again.
            connection.use_wal()
        connection.tidy()

    def _write_over_wreck(self, wreck: Connection, fill: Callable[[FileStore], None]) -> None:
        """SQLite cannot empty a damaged file, so a whole new one is moved over it."""
        fresh = self._connect(wreck.sidecar("new"))
        self._write(fresh, fill)
        fresh.close()
        try:
            for suffix in ("wal", "shm", "journal"):
                wreck.sidecar(suffix).unlink(missing_ok=True)
            fresh.path.replace(wreck.path)
        except OSError as error:
            raise StorageError(f"{self._path} cannot be replaced: {error.strerror}") from error

    def _replaces_ours(self, connection: Connection) -> bool:
        header = connection.peek() if self._replace else None
        return header is not None and header[0] == APPLICATION_ID

    def _refuse_existing(self, version: int) -> None:
        if version and not self._replace:
            raise StorageError(
                f"{self._path} already exists; give --replace (replace=True) to overwrite it"
            )


def _remove_if_empty(connection: Connection) -> None:
    with suppress(StorageError, OSError):
        if not versions.identify(connection):  # This also rolls back what a full disk left.
            connection.close()
            connection.path.unlink()
