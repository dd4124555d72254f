"""A program that uses everything in the manual of release 0.1.0. It must keep running unchanged.

Run it in an empty folder. Do not edit it to suit a change: add a script for the next release.
"""

import logging
import math
from contextlib import contextmanager
from decimal import Decimal
from fractions import Fraction
from pathlib import Path

import networkx
import numpy
import pandas

import ffddb


@contextmanager
def raises(kind):
    try:
        yield
    except kind:
        return
    raise AssertionError(f"{kind.__name__} was not raised")


def in_memory(graph, **options):
    return ffddb.create(":memory:", graph, **options)


# Creating and opening
edges = [("a", "b", 0.1), ("b", "c", 0.2), ("a", "c", 0.3)]
notes = []
with ffddb.create(
    path="net.db",
    graph=edges,
    directed=True,
    replace=False,
    engine="auto",
    memory="300MB",
    threads=1,
    scheduler=None,
    timeout=5,
    progress=lambda task, done, total: None,
    notify=notes.append,
) as db:
    assert isinstance(db, ffddb.Database)
    assert db.betweenness() == {"a": 0, "b": 0.5, "c": 0}
    assert repr(db.set_edge(source="c", target="d", weight=2)) == "<ffddb.Step 1: set-edge c d 2>"
with raises(ffddb.StorageError):
    ffddb.create("net.db", edges)
ffddb.create(Path("other.db"), edges).close()
ffddb.create("other.db", [(1, 2)], replace=True, memory=2**30).close()
with ffddb.open(path="other.db", readonly=True) as db, raises(ffddb.StorageError):
    db.set_edge(2, 3)

for graph in (
    [(0, 1), (1, 2)],
    networkx.DiGraph([(0, 1), (1, 2)]),
    pandas.DataFrame({"source": [0, 1], "target": [1, 2]}),
    numpy.array([[0.0, 1.0, 0.0], [0.0, 0.0, 1.0], [0.0, 0.0, 0.0]]),
):
    assert in_memory(graph).betweenness() == {0: 0, 1: 1, 2: 0}

Path("roads.txt").write_text("km;to;from\n0,5;é;a\n1,5;é;a\n0;c;é\nbad;d;c\n", "cp1252")
db = in_memory(
    "roads.txt",
    source="from",
    target="to",
    weight="km",
    duplicates="sum",
    min_weight=0.25,
    skip_invalid=True,
    input_format="csv",
    encoding="cp1252",
    header=True,
    delimiter=";",
    decimal=",",
    notify=notes.append,
)
assert db.distance("a", "c") == 2.25 and notes
assert in_memory(edges, unweighted=True).distance("a", "c") == 1
assert in_memory([("a", "b", 4)], strength=True).distance("a", "b") == 0.25
for weight in (0.5, Decimal("0.5"), Fraction(1, 2), numpy.float32(0.5), "1/2"):
    assert in_memory([(7, "7", weight)]).distances(7) == {7: 0, "7": 0.5}

logged = []
handler = logging.Handler()
handler.emit = logged.append
logging.getLogger("ffddb").addHandler(handler)
logging.getLogger("ffddb").setLevel(logging.INFO)
in_memory("roads.txt", weight="km", skip_invalid=True, encoding="cp1252", source=3, target=2)
assert logged

db = ffddb.open(
    "net.db", timeout=5, progress=None, notify=print, memory="2GiB", threads=2, scheduler=False
)

# Updates
step = db.set_edge("a", "c", 1)
assert isinstance(step, ffddb.Step)
assert (step.number, step.summary, step.changed_edges) == (2, "set-edge a c 1", 1)
assert step.estimate is False
(move,) = step.moved(top=1)
assert move == ffddb.Move(vertex="b", before=1.0, after=2.0) and move.change == 1
assert db.undo(dry_run=True).number == 3 and db.step == 2
assert db.undo().summary == "undo step 2: set-edge a c 1"
with db.transaction():
    assert db.remove_edge(source="a", target="c") is None
    with db.transaction():
        db.set_vertex(vertex="b", incoming={"a": 1}, outgoing={"c": 1, "d": 4})
    assert db.step == 3
with raises(KeyError), db.transaction():
    db.remove_vertex(vertex="b")
    raise KeyError
