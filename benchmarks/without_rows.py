"""The pair update alone: updates with no memory for rows, and dry runs."""

import random
import statistics
from functools import partial

import graphs
from peers import timed
from tables import milliseconds, print_header, print_row, times
from updates import ENGINES, create, fastest_peer, fresh, run_updates

import ffddb


def _print(name: str, what: str, seconds: list[float]) -> None:
    mean = statistics.mean(seconds)
    cells = map(milliseconds, (mean, statistics.median(seconds)))
    print_row(fresh(name).name, what, *cells, times(fastest_peer(name) / mean))


def _what_if(db: ffddb.Database, edge: graphs.Edge) -> None:
    db.remove_edge(*edge, dry_run=True).moved(10)


def pair_updates() -> None:
    columns = ["graph", "call", "mean, ms", "median", "faster than the peer"]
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
