"""The NetworkX backend, `edge_betweenness_centrality` and `annotate`, against NetworkX itself."""

import os
import random
import subprocess
import sys
from collections import Counter
from itertools import pairwise, product

import networkx as nx
import numpy as np
import pytest

import ffddb

each_class = pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph, nx.MultiGraph, nx.MultiDiGraph])


def town(kind):
    """It has ties, self-loops, an isolated node, and parallel edges that tie and that do not."""
    generator, graph = random.Random(4), kind()
    graph.add_node("alone")
    for _ in range(30):
        graph.add_edge(*generator.choices(range(10), k=2), length=generator.randint(1, 3))
    graph.add_edges_from([(0, ("x", 2)), (0, ("x", 2)), (("x", 2), 3), (5, 5)], length=2)
    graph.add_edge(0, ("x", 2), length=4)
    graph.add_edge(7, "end")
    return graph


def function_for(graph):
    """It gives the two directions of an edge different lengths."""

    def weight(u, v, data):
        edges = data.values() if graph.is_multigraph() else [data]
        return min(edge.get("length", 1) for edge in edges) + (v in (2, 3))

    return weight


def assert_same(found, expected):
    assert list(found) == list(expected)
    assert found == pytest.approx(expected, nan_ok=True)


@each_class
def test_the_backend_equals_networkx(kind):
    graph = town(kind)
    for weight, normalized in product([None, "length", function_for(graph)], [False, True]):
        calls = [
            (nx.betweenness_centrality_subset, {"sources": [0, 1, 1, "alone"], "targets": [3, 99]}),
            (nx.betweenness_centrality_subset, {"sources": [], "targets": graph}),
            (nx.edge_betweenness_centrality_subset, {"sources": [0, 1, 1], "targets": graph}),
            (nx.edge_betweenness_centrality_subset, {"sources": graph, "targets": []}),
        ]
        for k in None, 1, 5, len(graph):
            calls += [
                (nx.betweenness_centrality, {"k": k, "seed": 3, "endpoints": normalized}),
                (nx.edge_betweenness_centrality, {"k": k, "seed": 3}),
            ]
        for function, keywords in calls:
            keywords |= {"weight": weight, "normalized": normalized}
            assert_same(function(graph, **keywords, backend="ffddb"), function(graph, **keywords))
        arguments = graph, 5, normalized, weight, 3
        expected = nx.edge_betweenness_centrality(*arguments)
        assert_same(ffddb.edge_betweenness_centrality(*arguments), expected)


@each_class
@pytest.mark.parametrize("size", range(3))
def test_tiny_graphs(kind, size):
    graph = nx.path_graph(size, kind)
    expected = nx.edge_betweenness_centrality(graph)
    assert_same(nx.edge_betweenness_centrality(graph, backend="ffddb"), expected)
    for function in nx.betweenness_centrality_subset, nx.edge_betweenness_centrality_subset:
        expected = function(graph, graph, graph, True)
        assert_same(function(graph, graph, graph, True, backend="ffddb"), expected)


def test_edges_need_not_be_a_networkx_graph():
    scores = ffddb.edge_betweenness_centrality([("b", "a"), ("a", "c")], normalized=False)
    assert scores == {("b", "a"): 2, ("a", "c"): 2}


@pytest.mark.parametrize("state", [random.Random, np.random.RandomState, np.random.default_rng])
def test_a_random_state_draws_the_same_nodes(state):
    graph, ours, theirs = nx.path_graph(12), state(1), state(1)
    for function in nx.betweenness_centrality, nx.edge_betweenness_centrality:
        assert_same(function(graph, 3, seed=ours, backend="ffddb"), function(graph, 3, seed=theirs))


def test_each_shortest_path_to_a_subset_counts_equally():
    graph, sources, targets = nx.grid_2d_graph(3, 4), [(0, 0), (1, 0)], [(2, 3), (0, 2)]
    expected = Counter()
    for pair in product(sources, targets):
        paths = list(nx.all_shortest_paths(graph, *pair))
        for path in paths:
            expected.update({tuple(sorted(edge)): 0.5 / len(paths) for edge in pairwise(path)})
    found = nx.edge_betweenness_centrality_subset(
        graph, iter(sources), iter(targets), backend="ffddb"
    )
    assert found == pytest.approx({edge: expected[edge] for edge in graph.edges})


@pytest.mark.parametrize("length", [0, -1, float("inf"), float("nan")])
def test_what_is_refused_is_left_to_networkx(length, monkeypatch):
    graph = nx.DiGraph([(0, 1, {"length": 1}), (1, 2, {"length": length})])
    expected = nx.betweenness_centrality(graph, 2, weight="length", seed=1)
    with pytest.raises(NotImplementedError, match="for the given arguments"):
        nx.betweenness_centrality(graph, weight="length", backend="ffddb")
    monkeypatch.setattr(nx.config.backend_priority, "algos", ["ffddb"])
    assert_same(nx.betweenness_centrality(graph, 2, weight="length", seed=1), expected)
    with pytest.raises(ValueError, match="Sample larger than population"):
        nx.edge_betweenness_centrality(graph, 4)


@pytest.mark.filterwarnings("error")
def test_a_second_call_sees_a_weight_that_was_edited_in_place():
    graph = nx.cycle_graph(3)
    for length, score in (1, 0), (5, 1):
        graph[0][2]["length"] = length
        assert nx.betweenness_centrality(graph, weight="length", backend="ffddb")[1] == score


