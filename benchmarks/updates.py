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
from changed_pairs import PairCounter
from graphs import Graph, Update
from peers import PEERS, REPEATS, check_scores, networkit_graph, peer_seconds, timed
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
def peers_of(name: str) -> dict[str, float]:
    return peer_seconds(_original(name))


def fastest_peer(name: str) -> float:
    return min(peers_of(name).values())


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


def draw_updates(graph: Graph, kind: str) -> list[Update]:
    draw = random.Random(1)
    make = graph.vertex_update if kind == "vertex" else graph.edge_update
    return [make(draw) for _ in range(COUNTS[kind])]


def run_updates(graph: Graph, db: ffddb.Database, kind: str) -> list[float]:
    seconds = time_updates(db, draw_updates(graph, kind))
    check_scores(graph, db.betweenness())
    return seconds


@cache
def changed_pairs(name: str, kind: str) -> float:
    """Return the mean for one update."""
    counter = PairCounter(_original(name))
    return statistics.mean(update(counter) for update in draw_updates(fresh(name), kind))


def loads() -> None:
    print_header("Loads, ms", ["graph", *PEERS, *ENGINES])
    for name in graphs.available():
        cells = dict.fromkeys(PEERS, "") | dict.fromkeys(ENGINES, "too large")
        cells |= {peer: milliseconds(seconds) for peer, seconds in peers_of(name).items()}
        for engine in engines_for(name):
            seconds = load_seconds(name, engine)
            cells[engine] = f"{milliseconds(seconds)} ({times(seconds / fastest_peer(name))})"
        print_row(_original(name).name, *cells.values())


def updates() -> None:
    """An edge of a dense graph changes too few pairs for a sample to count them."""
    columns = ["graph", "update", "engine", "mean, ms", "median", "worst", "faster than the peer"]
    print_header("Updates", [*columns, "than our load", "changed pairs", "ns for each"])
    for name in graphs.available():
        for kind, engine in product(KINDS[name], engines_for(name)):
            graph = fresh(name)
            with create(graph, engine) as db:
                seconds = run_updates(graph, db, kind)
            mean = statistics.mean(seconds)
            spread = map(milliseconds, (mean, statistics.median(seconds), max(seconds)))
            gains = (
                times(each / mean) for each in (fastest_peer(name), load_seconds(name, engine))
            )
            pairs = changed_pairs(name, kind) if kind == KINDS[name][0] else None
            limit = (figure(pairs), figure(1e9 * mean / pairs)) if pairs else ("", "")
            print_row(graph.name, kind, engine, *spread, *gains, *limit)


def durable() -> None:
    columns = ["graph", "update", "engine", "mean, ms", "share of the rate in memory", "file, MB"]
    print_header("Durable steps", columns)
    for name in graphs.available():
        kind, means = KINDS[name][0], []
        with tempfile.TemporaryDirectory() as folder:
            for path in ":memory:", Path(folder, "db"):
                with create(graph := fresh(name), "auto", path) as db:
                    means.append(statistics.mean(run_updates(graph, db, kind)))
                    engine = db.info(statistics=False)["engine"]
            size = path.stat().st_size
        figures = milliseconds(means[1]), figure(means[0] / means[1]), figure(size / 1e6)
        print_row(graph.name, kind, engine, *figures)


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
