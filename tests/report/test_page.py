"""What the page says, read without a browser."""

import html
import re
import subprocess
import sys
from itertools import combinations
from math import dist

import matplotlib
import networkx as nx
import numpy as np
import pytest

import ffddb
from ffddb._html_report import facts
from ffddb._html_report.layout import _lay_out_component
from ffddb._html_report.text import number


def section(path, name):
    return re.search(f'<section id="{name}">(.*?)</section>', path.read_text("utf-8"), re.S)[1]


def rows(path, name):
    """Return each row of a table as its labels and exact numbers."""
    cell = re.compile(r'<td[^>]*?(?:data-value="([^"]*)">|><bdi>(.*?)</bdi>)')
    return [
        [float(value) if value else html.unescape(label) for value, label in cell.findall(row)]
        for row in section(path, name).partition("<tbody>")[2].split("</tr>")[:-1]
    ]


def discs(path):
    pattern = r'<circle class="vertex" cx="(.*?)" cy="(.*?)" r="(.*?)"><title>(.*?): '
    found = re.findall(pattern, section(path, "network"))
    return {label: (float(x), float(y), float(radius)) for x, y, radius, label in found}


@pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph])
def test_the_tables_agree_with_networkx(report, kind):
    first = nx.relabel_nodes(nx.gnm_random_graph(30, 70, seed=1, directed=kind is nx.DiGraph), str)
    graph = kind(first)
    graph.add_edge("3", "new")
    path = report(first, lambda db: db.set_edge("3", "new"))

    raw, before = (nx.betweenness_centrality(each, normalized=False) for each in (graph, first))
    normalized = nx.betweenness_centrality(graph)
    listed = rows(path, "top")
    assert {row[1]: row[2:] for row in listed} == {
        v: pytest.approx([raw[v], normalized[v], graph.degree[v], raw[v] - before.get(v, 0)])
        for v in graph
    }
    assert [row[2] for row in listed] == pytest.approx(sorted(raw.values(), reverse=True))

    nx.set_edge_attributes(graph, nx.edge_betweenness_centrality(graph, normalized=False), "bc")
    edges = rows(path, "busiest")
    assert [row[3] for row in edges] == pytest.approx([graph[u][v]["bc"] for _, u, v, *_ in edges])
    assert [row[3] for row in edges] == sorted((row[3] for row in edges), reverse=True)
    assert len(edges) == len(graph.edges)


def test_discs_grow_with_the_score_and_do_not_overlap(report):
    graph = nx.les_miserables_graph()
    drawn = discs(report(graph, unweighted=True))
    scores = nx.betweenness_centrality(graph)
    radii = [drawn[vertex][2] for vertex in sorted(scores, key=scores.get)]
    assert radii == sorted(radii)
    assert radii[-1] > 3 * radii[0]
    for one, other in combinations(drawn.values(), 2):
        assert dist(one[:2], other[:2]) > one[2] + other[2] - 3


@pytest.mark.parametrize(
    "graph",
    [
        nx.empty_graph(1),
        nx.empty_graph(200),
        nx.path_graph(2),
        nx.path_graph(3, nx.DiGraph),
        nx.complete_graph(40),
        nx.star_graph(160),
        nx.disjoint_union_all([nx.cycle_graph(n) for n in range(3, 9)]),
    ],
    ids=["one", "isolated", "edge", "arcs", "complete", "star", "pieces"],
)
def test_every_shape_is_drawn_inside_the_picture(report, graph):
    drawn = discs(report(graph))
    assert len({disc[:2] for disc in drawn.values()}) == min(len(graph), facts.DRAWN_VERTICES)
    assert all(r <= x <= 720 - r and r <= y <= 500 - r for x, y, r in drawn.values())


