"""Whole commands on a file with the default engine: what a user at a terminal waits for."""

import json
import random
import statistics
import sys
import tempfile
from pathlib import Path

import graphs
from peers import GRAPH_TOOL, check_scores, graph_tool_version, timed
from processes import FFDDB, Words, run
from tables import figure, milliseconds, print_header, print_row, times
from updates import fresh

IGRAPH_SCRIPT = """
import sys, igraph
graph = igraph.Graph.Read_Ncol(sys.argv[1], directed=sys.argv[2] == "--directed")
scores = graph.betweenness(weights="weight" if graph.is_weighted() else None)
print(sorted(zip(scores, graph.vs["name"]), reverse=True)[:10])
"""


def _load(graph: graphs.Graph, path: Path) -> float:
    """Return the seconds that the command took."""
    edges = path.with_suffix(".txt")
    edges.write_text("".join(" ".join(map(str, row)) + "\n" for row in graph.rows()))
    return _seconds(FFDDB, "load", edges, graph.direction, "--db", path)


def _scripts(graph: graphs.Graph, edges: Path) -> list[str]:
    """Time the scripts that read the edges and recompute, each at its best of two."""

    def best(*command: object) -> str:
        return milliseconds(min(_seconds(*command) for _ in range(2)))

    return [
        best(sys.executable, "-c", IGRAPH_SCRIPT, edges, graph.direction),
        best(*GRAPH_TOOL, edges, graph.direction, 1) if graph_tool_version() else "",
    ]


def _seconds(*command: object) -> float:
    return timed(lambda: run(*command))


def commands(count: int = 20) -> None:
    """The commands take turns, so that a change in the machine's speed affects them all alike."""
    names = ["`update` of an edge", "`query distance`", "`query edge-bc --top 10`"]
    columns = [
        "graph",
        "a tiny update",
        *names,
        "`load`",
        "an igraph script",
        "a graph-tool script",
        "file, MB",
    ]
    print_header("Commands, mean ms", columns)
    for name in ("rome", "facebook", "pgp"):
        if name not in graphs.available():
            continue
        graph, draw = fresh(name), random.Random(1)
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder, "large.db")
            db, tiny = ["--db", path], ["--db", Path(folder, "tiny.db")]
            _load(graphs.Graph("", False, {(0, 1): 1, (1, 2): 1}, 0), tiny[1])
            load = _load(graph, path)
            rounds = [
                (
                    _seconds(FFDDB, "update", "set-edge", 0, 2, turn + 1, *tiny),
                    _seconds(FFDDB, "update", *graph.edge_update(draw)(Words), *db),
                    _seconds(FFDDB, "query", "distance", *draw.sample(range(graph.order), 2), *db),
                    _seconds(FFDDB, "query", "edge-bc", "--top", 10, *db),
                )
                for turn in range(count)
            ]
            scripts, size = _scripts(graph, path.with_suffix(".txt")), path.stat().st_size
            scores = json.loads(run(FFDDB, "query", "bc", "--format", "json", *db))
        check_scores(graph, {row["vertex"]: row["bc"] for row in scores})
        least, *means = map(statistics.mean, zip(*rounds, strict=True))
        cells = (f"{milliseconds(mean)} ({times(mean / least)})" for mean in means)
        print_row(
            graph.name,
            milliseconds(least),
            *cells,
            milliseconds(load),
            *scripts,
            figure(size / 1e6),
        )
