import io
import random
from fractions import Fraction

import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scipy.sparse
from formats.results import Result, edges, read_any, refusal

from ffddb._formats.objects.networkx_graphs import read_with_weight, to_networkx

TENTH = Fraction(1, 10)


@pytest.mark.parametrize("rule", ["shortest", "sum", "count", "last"])
@pytest.mark.parametrize("directed", [True, False])
@pytest.mark.parametrize("strength", [True, False])
def test_repeats_merge_as_exact_arithmetic_says(rule, directed, strength):
    generator = random.Random(5)
    weights = ["0.1", "0.2", "3", "7", "1/3", "0.33333333333333333", "9007199254740991"]
    merge = {
        "shortest": max if strength else min,
        "sum": sum,
        "count": len,
        "last": lambda w: w[-1],
    }
    for _ in range(30):
        listed = [(*generator.choices(range(4), k=2), generator.choice(weights)) for _ in range(15)]
        groups = {}
        for u, v, weight in listed:
            if u != v:
                groups.setdefault((u, v) if directed or u < v else (v, u), []).append(
                    Fraction(weight)
                )
        result = read_any(listed, duplicates=rule, directed=directed, strength=strength)
        assert result.edges == {pair: merge[rule](group) for pair, group in groups.items()}


def test_what_was_dropped_is_counted_and_its_vertices_stay():
    listed = [("a", "b", 7), ("a", "b", 2), ("z", "z", 0), ("b", "c", -1), ("b", "d", 0.25)]
    result = read_any(listed, skip_invalid=True)
    assert result.labels == ["a", "b", "z", "c", "d"]
    for words in ("1 self-loop", "skipped 1 edge", "merged 1 repeated edge"):
        assert words in result.notes
    assert read_any(listed, min_weight="1/3").edges == edges("a b 2, b c 1/3, b d 1/3")
    message = refusal(read_any, listed[:2], duplicates="error")
    assert "item 2 of the edges: edge 'a' -> 'b' repeats item 1" in message


def test_labels_come_back_as_they_went_in():
    result = read_any(iter([(7, "7"), [np.int64(-5), np.str_("x"), 2], (2**62, 7)]))
    assert [(x, type(x)) for x in result.labels] == [(x, type(x)) for x in (7, "7", -5, "x", 2**62)]
    assert read_any([(9, 3), (3, 0)]).labels == [9, 3, 0]
    assert read_any([(9 << 40, -3), (-3, 0)]).labels == [9 << 40, -3, 0]
    assert read_any([]).labels == []


@pytest.mark.parametrize(
    ("graph", "words"),
    [
        ([(1, 2), (True, 2)], "item 2 of the edges: a label"),
        ([(1, 2), (1.0, 2)], "item 2 of the edges: a label"),
        ([(1, 2), ([], 2)], "item 2 of the edges: a label"),
        ([(1, 2, True)], "True is not a number"),
        ([(1, 2, float("inf"))], "infinite"),
        (["ab"], "an edge is (u, v)"),
        ([(1, 2, 3, 4)], "an edge is (u, v)"),
        ({"a": "b"}, "not a dict"),
        (None, "a graph is"),
        (np.ones((5, 3)), "edgelist"),
        (np.array([[0, np.nan], [1, 0]]), "cell [0, 1]: edge 0 -> 1"),
        (np.ones((2, 2), complex), "real numbers"),
        (nx.path_graph([0.5, frozenset()]), "relabel_nodes"),
        (pd.DataFrame({"source": ["a", None], "target": ["b", "c"]}), "index 1: the source"),
        (pd.DataFrame({"u": [1, 2], "v": [2, 3], "weight": [1, None]}), "weight is missing"),
    ],
)
def test_refusals(graph, words):
    assert words in refusal(read_any, graph)


