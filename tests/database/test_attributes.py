"""Attributes are kept, follow their owners through updates, and can be read with SQL."""

import datetime
import random
import re
from decimal import Decimal
from pathlib import Path
from types import SimpleNamespace

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from sqlalchemy import Engine, event
from store.children import sql

import ffddb
from ffddb._model.attributes import display_name

MANUAL = Path(__file__).parents[2] / "docs" / "attributes.md"


def town(kind=nx.Graph):
    graph = kind(crs="EPSG:4326")
    graph.add_nodes_from([("b", {"x": 1.5}), (7, {"name": "seven"}), ("7", {"name": "Zoë'; --"})])
    graph.add_edge("b", 7, name="Quay", weight=2)
    graph.add_edge("7", 7, name="Mill Lane", lanes=[1, 2], weight=3)
    graph.add_edge("b", "a", weight=1)
    return graph


@pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph])
def test_a_networkx_graph_comes_back_whole(place, kind):
    with ffddb.create(place, town(kind)) as db:
        assert nx.utils.graphs_equal(db.to_networkx(), town(kind))
        assert db.edge_attributes().keys() < db.edge_betweenness().keys()
        assert bool(db.edge_attributes([(7, "b")])) == (kind is nx.Graph)
        db.vertex_attributes()["b"]["x"] = 0
        assert db.vertex_attributes(["b", "a", "nobody"]) == {"b": {"x": 1.5}}


@pytest.mark.parametrize("directed", [True, False])
def test_attributes_follow_their_labels_through_random_updates(place, directed):
    chance, labels = random.Random(3), [0, 1, 10, "1", "a", "é"]
    edge = tuple if directed else frozenset
    of_vertices, of_edges = {}, {}
    with ffddb.create(place, [(0, 1)], directed=directed) as db:
        for turn in range(80):
            u, v = chance.sample(labels, 2)
            db.set_edge(u, v, 1)
            if chance.random() < 0.4:
                row = {chance.choice("pq"): turn}
                db.set_attributes(vertices={u: row}, edges={(u, v): row})
                of_vertices.setdefault(u, {}).update(row)
                of_edges.setdefault(edge((u, v)), {}).update(row)
            if chance.random() < 0.5:
                db.remove_vertex(chance.choice([u, v]))
            if chance.random() < 0.3:
                db.undo()
            assert db.vertex_attributes() == {v: r for v, r in of_vertices.items() if v in db}
            assert db.edge_attributes() == {
                ends: of_edges[edge(ends)]
                for ends in db.edge_betweenness()
                if edge(ends) in of_edges
            }


def test_a_snapshot_adds_to_the_attributes(place):
    newer = nx.Graph([(7, "b", {"lanes": 4}), ("7", 7, {"name": "Mill Road"})], year=2030)
    with ffddb.create(place, town()) as db:
        db.update_to(newer, dry_run=True)
        assert nx.utils.graphs_equal(db.to_networkx(), town())
        db.update_to(newer)
        assert db.graph_attributes() == {"crs": "EPSG:4326", "year": 2030}
        assert db.edge_attributes([("b", 7), (7, "7")]) == {
            ("b", 7): {"name": "Quay", "lanes": 4},
            (7, "7"): {"name": "Mill Road", "lanes": [1, 2]},
        }


def test_attributes_can_be_dropped_and_weights_alone_store_none(tmp_path):
    weighted = nx.Graph([(1, 2, {"weight": 2})])
    for graph, options in (town(), {"attributes": False}), (weighted, {}):
        with ffddb.create(tmp_path / "net.db", graph, replace=True, **options) as db:
            db.update_to(graph)
        for owner in ("graph", "vertex", "edge"):
            assert sql(tmp_path / "net.db", f"SELECT * FROM {owner}_attributes") == []


@pytest.mark.parametrize(
    ("options", "name"),
    [
        ({}, "short"),
        ({"strength": True}, "long"),
        ({"duplicates": "last"}, "last"),
        ({"duplicates": "sum"}, "first"),
    ],
)
def test_of_parallel_edges_the_one_that_counts_gives_the_attributes(options, name):
    graph = nx.MultiGraph([(0, 0, {"name": "loop", "weight": 1})])
    for ends in (0, 1), (1, 2):
        for each, weight in {"first": 3, "short": 1, "long": 9, "last": 2}.items():
            graph.add_edge(*ends, name=f"{each} {ends}", weight=weight)
    found = ffddb.create(":memory:", graph, **options).edge_attributes()
    assert found == {
        ends: {"name": f"{name} {ends}", "parallel_edges": 4} for ends in [(0, 1), (1, 2)]
    }


