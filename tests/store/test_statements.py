"""Every statement goes through SQLAlchemy, and bulk rows arrive as they were given."""

import re
from itertools import groupby

import numpy as np
import pytest
from sqlalchemy import Engine, event, select
from store.children import sql

import ffddb
from ffddb._store import bulk, schema
from ffddb._store.connection import Connection
from ffddb._store.driver import Driver


@pytest.fixture
def traces(monkeypatch):
    """The statements that SQLite ran, and those that SQLAlchemy sent, once for each execution."""
    ran, sent, connect = [], [], Driver.__init__

    def connect_and_trace(self, uri):
        connect(self, uri)
        self.set_trace_callback(ran.append)

    def record(connection, cursor, statement, parameters, context, many):
        sent.extend([statement] * (len(parameters) if many else 1))

    monkeypatch.setattr(Driver, "__init__", connect_and_trace)
    event.listen(Engine, "before_cursor_execute", record)
    yield ran, sent
    event.remove(Engine, "before_cursor_execute", record)


def assert_same_statements(ran, sent):
    """SQLite's trace has values where SQLAlchemy's has placeholders."""
    assert len(ran) == len(sent)
    for with_values, statement in zip(ran, sent, strict=True):
        pattern = r"(?:'[^']*'|[^\s,()]+)".join(map(re.escape, statement.split("?")))
        assert re.fullmatch(pattern, with_values), (statement, with_values[:200])


def test_an_update_runs_few_statements_and_all_through_sqlalchemy(path, traces):
    ran, sent = traces
    with ffddb.open(path) as db:
        db.set_edge(0, 1, 2)
        ran.clear()
        sent.clear()
        db.set_edge(0, 1, 1)
        assert_same_statements(ran, sent)
        assert (ran[0], ran[-1]) == ("BEGIN IMMEDIATE", "COMMIT")
        assert len(list(groupby(sent))) <= 11


def test_reading_the_past_takes_as_many_statements_however_long_it_is(path, traces):
    counts = []
    with ffddb.open(path) as db:
        for spokes in (range(3), range(3, 30)):
            for spoke in spokes:
                db.set_edge(0, f"spoke {spoke}")
            traces[0].clear()
            db.betweenness(at=0)
            counts.append(len(traces[0]))
        with db.read_transaction():
            for _ in range(300):
                db.log(1)
            assert len(db._session.store._connection._driver._cursors) < 150
    assert counts[0] == counts[1]


def test_so_do_connecting_resuming_queries_and_checkpoints(stepped, traces):
    ran, sent = traces
    with ffddb.open(stepped) as db:
        db.betweenness()
        db.set_vertex("new", {0: "1/7"}, {1: 1})
        db.undo()
        db.checkpoint()
        db.set_engine("rows")
        db.betweenness(at=2)
    ran.remove("PRAGMA read_uncommitted")  # SQLAlchemy asks this itself when it connects.
    assert_same_statements(ran, sent)


@pytest.mark.parametrize("count", [0, 1, 127, 128, 129, 256, 700])
def test_bulk_rows_arrive_whatever_their_number_and_the_order_of_columns(path, monkeypatch, count):
    monkeypatch.setattr(bulk, "_ROWS_PER_BATCH", 256)
    edges, ids = schema.edge_weights, np.arange(count)
    expected = [(0, i + 1, i, i / 2, str(i)) for i in range(count)]
    connection = Connection(path, readonly=False, timeout=1, notify=print)
    with connection.transaction(write=True):
        connection.execute(edges.delete())
        texts = list(map(str, range(count)))
        columns = {"exact": texts, "block": ids * 0, "weight": ids / 2, "target": ids + 1}
        bulk.insert(connection, edges, **columns, source=ids)
        assert list(bulk.rows(connection, select(edges))) == expected
        bulk.delete(connection, edges, target=ids[::2] + 1, source=ids[::2])
    connection.close()
    assert sql(path, "SELECT * FROM edge_weights") == expected[1::2]
