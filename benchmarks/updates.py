"""Loads and updates in one process, beside the fastest recomputation."""

import random
import statistics
import tempfile
import time
from collections.abc import Callable
from dataclasses import replace
from functools import cache, partial
from itertools import product
from pathlib import Path

import graphs
import networkit
from graphs import Graph, Update
from peers import REPEATS, Peer, check_scores, fastest_peer, networkit_graph, timed
from tables import figure, milliseconds, print_header, print_row, times

import ffddb

COUNTS = {"vertex": 100, "edge": 400}
KINDS = {
    "complete": ("vertex", "edge"),
    "clusters": ("vertex", "edge"),
    "planetlab": ("vertex", "edge"),
    "rome": ("edge",),
    "facebook": ("edge",),
    "pgp": ("edge",),
    "email": ("edge",),
}
ENGINES = ("ffd", "rows")


def engines_for(name: str) -> tuple[str, ...]:
    """FFD would need some 20 GB for Facebook, and more for PGP."""
    return ("rows",) if name in ("facebook", "pgp") else ENGINES


@cache
def _original(name: str) -> Graph:
    return graphs.available()[name]()


def fresh(name: str) -> Graph:
    return replace(_original(name), edges=dict(_original(name).edges), removed=[])


@cache
def peer_of(name: str) -> Peer:
    return fastest_peer(_original(name))


def create(graph: Graph, engine: str, path: str | Path = ":memory:") -> ffddb.Database:
    return ffddb.create(path, graph.rows(), directed=graph.directed, engine=engine)


def best_load(graph: Graph, engine: str) -> float:
    """Time `create` with all scores at its best of three, as the peers are timed."""
    rows, seconds = graph.rows(), []
    for _ in range(REPEATS):
        start = time.perf_counter()
        with ffddb.create(":memory:", rows, directed=graph.directed, engine=engine) as db:
            scores = db.betweenness()
            seconds.append(time.perf_counter() - start)
    check_scores(graph, scores)
    return min(seconds)


@cache
def load_seconds(name: str, engine: str) -> float:
    return best_load(_original(name), engine)


def time_updates(db: ffddb.Database, updates: list[Update]) -> list[float]:
    """Time each update together with getting all the scores."""
    return [timed(lambda update=update: (update(db), db.betweenness())) for update in updates]


def run_updates(graph: Graph, db: ffddb.Database, kind: str) -> list[float]:
    draw = random.Random(1)
    make = graph.vertex_update if kind == "vertex" else graph.edge_update
    seconds = time_updates(db, [make(draw) for _ in range(COUNTS[kind])])
    check_scores(graph, db.betweenness())
    return seconds


def loads() -> None:
    print_header("Loads", ["graph", "peer", "peer, ms", *(f"{e}, ms" for e in ENGINES)])
    for name in graphs.available():
        peer = peer_of(name)
        cells = dict.fromkeys(ENGINES, "too large")
        for engine in engines_for(name):
            seconds = load_seconds(name, engine)
            cells[engine] = f"{milliseconds(seconds)} ({times(seconds / peer.seconds)})"
        print_row(_original(name).name, peer.name, milliseconds(peer.seconds), *cells.values())


def updates() -> None:
    columns = ["graph", "update", "engine", "mean, ms", "median", "worst", "faster than the peer"]
    print_header("Updates", columns)
    for name in graphs.available():
        for kind, engine in product(KINDS[name], engines_for(name)):
            graph = fresh(name)
            with create(graph, engine) as db:
                seconds = run_updates(graph, db, kind)
            mean = statistics.mean(seconds)
            spread = map(milliseconds, (mean, statistics.median(seconds), max(seconds)))
            print_row(graph.name, kind, engine, *spread, times(peer_of(name).seconds / mean))