@pytest.mark.parametrize(
    "graph", [nx.karate_club_graph(), nx.grid_2d_graph(6, 9), nx.balanced_tree(3, 3)], ids=len
)
def test_the_layout_has_as_little_stress_as_kamada_and_kawais(graph):
    hops = dict(nx.all_pairs_shortest_path_length(graph))

    def stress(points):
        """Return the stress at the best scale."""
        ratios = np.array(
            [dist(points[u], points[v]) / hops[u][v] for u, v in combinations(hops, 2)]
        )
        return len(ratios) - ratios.sum() ** 2 / (ratios**2).sum()

    unweighted = nx.Graph(list(graph.edges))
    ours = dict(zip(graph, _lay_out_component(unweighted, list(graph)), strict=True))
    assert stress(ours) <= 1.05 * stress(nx.kamada_kawai_layout(unweighted))


def test_a_report_needs_no_scipy(tmp_path):
    script = "import sys; sys.modules['scipy'] = None; from ffddb.cli import main; main()"
    ffddb.create(tmp_path / "g.db", nx.karate_club_graph()).close()
    command = [sys.executable, "-c", script, "report", "g.html", "--db", "g.db"]
    subprocess.run(command, cwd=tmp_path, check=True)
    assert len(discs(tmp_path / "g.html")) == 34


def test_an_empty_graph_is_said_to_be_empty(report):
    def remove_all(db):
        db.remove_vertex("a")
        db.remove_vertex("b")

    for graph, edit in (([], lambda db: None), ([("a", "b")], remove_all)):
        path = report(graph, edit)
        assert "no vertices" in section(path, "network")
        assert "no edges" in section(path, "busiest")


def test_a_large_graph_is_cut_to_its_top_and_says_so(report, monkeypatch):
    monkeypatch.setattr(facts, "LISTED_VERTICES", 200)
    graph = nx.barabasi_albert_graph(400, 2, seed=1)
    path = report(graph, engine="rows")
    scores = nx.betweenness_centrality(graph)
    assert set(map(int, discs(path))) == set(sorted(scores, key=scores.get)[-150:])
    assert "most central part" in section(path, "network")
    assert "the top 200 of 400 vertices" in section(path, "top")
    assert "the top 500 of 796 edges" in section(path, "busiest")


def test_history_is_drawn_unless_there_is_none_or_it_costs_too_much(report, monkeypatch):
    def cut(db):
        db.remove_edge(0, 1)

    ring = nx.cycle_graph(8)
    assert "has not changed" in section(report(ring), "history")
    assert "<svg" in section(report(ring, cut), "history")
    monkeypatch.setattr(facts, "_MOST_WORK_FOR_ONE_STEP", 100)
    assert "would take too long" in section(report(ring, cut), "history")


def test_a_large_report_recomputes_nothing_unless_it_is_given_a_step(tmp_path, monkeypatch):
    ring, path = nx.cycle_graph(8), tmp_path / "net.html"
    nx.set_node_attributes(ring, nx.circular_layout(ring), "pos")
    with ffddb.create(tmp_path / "net.db", ring, engine="rows") as db:
        db.remove_edge(0, 1)
    monkeypatch.setattr(facts, "_MOST_WORK_FOR_ONE_STEP", 100)
    with ffddb.open(tmp_path / "net.db") as db:
        with monkeypatch.context() as patch:
            patch.delattr("ffddb._database.state.State.__init__")  # Every engine is in a state.
            db.report(path)
        assert "--since 0" in section(path, "map") and 'data-view="change"' not in section(
            path, "map"
        )
        db.report(path, since=0)
        assert 'data-view="change"' in section(path, "map")


def test_the_tables_compare_with_the_step_that_is_given(report):
    def grow(db):
        db.set_edge(2, 3)
        db.set_edge(3, 4)

    path = report(nx.path_graph(3), grow, since=1)
    assert "Since step 1" in section(path, "top")
    assert {row[1]: row[-1] for row in rows(path, "top")} == {
        "0": 0,
        "1": 1,
        "2": 2,
        "3": 3,
        "4": 0,
    }
    assert {row[1]: row[-1] for row in rows(path, "busiest")} == {"0": 1, "1": 2, "2": 3, "3": 4}
    with pytest.raises(ffddb.NotFoundError, match="there is no step 3"):
        report(nx.path_graph(3), grow, since=3)


