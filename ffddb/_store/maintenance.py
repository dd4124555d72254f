"""Check a file, replace a damaged table, and give unused space back to the disk."""

from contextlib import suppress

from sqlalchemy import Table, delete

from ffddb._errors import StorageError
from ffddb._store import files
from ffddb._store.connection import Connection
from ffddb._store.driver import translate_errors
from ffddb._store.schema import sqlite_master


def integrity_problems(connection: Connection) -> list[str]:
    """Return the first few problems that SQLite's own check finds, each as one line."""
    rows = connection.execute_sql("PRAGMA integrity_check(3)")
    return [" ".join(line.split()) for (line,) in rows if line != "ok"]


def replace_damaged_table(connection: Connection, table: Table) -> None:
    """Replace a table with an empty one, without reading it as DELETE or DROP would.

    Its pages stay in the file, unused, until the next VACUUM.
    """
    connection.pragma("writable_schema = ON")
    connection.execute(delete(sqlite_master).where(sqlite_master.c.tbl_name == table.name))
    connection.pragma("writable_schema = RESET")
    with translate_errors(connection.name):
        table.create(connection.core)


def reclaim_space(connection: Connection, vacuum: bool = False) -> bool:
    """Shrink the write-ahead log, and the file if it is mostly empty or `vacuum` is set.

    Return whether the file was vacuumed. A failure loses nothing, so it is ignored.
    """
    vacuumed = False
    with connection.lock, suppress(StorageError):
        connection.verify()
        free = connection.pragma("freelist_count") * files.PAGE_SIZE
        total = connection.pragma("page_count") * files.PAGE_SIZE
        with connection.sole_writer():
            if vacuum or free > max(files.WAL_BYTES_KEPT, 0.75 * total):
                connection.execute_sql("VACUUM")
                vacuumed = True
            if files.size(files.sidecar(connection.path, "wal")) > files.WAL_BYTES_KEPT:
                connection.pragma("wal_checkpoint(TRUNCATE)")
    return vacuumed
