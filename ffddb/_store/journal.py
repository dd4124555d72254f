"""Read and write the journal's record of each step. `changes` has what each step changed."""

from collections.abc import Iterable
from typing import Any, get_type_hints

from sqlalchemy import bindparam, func, select

from ffddb._model.levels import active_levels
from ffddb._store import bulk
from ffddb._store.connection import Connection
from ffddb._store.protocol import StepRecord
from ffddb._store.schema import levels, steps
from ffddb._store.settings import GENERATION

_RECORDS = select(*(steps.c[name] for name in StepRecord._fields))
_RANGE = _RECORDS.where(steps.c.step.between(bindparam("first"), bindparam("last")))
_RANGE = _RANGE.order_by(steps.c.step)
_LAST = _RECORDS.add_columns(GENERATION.scalar_subquery()).where(
    steps.c.step == select(func.max(steps.c.step)).scalar_subquery()
)

_TYPES = list(get_type_hints(StepRecord).values())
_YEAR_9000 = 2.2e11


def read_last_step(connection: Connection) -> tuple[StepRecord, Any]:
    """Return the last step, and the `generation` setting as JSON.

    Nearly every transaction begins by asking for both, so they are read in one statement.
    """
    *row, generation = connection.execute(_LAST)[0]
    return _checked_record(row), generation


def read_steps(connection: Connection, first: int, last: int) -> list[StepRecord]:
    rows = connection.execute(_RANGE, first=first, last=last)
    if len(rows) != max(0, last + 1 - first):
        raise ValueError("a step is missing")
    return [_checked_record(row) for row in rows]


def write_last_step(connection: Connection, record: StepRecord) -> None:
    """Add or replace the record of the last step, and list the levels that are active after it."""
    # Every step runs these, and `bulk` takes half the time of `execute` even for one row.
    bulk.replace(connection, steps, **{name: [value] for name, value in record._asdict().items()})
    bulk.clear(connection, levels)
    bulk.insert(connection, levels, step=active_levels(record.step, record.base))


def _checked_record(row: Iterable[object]) -> StepRecord:
    record = StepRecord._make(row)
    if not (
        all(map(isinstance, record, _TYPES))
        and 0 <= record.base <= record.step
        and 0 <= record.vertices <= record.slots < 2**31
        and 0 <= record.time < _YEAR_9000
    ):
        raise ValueError(f"step {record.step} is malformed")
    return record