def test_names_stand_beside_the_labels(report):
    graph = nx.Graph([("b", "a", {"name": "Quay"}), ("b", "c")])
    graph.nodes["b"]["name"] = "Mill"
    path = report(graph)
    assert rows(path, "top")[0][1:3] == ["b", "Mill"]
    assert ["b", "a", "Quay"] in [row[1:4] for row in rows(path, "busiest")]
    assert "Mill (b)" in discs(path)


def test_history_needs_no_compiled_core(report, monkeypatch):
    monkeypatch.setattr("ffddb._engines.choice.has_compiled_core", lambda: False)
    path = report(nx.path_graph(3), lambda db: db.set_edge(2, 3))
    assert {row[1]: row[-1] for row in rows(path, "top")} == {"0": 0, "1": 1, "2": 2, "3": 0}


@pytest.mark.parametrize("engine", ["ffd", "ffd-python"])
def test_levels_are_those_of_the_step(report, engine):
    def grow(db):
        for vertex in range(3, 8):
            db.set_edge(vertex - 1, vertex)

    levels = section(report(nx.path_graph(3), grow, engine=engine), "levels")
    assert re.findall(r">level (\d+)<", levels) == ["5", "4", "0"]


def test_rows_is_said_to_have_no_levels(report):
    levels = section(report(nx.path_graph(3), engine="rows"), "levels")
    assert "rows has no levels" in levels
    assert "<svg" not in levels


def test_only_estimates_are_marked(report):
    ring = nx.cycle_graph(20)
    path = report(ring, lambda db: db.remove_edge(0, 1), sample=5)
    assert "a sample of 5 of the 20 vertices" in path.read_text("utf-8")
    for name in ("network", "history", "top", "busiest"):
        assert "≈" in section(path, name)
    assert "≈" not in report(ring, sample=20).read_text("utf-8")
    assert "start at 2 chosen sources" in report(ring, sources=[1, 2]).read_text("utf-8")


def test_the_users_matplotlib_settings_are_neither_used_nor_changed(report):
    with matplotlib.rc_context({"text.usetex": True, "text.color": "#abcdef"}):
        before = dict(matplotlib.rcParams.copy())
        assert "#abcdef" not in report(nx.path_graph(3)).read_text("utf-8")
        assert dict(matplotlib.rcParams.copy()) == before


def test_a_failure_leaves_the_old_report(report, tmp_path, monkeypatch):
    def interrupt(_):
        raise KeyboardInterrupt

    path = report(nx.path_graph(3))
    old = path.read_bytes()
    monkeypatch.setattr("ffddb._html_report.page.drawing", interrupt)
    with pytest.raises(KeyboardInterrupt):
        report(nx.path_graph(4))
    assert path.read_bytes() == old
    assert list(tmp_path.iterdir()) == [path]


@pytest.mark.parametrize(
    ("name", "cause"),
    [
        ("net.html", "is the database itself"),
        ("edges.csv", "must end in .html"),
        ("missing/out.html", "cannot be written"),
    ],
)
def test_a_wrong_destination_is_refused(tmp_path, name, cause):
    with ffddb.create(tmp_path / "net.html", [("a", "b")]) as db:
        with pytest.raises(ffddb.InputError, match=cause):
            db.report(tmp_path / name)
        assert db.check()["vertices"] == 2


@pytest.mark.parametrize(
    ("value", "shown"),
    [
        (0, "0"),
        (100, "100"),
        (2.5, "2.5"),
        (1 / 3, "0.333"),
        (1234567.8, "1,234,568"),
        (1e-9, "1e-09"),
    ],
)
def test_numbers(value, shown):
    assert number(value) == shown


@pytest.mark.slow
def test_facebook(report, data):
    path = report(data / "facebook_combined.txt", directed=False)
    listed = rows(path, "top")
    assert (len(listed), listed[0][1]) == (4039, "107")
    assert path.stat().st_size < 2_000_000
