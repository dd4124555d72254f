"""Give checksums to the steps of a format 1 file, but only if they agree with the rest of it."""

from contextlib import suppress

import numpy as np
from sqlalchemy import bindparam, delete, update

from ffddb._errors import DamagedFileError
from ffddb._model.columns import DamagedCheckpointError
from ffddb._model.graph import Graph
from ffddb._store.changes import read_unverified
from ffddb._store.connection import Connection
from ffddb._store.driver import translate_errors
from ffddb._store.file import FileStore
from ffddb._store.schema import checkpoint, steps


def add_checksums(connection: Connection) -> str | None:
    """Return what is wrong with the journal, if anything.

    A step that does not fit may be the victim of another, so then no step gets a checksum. The
    checkpoint goes too, since it may have been written after replaying a damaged step.
    """
    store = FileStore(connection)
    graph = store.graph()
    try:
        checksums = _verified_checksums(connection, store, graph)
    except (DamagedFileError, ValueError, TypeError, LookupError, OverflowError) as error:
        connection.execute(delete(checkpoint))
        return str(error)
    if checksums:
        with translate_errors(connection.name):
            connection.core.execute(update(steps).where(steps.c.step == bindparam("at")), checksums)
    return None


def _verified_checksums(
    connection: Connection, store: FileStore, graph: Graph
) -> list[dict[str, int]]:
    """Undo the steps from the graph in the tables, and compare with the checkpoint on the way."""
    record, saved = store.checkpoint_record(), None
    with suppress(DamagedCheckpointError):
        saved = store.read_checkpoint()[0]

    def compare_at(step: int) -> None:
        if record and saved and step == record.step and not _are_equal(graph, saved):
            raise ValueError(f"it does not lead from the checkpoint at step {step} to the tables")

    last, checksums = store.latest()[1].step, []
    compare_at(last)
    for stored, _, slots in read_unverified(connection, 1, last, backwards=True):
        if not graph.can_apply(inverse := stored.decoded(slots).inverse()):
            raise ValueError(f"step {stored.step} does not match the graph")
        graph.apply(inverse)
        compare_at(stored.step - 1)
        checksums.append({"at": stored.step, "checksum": stored.checksum()})
    return checksums


def _are_equal(graph: Graph, other: Graph) -> bool:
    (keys, weights), (other_keys, other_weights) = graph.columns(), other.columns()
    return (
        graph.slots == other.slots
        and np.array_equal(keys, other_keys)
        and np.array_equal(weights.floats, other_weights.floats)
        and weights.fractions == other_weights.fractions
    )
