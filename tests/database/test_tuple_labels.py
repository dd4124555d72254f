"""Tuples as labels, in the database and in its file."""

import hashlib
import json
import sqlite3
from collections import namedtuple
from contextlib import closing
from fractions import Fraction
from functools import reduce

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import ffddb

MIXED = [(0, 1), "(0, 1)", "[0,1]", ("0", 1), (0,), 0, (), ((0,), 1), ("é'\"\n", -0.5, 1e300)]
DEEP = reduce(lambda inner, _: (inner,), range(40), 0)
GRAPHS = {
    "grid": nx.grid_2d_graph(3, 4),
    "line": nx.line_graph(nx.grid_2d_graph(3, 3)),
    "points": nx.relabel_nodes(nx.petersen_graph(), lambda i: (1603585.5 + i / 2, 0.1 * i)),
    "mixed": nx.cycle_graph(MIXED),
}


def assert_agrees(db, graph):
    assert db.betweenness() == pytest.approx(nx.betweenness_centrality(graph, normalized=False))
    expected = nx.edge_betweenness_centrality(graph, normalized=False)
    found = {frozenset(edge): score for edge, score in db.edge_betweenness().items()}
    assert found == pytest.approx({frozenset(edge): score for edge, score in expected.items()})


@pytest.mark.parametrize("name", GRAPHS)
def test_tuples_survive_steps_and_reopening(tmp_path, name):
    graph, path = GRAPHS[name], tmp_path / "net.db"
    first, second, *_, last = graph
    edge = next(iter(graph.edges(last)))
    with ffddb.create(path, graph) as db:
        db.set_attributes(vertices={first: {"name": "A"}}, edges={edge: {"name": "B"}})
        db.remove_vertex(second)
        db.set_vertex(("new", 1.5), {first: 1, last: 1})
    changed = graph.copy()
    changed.remove_node(second)
    changed.add_edges_from([(("new", 1.5), first), (("new", 1.5), last)])
    with ffddb.open(path) as db:
        assert_agrees(db, changed)
        assert first in db and second not in db
        assert db.vertex_attributes([first]) == {first: {"name": "A"}}
        assert db.edge_attributes([edge[::-1]]) == {edge[::-1]: {"name": "B"}}
        assert db.betweenness(at=0).keys() == set(graph)
        paths = nx.all_shortest_paths(changed, first, last)
        assert set(map(tuple, db.shortest_paths(first, last))) == set(map(tuple, paths))
        db.undo(), db.undo(), db.checkpoint()
    with ffddb.open(path) as db:
        assert db.check()["step"] == 4
        assert_agrees(db, graph)
        assert db.vertex_attributes() == {first: {"name": "A"}}
        assert nx.utils.edges_equal(db.to_networkx().edges, graph.edges)


def test_equal_tuples_are_one_plain_vertex_that_sql_can_read(tmp_path):
    point = namedtuple("Point", "x y")
    same = [(1.0, 0.5), (np.int8(1), np.float32(0.5)), point(1, np.float64(0.5))]
    with ffddb.create(tmp_path / "net.db", [(same[0], (np.str_("é"), (-0.0,)))]) as db:
        for label in same:
            assert label in db
            db.set_edge(label, ("é", (0,)), 2)
        assert repr(list(db.betweenness())) == "[(1, 0.5), ('é', (0,))]"
    with closing(sqlite3.connect(tmp_path / "net.db")) as connection:
        query = "SELECT label, json_extract(CAST(label AS TEXT), '$[0]') FROM vertices ORDER BY id"
        assert connection.execute(query).fetchall() == [
            (b"[1,0.5]", 1),
            ('["é",[0]]'.encode(), "é"),
        ]


@pytest.mark.parametrize(
    "part",
    [
        None,
        True,
        [1],
        np.nan,
        np.inf,
        Fraction(1, 3),
        2**63,
        "\0",
        "\ud800",
        np.timedelta64(1),
        DEEP,
    ],
    ids=lambda part: type(part).__name__,
)
def test_a_tuple_with_another_part_is_refused(part):
    with pytest.raises(ffddb.InputError, match=r"item 2 of the edges: .*label"):
        ffddb.create(":memory:", [(0, 1), (1, (2, part))])


