"""Create the tables of format 1.

A released migration must not change, so this does not import the current schema.
"""

from typing import Any

from alembic import op
from sqlalchemy import BLOB, REAL, Column, Integer, PrimaryKeyConstraint, Text

revision = "1"
down_revision = None

# In a BLOB column SQLite converts nothing, so the integer 7 and the text '7' stay distinct.
LABEL = BLOB


def _required(**columns: Any) -> list[Column[Any]]:
    return [Column(name, kind, nullable=False) for name, kind in columns.items()]


def _optional(**columns: Any) -> list[Column[Any]]:
    return [Column(name, kind) for name, kind in columns.items()]


def _table(name: str, key: str, *columns: Column[Any], rowid: bool = True) -> None:
    op.create_table(name, *columns, PrimaryKeyConstraint(*key.split()), sqlite_with_rowid=rowid)


def upgrade() -> None:
    _table("settings", "name", *_required(name=Text, value=Text), rowid=False)

    _table("vertices", "id", *_required(id=Integer, label=LABEL))
    op.create_index("vertices_by_label", "vertices", ["label"], unique=True)
    _table(
        "edges",
        "source target",
        *_required(source=Integer, target=Integer, weight=REAL),
        *_optional(exact=Text),
        rowid=False,
    )
    _table(
        "scores",
        "vertex",
        *_required(vertex=Integer, betweenness=REAL, reaches=Integer, reached_by=Integer),
    )

    _table(
        "steps",
        "step",
        *_required(step=Integer, time=REAL, summary=Text),
        *_optional(undoes=Integer, reset=Text),
        *_required(base=Integer, engine=Text, scale=Text, rounded=Integer, slots=Integer),
        *_required(vertices=Integer, edges=Integer, changed_edges=Integer, seconds=REAL),
    )
    _table(
        "vertex_changes",
        "step vertex",
        *_required(step=Integer, vertex=Integer, label=LABEL, added=Integer),
        rowid=False,
    )
    _table(
        "edge_changes",
        "step source target",
        *_required(step=Integer, source=Integer, target=Integer),
        *_optional(old_weight=REAL, old_exact=Text, new_weight=REAL, new_exact=Text),
        rowid=False,
    )
    _table("levels", "step", *_required(step=Integer))

    _table("checkpoint", "step", *_required(step=Integer, pages=Integer, seconds=REAL))
    _table(
        "checkpoint_pages",
        "number",
        *_required(number=Integer, section=Text, checksum=Integer, data=BLOB),
    )
