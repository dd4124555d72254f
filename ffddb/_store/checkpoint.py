"""Read and write the checkpoint: one record, and numbered pages that each have a checksum."""

from __future__ import annotations

import time
import zlib
from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING

from sqlalchemy import bindparam, delete, func, insert, select

from ffddb._errors import DamagedFileError
from ffddb._store.connection import Connection
from ffddb._store.maintenance import replace_damaged_table
from ffddb._store.protocol import CheckpointRecord
from ffddb._store.schema import checkpoint, checkpoint_pages

if TYPE_CHECKING:
    from ffddb._engines.protocol import Page

_RECORD = select(checkpoint.c.step, checkpoint.c.pages, checkpoint.c.seconds).where(
    func.typeof(checkpoint.c.step) == "integer",
    func.typeof(checkpoint.c.pages) == "integer",
    func.typeof(checkpoint.c.seconds) == "real",
)


def read_record(connection: Connection) -> CheckpointRecord | None:
    """Return the checkpoint's record, or None if it is missing or malformed."""
    rows = connection.execute(_RECORD)
    return CheckpointRecord(*rows[0]) if len(rows) == 1 else None


def count_pages(connection: Connection) -> int:
    return int(connection.scalar(select(func.count()).select_from(checkpoint_pages)))


def read_pages(connection: Connection) -> Iterator[Page]:
    """Yield the pages one at a time, or raise `DamagedCheckpointError` at the first bad one."""
    from ffddb._engines.protocol import Page
    from ffddb._model.columns import DamagedCheckpointError

    record = read_record(connection)
    if record is None:
        raise DamagedCheckpointError("it is missing")
    columns = checkpoint_pages.c
    query = select(columns.section, columns.checksum, columns.data)
    query = query.where(columns.number == bindparam("number"))
    for number in range(record.pages):
        try:
            rows = connection.execute(query, number=number)
        except DamagedFileError as error:
            raise DamagedCheckpointError(f"page {number} cannot be read") from error
        if not rows:
            raise DamagedCheckpointError(f"page {number} is missing")
        section, checksum, data = rows[0]
        page = Page(section, data)
        if not isinstance(data, bytes) or checksum != _checksum(record.step, number, page):
            raise DamagedCheckpointError(f"page {number} fails its checksum")
        yield page


def write_checkpoint(connection: Connection, step: int, pages: Iterable[Page]) -> None:
    started = time.perf_counter()
    # The old pages are deleted first, so that the new ones reuse their space.
    connection.execute(delete(checkpoint))
    connection.execute(delete(checkpoint_pages))
    insert_page = insert(checkpoint_pages)
    for number, page in enumerate(pages):
        checksum = _checksum(step, number, page)
        connection.execute(
            insert_page, number=number, section=page.section, checksum=checksum, data=page.data
        )
    # Committing, and copying the pages from the log to the main file, take about as long again.
    seconds = 2 * (time.perf_counter() - started)
    connection.execute(insert(checkpoint), step=step, pages=number + 1, seconds=seconds)


def discard_damaged(connection: Connection) -> None:
    """Remove a checkpoint whose pages SQLite cannot even delete."""
    connection.execute(delete(checkpoint))
    replace_damaged_table(connection, checkpoint_pages)


def _checksum(step: int, number: int, page: Page) -> int:
    return zlib.crc32(page.data, zlib.crc32(f"{step} {number} {page.section}".encode()))
