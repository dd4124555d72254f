"""Dry runs, update files, lookups, ranking, and the refusal of wrong arguments."""

import importlib.metadata
import math
import os
import random
import threading
from fractions import Fraction

import networkx as nx
import numpy as np
import pytest
from database.model import Model

import ffddb

EDGES = [("a", "b", 1), ("b", "c", 1), ("c", 7, 1)]
UPDATES = [
    ("set_edge", ("a", "new", 2)),
    ("remove_edge", ("b", "c")),
    ("set_vertex", ("b", {7: 1}, {"a": 1})),
    ("remove_vertex", ("c",)),
]


@pytest.fixture
def db(place, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    with ffddb.create(place, EDGES) as db:
        yield db


@pytest.fixture
def updates(tmp_path):
    path = tmp_path / "f.txt"
    path.write_text("set-edge 7 d\n\nremove-edge a b\n")
    return path


@pytest.mark.parametrize(("name", "arguments"), UPDATES)
def test_a_dry_run_shows_the_step_and_stores_nothing(db, name, arguments):
    update, model = getattr(db, name), Model(EDGES)
    with db.transaction():
        with pytest.raises(ffddb.InputError, match="inside a transaction"):
            update(*arguments, dry_run=True)
        assert db.set_edge("a", "b", 1) is None
    dry = update(*arguments, dry_run=True)
    model.check(db)
    assert db.step == 1
    step = update(*arguments)
    getattr(model, name)(*arguments)
    model.check(db)
    assert (dry.number, dry.summary, dry.moved()) == (2, step.summary, step.moved())


def test_another_thread_waits_for_a_transaction_and_does_not_join_it(db):
    steps = []
    other = threading.Thread(target=lambda: steps.append(db.set_edge("x", "y")))
    with db.transaction():
        other.start()
        other.join(0.05)
        db.set_edge("p", "q")
    other.join()
    assert steps[0].number == 2
    assert [entry["summary"] for entry in db.log(2)] == ["set-edge p q 1", "set-edge x y 1"]


def test_a_file_is_one_step_and_a_stream_is_one_for_each_line(db, updates):
    dry = db.apply_file(updates, dry_run=True)
    assert (dry.number, dry.changed_edges, dry.origin, db.step) == (1, 2, None, 0)
    seen = [(step.origin, step.number, db.step) for step in db.apply_stream("f.txt")]
    assert seen == [("f.txt line 1", 1, 1), ("f.txt line 3", 2, 2)]
    assert db.moved_since(0) == dry.moved()
    assert db.distances("b") == {"b": 0, "c": 1, 7: 2, "d": 3}


@pytest.mark.parametrize("name", ["missing.txt", ".", "a\0b"])
def test_a_stream_that_cannot_be_read_is_refused_at_the_call(db, name):
    with pytest.raises(ffddb.InputError):
        db.apply_stream(name)


def test_a_stream_reports_progress_and_keeps_the_lines_before_a_bad_one(updates):
    updates.write_text(updates.read_text() + "set-edge a\n")
    calls = []
    db = ffddb.create(":memory:", EDGES, progress=lambda *call: calls.append(call))
    with pytest.raises(ffddb.InputError, match="line 4"):
        list(db.apply_stream(updates))
    assert db.step == 2
    assert [call[1:] for call in calls if "stream" in call[0]] == [(0, 2), (1, 2), (2, 2)]


def test_a_pipe_is_not_read_ahead():
    reader, writer = os.pipe()
    db = ffddb.create(":memory:", progress=lambda *_: None)
    with os.fdopen(reader), os.fdopen(writer, "w") as feed:
        steps = db.apply_stream(f"/dev/fd/{reader}")
        for number in (1, 2):
            print("set-edge a b", number, file=feed, flush=True)
            assert next(steps).number == number


def test_vertices_are_found_now_and_at_earlier_steps(db):
    db.remove_vertex(7)
    assert (db.find_vertex("7", at=0), db.find_vertex("7", missing_ok=True)) == (7, "7")
    with pytest.raises(ffddb.NotFoundError, match="did you mean 'a'"):
        db.find_vertex("A", at=0)
    with pytest.raises(ffddb.NotFoundError, match="no step 2"):
        db.find_vertex("a", at=2)


@pytest.mark.parametrize("copies", [1, 20])
def test_many_vertices_are_found_as_each_one_is(tmp_path, copies):
    edges = [(7, "7"), (8, (0, 1)), *((v, "hub") for v in range(100, 400))]
    with ffddb.create(tmp_path / "net.db", edges) as db:
        texts = ["7", "8", "(0, 1)", "Hub"] * copies
        assert db.find_vertices(iter(texts), missing_ok=True) == ["7", 8, (0, 1), "Hub"] * copies
        with pytest.raises(ffddb.NotFoundError, match="'Hub'; did you mean 'hub'"):
            db.find_vertices(texts)
        with pytest.raises(ffddb.InputError, match="collection of labels"):
            db.find_vertices("78")


def test_length_membership_and_truth(db):
    assert len(db) == 4
    assert [v in db for v in ("a", 7, np.int64(7))] == [True] * 3
    assert [v in db for v in ("7", 7.0, None, [], 2**70)] == [False] * 5
    empty = ffddb.create(":memory:")
    assert empty and len(empty) == 0


def test_a_read_transaction_sees_one_step(tmp_path):
    with ffddb.create(tmp_path / "net.db", EDGES) as writer, ffddb.open(tmp_path / "net.db") as db:
        with db.read_transaction():
            before = db.betweenness()
            writer.remove_vertex("b")
            assert (db.step, db.betweenness(), db.distance("a", "c")) == (0, before, 2)
            with pytest.raises(ffddb.InputError, match="inside a transaction"):
                db.set_edge("a", "c")
        assert db.step == 1


def test_moves_between_two_earlier_steps(db):
    moved = db.remove_edge("a", "b").moved()
    db.undo()
    assert db.moved_since(0, at=1) == moved == [("b", 2, 0), ("c", 2, 1)]


@pytest.mark.parametrize("seed", range(5))
def test_ranking_agrees_with_exact_fractions(seed):
    rng = random.Random(seed)
    labels = [*range(15), *map(str, range(15))]
    keys = labels if seed % 2 else [(u, v) for u in labels[::4] for v in labels[::5]]
    sign = -1 if seed == 4 else 1
    parts = {key: [Fraction(sign * rng.randrange(4), 10) for _ in range(3)] for key in keys}
    scores = {key: sum(map(float, each)) for key, each in parts.items()}

    def order(key):
        ends = key if isinstance(key, tuple) else [key]
        return -sum(parts[key]), [(str(end), isinstance(end, str)) for end in ends]

    ranked = ffddb.rank(scores)
    assert [key for key, _ in ranked] == sorted(keys, key=order)
    assert len({score for _, score in ranked}) == len({sum(each) for each in parts.values()})
    assert dict(ranked) == pytest.approx(scores)
    assert all(ffddb.rank(scores, top) == ranked[:top] for top in range(len(keys) + 2))


def test_the_version():
    assert ffddb.__version__ == importlib.metadata.version("ffddb")
    assert not hasattr(ffddb, "version")


@pytest.mark.parametrize(("given", "named"), [(["x.db"], {}), ([], {}), ([], {"path": "x.db"})])
def test_calling_the_class_points_to_open_and_create(given, named):
    with pytest.raises(ffddb.InputError, match=r"ffddb\.open.*ffddb\.create"):
        ffddb.Database(*given, **named)


FLAGS = {
    "normalized": lambda db, value: db.betweenness(value),
    "endpoints": lambda db, value: db.moved_since(0, False, value),
    "normalized of edges": lambda db, value: db.edge_betweenness(value),
    "normalized of one call": lambda db, value: ffddb.betweenness_centrality(EDGES, None, value),
    "statistics": lambda db, value: list(db.info(value)),
    "missing_ok": lambda db, value: db.find_vertex("a", missing_ok=value),
    "dry_run": lambda db, value: db.step - db.set_edge("a", "b", dry_run=value).number + db.step,
    "dry_run of update_to": lambda db, value: db.update_to(EDGES, dry_run=value).changed_edges,
    "directed": lambda db, value: ffddb.create(":memory:", EDGES, directed=value).betweenness(),
    "replace": lambda db, value: len(ffddb.create(":memory:", replace=value)),
}


@pytest.mark.parametrize("name", FLAGS)
def test_a_flag_is_a_boolean(name):
    def call(value):
        return FLAGS[name](ffddb.create(":memory:", EDGES), value)

    for value in ([0, 33], "no", 2, np.array([0, 1])):
        with pytest.raises(ffddb.InputError, match=f"{name.split()[0]} is True or False"):
            call(value)
    assert call(1) == call(np.True_) == call(True)
    assert call(0) == call(np.False_) == call(False) == call(False if name == "directed" else None)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"sources": {"a": 100}}, "cannot give them weights"),
        ({"sources": b"\x07"}, "collection of labels"),
        ({"progress": True}, r"progress\(task, done, total\)"),
        ({"progress": lambda done: None}, r"progress\(task, done, total\)"),
        ({"notify": []}, r"notify\(note\)"),
        ({"timeout": True}, "number of seconds"),
        ({"engine": ["rows"]}, "engine is one of"),
    ],
)
def test_wrong_options_are_refused_before_a_file_is_made(place, tmp_path, options, cause):
    with pytest.raises(ffddb.InputError, match=cause):
        ffddb.create(place, EDGES, **options)
    assert not list(tmp_path.iterdir())


def test_options_that_only_look_wrong_are_accepted():
    sources = nx.Graph([("a", "b")])["b"]
    db = ffddb.create(":memory:", EDGES, sources=sources, progress=False, notify=False)
    assert db.betweenness() == {"a": 0, "b": 2, "c": 1, 7: 0}


@pytest.mark.parametrize(
    "call",
    [
        lambda db: ffddb.open("net.db", readonly="no"),
        lambda db: db.undo(dry_run="no"),
        lambda db: db.moved_since(None),
        lambda db: db.history(b"\x07"),
        lambda db: db.export(None),
        lambda db: db.export("out", ["csv"]),
        lambda db: db.report(5),
        lambda db: db.apply_file([("set-edge", "a", "b")]),
        lambda db: db.apply_stream(0),
        lambda db: db.find_vertex(None, missing_ok=True),
        lambda db: ffddb.rank(db),
        lambda db: ffddb.rank({"a": math.nan}),
        lambda db: ffddb.rank({"a": 1.0}, top=-1),
        lambda db: ffddb.compare({"a": "1"}, {}),
    ],
)
def test_wrong_arguments_are_refused(db, call):
    db.set_edge("a", "c")
    with pytest.raises(ffddb.InputError):
        call(db)
    assert db.step == 1
