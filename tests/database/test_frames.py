"""`vertex_frame` and `edge_frame`."""

import sys

import networkx
import pytest

import ffddb


@pytest.fixture
def town():
    graph = networkx.karate_club_graph()
    graph.nodes[3].update(osmid=2**60 + 1, bc="old")
    graph.edges[0, 1]["name"] = ["Mill Lane", "Quay"]
    return graph


@pytest.mark.parametrize("normalized", [False, True])
def test_frames_hold_the_scores_of_the_last_step(town, normalized, tmp_path):
    with ffddb.create(tmp_path / "town.db", town) as db:
        db.remove_vertex(2)
        db.set_edge(40, 0, 2)
    town.remove_node(2)
    town.add_edge(40, 0, weight=2)
    with ffddb.open(tmp_path / "town.db") as db:
        vertices, edges = db.vertex_frame(normalized), db.edge_frame(normalized)
    options = {"normalized": normalized, "weight": "weight"}
    scores = networkx.betweenness_centrality(town, **options)
    assert vertices.set_index("vertex")["bc"].to_dict() == pytest.approx(scores)
    networkx.set_edge_attributes(town, networkx.edge_betweenness_centrality(town, **options), "bc")
    assert list(edges.columns) == ["source", "target", "weight", "bc", "name"]
    assert len(edges) == town.number_of_edges()
    for row in edges.itertuples():
        edge = town.edges[row.source, row.target]
        assert (row.weight, row.bc) == pytest.approx((edge["weight"], edge["bc"]))
        assert row.name == edge.get("name")
    assert vertices.attrs == {"estimate": False}


def test_attributes_keep_their_values_and_never_replace_a_score(town):
    row = ffddb.create(":memory:", town).vertex_frame().set_index("vertex").loc[3]
    assert (row["club"], row["osmid"], row["bc_attribute"]) == ("Mr. Hi", 2**60 + 1, "old")
    assert isinstance(row["bc"], float)


def test_an_estimate_is_marked(town):
    assert ffddb.create(":memory:", town, sample=5).edge_frame().attrs == {"estimate": True}


def test_an_empty_graph_has_the_columns():
    assert list(ffddb.create(":memory:").vertex_frame().columns) == ["vertex", "bc"]


def test_without_pandas_the_error_says_so(monkeypatch):
    monkeypatch.setitem(sys.modules, "pandas", None)
    with pytest.raises(ffddb.ResourceError, match="pip install pandas"):
        ffddb.create(":memory:").vertex_frame()
