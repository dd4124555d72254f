import csv
import io
import sys
from itertools import pairwise
from pathlib import Path

import networkx
import pytest

import ffddb


def streets(name="town.csv"):
    graph = networkx.Graph()
    rows = list(csv.reader(Path(name).read_text().splitlines()))[1:]
    graph.add_weighted_edges_from((u, v, int(minutes)) for u, v, minutes in rows)
    return graph


def truth(graph, **options):
    return networkx.betweenness_centrality(
        graph, weight="weight", **{"normalized": False, **options}
    )


@pytest.mark.parametrize("normalized", [False, True])
@pytest.mark.parametrize("endpoints", [False, True])
def test_scores_equal_networkx_now_and_at_an_earlier_step(town, normalized, endpoints):
    flags = "--normalized " * normalized + "--endpoints " * endpoints
    graph = streets()
    before = truth(graph, normalized=normalized, endpoints=endpoints)
    graph.remove_node("Ferry")
    after = truth(graph, normalized=normalized, endpoints=endpoints)
    town.ok("update remove-vertex Ferry")
    assert town.scores(flags) == pytest.approx(after)
    assert town.scores(f"{flags} --at 0") == pytest.approx(before)
    moved = town.json(f"query bc {flags} --since 0")
    changes = {v: after.get(v, 0) - before[v] for v in before}
    expected = {v: change for v, change in changes.items() if abs(change) > 1e-9}
    assert {row["vertex"]: row["change"] for row in moved} == pytest.approx(expected)
    assert all(abs(a["change"]) >= abs(b["change"]) - 1e-9 for a, b in pairwise(moved))


def test_highest_first_and_ties_by_label_as_text(sh):
    sh.load("b hub\n10 hub\n9 hub\n", "--undirected")
    rows = [{"vertex": "hub", "bc": 3}, *({"vertex": v, "bc": 0} for v in ("10", "9", "b"))]
    assert sh.json("query bc") == rows
    assert sh.json("query bc --top 2") == rows[:2]
    assert sh.json(f"query bc --top {10**30}") == rows
    assert sh.json("query bc --top 0") == []
    assert sh.json("query bc b hub b") == [rows[0], rows[3]]
    assert sh.ok("query bc --format csv").out == "vertex,bc\nhub,3.0\n10,0.0\n9,0.0\nb,0.0\n"


def test_rounding_noise_does_not_break_a_tie_and_a_near_miss_is_none():
    scores = {"b": 0.1 + 0.2, "a": 0.3, "c": 0.3 + 1e-12}
    assert ffddb.rank(scores, None) == [("c", 0.3 + 1e-12), ("a", 0.3), ("b", 0.3)]
    assert ffddb.rank(scores, 2)[1] == ("a", 0.3)


def test_named_vertices_are_found_in_the_steps_asked_for(town):
    town.ok("update set-edge Island Reef")
    town.ok("update remove-vertex Ferry")
    assert town.scores("Ferry --at 0") == {"Ferry": pytest.approx(truth(streets())["Ferry"])}
    assert "no vertex 'Ferry'" in town.error(1, "query bc Ferry")
    assert "no vertex 'Reef'" in town.error(1, "query bc Reef --at 0")
    moved = town.json("query bc Reef Ferry --since 0")
    assert [(row["vertex"], row["change"]) for row in moved] == [("Ferry", -0.5), ("Reef", 0)]
    assert town.json("query bc --since 0 --at 1") == []
    for flags in "--at 3", "--at -1", "--since 3":
        assert "the steps are 0 to 2" in town.error(1, f"query bc {flags}")


def test_a_typed_number_finds_an_integer_label_unless_there_is_such_a_string(sh):
    ffddb.create("ffddb.db", [(-1, 7), (7, 8), (8, "8")]).close()
    assert sh.json("query paths -1 8") == [[-1, 7, 8, "8"]]
    assert sh.json("query bc 7") == [{"vertex": 7, "bc": 2}]
    sh.ok("update remove-edge -1 7")
    assert sh.json("query distance -1 7") == {"distance": None, "paths": 0}
    sh.ok("update set-vertex 7 from:-1 to:8")
    sh.ok("update set-edge 8 -1")
    assert sh.json("query paths 7 -1") == [[7, "8", -1]]
    sh.ok("update remove-vertex 7")
    assert sh.scores().keys() == {-1, 8, "8"}


@pytest.mark.parametrize("normalized", [False, True])
def test_edge_scores_equal_networkx(town, normalized):
    rows = town.json("query edge-bc" + " --normalized" * normalized)
    scores = networkx.edge_betweenness_centrality(streets(), weight="weight", normalized=normalized)
    found = {frozenset((row["source"], row["target"])): row["bc"] for row in rows}
    assert found == pytest.approx({frozenset(edge): score for edge, score in scores.items()})
    assert rows == sorted(rows, key=lambda row: (-row["bc"], row["source"], row["target"]))


def test_paths_and_the_dag_equal_networkx(town):
    graph = streets()
    paths = sorted(networkx.all_shortest_paths(graph, "Castle", "Hospital", "weight"))
    assert town.json("query paths Castle Hospital") == paths
    listed = town.ok("query paths Castle Hospital --format csv").out
    assert list(csv.reader(io.StringIO(listed))) == paths
    assert town.ok("query paths Castle Hospital").out.splitlines() == list(map(" -> ".join, paths))
    parents, lengths = networkx.dijkstra_predecessor_and_distance(graph, "Castle")
    expected = {"distance": lengths["Hospital"], "paths": len(paths)}
    assert town.json("query distance Castle Hospital") == expected
    arcs = [tuple(row.values()) for row in town.json("query dag Castle")]
    assert sorted(arcs) == sorted((u, v, lengths[v]) for v in parents for u in parents[v])


