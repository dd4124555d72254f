"""The map: its data against NetworkX, and its drawing and controls in headless Chromium."""

import base64
import json
import math
import re
import runpy
import zlib
from pathlib import Path

import networkx as nx
import numpy as np
import pytest
from report.hostile import HOSTILE

from ffddb._html_report import map_data

PLACES = {"a": (0, 0), "b": (1000, 0), "c": (1000, 1000), "d": (0, 1000)}
TOWN = Path(__file__).parents[2] / "docs" / "draw_town.py"


def square(kind=nx.Graph):
    graph = kind(crs="EPSG:32631")
    graph.add_nodes_from((label, {"x": x, "y": y}) for label, (x, y) in PLACES.items())
    graph.add_edge("a", "b", name="South Road")
    graph.add_edge("b", "c", name="East Road", geometry="LINESTRING (1000 1000, 700 500, 1000 0)")
    graph.add_edge("c", "d", name="North Road")
    graph.add_edge("d", "a", name="West Road")
    return graph


def close_west_road(db):
    db.remove_edge("d", "a")


def data_of(path):
    found = re.search('<script type="text/plain">(.*?)</script>', path.read_text("utf-8"))
    return found and json.loads(zlib.decompress(base64.b64decode(found[1])))


def lines_of(data):
    labels, columns = data["vertices"]["label"], data["lines"]
    rows = (dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True))
    return [(labels[row["tail"]], labels[row["head"]], row) for row in rows]


@pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph])
def test_the_lines_agree_with_networkx(report, kind):
    first = nx.relabel_nodes(nx.gnm_random_graph(14, 50, seed=2, directed=kind is nx.DiGraph), str)
    nx.set_node_attributes(first, nx.random_layout(first, seed=1), "pos")
    graph, gone = first.copy(), next(edge for edge in first.edges if "3" not in edge)
    new = next(edge for edge in sorted(nx.non_edges(first)) if "3" not in edge)
    graph.remove_node("3")
    graph.remove_edge(*gone)
    graph.add_edge(*new)

    def edit(db):
        db.remove_vertex("3")
        db.remove_edge(*gone)
        db.set_edge(*new)

    for each in first, graph:
        nx.set_edge_attributes(each, nx.edge_betweenness_centrality(each, normalized=False), "bc")
    drawn = kind()
    for u, v, line in lines_of(data_of(report(first, edit))):
        arcs = {(u, v): line["status"], (v, u): line["backStatus"]}
        arcs = {arc: status for arc, status in arcs.items() if status}
        before, after = (
            sum(each.edges[arc]["bc"] for arc in arcs if arc in each.edges)
            for each in (first, graph)
        )
        assert (line["score"], line["change"]) == pytest.approx((after, after - before), abs=0.006)
        for arc, status in arcs.items():
            assert status == (2 if arc not in graph.edges else 1 if arc in first.edges else 3)
            assert arc not in drawn.edges
            drawn.add_edge(*arc)
    assert len(drawn.edges) == len(first.edges) + 1


@pytest.mark.parametrize("west", [2.0, 179.995])
def test_a_square_on_the_ground_is_square_on_the_map(report, west):
    graph = nx.path_graph(3)
    east = (west + 0.02 + 180) % 360 - 180
    for vertex, (lon, lat) in enumerate([(west, 60), (east, 60), (east, 60.01)]):
        graph.nodes[vertex].update(lon=lon, lat=lat)
    _, across, up = np.reshape(data_of(report(graph))["points"], (3, 2))
    assert (across[1], up[0]) == (0, 0)
    assert across[0] == pytest.approx(-up[1], rel=1e-3) and across[0] > 0


def test_tuple_labels_are_coordinates(report):
    data = data_of(report(nx.grid_2d_graph(2, 2), lambda db: db.remove_vertex((1, 1))))
    points = np.reshape(data["points"], (-1, 2)).cumsum(axis=0)
    places = dict(zip(data["vertices"]["label"], (points / points.max()).tolist(), strict=True))
    assert places == {str((x, y)): [x, 1 - y] for x in (0, 1) for y in (0, 1)}
    assert sorted(data["lines"]["status"]) == [1, 1, 2, 2]