def test_any_value_is_stored_as_valid_json(tmp_path):
    loop = []
    loop += [loop, loop]
    values = [
        (np.int64(2**60 + 1), 2**60 + 1),
        (np.float32(0.5), 0.5),
        (np.True_, True),
        (np.eye(2, dtype=int), [[1, 0], [0, 1]]),
        (Decimal("0.1"), 0.1),
        ((1, float("nan")), [1, None]),
        ({2, 1}, [1, 2]),
        ({1: (2,)}, {"1": [2]}),
        (float("-inf"), "-inf"),
        (1 << 20_000, "0x1" + "0" * 5000),
        (datetime.date(2030, 1, 2), "2030-01-02"),
        (np.datetime64("2030-01-02T03:04:05.000000006"), "2030-01-02T03:04:05.000000006"),
        (SimpleNamespace(wkt="POINT (1 2)"), "POINT (1 2)"),
        ("\0\ud800", "\0\ud800"),
        (1j, "1j"),
    ]
    graph = nx.empty_graph(1)
    graph.nodes[0].update(enumerate(given for given, _ in values))
    graph.nodes[0].update(loop=loop, a=None, b=np.nan, c=pd.NA, d=pd.NaT)
    with ffddb.create(tmp_path / "net.db", graph) as db:
        found = db.vertex_attributes()[0]
    assert found.pop("loop").startswith("[[[")
    assert repr(found) == repr({str(at): stored for at, (_, stored) in enumerate(values)})
    assert sql(tmp_path / "net.db", "SELECT json_valid(attributes) FROM vertex_attributes") == [
        (1,)
    ]


def test_setting_replaces_and_removes(place):
    with ffddb.create(place, town()) as db:
        db.set_attributes(vertices={"b": {"x": None}, 7: {"name": 1}}, graph={"crs": None})
        db.set_attributes(vertices={7: {"name": True}})
        assert repr(db.vertex_attributes(["b", 7])) == "{7: {'name': True}}"
        assert (db.graph_attributes(), db.step) == ({}, 0)


def test_many_rows_are_set_and_looked_up(place):
    rows = {vertex: {"n": vertex} for vertex in range(2500)}
    with ffddb.create(place, nx.empty_graph(2600), engine="rows") as db:
        db.set_attributes(vertices=rows)
        assert db.vertex_attributes(range(100, 2600)) == {v: rows[v] for v in range(100, 2500)}


@pytest.mark.parametrize(
    ("wrong", "error", "cause"),
    [
        ({"vertices": {"a": {"k": 1}, "B": {}}}, ffddb.NotFoundError, "did you mean 'b'"),
        ({"edges": {("a", 7): {"k": 1}}}, ffddb.NotFoundError, "there is no edge"),
        ({"edges": {("a", "a"): {"k": 1}}}, ffddb.NotFoundError, "there is no edge"),
        ({"edges": {"ab": {"k": 1}}}, ffddb.InputError, "an edge is a pair"),
        ({"vertices": {"a": "Quay"}}, ffddb.InputError, "the attributes of 'a' are a dict"),
        ({"vertices": ["a"]}, ffddb.InputError, "vertices is a mapping"),
    ],
)
def test_a_refused_call_sets_nothing(place, wrong, error, cause):
    with ffddb.create(place, town()) as db:
        with pytest.raises(error, match=cause):
            db.set_attributes(graph={"k": 1}, **wrong)
        with db.transaction(), pytest.raises(ffddb.InputError, match="inside a transaction"):
            db.set_attributes(graph={"k": 1})
        assert nx.utils.graphs_equal(db.to_networkx(), town())


def test_an_update_does_not_touch_the_attributes(tmp_path):
    ffddb.create(tmp_path / "net.db", town()).close()
    sent = []

    def record(connection, cursor, statement, *_):
        sent.append(statement)

    event.listen(Engine, "before_cursor_execute", record)
    try:
        with ffddb.open(tmp_path / "net.db") as db:
            db.remove_vertex(7)
            db.undo()
    finally:
        event.remove(Engine, "before_cursor_execute", record)
    assert "COMMIT" in sent and not [each for each in sent if "attributes" in each]


@pytest.mark.parametrize("text", ["{", "[1]"])
def test_a_damaged_row_is_reported(tmp_path, text):
    ffddb.create(tmp_path / "net.db", town()).close()
    sql(tmp_path / "net.db", "UPDATE edge_attributes SET attributes = ?", text)
    with ffddb.open(tmp_path / "net.db") as db:
        for read in db.edge_attributes, db.check:
            with pytest.raises(ffddb.StorageError, match="attributes cannot be read"):
                read()


@pytest.mark.parametrize(
    ("name", "shown"),
    [
        (["Quay", "Mill Lane"], "Quay / Mill Lane"),
        ("""["Rue d'Achères", 'Quay']""", "Rue d'Achères / Quay"),
        ("['unclosed", "['unclosed"),
        (0, "0"),
        (" ", None),
    ],
)
def test_the_name_that_is_shown(name, shown):
    assert display_name({"name": name}) == shown


def test_the_query_in_the_manual(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    query = re.search(r"```sql\n(.*?)```", MANUAL.read_text("utf-8"), re.DOTALL)[1]
    graph = nx.Graph([("c", "b", {"name": "Quay"}), ("b", "a"), ("a", "z", {"name": "Ford"})])
    graph.add_edge("z", "y", name="Ford")
    ffddb.create("path.db", graph).close()
    assert sql(tmp_path / "path.db", query) == [("Ford", 6), ("Quay", 4)]
