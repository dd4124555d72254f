"""The tables of the current format. docs/storage.md says what each column means.

The migrations create the tables, and a test checks that they arrive at this declaration. They
also create the views `edges` and `edge_scores`, which only users read.
"""

from sqlalchemy import REAL, Column, Index, Integer, MetaData, Table, Text, column, table

from ffddb._store.column_types import LabelType, Unconverted

metadata = MetaData()

settings = Table(
    "settings",
    metadata,
    Column("name", Text, primary_key=True),
    Column("value", Text, nullable=False),
    sqlite_with_rowid=False,
)

vertices = Table(
    "vertices",
    metadata,
    Column("id", Integer, primary_key=True),
    Column("label", LabelType, nullable=False),
    Index("vertices_by_label", "label", unique=True),
)

# Ordered by source alone, the edges into a vertex of a dense graph would each be on a page of their
# own. So the sources are grouped in blocks, and a block's edges are ordered by target.
SOURCES_PER_BLOCK = 32

edge_weights = Table(
    "edge_weights",
    metadata,
    Column("block", Integer, primary_key=True),
    Column("target", Integer, primary_key=True),
    Column("source", Integer, primary_key=True),
    Column("weight", REAL, nullable=False),
    Column("exact", Text),
    sqlite_with_rowid=False,
)

roles = Table(
    "roles",
    metadata,
    Column("role", Text, primary_key=True),
    Column("label", LabelType, primary_key=True),
    Column("weight", REAL, nullable=False),
    sqlite_with_rowid=False,
)

scores = Table(
    "scores",
    metadata,
    Column("vertex", Integer, primary_key=True),
    Column("betweenness", REAL, nullable=False),
    Column("reaches", Integer, nullable=False),
    Column("reached_by", Integer, nullable=False),
)

# A step may rewrite thousands of these rows, which takes half as long with a single integer key.
edge_betweenness = Table(
    "edge_betweenness",
    metadata,
    Column("edge", Integer, primary_key=True),
    Column("betweenness", REAL, nullable=False),
)

graph_attributes = Table("graph_attributes", metadata, Column("attributes", Text, nullable=False))

vertex_attributes = Table(
    "vertex_attributes",
    metadata,
    Column("label", LabelType, primary_key=True),
    Column("attributes", Text, nullable=False),
    sqlite_with_rowid=False,
)

edge_attributes = Table(
    "edge_attributes",
    metadata,
    Column("source_label", LabelType, primary_key=True),
    Column("target_label", LabelType, primary_key=True),
    Column("attributes", Text, nullable=False),
    sqlite_with_rowid=False,
)

steps = Table(
    "steps",
    metadata,
    Column("step", Integer, primary_key=True),
    Column("time", REAL, nullable=False),
    Column("summary", Text, nullable=False),
    Column("undoes", Integer),
    Column("reset", Text),
    Column("base", Integer, nullable=False),
    Column("engine", Text, nullable=False),
    Column("scale", Text, nullable=False),
    Column("rounded", Integer, nullable=False),
    Column("slots", Integer, nullable=False),
    Column("vertices", Integer, nullable=False),
    Column("edges", Integer, nullable=False),
    Column("changed_edges", Integer, nullable=False),
    Column("seconds", REAL, nullable=False),
    Column("checksum", Integer),
)

vertex_changes = Table(
    "vertex_changes",
    metadata,
    Column("step", Integer, primary_key=True),
    Column("vertex", Integer, primary_key=True),
    Column("label", LabelType, nullable=False),
    Column("added", Integer, nullable=False),
    sqlite_with_rowid=False,
)

edge_changes = Table(
    "edge_changes",
    metadata,
    Column("step", Integer, primary_key=True),
    Column("source", Integer, primary_key=True),
    Column("target", Integer, primary_key=True),
    Column("old_weight", REAL),
    Column("old_exact", Text),
    Column("new_weight", REAL),
    Column("new_exact", Text),
    sqlite_with_rowid=False,
)

levels = Table("levels", metadata, Column("step", Integer, primary_key=True))

checkpoint = Table(
    "checkpoint",
    metadata,
    Column("step", Integer, primary_key=True),
    Column("pages", Integer, nullable=False),
    Column("seconds", REAL, nullable=False),
)

checkpoint_pages = Table(
    "checkpoint_pages",
    metadata,
    Column("number", Integer, primary_key=True),
    Column("section", Text, nullable=False),
    Column("checksum", Integer, nullable=False),
    Column("data", Unconverted, nullable=False),
)

# SQLite's own list of tables and indexes, which is not part of `metadata`.
sqlite_master = table("sqlite_master", column("tbl_name"))