@pytest.mark.parametrize("stored", [b"[1.0,2]", b"[1, 2]", b"7", b"[null]", b"\xff", b"[" * 9999])
def test_a_label_with_another_spelling_is_damage(tmp_path, stored):
    ffddb.create(tmp_path / "net.db", [((1, 2), (3, 4))]).close()
    with closing(sqlite3.connect(tmp_path / "net.db")) as connection, connection:
        connection.execute("UPDATE vertices SET label = ? WHERE id = 1", [stored])
    with ffddb.open(tmp_path / "net.db") as db:
        for call in db.betweenness, db.edge_betweenness, db.check, lambda: db.find_vertex("x"):
            with pytest.raises(ffddb.StorageError, match="damaged"):
                call()


def test_sources_and_samples(tmp_path):
    graph = GRAPHS["grid"]

    def digest(label):
        text = f"0 t{json.dumps(label).replace(' ', '')}"
        return hashlib.blake2b(text.encode(), digest_size=16).digest()

    drawn = sorted(graph, key=digest)[:3]
    (tmp_path / "sources.txt").write_text("\n".join(map(str, drawn)))
    expected = nx.edge_betweenness_centrality_subset(graph, drawn, graph)
    for keywords in {"sources": drawn}, {"sources": tmp_path / "sources.txt"}, {"sample": 3}:
        ffddb.create(tmp_path / "net.db", graph, replace=True, **keywords).close()
        with ffddb.open(tmp_path / "net.db") as db:
            db.remove_vertex(drawn[0]), db.undo()
            factor = 4 if "sample" in keywords else 1
            scores = {tuple(sorted(e)): x / factor for e, x in db.edge_betweenness().items()}
        assert scores == pytest.approx(expected)


def test_vertices_and_edges_rank_part_by_part():
    labels = [0, "z", (), (0,), (0, 1), ("0", 0), (1, 0), ((0,), 0)]
    assert [key for key, _ in ffddb.rank(dict.fromkeys(labels[::-1], 1))] == labels
    edges = [(u, v) for u in labels for v in labels]
    assert [move.vertex for move in ffddb.compare({}, dict.fromkeys(edges[::-1], 1))] == edges


def test_set_vertex_reads_a_pair_only_where_there_is_no_doubt():
    def edges(vertex, side):
        db = ffddb.create(":memory:", [((0, 1), (1, 2)), (1, "a")])
        db.set_vertex(vertex, outgoing=side)
        return {v: w for _, v, w in db.to_networkx().edges([vertex], data="weight")}

    assert edges("v", [(5, 2), ("a", 3)]) == {5: 2, "a": 3}
    assert edges("v", (5, 2)) == {5: 1, 2: 1}
    assert edges("v", [(0, 1), (7, 8, 9), ((1,), (2,))]) == dict.fromkeys(
        [(0, 1), (7, 8, 9), ((1,), (2,))], 1
    )
    assert edges((9, 9), [((7, 7), 2), ("a", 3), [8, 4]]) == {(7, 7): 2, "a": 3, 8: 4}
    assert edges((9, 9), {(1, 2): 3, (7, 7): 1}) == {(1, 2): 3, (7, 7): 1}
    for vertex, side in ("v", [(1, 2)]), ((9, 9), [(7, 7)]), ("v", (0, 1)):
        with pytest.raises(ffddb.InputError, match=r"could be .* give the edges as a dict"):
            edges(vertex, side)


def test_a_frame_may_have_tuples():
    graph = GRAPHS["grid"]
    frame = pd.DataFrame(list(graph.edges), columns=["source", "target"])
    assert_agrees(ffddb.create(":memory:", frame, directed=False), graph)


@pytest.mark.parametrize("suffix", ["csv", "json", "graphml", "gexf"])
def test_an_export_names_the_same_vertices(tmp_path, suffix):
    graph = nx.path_graph([(0, 1), ("Old Town", 0.5), ((0, 1), ("é", "it's")), (3,), 7, "x"])
    with ffddb.create(":memory:", graph) as db:
        db.export(tmp_path / f"net.{suffix}")
        assert db.update_to(tmp_path / f"net.{suffix}").changed_edges == 0
        assert_agrees(db, graph)
        db.set_edge("(0, 1)", "x")
        with pytest.raises(ffddb.InputError, match="would be the same in a file"):
            db.export(tmp_path / f"net.{suffix}")
