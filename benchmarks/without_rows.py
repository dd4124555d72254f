"""The pair update alone: updates with no memory for rows, and dry runs, beside igraph."""

import random
import statistics
from functools import cache, partial

import graphs
from peers import REPEATS, igraph_run, timed
from tables import milliseconds, print_header, print_row, times
from updates import ENGINES, create, fresh, run_updates

import ffddb


@cache
def igraph_seconds(name: str) -> float:
    recompute = igraph_run(fresh(name))
    return min(timed(recompute) for _ in range(REPEATS))


def _print(name: str, what: str, seconds: list[float]) -> None:
    mean, rival = statistics.mean(seconds), igraph_seconds(name)
    cells = map(milliseconds, (mean, statistics.median(seconds), rival))
    print_row(fresh(name).name, what, *cells, times(rival / mean))


def _what_if(db: ffddb.Database, edge: graphs.Edge) -> None:
    db.remove_edge(*edge, dry_run=True).moved(10)


def pair_updates() -> None:
    columns = ["graph", "call", "mean, ms", "median", "igraph, ms", "faster"]
    print_header("The pair update", columns)
    if "rome" not in graphs.available():
        return
    for name in ("rome", "facebook", "pgp"):
        graph = fresh(name)
        with ffddb.create(":memory:", graph.rows(), directed=graph.directed, memory=0) as db:
            _print(name, "an edge update with `memory=0`", run_updates(graph, db, "edge"))
    graph = fresh("rome")
    edges = random.Random(1).sample(list(graph.edges), 200)
    for engine in ENGINES:
        with create(graph, engine) as db:
            seconds = [timed(partial(_what_if, db, edge)) for edge in edges]
        _print("rome", f"a dry run of removing an edge, on {engine}", seconds)
