"""A street analyst's whole task, in a few lines, checked against NetworkX."""

import json
import random
import re

import networkx as nx
import pytest

import ffddb


def generated_town():
    """Like OSMnx's graphs, it has coordinates, bent and named streets, and parallel ones."""
    rng, town = random.Random(1), nx.MultiDiGraph(crs="epsg:4326")
    grid = nx.grid_2d_graph(5, 5)
    for x, y in grid:
        town.add_node(10 * x + y, x=2.1 + x / 1000, y=48.9 + y / 1000)
    for ends in [*grid.edges, ((0, 0), (0, 1))]:
        u, v = (10 * x + y for x, y in ends)
        (x1, y1), (x2, y2) = ((town.nodes[end]["x"], town.nodes[end]["y"]) for end in (u, v))
        points = [f"{x1} {y1}", f"{(x1 + x2) / 2 + 1e-4} {(y1 + y2) / 2 + 1e-4}", f"{x2} {y2}"]
        street = {"length": rng.randint(80, 120), "name": f"Street {u} {v}"}
        street |= {"bridge": "yes"} if (u, v) == (12, 22) else {}
        town.add_edge(u, v, geometry=f"LINESTRING ({', '.join(points)})", **street)
        town.add_edge(v, u, geometry=f"LINESTRING ({', '.join(points[::-1])})", **street)
    return town


def public_town(data):
    town = nx.read_graphml(data / "maisons_laffitte.gml", node_type=int, force_multigraph=True)
    for *_, street in town.edges(data=True):
        # In whole millimetres, NetworkX's sums are exact, and so it finds the same ties.
        street["length"] = round(float(street["length"]) * 1000)
    return town


@pytest.mark.parametrize("kind", ["generated", pytest.param("public", marks=pytest.mark.slow)])
def test_close_a_bridge_and_map_the_result(kind, request, tmp_path):
    town = generated_town() if kind == "generated" else public_town(request.getfixturevalue("data"))
    u, v = next((u, v) for u, v, bridge in town.edges(data="bridge") if bridge)

    with ffddb.create(":memory:", town, weight="length") as db:
        db.remove_edge(u, v)
        db.annotate(town)
        db.report(tmp_path / "town.html")
        db.export(tmp_path / "town.geojson")

    closed = town.copy()
    closed.remove_edges_from([(u, v, key) for key in town[u][v]])
    of_vertices = nx.betweenness_centrality(closed, weight="length", normalized=False)
    of_edges = nx.edge_betweenness_centrality(closed, weight="length", normalized=False)
    assert dict(town.nodes(data="bc")) == pytest.approx(of_vertices)
    annotated = {edge: town.edges[edge]["bc"] for edge in town.edges}
    assert annotated == pytest.approx(dict.fromkeys(town.edges, 0) | of_edges)

    features = json.loads((tmp_path / "town.geojson").read_text())["features"]
    rows = [(each["properties"], each["geometry"]["coordinates"]) for each in features]
    points = {row["vertex"]: (row["bc"], place) for row, place in rows if "vertex" in row}
    assert {vertex: score for vertex, (score, _) in points.items()} == pytest.approx(of_vertices)
    for vertex, (_, place) in points.items():
        assert place == [float(town.nodes[vertex][axis]) for axis in "xy"]
    streets = {(row["source"], row["target"]): (row, line) for row, line in rows if "source" in row}
    assert streets.keys() == {(s, t) for s, t in closed.edges() if s != t}
    for (s, t), (row, line) in streets.items():
        assert row["bc"] == pytest.approx(sum(of_edges[s, t, key] for key in closed[s][t]))
        shortest = min(closed[s][t].values(), key=lambda street: street["length"])
        assert row.get("name") == shortest.get("name")
        numbers = list(map(float, re.findall(r"[\d.]+", shortest.get("geometry", ""))))
        assert [number for point in line for number in point] == (
            numbers or points[s][1] + points[t][1]
        )

    page = (tmp_path / "town.html").read_text(encoding="utf-8")
    assert "<canvas" in page
    assert f"{max(of_vertices.values()):,.0f}" in page
