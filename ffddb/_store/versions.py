"""Tell our files from others, and bring the schema to the current format."""

import stat
from importlib import import_module
from pathlib import Path

from ffddb._errors import StorageError
from ffddb._store.connection import APPLICATION_ID, Connection

FORMAT_VERSION = 1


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
        # A first load writes the header last, so with a journal there may be none yet.
        unfinished, header = connection.sidecar("journal").exists(), connection.peek()
        if header or not unfinished:
            _judge(connection, *header or (0, 0))
    with connection.transaction(write=False):
        return current_version(connection)


def current_version(connection: Connection) -> int:
    """Do as `identify` does, inside a transaction."""
    application = connection.value("PRAGMA application_id")
    if not application and not connection.value("SELECT count(*) FROM sqlite_master"):
        return 0
    return _judge(connection, application, connection.value("PRAGMA user_version"))


def migrate(connection: Connection) -> None:
    """Make or upgrade the schema, inside the caller's transaction."""
    if current_version(connection) == FORMAT_VERSION:
        return
    from alembic import command
    from alembic.config import Config

    config = Config(attributes={"connection": connection.link})
    config.set_main_option("script_location", str(migrations_folder()).replace("%", "%%"))
    with connection.translated():
        command.upgrade(config, str(FORMAT_VERSION))
    connection.run(f"PRAGMA application_id = {APPLICATION_ID}")
    connection.run(f"PRAGMA user_version = {FORMAT_VERSION}")


def upgrade(connection: Connection) -> None:
    """Upgrade the file, or a temporary copy of it if it is read-only."""
    readonly = connection.readonly
    if readonly:
        connection.switch_to_copy()
        connection.readonly = False
    with connection.transaction(write=True):
        migrate(connection)
    connection.readonly = readonly


def migrations_folder() -> Path:
    return Path(str(import_module("ffddb.migrations").__file__)).parent


def _judge(connection: Connection, application: int, version: int) -> int:
    if application != APPLICATION_ID or version < 1:
        raise StorageError(f"{connection.name} is not an ffddb database")
    if version > FORMAT_VERSION:
        raise StorageError(
            f"{connection.name} has format {version}, which is newer than the format "
            f"{FORMAT_VERSION} of this ffddb; upgrade ffddb"
        )
    return version
