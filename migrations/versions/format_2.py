"""Format 2. docs/storage.md says what each column means.

SQL cannot compute the edge scores. So this marks the scores as outdated, and the code that opens
the file computes them again in the same transaction. It also fills in the steps' checksums.
"""

from alembic import op
from sqlalchemy import BLOB, REAL, Column, Integer, Text

revision = "2"
down_revision = "1"


def _group_edges_in_blocks() -> None:
    """The view keeps the old table's columns. Its condition lets SQLite find a source's block."""
    op.create_table(
        "edge_weights",
        Column("block", Integer, primary_key=True),
        Column("target", Integer, primary_key=True),
        Column("source", Integer, primary_key=True),
        Column("weight", REAL, nullable=False),
        Column("exact", Text),
        sqlite_with_rowid=False,
    )
    op.execute(
        "INSERT INTO edge_weights SELECT source / 32 AS block, target, source, weight, exact"
        " FROM edges ORDER BY block, target, source"
    )
    op.drop_table("edges")
    op.execute(
        "CREATE VIEW edges AS SELECT source, target, weight, exact"
        " FROM edge_weights WHERE block = source / 32"
    )


def upgrade() -> None:
    _group_edges_in_blocks()
    op.create_table(
        "edge_betweenness",
        Column("edge", Integer, primary_key=True),
        Column("betweenness", REAL, nullable=False),
    )
    op.execute(
        "CREATE VIEW edge_scores AS"
        " SELECT edge >> 32 AS source, edge & 4294967295 AS target, betweenness"
        " FROM edge_betweenness"
    )
    op.create_table("graph_attributes", Column("attributes", Text, nullable=False))
    op.create_table(
        "vertex_attributes",
        Column("label", BLOB, primary_key=True),
        Column("attributes", Text, nullable=False),
        sqlite_with_rowid=False,
    )
    op.create_table(
        "edge_attributes",
        Column("source_label", BLOB, primary_key=True),
        Column("target_label", BLOB, primary_key=True),
        Column("attributes", Text, nullable=False),
        sqlite_with_rowid=False,
    )
    op.create_table(
        "roles",
        Column("role", Text, primary_key=True),
        Column("label", BLOB, primary_key=True),
        Column("weight", REAL, nullable=False),
        sqlite_with_rowid=False,
    )
    op.execute("INSERT INTO settings VALUES ('cutoff', 'null'), ('role_sizes', '{}')")
    op.add_column("steps", Column("checksum", Integer))
    op.execute("INSERT INTO settings VALUES ('scores_outdated', 'true')")
    # The engine rows no longer reads the rows that it used to save.
    op.execute(
        "DELETE FROM checkpoint WHERE EXISTS"
        " (SELECT 1 FROM checkpoint_pages WHERE section = 'distances')"
    )
