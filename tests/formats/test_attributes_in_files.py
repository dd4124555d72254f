"""Attributes come in from files, frames and vertex tables, and go out in every export."""

import json

import networkx as nx
import pandas as pd
import pytest
from formats.results import refusal

import ffddb

VERTICES = {
    "a": {"x": -2.5, "y": 48.25, "name": "Mill <&> Pond", "zip": "007"},
    "b": {"x": -2.51, "y": 48.26, "name": "=1+1", "label": "twice"},
    "c": {"x": -2.52, "y": 48.25, "name": 'Café, "Nord"', "label": "twice", "lit": True},
}
EDGES = {
    ("a", "b"): {"name": "High St", "lanes": 2, "type": "road", "source": "survey"},
    ("b", "c"): {"lanes": 1, "slope": -0.5, "bridge": False},
}


def load(graph, **options):
    notes = []
    return ffddb.create(":memory:", graph, notify=notes.append, **options), notes


def town(**own):
    db, _ = load([("a", "b", 2), ("b", "c", "1/3")])
    db.set_attributes(vertices=VERTICES, edges=EDGES, graph=own)
    return db


def written(tmp_path, name, content):
    (tmp_path / name).write_text(content, encoding="utf-8")
    return tmp_path / name


@pytest.mark.parametrize("suffix", ["csv", "graphml", "gexf", "json", "geojson"])
def test_an_export_loads_back_with_its_attributes(tmp_path, suffix):
    db = town(crs="EPSG:4326", year=2020)
    db.export(tmp_path / f"town.{suffix}")
    again, notes = load(tmp_path / f"town.{suffix}")
    assert again.vertex_attributes() == VERTICES
    assert again.edge_attributes() == EDGES
    assert again.graph_attributes() == ({} if suffix in ("csv", "gexf") else db.graph_attributes())
    assert again.distance("a", "c") == db.distance("a", "c")
    assert not [note for note in notes if note.startswith("warning")]
    bare, _ = load(tmp_path / f"town.{suffix}", attributes=False)
    assert bare.vertex_attributes() == bare.edge_attributes() == bare.graph_attributes() == {}


@pytest.mark.parametrize("read", [nx.read_graphml, nx.read_gexf])
def test_networkx_reads_the_exported_attributes(tmp_path, read):
    path = tmp_path / f"town.{read.__name__[5:]}"
    town().export(path)
    graph = read(path)
    assert VERTICES["a"].items() <= graph.nodes["a"].items()
    assert EDGES["b", "c"].items() <= graph.edges["b", "c"].items()


def write_json(graph, path):
    path.write_text(json.dumps(nx.node_link_data(graph)))


@pytest.mark.parametrize("write", [nx.write_gml, nx.write_graphml, nx.write_gexf, write_json])
def test_attributes_that_networkx_wrote(tmp_path, write):
    vertex, edge = {"x": 1.5, "y": 2, "code": "12"}, {"lanes": 2, "name": "Mill Lane"}
    if write in (nx.write_gml, write_json):
        vertex |= {"tags": [1, "b"], "one": [7], "graphics": {"w": 0.5}}
    graph = nx.DiGraph([("a", "b", edge | {"weight": 0.1})])
    graph.nodes["a"].update(vertex)
    write(graph, tmp_path / "graph")
    db, _ = load(tmp_path / "graph")
    assert (db.vertex_attributes(), db.edge_attributes()) == ({"a": vertex}, {("a", "b"): edge})


def test_pajek_coordinates(tmp_path):
    content = '*Vertices 2\n1 "a b" 0.25 0.5 0.5\n2 c 1 0 ic Red\n*Arcs\n1 2\n'
    db, _ = load(written(tmp_path, "g.net", content))
    assert db.vertex_attributes() == {"a b": {"x": 0.25, "y": 0.5}, "c": {"x": 1, "y": 0}}


def test_the_other_columns_of_tables_and_frames(tmp_path):
    frame = pd.DataFrame(
        [("a", "a", 1, "loop", 1, 1), ("a", "b", 2, None, 80, 22), ("b", "c", 3, "Quay", 81, 22)],
        columns=["source", "target", "length", "name", "source_port", "target_port"],
    )
    frame.to_csv(tmp_path / "g.csv")
    frame.to_parquet(tmp_path / "g.parquet")
    for graph in (frame, tmp_path / "g.csv", tmp_path / "g.parquet"):
        assert load(graph)[0].edge_attributes() == {
            ("a", "b"): {"source_port": 80, "target_port": 22},
            ("b", "c"): {"name": "Quay", "source_port": 81, "target_port": 22},
        }
    assert load(frame.iloc[:, :3])[0].edge_attributes() == {}


def test_attributes_stay_with_their_edges_when_another_is_left_out():
    edges = [(1, 2, {"weight": float("inf"), "name": "shut"}), (2, 3, {"name": "open"})]
    assert load(nx.DiGraph(edges))[0].edge_attributes() == {(2, 3): {"name": "open"}}
    assert load(edges[1:])[0].edge_attributes() == {(2, 3): {"name": "open"}}


