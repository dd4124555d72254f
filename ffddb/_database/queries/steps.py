"""List the steps, and check the number of one."""

from datetime import UTC, datetime

from ffddb._arguments import whole_number
from ffddb._database.records import LogEntry
from ffddb._errors import InputError, NotFoundError
from ffddb._store.protocol import Store


def last_step(store: Store) -> int:
    return store.latest()[1].step


def existing_step(store: Store, step: object) -> int:
    last = last_step(store)
    try:
        return whole_number("step", step, 0, last)
    except InputError:
        raise NotFoundError(f"there is no step {step!r}; the steps are 0 to {last}") from None


def log(store: Store, last: int | None) -> list[LogEntry]:
    newest = last_step(store)
    first = 0 if last is None else max(0, newest + 1 - whole_number("last", last, 0))
    return [
        {
            "step": record.step,
            "time": datetime.fromtimestamp(record.time, UTC).isoformat(timespec="seconds"),
            "summary": record.summary,
            "changed_edges": record.changed_edges,
            "vertices": record.vertices,
            "edges": record.edges,
            "engine": record.engine,
            "reset": record.reset,
            "undoes": record.undoes,
        }
        for record in store.steps(first, newest)
    ]
