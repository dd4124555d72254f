import json
import math
import subprocess
import sys
from itertools import islice
from pathlib import Path

import networkx as nx
import pytest
from database.model import both_directions, created, every_engine, random_edges

import ffddb

DOCS = Path(__file__).parents[2] / "docs"


def networkx_graph(seed, directed, kind=None):
    graph = (kind or (nx.DiGraph if directed else nx.Graph))()
    graph.add_weighted_edges_from(random_edges(seed, 12, 22, weights=(1, 2, 3)))
    graph.add_node("alone")
    return graph


@every_engine
@both_directions
def test_scores_equal_networkx_from_the_engine_and_from_the_tables(engine, directed, tmp_path):
    graph = networkx_graph(0, directed)
    with ffddb.create(tmp_path / "net.db", graph, engine=engine) as live:
        for normalized in (False, True):
            edges = nx.edge_betweenness_centrality(graph, normalized=normalized, weight="weight")
            assert live.edge_betweenness(normalized) == pytest.approx(edges)
            for endpoints in (False, True):
                expected = nx.betweenness_centrality(graph, None, normalized, "weight", endpoints)
                assert live.betweenness(normalized, endpoints) == pytest.approx(expected)
                with ffddb.open(tmp_path / "net.db") as cold:
                    assert cold.betweenness(normalized, endpoints) == pytest.approx(expected)
        assert nx.utils.graphs_equal(live.to_networkx(), graph)


@every_engine
@both_directions
def test_paths_equal_networkx(engine, directed):
    graph = networkx_graph(1, directed)
    db = ffddb.create(":memory:", graph, engine=engine)
    for source in graph:
        parents, distances = nx.dijkstra_predecessor_and_distance(graph, source)
        assert db.distances(source) == distances
        assert set(db.dag(source)) == {(u, v) for v in parents for u in parents[v]}
        for target in graph:
            reached = target in distances
            paths = list(nx.all_shortest_paths(graph, source, target, "weight")) if reached else []
            assert db.distance(source, target) == distances.get(target, math.inf)
            assert db.count_paths(source, target) == len(paths)
            paths.sort(key=lambda path: list(map(str, path)))
            assert list(db.shortest_paths(source, target)) == paths


def test_paths_are_lazy_and_belong_to_the_step_that_was_asked():
    diamonds = [
        (3 * i + u, 3 * i + v) for i in range(70) for u, v in ((0, 1), (0, 2), (1, 3), (2, 3))
    ]
    db = ffddb.create(":memory:", diamonds, engine="rows")
    assert db.count_paths(0, 210) == 2**70
    paths = db.shortest_paths(0, 210)
    db.remove_vertex(3)
    assert [path[-2] for path in islice(paths, 3)] == [208, 209, 208]
    with pytest.raises(ffddb.NotFoundError):
        db.shortest_paths(0, 3)


@pytest.mark.parametrize("engine", ["ffd", "ffd-python"])
def test_tuples_are_in_the_users_labels_and_units(engine):
    db = ffddb.create(":memory:", [("x", "p", 0.5), ("p", "y", 1), ("x", "y", 2)], engine=engine)
    db.set_edge("x", "y", 1)
    # The old distance lives on at level 0, where the new arc does not exist.
    assert db.tuples("x", "y") == {
        "dl": [{"weight": 1, "horizon": 1}, {"weight": 1.5, "horizon": 0}],
        "triples": [
            {"a": "y", "b": "x", "weight": 1, "by_level": {"1": 1}, "selected": 1, "beta": True},
            {"a": "p", "b": "p", "weight": 1.5, "by_level": {"0": 1}, "selected": 1, "beta": True},
        ],
        "ln": {"1": ["y"], "1.5": ["p"]},
        "rn": {"1": ["x"], "1.5": ["p"]},
    }


def test_rows_has_no_tuples():
    with pytest.raises(ffddb.InputError, match="only the FFD engines"):
        ffddb.create(":memory:", [(0, 1)], engine="rows").tuples(0, 1)