def durable() -> None:
    print_header("Durable steps", ["graph", "update", "engine", "steps a second", "file, MB"])
    for name in graphs.available():
        graph, kind = fresh(name), KINDS[name][0]
        with (
            tempfile.TemporaryDirectory() as folder,
            create(graph, "auto", Path(folder, "db")) as db,
        ):
            rate = 1 / statistics.mean(run_updates(graph, db, kind))
            info = db.info(statistics=False)
        print_row(graph.name, kind, info["engine"], figure(rate), figure(info["file_bytes"] / 1e6))


def insertions(count: int = 100) -> None:
    """Take random edges out before loading, and put them back one by one."""
    columns = ["graph", "engine", "ffddb, ms", "DynBetweenness, ms", "faster"]
    print_header("Insertions", columns)
    for name in ("rome", "facebook", "email"):
        if name not in graphs.available():
            continue
        graph = fresh(name)
        chosen = random.Random(1).sample(list(graph.edges), count)
        taken = {edge: graph.edges.pop(edge) for edge in chosen}
        rival = statistics.mean(_dyn_betweenness_seconds(graph, taken))
        steps = [partial(_insert, edge, weight) for edge, weight in taken.items()]
        for engine in engines_for(name):
            with create(graph, engine) as db:
                mean = statistics.mean(time_updates(db, steps))
                check_scores(_original(name), db.betweenness())
            print_row(graph.name, engine, *map(milliseconds, (mean, rival)), times(rival / mean))


def _insert(edge: graphs.Edge, weight: float, db: ffddb.Database) -> None:
    db.set_edge(*edge, weight)


def _dyn_betweenness_seconds(graph: Graph, edges: dict[graphs.Edge, float]) -> list[float]:
    built = networkit_graph(graph)
    rival = networkit.centrality.DynBetweenness(built).run()
    addition = networkit.dynamics.GraphEventType.EDGE_ADDITION

    def insert(edge: graphs.Edge, weight: float) -> None:
        built.addEdge(*edge, weight)
        rival.update(networkit.dynamics.GraphEvent(addition, *edge, weight))
        rival.scores()

    return [timed(partial(insert, *item)) for item in edges.items()]


def _make_hub(graph: Graph) -> Update:
    """Join vertex 0 to all the others, by the shortest edges that the graph has."""
    ends = dict.fromkeys(range(1, graph.order), min(graph.edges.values()))
    for other, weight in ends.items():
        graph.edges[0, other] = weight
        if graph.directed:
            graph.edges[other, 0] = weight
    return lambda db: db.set_vertex(0, ends, ends)


def _take_snapshot(share: float, graph: Graph) -> Update:
    """Reweigh this share of the edges or, in an unweighted graph, move one end of each."""
    draw = random.Random(2)
    for u, v in draw.sample(list(graph.edges), int(share * len(graph.edges))):
        if graph.weighted:
            graph.reweigh((u, v), draw)
        else:
            del graph.edges[u, v]
            other = draw.choice([end for end in draw.sample(range(graph.order), 2) if end != u])
            graph.edges[(u, other) if graph.directed else (min(u, other), max(u, other))] = 1
    rows = graph.rows()
    return lambda db: db.update_to(rows)


def cliffs() -> None:
    """A step is set against the dearer of two loads: of the graph before it, and after it."""
    steps: dict[str, Callable[[Graph], Update]] = {"hub": _make_hub}
    for share in (0.01, 0.05, 1):
        steps[f"snapshot, {share:.0%} new"] = partial(_take_snapshot, share)
    print_header("The costliest steps, in loads", ["graph", "engine", *steps])
    for name in graphs.available():
        for engine in engines_for(name):
            costs = [_cost_in_loads(name, engine, make) for make in steps.values()]
            print_row(_original(name).name, engine, *map(figure, costs))


def _cost_in_loads(name: str, engine: str, make: Callable[[Graph], Update]) -> float:
    after = fresh(name)
    update, seconds = make(after), []
    for _ in range(REPEATS):
        with create(_original(name), engine) as db:
            seconds += time_updates(db, [update])
            scores = db.betweenness()
    check_scores(after, scores)
    return min(seconds) / max(load_seconds(name, engine), best_load(after, engine))