def test_what_cannot_be_drawn_is_counted(report, monkeypatch):
    text = report(square(), lambda db: db.set_edge("a", "nowhere")).read_text("utf-8")
    assert "1 vertex has no coordinates. 1 edge is not drawn." in text
    monkeypatch.setattr(map_data, "DRAWN_EDGES", 1)
    path = report(square(), close_west_road)
    assert "2 edges are not drawn." in path.read_text("utf-8")
    assert [{u, v} for u, v, _ in lines_of(data_of(path))] == [{"a", "d"}, {"b", "c"}]


def test_too_few_coordinates_make_no_map(report):
    sparse, stacked = square(), square()
    nx.add_path(sparse, "efghi")
    nx.set_node_attributes(stacked, {label: {"x": 0, "y": 0} for label in PLACES})
    assert [data_of(report(graph)) for graph in (sparse, stacked)] == [None, None]


class Map:
    """The map of `square`, as it is before any pan or zoom."""

    def __init__(self, page):
        self.page = page
        self.settle()
        self.box = page.locator("canvas").bounding_box()
        self.side = self.box["height"] - 2 * (52 if page.locator(".views").count() else 28)

    def settle(self):
        self.page.wait_for_selector("canvas[aria-busy=false]")

    def at(self, x, y):
        box = self.box
        return (
            box["x"] + box["width"] / 2 + (x - 500) / 1000 * self.side,
            box["y"] + box["height"] / 2 - (y - 500) / 1000 * self.side,
        )

    def tip(self, x, y):
        self.page.mouse.move(*self.at(x, y))
        return " ".join(self.page.locator(".tip:visible").all_inner_texts()).split("\n")

    def colour(self, x, y):
        self.page.mouse.move(0, 0)
        self.settle()
        left, top = self.at(x, y)
        read = """(canvas, [x, y]) => {
            const pixel = new OffscreenCanvas(1, 1).getContext("2d");
            pixel.drawImage(canvas, -Math.floor(x), -Math.floor(y));
            return [...pixel.getImageData(0, 0, 1, 1).data];
        }"""
        place = [left - self.box["x"], top - self.box["y"]]
        return "#" + bytes(self.page.eval_on_selector("canvas", read, place)[:3]).hex()

    def metres_across(self):
        """Return the width of the unzoomed square, according to the scale bar."""
        self.settle()
        number, unit = self.page.text_content(".scale").split()
        metres = float(number) * {"m": 1, "km": 1000}[unit]
        return metres * self.side / self.page.locator(".scale").bounding_box()["width"]


def test_both_views_are_drawn_and_name_what_is_under_the_pointer(report, visit):
    page = visit(report(square(), close_west_road))
    shown = Map(page)

    def swatch(words):
        style = page.locator(".key li", has_text=words).locator("i").get_attribute("style")
        return "#" + bytes(map(int, re.findall(r"\d+", style)[:3])).hex()

    assert shown.tip(850, 750) == [
        *("East Road", "edge b \N{EN DASH} c"),
        *("Betweenness", "4", "Change since the load", "+2 (100%)"),
    ]
    assert shown.tip(1000, 500) == [""]  # It follows its geometry.
    assert shown.tip(0, 300)[:3] == ["West Road", "edge a \N{EN DASH} d", "Removed since the load"]
    assert shown.tip(1000, 0)[:4] == ["b", "vertex", "Betweenness", "2"]
    assert shown.colour(940, 900) == swatch("4 or more") != shown.colour(200, 0)
    assert shown.colour(0, 510) == "#16181d"
    page.click("[data-view=change]")
    assert shown.colour(940, 900) == swatch("+1 or more")
    page.click(".places button:has-text('North Road')")
    assert page.text_content(".tip strong") == "North Road"


def test_a_two_way_street_gives_each_direction(report, visit):
    graph = nx.compose(square(nx.DiGraph), square(nx.DiGraph).reverse())
    shown = Map(visit(report(graph, lambda db: db.remove_edge("b", "a"))))
    assert shown.tip(300, 0)[1:9] == [
        *("edge a ↔ b", "← removed since the load"),
        *("Betweenness", "2", "→", "2", "←", "0"),
    ]