def test_the_environment_variable_selects_the_backend_and_importing_networkx_does_not_load_it():
    script = """
import sys, networkx as nx
assert "ffddb" not in sys.modules
graph = nx.Graph([(0, 1, {"w": 0.1}), (1, 2, {"w": 0.2}), (0, 2, {"w": 0.3})])
assert nx.betweenness_centrality(graph, weight="w")[1] == 0.5  # NetworkX's floats miss this tie.
assert nx.shortest_path(graph, 0, 2) == [0, 2]
"""
    environment = {**os.environ, "NETWORKX_BACKEND_PRIORITY": "ffddb"}
    subprocess.run([sys.executable, "-W", "error", "-c", script], env=environment, check=True)


def annotations(graph, name="bc"):
    return nx.get_node_attributes(graph, name), nx.get_edge_attributes(graph, name)


def assert_annotated(graph, scored, weight, normalized=False, name="bc"):
    """What `scored` lacks must have 0."""
    nodes, edges = annotations(graph, name)
    expected = nx.betweenness_centrality(scored, None, normalized, weight)
    assert nodes == pytest.approx(dict.fromkeys(graph, 0) | expected)
    expected = nx.edge_betweenness_centrality(scored, None, normalized, weight)
    assert edges == pytest.approx(dict.fromkeys(graph.edges, 0) | expected)


@each_class
@pytest.mark.parametrize("weight", ["length", None])
def test_annotate_equals_networkx_before_and_after_a_closure(kind, weight, tmp_path):
    graph, notes = town(kind), []
    options = {"unweighted": weight is None, "notify": notes.append}
    with ffddb.create(tmp_path / "net.db", graph, **options) as db:
        notes.clear()
        db.annotate(graph)
        assert_annotated(graph, graph, weight)
        assert notes == []
        db.remove_edge(("x", 2), 3), db.remove_vertex("end")
        notes.clear()
        db.annotate(graph)
        db.annotate(graph, "share", normalized=True)
    closed = nx.restricted_view(
        graph, ["end"], [e for e in graph.edges if {*e[:2]} == {("x", 2), 3}]
    )
    assert_annotated(graph, closed, weight)
    assert_annotated(graph, closed, weight, True, "share")
    assert notes[0] == "wrote 0 on 1 node not in the database: 'end'"
    assert notes[1].startswith("wrote 0 on 2 edges not in the database, first ")


def test_annotate_across_directions():
    streets = town(nx.MultiGraph)
    both_ways = streets.to_directed()
    ffddb.create(":memory:", streets).annotate(both_ways)
    expected = nx.edge_betweenness_centrality(both_ways, None, False, "length")
    assert annotations(both_ways)[1] == pytest.approx(expected)

    one_way = town(nx.DiGraph)
    merged = one_way.to_undirected()
    ffddb.create(":memory:", one_way).annotate(merged)
    arcs = nx.edge_betweenness_centrality(one_way, None, False, "length")
    expected = {(u, v): arcs.get((u, v), 0) + arcs.get((v, u), 0) for u, v in merged.edges}
    assert annotations(merged)[1] == pytest.approx(expected)


@pytest.mark.parametrize(
    ("options", "weight", "shares"),
    [
        ({"weight": "km"}, None, [1, 0, 0]),
        ({"weight": "km"}, "toll", [0, 1, 0]),
        ({"weight": "km", "strength": True}, None, [0, 0.5, 0.5]),
        ({"weight": "km", "min_weight": 20}, None, [1 / 3] * 3),
    ],
)
def test_annotate_compares_parallel_edges_as_the_load_did(options, weight, shares):
    graph = nx.MultiDiGraph()
    for km, toll in ("9", 3), ("10", 1), ("10.0", 2):
        graph.add_edge("a", "b", km=km, toll=toll)
    ffddb.create(":memory:", graph, **options).annotate(graph, weight=weight)
    assert list(annotations(graph)[1].values()) == pytest.approx(shares)


def test_annotate_matches_labels_that_came_from_a_file(tmp_path):
    graph, notes = nx.path_graph([7, (0, 1), "x", 8]), []
    ffddb.create(":memory:", graph).export(tmp_path / "net.json")
    db = ffddb.create(":memory:", tmp_path / "net.json", notify=notes.append)
    db.annotate(graph)
    assert_annotated(graph, graph, None)
    texts = nx.relabel_nodes(nx.path_graph(graph), str)
    ffddb.create(":memory:", graph, unweighted=True).annotate(texts)
    assert_annotated(texts, texts, None)
    db.set_edge("7", "8")
    db.annotate(graph)
    assert notes[-1] == "G lacks 1 edge of the database, first '7' -- '8'"


def test_a_refused_annotation_leaves_the_graph_alone():
    db = ffddb.create(":memory:", [("a", "b")])
    parallel = nx.MultiDiGraph([("a", "b", {"length": 1}), ("a", "b", {"length": "far"})])
    for graph, keywords, words in [
        (
            nx.path_graph(2),
            {},
            "no node of G is in the database: G has 0, and the database has 'a'",
        ),
        (parallel, {}, "edge 'a' -> 'b': the weight 'far' is not a number"),
        (parallel, {"weight": "km"}, "parallel edges cannot be compared: .*'km'"),
        (parallel, {"name": None}, "name is the name of an attribute"),
    ]:
        with pytest.raises(ffddb.InputError, match=words):
            db.annotate(graph, **keywords)
        assert annotations(graph) == ({}, {})
    with pytest.raises(ffddb.InputError, match="G is a NetworkX graph, not a list"):
        db.annotate([("a", "b")])
