"""Open an existing database file, or create one atomically."""

from collections.abc import Callable
from contextlib import suppress
from functools import partial
from pathlib import Path

from ffddb._callbacks import Notify
from ffddb._errors import DamagedFileError, StorageError
from ffddb._store import files, maintenance, versions
from ffddb._store.connection import Connection
from ffddb._store.driver import DiskFullError, HardLinkError
from ffddb._store.file import FileStore
from ffddb._store.system import check_system


def open_store(
    path: Path,
    readonly: bool,
    timeout: float,
    notify: Notify,
    finish_upgrade: Callable[[FileStore], None],
) -> FileStore:
    def finish(old_version: int) -> None:
        from ffddb._store.old_journal import add_checksums

        if old_version == 1 and (problem := add_checksums(connection)):
            notify(
                f"the journal of {path} is damaged ({problem}); the graph in the tables is kept, "
                "but the steps so far cannot be undone or queried"
            )
        finish_upgrade(FileStore(connection))

    check_system(path, notify)
    connection = Connection(path, readonly, timeout, notify)
    try:
        version = versions.identify(connection)
        if not version:
            raise StorageError(f"there is no database at {path}; load a graph to make one")
        if version < versions.FORMAT_VERSION:
            _upgrade(connection, finish, notify)
        if not connection.readonly:
            with suppress(DiskFullError):
                connection.use_wal()  # The file's creator may have crashed before turning it on.
    except BaseException:
        connection.close()
        raise
    return FileStore(connection)


def _upgrade(connection: Connection, finish: Callable[[int], None], notify: Notify) -> None:
    try:
        versions.upgrade(connection, finish)
    except (DiskFullError, HardLinkError) as error:
        notify(f"{error}; its format is old, so it is open read-only as an upgraded copy")
        connection.readonly = True
        versions.upgrade(connection, finish)
    if not connection.readonly:
        maintenance.reclaim_space(connection)


class Destination:
    """The path of a new database. It is checked at once, since loading may take a long time."""

    def __init__(self, path: Path, replace: bool, timeout: float, notify: Notify) -> None:
        self._connect = partial(Connection, readonly=False, timeout=timeout, notify=notify)
        self._path, self._replace = path, replace
        connection = self._connect(path)
        try:
            self._refuse_existing(versions.identify(connection))
        except DamagedFileError:
            if not self._may_replace_damaged(connection):
                raise
        finally:
            connection.close()
        if not connection.path.parent.is_dir():
            raise StorageError(f"{path} cannot be made: its folder does not exist")
        if connection.readonly:
            raise StorageError(f"{path} cannot be written: permission denied")

    def write(self, fill: Callable[[FileStore], None]) -> FileStore:
        """Fill the file in one transaction. Processes that have it open then see the new graph."""
        connection = self._connect(self._path)
        try:
            self._write(connection, fill)
        except DamagedFileError:
            if not self._may_replace_damaged(connection):
                raise
            self._replace_damaged(connection, fill)
            connection = self._connect(self._path)
        return FileStore(connection)

    def _write(self, connection: Connection, fill: Callable[[FileStore], None]) -> None:
        existed = connection.path.exists()
        try:
            # The write-ahead log is turned on afterwards, or a new file would be written twice.
            with connection.transaction(write=True):
                self._refuse_existing(versions.current_version(connection))
                fill(FileStore(connection))
        except BaseException:
            if not existed:
                _remove_if_empty(connection)
            connection.close()
            raise
        with suppress(StorageError):  # The load is committed, and the next writer tries again.
            connection.use_wal()
        maintenance.reclaim_space(connection)

    def _replace_damaged(self, damaged: Connection, fill: Callable[[FileStore], None]) -> None:
        """Write a new file and rename it over the damaged one, which SQLite cannot empty."""
        fresh = self._connect(files.sidecar(damaged.path, "new"))
        self._write(fresh, fill)
        fresh.close()
        try:
            for suffix in files.SIDECARS:
                files.sidecar(damaged.path, suffix).unlink(missing_ok=True)
            fresh.path.replace(damaged.path)
        except OSError as error:
            raise StorageError(f"{self._path} cannot be replaced: {error.strerror}") from error

    def _may_replace_damaged(self, connection: Connection) -> bool:
        header = versions.probe_header(connection) if self._replace else None
        return header is not None and header.application_id == versions.APPLICATION_ID

    def _refuse_existing(self, version: int) -> None:
        if version and not self._replace:
            raise StorageError(
                f"{self._path} already exists; give --replace (replace=True) to overwrite it"
            )


def _remove_if_empty(connection: Connection) -> None:
    with suppress(StorageError, OSError):
        # Reading the file also rolls back a write that a full disk left unfinished.
        if not versions.identify(connection):
            connection.close()
            connection.path.unlink()
