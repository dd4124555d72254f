import json
import sqlite3
from contextlib import closing
from pathlib import Path

import networkx
import pytest


def test_each_operation_is_a_step_and_prints_what_moved(sh):
    sh.load("a b\nb c\n")
    # b lies on a-c, and now on a-d too; c on a-d and b-d.
    assert sh.json("update set-edge c d 1/3") == {
        "step": 1,
        "summary": "set-edge c d 1/3",
        "changed_edges": 1,
        "estimate": False,
        "pairs_cut": 0,
        "pairs_joined": 0,
        "dry_run": False,
        "moved": [
            {"vertex": "c", "bc": 2, "before": 0, "change": 2},
            {"vertex": "b", "bc": 2, "before": 1, "change": 1},
        ],
    }
    sh.ok("update set-vertex b from:d=2 to:a")
    assert sh.json("query paths c a") == [["c", "d", "b", "a"]]
    assert sh.json("query distance d a")["distance"] == 3
    moved = sh.ok("update remove-edge c d --format csv").out
    assert moved == "vertex,bc,before,change\nd,0.0,2.0,-2.0\nb,1.0,2.0,-1.0\n"
    assert "No score moved." in sh.ok("update remove-vertex c").out
    assert sh.scores() == {"b": 1, "a": 0, "d": 0}
    assert [step["step"] for step in sh.json("log")] == [0, 1, 2, 3, 4]


@pytest.mark.parametrize(
    "line",
    [
        "update remove-vertex Station",
        "update --file roadworks.txt",
        "update --to town-next-year.csv",
        "undo",
    ],
)
def test_a_dry_run_shows_the_step_and_stores_nothing(town, line):
    town.ok("update remove-vertex Castle")
    before = town.scores()
    trial = town.json(f"{line} --dry-run")
    assert "nothing stored" in town.ok(f"{line} --dry-run").out
    assert (town.scores(), town.json("info")["step"]) == (before, 1)
    assert trial["moved"]
    # A dry run uses the pair update, whose last digits may differ from FFD's.
    moved = [pytest.approx(move, abs=1e-13) for move in trial["moved"]]
    assert town.json(line) == trial | {"dry_run": False, "moved": moved}


def test_a_snapshot_is_read_as_the_load_was_unless_flags_say_otherwise(sh):
    sh.load("p,q,r,s\na,b,1,2\n", "--source q --target p --weight s")
    sh.ok("update --to -", stdin="p,q,r,s\na,b,3,4\n")
    assert sh.json("query distance b a")["distance"] == 4
    sh.ok("update --to - --weight r", stdin="p,q,r,s\na,b,3,4\n")
    assert sh.json("query distance b a")["distance"] == 3


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("set-edge Castle Ferry -2", "'Castle' -> 'Ferry': the weight -2 is negative"),
        ("set-edge Castle Ferry -1e-3", "negative"),
        ("set-edge Castle Ferry -inf", "infinite"),
        ("set-edge Castle Ferry 0", "zero"),
        ("set-edge Castle Ferry soon", "not a number"),
        ("set-edge Castle '' 1", "expected"),
        ("set-edge Castle \udcff", "not valid Unicode"),
        ("set-vertex Castle to:Ferry=-2", "negative"),
        ("set-vertex Castle Ferry=2", "from:U=W"),
        ("remove-edge Castle Ferry", "no edge"),
        ("remove-vertex castle", "did you mean 'Castle'?"),
        ("--file nowhere.txt", "nowhere.txt: no such file"),
        ("--file bad.txt", "bad.txt line 2"),
        ("--to nowhere.csv", "nowhere.csv: no such file"),
        ("set-edge Castle Ferry --output no/folder.csv", "cannot be written"),
        ("set-edge Castle Ferry --output ffddb.db", "the database itself"),
    ],
)
def test_refused_input_changes_nothing(town, line, words):
    Path("bad.txt").write_text("set-edge Castle Ferry\nremove-vertex Nowhere\n")
    before = Path("ffddb.db").read_bytes()
    assert words in town.error(1, f"update {line}")
    assert Path("ffddb.db").read_bytes() == before


