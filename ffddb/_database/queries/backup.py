"""Copy a database to a file, as it is at one step."""

import copy
from functools import partial
from pathlib import Path

from ffddb._database import saving
from ffddb._database.output_guard import check_output_path
from ffddb._database.queries.steps import last_step
from ffddb._database.session import Session
from ffddb._errors import InputError
from ffddb._model.attributes import EDGE, GRAPH, VERTEX
from ffddb._store.backup import copy_file, write_file
from ffddb._store.file import FileStore
from ffddb._store.protocol import MEMORY, Store


def backup(session: Session, path: str, replace: bool) -> int:
    store = session.store
    if path in ("-", MEMORY):
        raise InputError(f"a backup is written to a file, not to {path!r}")
    check_output_path(path, store.path)
    with session.read_transaction():
        if isinstance(store, FileStore):
            copy_file(store, Path(path), replace)
        else:
            write_file(partial(_fill, session), Path(path), replace)
        return last_step(store)


def _fill(session: Session, target: Store) -> None:
    """Write a database that is in memory as its load and its steps would have written it."""
    from ffddb._database.journal import graph_at

    state = copy.copy(session.state())  # Saving changes its attributes, though not its engine.
    store = session.store
    settings, head = store.latest()
    load, *records = store.steps(0, head.step)
    target.replace_all(settings, store.roles(), load, graph_at(store, state.graph, 0))
    for kind in (GRAPH, VERTEX, EDGE):
        target.write_attributes(store.attributes(kind))
    for record, change in zip(records, store.changes(1, head.step), strict=True):
        target.append_step(record, change)
    if not saving.record_rebuild(target, state):
        saving.write_all_scores(target, state)
    saving.write_checkpoint(target, state)