assert db.step == 4
assert db.update_to(graph=edges, dry_run=True, unweighted=True, directed=True).number == 5

# Scores
assert db.betweenness() == {"a": 0, "b": 2, "c": 2, "d": 0}
assert db.betweenness(True, True) == db.betweenness(normalized=True, endpoints=True, at=4)
assert db.betweenness(at=0) == {"a": 0, "b": 0.5, "c": 0}
assert db.edge_betweenness(normalized=False)["b", "c"] == 4
moves = db.moved_since(step=0, normalized=False, endpoints=False)
assert [(move.vertex, move.before, move.after) for move in moves] == [("c", 0, 2), ("b", 0.5, 2)]
assert db.history(vertices=["b"], points=3) == {0: {"b": 0.5}, 2: {"b": 2}, 4: {"b": 2}}

# Paths
assert db.distance(source="a", target="d") == 4 and db.distance("d", "a") == math.inf
assert db.count_paths(source="a", target="d") == 1
assert next(db.shortest_paths(source="a", target="d")) == ["a", "b", "c", "d"]
assert list(db.distances(source="b").items()) == [("b", 0), ("c", 1), ("d", 3)]
assert db.dag(source="b") == [("b", "c"), ("c", "d")]
assert db.tuples(x="a", y="c")["triples"] == [
    {"a": "b", "b": "b", "weight": 2, "by_level": {"4": 1}, "selected": 1, "beta": True}
]

# Upkeep and export
(entry,) = db.log(last=1)
assert type(entry) is dict and len(db.log()) == 5
assert entry.keys() >= {
    *("step", "time", "summary", "changed_edges", "vertices", "edges", "engine", "reset", "undoes")
}
assert db.info(statistics=True).keys() >= {
    *("vertices", "edges", "directed", "strength", "step", "checkpoint_step", "levels", "engine"),
    *("requested_engine", "memory_budget", "threads", "scheduler", "scale", "rounded", "estimate"),
    *("sample", "seed", "sources", "file_bytes", "memory_bytes", "nu_star", "m_star"),
    *("triples_by_level", "historical_entries", "triples_touched", "rows_kept"),
}
assert db.info(False)["levels"] == [4, 0]
assert db.check()["step"] == db.checkpoint() == 4
for engine in ("ffd-python", "ffd", "rows"):
    db.set_engine(name=engine, memory="100MB", threads=1, scheduler=None)
    assert db.info()["engine"] == engine
assert db.to_networkx()["b"]["d"] == {"weight": 4}
for form in ("csv", "graphml", "gexf", "json"):
    db.export(path="out", output_format=form)
    db.export(f"out.{form}")
    assert in_memory(f"out.{form}").betweenness() == db.betweenness()
assert db.remove_vertex("d").changed_edges == 2
assert db.update_to(edges).number == 6

# Errors
with raises(ffddb.NotFoundError):
    db.remove_vertex("nobody")
with raises(ffddb.InputError):
    db.set_edge("a", "b", 0)
with raises(ffddb.ResourceError):
    db.set_engine("ffd-python", memory=0)
assert issubclass(ffddb.InputError, ValueError)
assert issubclass(ffddb.NotFoundError, ffddb.InputError)
assert issubclass(ffddb.NotFoundError, LookupError)
for kind in (ffddb.InputError, ffddb.StorageError, ffddb.ResourceError):
    assert issubclass(kind, ffddb.Error)
db.close()

# Samples and sources
ring = [(i, (i + 1) % 50) for i in range(50)]
estimate = in_memory(ring, sample=10, seed=3).betweenness()
assert isinstance(estimate, ffddb.Estimate) and isinstance(estimate, dict)
Path("sources.txt").write_text("0\n")
for sources in ([0], {0}, "sources.txt", networkx.empty_graph(1).nodes, dict.fromkeys([0])):
    assert in_memory(ring, sources=sources).betweenness()[1] == 48

# One call
grid = networkx.grid_2d_graph(3, 3)
arguments = {"k": 4, "normalized": False, "weight": "weight", "endpoints": True, "seed": 1}
ours = ffddb.betweenness_centrality(G=grid, **arguments)
theirs = networkx.betweenness_centrality(grid, **arguments)
assert all(math.isclose(ours[node], theirs[node]) for node in grid)
