"""The graphs and frames of libraries that ffddb does not depend on."""

import igraph
import networkit
import networkx
import polars
import pytest
import rustworkx

import ffddb

EDGES = [(0, 1, 1.0), (1, 2, 2.0), (0, 2, 3.0), (2, 4, 1.5), (4, 0, 7.0), (1, 4, 9.0)]


def expected(directed, weight="weight"):
    graph = networkx.DiGraph() if directed else networkx.Graph()
    graph.add_nodes_from([0, 1, 2, 4, 5])
    graph.add_weighted_edges_from(EDGES)
    return pytest.approx(networkx.betweenness_centrality(graph, normalized=False, weight=weight))


def load(graph, **options):
    notes = []
    return ffddb.create(":memory:", graph, notify=notes.append, **options), notes


def in_igraph(directed):
    graph = networkx.DiGraph() if directed else networkx.Graph()
    graph.add_nodes_from([5, 4, 2, 1, 0])
    graph.add_weighted_edges_from(EDGES)
    return igraph.Graph.from_networkx(graph, vertex_attr_hashable="name")


def in_rustworkx(directed, payload=float):
    graph = rustworkx.PyDiGraph() if directed else rustworkx.PyGraph()
    graph.add_nodes_from(list("abcdef"))
    graph.add_edges_from([(u, v, payload(weight)) for u, v, weight in EDGES])
    graph.remove_node(3)
    return graph


def in_networkit(directed):
    graph = networkit.Graph(6, weighted=True, directed=directed)
    for edge in EDGES:
        graph.addEdge(*edge)
    graph.removeNode(3)
    return graph


@pytest.mark.parametrize("directed", [True, False])
@pytest.mark.parametrize("make", [in_igraph, in_rustworkx, in_networkit])
def test_a_graph_keeps_its_vertices_direction_and_weights(make, directed):
    db, _ = load(make(directed))
    assert db.info()["directed"] is directed
    assert db.betweenness() == expected(directed)
    assert load(make(directed), unweighted=True)[0].betweenness() == expected(directed, None)
    with pytest.raises(ffddb.InputError, match="attribute"):
        load(make(directed), weight="minutes")


def test_igraph_gives_its_attributes_and_is_labelled_by_index_if_names_repeat():
    graph = igraph.Graph([(0, 1), (1, 2)], vertex_attrs={"name": ["a", "b", "a"]})
    graph["crs"], graph.es[1]["street"] = "EPSG:4326", "Mill Lane"
    db, notes = load(graph)
    assert db.betweenness() == dict(enumerate(graph.betweenness()))
    assert "vertices named by index" in notes[0]
    assert db.graph_attributes() == {"crs": "EPSG:4326"}
    assert db.vertex_attributes([2]) == {2: {"name": "a"}}
    assert db.edge_attributes() == {(1, 2): {"street": "Mill Lane"}}


def test_rustworkx_payloads_are_attributes():
    db, notes = load(in_rustworkx(True, lambda weight: {"length": weight, "lanes": "two"}))
    assert db.betweenness() == expected(True)
    assert "weights from 'length'" in notes[0]
    assert db.vertex_attributes([4]) == {4: {"name": "e"}}
    assert db.edge_attributes([(2, 4)]) == {(2, 4): {"length": 1.5, "lanes": "two"}}


@pytest.mark.parametrize("empty", [igraph.Graph, rustworkx.PyGraph, networkit.Graph])
def test_an_empty_graph_loads(empty):
    assert len(load(empty())[0]) == 0


@pytest.mark.parametrize("lazy", [False, True])
def test_a_polars_frame_is_read_by_rows(lazy):
    # Iterating over it gives columns, and three columns of three rows look like three edges.
    frame = polars.DataFrame({"from": ["a", "b", "c"], "to": ["b", "c", "d"], "km": [1, 2, 3]})
    db, _ = load(frame.lazy() if lazy else frame)
    edges = [("a", "b", 1), ("b", "c", 2), ("c", "d", 3)]
    assert list(db.to_networkx().edges(data="weight")) == edges


def test_polars_categories_and_nulls():
    frame = polars.DataFrame({"source": ["a", "b", None], "target": ["b", "c", "a"]})
    frame = frame.cast(polars.Categorical)
    with pytest.raises(ffddb.InputError, match="row 3: the source or the target is missing"):
        load(frame)
    assert load(frame, skip_invalid=True)[0].betweenness() == {"a": 0, "b": 1, "c": 0}


def test_the_note_names_the_attribute_that_networkx_would_ignore():
    graph = networkx.Graph()
    graph.add_weighted_edges_from(EDGES, "length")
    assert "weights from 'length'" in load(graph, weight=None)[1][0]
