"""Recognize an ffddb file and its format, and migrate it to the current format."""

import sqlite3
import stat
from collections.abc import Callable
from contextlib import closing
from importlib import import_module
from pathlib import Path
from typing import NamedTuple

from sqlalchemy import func, select

from ffddb._errors import DamagedFileError, StorageError
from ffddb._store import files
from ffddb._store.connection import Connection
from ffddb._store.driver import translate_errors
from ffddb._store.schema import sqlite_master

APPLICATION_ID = int.from_bytes(b"FFDB")
FORMAT_VERSION = 2


class Header(NamedTuple):
    application_id: int
    version: int


def identify(connection: Connection) -> int:
    """Return the file's format version, or 0 if there is no database yet. Refuse any other file."""
    path = connection.path
    try:
        status = path.stat()
    except (FileNotFoundError, NotADirectoryError):
        return 0
    except OSError as error:
        raise StorageError(f"{connection.name}: {error.strerror}") from error
    if not stat.S_ISREG(status.st_mode):
        raise StorageError(f"{connection.name} is not a file")
    if status.st_size:
        # A first load writes the header last, so one that crashed leaves a journal and no header.
        has_journal, header = files.sidecar(path, "journal").exists(), probe_header(connection)
        if header or not has_journal:
            _supported_version(connection, header or Header(0, 0))
    with connection.transaction(write=False):
        return current_version(connection)


def current_version(connection: Connection) -> int:
    """Return the format version as `identify` does, from inside a transaction."""
    application_id = connection.pragma("application_id")
    if not (application_id or connection.scalar(select(func.count()).select_from(sqlite_master))):
        return 0
    return _supported_version(connection, Header(application_id, connection.user_version))


def probe_header(connection: Connection) -> Header | None:
    """Read the header before SQLAlchemy connects, or return None if the file has none.

    An ordinary connection may write to a file that turns out not to be ours, to recover its
    journal. Reading the bytes with `open` is not safe either: closing the file would release the
    locks of this process's other connections to it.
    """
    uri = files.immutable_uri(connection.path)
    try:
        with translate_errors(connection.name), closing(sqlite3.connect(uri, uri=True)) as probe:
            # This makes SQLite accept a file that is shorter than its header says.
            probe.execute("PRAGMA writable_schema = ON")
            (application_id,) = probe.execute("PRAGMA application_id").fetchone()
            (version,) = probe.execute("PRAGMA user_version").fetchone()
    except DamagedFileError:
        return None
    return Header(application_id, version)


def migrate(connection: Connection) -> None:
    """Create or upgrade the schema, inside the caller's transaction."""
    if current_version(connection) == FORMAT_VERSION:
        return
    from alembic import command
    from alembic.config import Config

    config = Config(attributes={"connection": connection.core})
    config.set_main_option("script_location", str(migrations_folder()).replace("%", "%%"))
    with translate_errors(connection.name):
        command.upgrade(config, str(FORMAT_VERSION))
    connection.pragma(f"application_id = {APPLICATION_ID}")
    connection.pragma(f"user_version = {FORMAT_VERSION}")
    connection.user_version = FORMAT_VERSION


def upgrade(connection: Connection, finish: Callable[[int], None]) -> None:
    """Upgrade the file, or a temporary copy of it if it is read-only.

    `finish` runs after the migrations, in the same transaction, to do what SQL cannot. It gets the
    version that the file had, which is the current one if another process has just upgraded it.
    """
    readonly = connection.readonly
    if readonly:
        connection.switch_to_copy()
        connection.readonly = False
    with connection.transaction(write=True):
        version = current_version(connection)
        migrate(connection)
        finish(version)
    connection.readonly = readonly


def migrations_folder() -> Path:
    return Path(str(import_module("ffddb.migrations").__file__)).parent


def _supported_version(connection: Connection, header: Header) -> int:
    """Return the version, unless the file is another program's or has a newer format."""
    application_id, version = header
    if application_id != APPLICATION_ID or version < 1:
        raise StorageError(f"{connection.name} is not an ffddb database")
    if version > FORMAT_VERSION:
        raise StorageError(
            f"{connection.name} has format {version}, which is newer than the format "
            f"{FORMAT_VERSION} of this ffddb; upgrade ffddb"
        )
    return version
