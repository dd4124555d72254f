"""A tuple label is typed as it is printed."""

import csv
from pathlib import Path

import networkx as nx

import ffddb


def test_tuples_are_printed_and_typed(sh):
    ffddb.create("ffddb.db", nx.path_graph([(0, 1), ("<b>", 0.5), (2, (3,)), 7])).close()
    rows = list(csv.reader(sh.ok("query bc --format csv").out.splitlines()))
    assert [row[0] for row in rows[1:]] == ["(2, (3,))", "('<b>', 0.5)", "7", "(0, 1)"]
    for text, score in rows[1:]:
        assert text in sh.ok("query bc", text).out
        assert sh.json("query bc", text)[0]["bc"] == float(score)
    path = [[0, 1], ["<b>", 0.5], [2, [3]]]
    assert sh.json("query paths", "(0,1.0)", "[2, [3]]") == [path]
    assert sh.json("query edge-bc", "(0, 1)", "('<b>', 0.5)")[0]["bc"] == 3
    for missing in "(7)", "(0, 2)", "(0, 1", "[{}]", "(" * 500:
        assert "there is no vertex" in sh.run("query distance 7", missing).err

    summary = sh.json("update remove-edge", "(0, 1)", "('<b>', 0.5)")["summary"]
    sh.ok("undo")
    assert sh.ok("update --file -", stdin=summary).out.startswith(f"Step 3: {summary} (1 edge")
    sh.ok("update set-vertex 7", "to:(0, 1)=2")
    assert sh.json("query distance 7", "(0, 1)")["distance"] == 2
    sh.ok("report page.html")
    assert "&lt;b&gt;" in (page := Path("page.html").read_text("utf-8")) and "<b>'" not in page
