"""Look up and check the vertices' labels. This needs no NumPy, unlike reading the whole graph."""

from __future__ import annotations

from typing import TYPE_CHECKING

from sqlalchemy import bindparam, select

from ffddb._store import bulk
from ffddb._store.connection import Connection
from ffddb._store.schema import vertices

if TYPE_CHECKING:
    from ffddb._model.labels import Label

_FIND = select(vertices.c.id).where(vertices.c.label == bindparam("label"))


def has_vertex(connection: Connection, label: Label) -> bool:
    try:
        return bool(connection.execute(_FIND, label=label))
    except UnicodeEncodeError:  # A word on the command line may hold bytes that are not UTF-8.
        return False


def read_labels(connection: Connection) -> dict[int, Label]:
    """Return the labels by id."""
    query = select(vertices.c.id, vertices.c.label).order_by(vertices.c.id)
    return dict(bulk.rows(connection, query))


def checked_label(label: object) -> Label:
    if type(label) is str or type(label) is int or type(label) is tuple:
        return label
    raise ValueError("a label is not text, an integer or a tuple")


def checked_slot(slot: int, slots: int) -> int:
    if not 0 <= slot < slots:
        raise ValueError("a vertex's id is out of range")
    return slot