@pytest.mark.parametrize(
    "convert",
    [
        np.asarray,
        np.float32,
        np.ma.array,
        scipy.sparse.coo_array,
        scipy.sparse.lil_matrix,
        pd.DataFrame,
    ],
)
def test_matrices(convert):
    matrix = np.array([[0, 0.1, 0], [0, 0, 0], [0, 0, 0]])
    result = read_any(convert(matrix))
    assert (result.labels, result.edges, result.directed) == ([0, 1, 2], {(0, 1): TENTH}, True)
    result = read_any(convert(matrix + matrix.T))
    assert (result.edges, result.directed) == ({(0, 1): TENTH}, False)
    result = read_any(convert(matrix + matrix.T), directed=True)
    assert result.edges == {(0, 1): TENTH, (1, 0): TENTH}


def test_the_input_is_left_as_it_was():
    frame = pd.DataFrame({"source": [1, 2], "target": [2, 3], "weight": [0.0, np.inf]})
    before = frame.copy()
    assert read_any(frame, min_weight=1, skip_invalid=True).edges == {(1, 2): 1}
    assert frame.equals(before)


def test_an_array_of_edges():
    array = np.array([[0, 1, 0.1], [1, 2, 2]])
    assert read_any(array, input_format="edgelist").edges == {(0, 1): TENTH, (1, 2): 2}


def test_frames_and_parquet(tmp_path):
    frame = pd.DataFrame({"Cost": np.float32([0.1, 2]), "to": [2, 3], "from": [1, 2]})
    assert read_any(frame).edges == {(1, 2): TENTH, (2, 3): 2}
    assert read_any(pd.DataFrame([("a", "b", 5)])).edges == edges("a b 5")
    frame.astype({"to": "category"}).to_parquet(tmp_path / "edges")
    assert read_any(tmp_path / "edges").edges == edges("1 2 0.1, 2 3 2")
    adjacency = pd.DataFrame({"b": [4, None], "a": [None, 4]}, index=["a", "b"])
    adjacency.to_parquet(tmp_path / "matrix")
    for graph in (adjacency, adjacency.reset_index(), tmp_path / "matrix"):
        result = read_any(graph)
        assert (result.edges, result.directed) == (edges("a b 4"), False)


def test_an_open_file():
    assert read_any(io.StringIO("Zoë,b,2\n")).edges == edges("Zoë b 2")


def test_networkx_both_ways():
    graph = nx.MultiGraph([("a", 1, {"length": 3}), (1, "a", {"length": Fraction(1, 3)}), (1, 2)])
    graph.add_node("alone")
    result = read_any(graph)
    assert result.edges == {(1, "a"): Fraction(1, 3), (1, 2): 1}
    assert read_any(graph.edges(data=True), directed=False).edges == result.edges
    back = to_networkx(result.graph)
    assert (type(back), list(back)) == (nx.Graph, ["a", 1, 2, "alone"])
    assert read_any(back).edges == result.edges
    assert len(read_any(graph, directed=True).edges) == 4
    assert "'length'" in refusal(read_any, graph, weight="lenght")


@pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph, nx.MultiGraph, nx.MultiDiGraph])
def test_both_ways_to_read_networkx_keep_the_shortest_edge_of_each_pair(kind):
    generator, graph, shortest = random.Random(3), kind(), {}
    for _ in range(60):
        graph.add_edge(*generator.choices(range(8), k=2), weight=generator.randint(1, 9))
    for u, v, weight in graph.edges(data="weight"):
        if u != v:
            pair = (u, v) if graph.is_directed() else (min(u, v), max(u, v))
            shortest[pair] = min(weight, shortest.get(pair, weight))
    assert read_any(graph).edges == shortest
    assert Result(read_with_weight(graph, "weight"), "").edges == shortest


def test_a_weight_function_hides_edges_and_its_bad_result_is_placed():
    graph = nx.path_graph([(0, 0), (0, 1), (0, 2), (0, 3)])
    graph.add_edge((0, 0), (0, 0))
    weights = {(0, 1): None, (0, 2): 2, (0, 3): 3}
    found = Result(read_with_weight(graph, lambda u, v, data: weights[v]), "")
    assert found.edges == {((0, 1), (0, 2)): 2, ((0, 2), (0, 3)): 3}
    weights[0, 3] = -1
    assert "(0, 3)" in refusal(read_with_weight, graph, lambda u, v, data: weights[v])
