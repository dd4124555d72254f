"""What has to be measured in a process of its own: cold commands, and memory."""

import json
import random
import statistics
import subprocess
import sys
import tempfile
from pathlib import Path

import graphs
from peers import check_scores, timed
from tables import figure, milliseconds, print_header, print_row, times
from updates import engines_for, fresh

FFDDB = Path(sys.executable).with_name("ffddb")
HERE = Path(__file__).parent

NETWORKIT_SCRIPT = """
import sys, networkit
graph = networkit.graphio.EdgeListReader(" ", 0, directed=True).read(sys.argv[1])
print(networkit.centrality.Betweenness(graph).run().ranking()[:10])
"""


def run(*command: object) -> str:
    return subprocess.run(
        list(map(str, command)), check=True, capture_output=True, text=True
    ).stdout


def mean_seconds(commands: list[list[object]]) -> float:
    return statistics.mean(timed(lambda command=command: run(*command)) for command in commands)


class Words:
    """Stands in for a database, to turn an update into the words of a command."""

    @staticmethod
    def set_edge(source: int, target: int, weight: float = 1) -> list[object]:
        return ["set-edge", source, target, weight]

    @staticmethod
    def remove_edge(source: int, target: int) -> list[object]:
        return ["remove-edge", source, target]

    @staticmethod
    def set_vertex(vertex: int, incoming: dict, outgoing: dict) -> list[object]:
        ends = [f"from:{u}={weight}" for u, weight in incoming.items()]
        return ["set-vertex", vertex, *ends, *(f"to:{u}={w}" for u, w in outgoing.items())]


def cold(count: int = 20) -> None:
    """Updates follow one another on one file, so that replay and checkpoints count."""
    graph, draw = fresh("complete"), random.Random(1)
    with tempfile.TemporaryDirectory() as folder:
        edges, db = Path(folder, "edges.txt"), ["--db", Path(folder, "complete.db")]
        edges.write_text("".join(f"{u} {v} {weight:.6f}\n" for u, v, weight in graph.rows()))
        load = mean_seconds([[FFDDB, "load", edges, *db]])
        words = [graph.vertex_update(draw)(Words) for _ in range(count)]
        update = mean_seconds([[FFDDB, "update", *each, *db] for each in words])
        recompute = mean_seconds([[sys.executable, "-c", NETWORKIT_SCRIPT, edges]] * 5)
        query = mean_seconds([[FFDDB, "query", "bc", "--top", 10, *db]] * count)
        imports = mean_seconds([[sys.executable, "-c", "import sqlalchemy, typer"]] * count)
        scores = json.loads(run(FFDDB, "query", "bc", "--format", "json", *db))
    check_scores(graph, {row["vertex"]: row["bc"] for row in scores})
    print_header("Cold commands", ["command", "mean, ms", "beside", "mean, ms", "ratio"])
    for command, ours, rival, theirs in [
        ("`ffddb load`", load, "a NetworKit script", recompute),
        ("`ffddb update set-vertex`", update, "a NetworKit script", recompute),
        ("`ffddb query bc --top 10`", query, "`import sqlalchemy, typer`", imports),
    ]:
        ratio = (
            f"{times(theirs / ours)} faster" if ours < theirs else f"{times(ours / theirs)} slower"
        )
        print_row(command, milliseconds(ours), rival, milliseconds(theirs), ratio)


def memory() -> None:
    print_header(
        "Memory, in bytes a pair",
        [
            "graph",
            "engine",
            "triples a pair",
            "engine, loaded",
            "process, loaded",
            "engine, updated",
        ],
    )
    for name in graphs.available():
        for engine in engines_for(name):
            found = json.loads(run(sys.executable, HERE / "footprint.py", name, engine))
            cells = ("" if value is None else figure(value) for value in found)
            print_row(fresh(name).name, engine, *cells)


def million() -> None:
    print_header("A million vertices, `--sample 64`", ["command", "seconds", "peak memory, MB"])
    print(run(sys.executable, HERE / "large.py", "million"), end="", flush=True)


def roads() -> None:
    print_header("100,000 vertices, exact", ["command", "seconds", "peak memory, MB"])
    print(run(sys.executable, HERE / "large.py", "roads"), end="", flush=True)
