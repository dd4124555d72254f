"""The migrations arrive at the declared schema."""

import gzip
from pathlib import Path

import pytest
import sqlalchemy
from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext
from store.children import sql

import ffddb
from ffddb._store.schema import metadata

OLD_FILES = sorted(Path(__file__).with_name("formats").glob("*.db.gz"))


def engine(path):
    return sqlalchemy.create_engine(f"sqlite:///{path}", poolclass=sqlalchemy.NullPool)


def describe(path):
    """Return SQLite's own account of each table, with the details that Alembic does not compare."""
    columns = "SELECT * FROM pragma_table_xinfo(?)"  # Order, declared types, and the primary key.
    indexes = """
        SELECT list.name, "unique", origin, partial, info.*
        FROM pragma_index_list(?) list, pragma_index_xinfo(list.name) info ORDER BY 1, seqno
    """
    keys = "SELECT * FROM pragma_foreign_key_list(?)"
    tables = "SELECT name, sql FROM sqlite_master WHERE type = 'table'"
    return {
        name: ("WITHOUT ROWID" in text, *(sql(path, q, name) for q in (columns, indexes, keys)))
        for name, text in sql(path, tables)
        if name != "alembic_version"
    }


@pytest.fixture
def declared(tmp_path):
    metadata.create_all(engine(tmp_path / "declared.db"))
    return tmp_path / "declared.db"


@pytest.mark.parametrize("old", [None, *OLD_FILES], ids=lambda old: old.name if old else "new")
def test_new_and_upgraded_files_have_the_declared_schema(path, declared, old):
    if old:
        path.write_bytes(gzip.decompress(old.read_bytes()))
    ffddb.open(path).close()
    with engine(path).connect() as connection:
        assert compare_metadata(MigrationContext.configure(connection), metadata) == []
    assert describe(path) == describe(declared)


@pytest.mark.parametrize(
    ("right", "wrong"),
    [
        ("WITHOUT ROWID", ""),
        ("PRIMARY KEY (block, target, source)", "PRIMARY KEY (block, source, target)"),
        ("weight REAL", "weight FLOAT"),
        ("label BLOB", "label TEXT"),
        ("UNIQUE INDEX", "INDEX"),
        ("vertices (label)", "vertices (label COLLATE NOCASE)"),
    ],
)
def test_the_comparison_notices_a_difference(tmp_path, declared, right, wrong):
    for (statement,) in sql(declared, "SELECT sql FROM sqlite_master WHERE sql IS NOT NULL"):
        sql(tmp_path / "other.db", statement.replace(right, wrong))
    assert describe(tmp_path / "other.db") != describe(declared)


def test_labels_keep_their_type_through_core(tmp_path):
    path, labels = tmp_path / "net.db", [7, "7", "07", "1e3", -(2**63), "Zoë"]
    with ffddb.create(path, [(label, "hub") for label in labels]) as db:
        db.remove_vertex("hub")
    vertices = metadata.tables["vertices"]
    with engine(path).connect() as connection:
        for label in labels:
            query = sqlalchemy.select(vertices.c.label).where(vertices.c.label == label)
            (found,) = connection.scalars(query)
            assert (type(found), found) == (type(label), label)