def test_decimal_ties_and_no_path(sh):
    sh.load("a b 0.1\nb c 0.2\na c 0.3\n")
    assert sh.ok("query distance a c --format json").out == '{"distance": 0.3, "paths": 2}\n'
    assert sh.ok("query distance c a --format csv").out == "distance,paths\n,0\n"
    assert sh.ok("query distance c a").out == "distance  unreachable\npaths     0\n"
    assert sh.json("query paths c a") == sh.json("query dag c") == []
    assert sh.ok("query paths c a")[1:] == ("", "There is no path from 'c' to 'a'.\n")
    assert sh.ok("query tuples c a").out == "FFD holds nothing for this pair.\n"


def test_paths_are_lazy(sh, diamonds):
    sh.load(diamonds(70))
    outcome = sh.ok("query paths 0 210")
    assert len(outcome.out.splitlines()) == 20
    assert f"20 of {2**70:,} shortest paths" in outcome.err
    assert len(sh.json("query paths 0 210 --limit 25")) == 25
    assert len(sh.json(f"query paths 0 6 --limit {10**30}")) == 4
    assert "--limit" in sh.error(1, "query paths 0 210 --output paths.json")
    assert [path.name for path in Path().iterdir()] == ["ffddb.db"]


def test_a_count_of_more_digits_than_python_prints(sh, diamonds):
    sh.load(diamonds(14_400), "--sample 1")
    limit = sys.get_int_max_str_digits()
    lines = ["distance 0 43200", "distance 0 43200 --format json", "distance 0 43200 --format csv"]
    printed = [sh.ok(f"query {line}").out for line in lines]
    printed.append(sh.ok("query paths 0 43200").err.replace(",", ""))
    assert sys.get_int_max_str_digits() == limit
    sys.set_int_max_str_digits(0)
    try:
        assert all(str(2**14_400) in text for text in printed)
    finally:
        sys.set_int_max_str_digits(limit)


def test_tuples_in_each_form(sh):
    sh.load("a b 1\nb c 1\na c 5\n")
    sh.ok("update set-edge b c 2")
    with ffddb.open("ffddb.db") as db:
        held = db.tuples("a", "c")
    assert sh.json("query tuples a c") == held
    rows = list(csv.DictReader(io.StringIO(sh.ok("query tuples a c --format csv").out)))
    assert [row["weight"] for row in rows if row["part"] == "triple"] == ["3", "5"]
    assert {row["part"] for row in rows} == {"dl", "triple", "ln", "rn"}
    assert "DL  weight 3, horizon 1" in sh.ok("query tuples a c").out
    sh.ok("engine rows")
    assert "runs on rows" in sh.error(1, "query tuples a c")


@pytest.mark.parametrize(
    "line",
    [
        "query bc",
        "query bc --at 0",
        "query bc --since 0",
        "query edge-bc",
        "update remove-vertex Station --dry-run",
        "undo --dry-run",
    ],
)
def test_estimates_are_marked_in_every_form(town, line):
    assert "estimate" not in town.ok("query bc --format json").out
    assert "estimates" in town.ok("load town.csv --undirected --replace --sample 6 --seed -3").err
    town.ok("update remove-vertex Castle")
    table = town.ok(line)
    assert "(estimate)" in table.out
    assert "a sample of 6 of the 14 vertices" in table.err
    rows = list(csv.DictReader(io.StringIO(town.ok(f"{line} --format csv").out)))
    assert {row["estimate"] for row in rows} == {"true"}
    printed = town.json(line)
    assert (printed if isinstance(printed, dict) else printed[0])["estimate"] is True


def test_scores_from_chosen_sources_say_so(sh):
    Path("sources.txt").write_text("a\n")
    sh.load("a b\nb c\nc d\n", "--sources sources.txt")
    assert sh.scores() == {"a": 0, "b": 2, "c": 1, "d": 0}
    assert "only the paths from the chosen sources" in sh.ok("query bc").err


def test_edge_bc_takes_an_edge_and_earlier_steps(town):
    before = {(row["source"], row["target"]): row["bc"] for row in town.json("query edge-bc")}
    (row,) = town.json("query edge-bc Ferry Harbour")
    assert row == {"source": "Harbour", "target": "Ferry", "bc": before["Harbour", "Ferry"]}

    town.ok("update remove-vertex Harbour")
    town.ok("update set-edge Harbour Castle 1")
    town.ok("update set-edge Harbour Ferry 1")
    after = {
        frozenset((row["source"], row["target"])): row["bc"] for row in town.json("query edge-bc")
    }
    earlier = {
        frozenset((row["source"], row["target"])): row["bc"]
        for row in town.json("query edge-bc --at 0")
    }
    assert earlier == pytest.approx({frozenset(edge): score for edge, score in before.items()})
    moved = {
        frozenset((row["source"], row["target"])): row["change"]
        for row in town.json("query edge-bc --since 0")
    }
    changes = {edge: after.get(edge, 0) - earlier.get(edge, 0) for edge in after | earlier}
    assert moved == pytest.approx(
        {edge: change for edge, change in changes.items() if abs(change) > 1e-9}
    )

    assert "did you mean 'Ferry'" in town.error(1, "query edge-bc Harbour Fery")
    assert "no edge 'Castle' -- 'Hospital'" in town.error(1, "query edge-bc Castle Hospital")
    assert "both ends" in town.error(2, "query edge-bc Castle")