def test_a_vertex_table(tmp_path):
    path = written(
        tmp_path, "v.csv", "Stops\nrank;Id;name;zip\n2;1;Mill;007\n1;2;;010\n9;7;Far;1\n"
    )
    frame = pd.DataFrame({"name": ["Mill", None], "zip": ["007", "010"], "rank": [2, 1]}, [1, 2])
    frame.rename_axis("stop_id").to_parquet(tmp_path / "v.parquet")
    for kind, table in ((int, path), (str, frame), (str, tmp_path / "v.parquet")):
        db, notes = load([(kind(1), kind(2))], vertex_table=table)
        assert db.vertex_attributes() == {
            kind(1): {"name": "Mill", "zip": "007", "rank": 2},
            kind(2): {"zip": "010", "rank": 1},
        }
        assert ("Skipped 1 row" in notes[-1]) == (table is path)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("id,x\na,1\na,2\n", "line 3: the vertex 'a' is listed again"),
        ("id,x\nq,1\n", "no vertex of the graph"),
        ("a,1\nb,2\n", "line 1: expected the names of the columns"),
        ("id,x\na,1\nb,2,3\n", "line 3: 3 cells"),
    ],
)
def test_a_bad_vertex_table(tmp_path, content, cause):
    assert cause in refusal(load, [("a", "b")], vertex_table=written(tmp_path, "v.csv", content))


def test_a_vertex_table_from_a_spreadsheet(tmp_path):
    content = "Stop;;Place\nid;code;x;y\n-;-;m;m\na;NA;2,15;NA\nb;EU;\N{MINUS SIGN}3;1,234\n"
    db, _ = load([("a", "b")], vertex_table=written(tmp_path, "v.csv", content))
    assert db.vertex_attributes() == {
        "a": {"code": "NA", "x": 2.15, "y": "NA"},
        "b": {"code": "EU", "x": -3, "y": "1,234"},
    }


def test_a_missing_number_leaves_the_others_numbers(tmp_path):
    db, _ = load(written(tmp_path, "g.csv", "source,target,lanes\na,b,NA\nb,c,2\n"))
    assert db.edge_attributes() == {("b", "c"): {"lanes": 2}}


def lines(tmp_path, *courses, properties=(), **members):
    rows = [*properties, *[None] * len(courses)]
    features = [
        {"type": "Feature", "properties": row, "geometry": {"type": "LineString", "coordinates": c}}
        for c, row in zip(courses, rows, strict=False)
    ]
    document = {"type": "FeatureCollection", **members, "features": features}
    return written(tmp_path, "lines.json", json.dumps(document))


def test_lines_meet_at_their_ends_and_are_measured_on_the_globe(tmp_path):
    db, notes = load(lines(tmp_path, [[0, 0], [0, 0.5], [0, 1]], [[0, 2, 30], [-0.0, 1.0]]))
    assert db.betweenness() == {"(0, 0)": 0, "(0, 1)": 1, "(0, 2)": 0}
    assert db.distance("(0, 0)", "(0, 2)") == pytest.approx(2 * 111_195, rel=1e-5)
    assert "lengths in metres" in notes[0]


def test_projected_coordinates_are_never_taken_for_degrees(tmp_path):
    crs = {"type": "name", "properties": {"name": "urn:ogc:def:crs:EPSG::32631"}}
    db, _ = load(lines(tmp_path, [[0, 0], [3, 4]], crs=crs))
    assert db.distance("(0, 0)", "(3, 4)") == 5
    db.export(tmp_path / "out.geojson")
    assert json.loads((tmp_path / "out.geojson").read_text())["crs"] == crs
    db, notes = load(lines(tmp_path, [[0, 0], [3000, 4000]]))
    assert db.distance("(0, 0)", "(3000, 4000)") == 5000
    assert any("too large for degrees" in note for note in notes)
    assert "may not be degrees" in refusal(db.export, tmp_path / "out.geojson")
    _, notes = load(lines(tmp_path, [[151.2, -33.8], [151.3, -33.9]], crs="EPSG:7844"))
    assert any("not known to be in degrees" in note for note in notes)


def test_properties_give_weights_and_one_way_streets(tmp_path):
    rows = [{"length": 7, "oneway": "yes"}, {"length": 0.5}]
    db, notes = load(lines(tmp_path, [[0, 0], [0, 1], [0, 2]], [[0, 1], [1, 1]], properties=rows))
    assert set(db.to_networkx().edges(data="weight")) == {
        ("(0, 0)", "(0, 2)", 7),
        ("(0, 1)", "(1, 1)", 0.5),
        ("(1, 1)", "(0, 1)", 0.5),
    }
    assert any("ends in the middle of 1 line" in note for note in notes)


@pytest.mark.parametrize(
    "course", [[[0, 0]], [[0, 0], [1]], [[0, 0], "12"], None, [[0, 0], [1, None]]]
)
def test_a_bad_line_is_named(tmp_path, course):
    assert "features[1]: not a feature" in refusal(load, lines(tmp_path, [[0, 0], [1, 1]], course))


def test_removing_parallel_edges_says_so_after_reopening(tmp_path):
    graph = nx.MultiDiGraph([(1, 2), (1, 2), (2, 1), (2, 3), (3, 2)])
    ffddb.create(tmp_path / "g.db", graph, directed=False).close()
    notes = []
    with ffddb.open(tmp_path / "g.db", notify=notes.append) as db:
        db.remove_edge(2, 3)
        assert notes == []
        db.remove_edge(2, 1)
    assert len(notes) == 1
    assert "2 -- 1 was loaded from 2 parallel edges" in notes[0]