def test_a_stream_keeps_the_steps_before_a_refused_line(sh):
    sh.load("a b\n")
    lines = "set-edge b c\n# a comment\nset-edge c d\nset-edge d e 0\nset-edge e f\n"
    outcome = sh.run("update --file - --stream", stdin=lines)
    assert [json.loads(line)["step"] for line in outcome.out.splitlines()] == [1, 2]
    assert outcome.status == 1
    assert outcome.err.startswith("error: standard input line 4")
    assert sh.scores() == {"a": 0, "b": 2, "c": 2, "d": 0}


def test_a_stream_of_csv_to_a_file_with_ten_moves_a_line(town):
    Path("rows.csv").write_text("op,source,target,weight\nremove-vertex,Stone Bridge,,\n", "utf-16")
    assert town.ok("update --file rows.csv --stream --encoding utf-16 --output steps.txt").out == ""
    assert len(json.loads(Path("steps.txt").read_text())["moved"]) == 10


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs /dev/full")
@pytest.mark.parametrize("line", ["remove-vertex Ferry", "--file roadworks.txt --stream"])
def test_a_failure_to_print_says_that_the_step_is_stored(town, line):
    message = town.error(1, f"update {line} --output /dev/full")
    assert all(words in message for words in ("step 1", "is stored", "No space left"))
    assert town.json("info")["step"] == 1


def test_undo_goes_further_back(town):
    first = town.scores()
    assert "undo" in town.error(1, "undo")
    town.ok("update remove-vertex Ferry")
    town.ok("update --file roadworks.txt")
    assert [town.json("undo")["step"] for _ in range(2)] == [3, 4]
    assert town.scores() == pytest.approx(first)
    assert [step["undoes"] for step in town.json("log --last 2")] == [2, 1]


def test_info_follows_steps_and_checkpoints(sh):
    sh.load("a b\nb c\na c\n")
    sh.ok("update --file - --stream", stdin="".join(f"set-edge a b {w}\n" for w in range(2, 6)))
    assert "step 4" in sh.ok("checkpoint").out
    sh.ok("update --file - --stream", stdin="".join(f"set-edge b c {w}\n" for w in range(2, 5)))
    expected = {"vertices": 3, "edges": 3, "directed": True, "engine": "ffd", "step": 7}
    expected |= {"checkpoint_step": 4, "levels": [7, 6, 4, 0]}
    assert sh.json("info").items() >= expected.items()
    assert "nu_star" not in sh.json("info --quick")
    table = sh.ok("info").out
    for name in "nu*", "m*", "triples by level", "historical entries", "memory", "file size":
        assert f"\n{name} " in table


def test_check_finds_a_wrong_score(town):
    assert town.json("check")["ok"] is True
    with closing(sqlite3.connect("ffddb.db")) as connection, connection:
        connection.execute("UPDATE scores SET betweenness = betweenness + 1")
    assert "failed its check" in town.error(1, "check")


def test_exports_load_back_and_open_in_networkx(town):
    scores = town.scores()
    town.ok("export town.xml --format graphml")
    nodes = networkx.read_graphml("town.xml").nodes.values()
    assert {node["label"]: node["bc"] for node in nodes} == pytest.approx(scores)
    town.load(town.ok("export -").out)
    assert town.scores() == pytest.approx(scores)


def test_a_step_says_when_it_cuts_or_joins_the_graph(sh):
    sh.load("a b\nb c\nc d\nd e\n", "--undirected")
    assert "6 pairs of vertices lost the last path" in sh.ok("update remove-edge b c").out
    step = sh.json("update set-edge a e 2")
    assert (step["pairs_cut"], step["pairs_joined"]) == (0, 6)
    outcome = sh.ok("update set-edge a e")
    assert "pair" not in outcome.out
    assert "changes from 2 to 1" in outcome.err