def test_pan_and_zoom(report, visit):
    page = visit(report(square()))
    shown = Map(page)
    assert shown.metres_across() == pytest.approx(1000, rel=0.01)
    assert page.locator("[data-view]").count() == 0

    page.mouse.move(*shown.at(700, 500))
    page.mouse.wheel(0, -250)
    page.wait_for_selector(".scale:text-is('100 m')")
    assert shown.metres_across() == pytest.approx(500, rel=0.01)
    assert shown.tip(701, 500)[0] == "East Road"
    page.click("[data-zoom=in]")
    assert shown.metres_across() == pytest.approx(250, rel=0.01)
    page.press("canvas", "-")
    assert shown.metres_across() == pytest.approx(500, rel=0.01)
    page.click("[data-zoom=all]")

    page.mouse.move(*shown.at(500, 500))
    page.mouse.down()
    page.mouse.move(*shown.at(500, 800), steps=3)
    page.mouse.up()
    assert shown.tip(300, 300)[0] == "South Road"
    page.press("canvas", "0")
    page.press("canvas", "ArrowLeft")
    assert shown.tip(80_000 / shown.side, 400)[0] == "West Road"
    page.press("canvas", "0")

    page.touchscreen.tap(*shown.at(500, 1000))
    assert page.text_content(".tip:visible strong") == "North Road"
    touch = page.context.new_cdp_session(page)
    for kind, gaps in ("touchStart", [-100, 100]), ("touchMove", [-300, 300]), ("touchEnd", []):
        points = [dict(zip("xy", shown.at(500 + gap, 500), strict=True)) for gap in gaps]
        touch.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": points})
    assert shown.metres_across() == pytest.approx(1000 / 3, rel=0.02)


def test_attributes_stay_text(report, visit):
    graph = nx.Graph(crs=next(iter(HOSTILE)))
    texts = [text for text in HOSTILE if text]
    for at, text in enumerate(texts):
        y = 1000 * at / (len(texts) - 1)
        graph.add_nodes_from([(text, {"x": 0, "y": y}), (at, {"x": 1000, "y": y, "name": text})])
        graph.add_edge(text, at, name=text, geometry=text, **{"__proto__": text})
    page = visit(report(graph, lambda db: db.remove_edge(texts[0], 0)))
    shown = Map(page)
    for at, text in enumerate(texts):
        for x in 0, 700, 1000:
            page.mouse.move(*shown.at(x, 1000 * at / (len(texts) - 1)))
            assert page.text_content(".tip:visible strong")[:20] == HOSTILE[text][:20]
    assert page.text_content(".places bdi") == texts[0]
    assert page.evaluate("window.broken") is None
    assert page.locator("script").count() == 2  # The code and the data.
    assert page.locator("img, b, [src], [onerror]").count() == 0
    for width in (1280, 400):
        page.set_viewport_size({"width": width, "height": 800})
        assert page.evaluate("document.documentElement.scrollWidth") <= width


def test_vertices_without_edges_are_drawn(report, visit):
    shown = Map(visit(report(nx.create_empty_copy(square()))))
    assert shown.tip(1000, 0)[0] == "b"


def test_the_index_finds_the_nearest_street_of_the_readmes_town(report, visit):
    graph = runpy.run_path(str(TOWN))["town"]()
    path = report(graph, sample=20)
    page, data = visit(path), data_of(path)
    points = np.reshape(data["points"], (-1, 2)).cumsum(axis=0)
    bends = points[len(graph) :].reshape(-1, 2, 2)
    ends = (points[data["lines"][end]][:, None] for end in ("tail", "head"))
    courses = np.concatenate([next(ends), bends, next(ends)], axis=1).astype(float)
    assert len(courses) == len(graph.edges) > 2000
    starts, steps = courses[:, :-1], np.diff(courses, axis=1)
    probes = np.random.default_rng(0).uniform(0, points.max(axis=0), (150, 2))
    search = """async probes => {
        const model = await MapModel.read(document.querySelector("#map script"));
        return probes.map(([x, y]) => model.nearestLine(x, y, 30000));
    }"""
    found = page.evaluate(search, probes.tolist())
    for probe, line in zip(probes, found, strict=True):
        shares = (((probe - starts) * steps).sum(2) / (steps**2).sum(2)).clip(0, 1)[..., None]
        distances = np.linalg.norm(starts + shares * steps - probe, axis=2).min(axis=1)
        assert (
            distances.min() > 30000
            if line is None
            else math.isclose(distances[line], distances.min())
        )
    assert 30 < found.count(None) < 120
    assert "≈" in page.text_content(".places")