@every_engine
def test_info_is_plain_json(engine, tmp_path):
    db, model = created(tmp_path / "net.db", engine=engine)
    for step in range(1, 8):
        db.set_edge(0, 1, step)
        if step == 4:
            db.checkpoint()
    model.set_edge(0, 1, 7)
    info = db.info()
    assert json.loads(json.dumps(info)) == info
    assert (info["engine"], info["step"], info["checkpoint_step"]) == (engine, 7, 4)
    assert (info["levels"], info["edges"]) == ([7, 6, 4, 0], len(model.edges))
    assert all(f"`{key}`" in (DOCS / "python.md").read_text(encoding="utf-8") for key in info)


@both_directions
@pytest.mark.parametrize("weight", [None, "weight", lambda u, v, data: data["weight"] % 3 + 1])
def test_the_one_off_call_equals_networkx(directed, weight):
    graph = nx.relabel_nodes(networkx_graph(2, directed), lambda node: (node, frozenset([1.5])))
    graph.add_edge(*[next(iter(graph))] * 2, weight=1)
    for k in (None, 1, 5, 13):
        for normalized in (False, True):
            for endpoints in (False, True):
                arguments = graph, k, normalized, weight, endpoints, 7
                expected = pytest.approx(nx.betweenness_centrality(*arguments), nan_ok=True)
                assert ffddb.betweenness_centrality(*arguments) == expected


@pytest.mark.parametrize("size", range(4))
@pytest.mark.parametrize("endpoints", [False, True])
def test_the_one_off_call_on_tiny_graphs(size, endpoints):
    graph = nx.path_graph(size)
    expected = nx.betweenness_centrality(graph, endpoints=endpoints)
    assert ffddb.betweenness_centrality(graph, endpoints=endpoints) == pytest.approx(expected)


def test_the_one_off_call_on_a_multigraph():
    graph = networkx_graph(3, True, nx.MultiDiGraph)
    graph.add_edges_from(list(graph.edges())[:8])  # These have no weight, which means 1.
    expected = nx.betweenness_centrality(graph, weight="weight")
    assert ffddb.betweenness_centrality(graph, weight="weight") == pytest.approx(expected)
    graph.add_edge("alone", 0, weight=0)
    with pytest.raises(ffddb.InputError, match="'alone' -> 0"):
        ffddb.betweenness_centrality(graph, weight="weight")


def test_an_export_carries_the_scores_of_a_graph_with_gaps(tmp_path):
    db, model = created(tmp_path / "net.db", directed=False)
    first = next(iter(db.betweenness()))
    db.remove_vertex(first)
    model.remove_vertex(first)
    db.export(tmp_path / "out.graphml")
    graph = nx.read_graphml(tmp_path / "out.graphml", node_type=int)
    assert dict(graph.nodes(data="bc")) == model.scores()
    assert {
        edge: graph.edges[edge]["bc"] for edge in db.edge_betweenness()
    } == db.edge_betweenness()
    with pytest.raises(ffddb.InputError, match="the database itself"):
        db.export(tmp_path / "net.db", "csv")


def test_reading_stored_scores_imports_nothing_heavy(tmp_path):
    created(tmp_path / "net.db")[0].close()
    script = """if True:
        import sys, ffddb
        assert "sqlalchemy" not in sys.modules
        with ffddb.open(sys.argv[1]) as db:
            db.betweenness(), db.betweenness(True, True), db.log(), db.info(False)
            db.find_vertex("1"), len(db), 1 in db, ffddb.rank(db.betweenness())
            assert not {"numpy", "alembic", "ffddb._engines"} & sys.modules.keys()
            db.set_edge(0, 1, 5)
            assert not {"alembic", "networkx", "scipy"} & sys.modules.keys()
    """
    subprocess.run([sys.executable, "-c", script, tmp_path / "net.db"], check=True)
