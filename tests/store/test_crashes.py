"""SIGKILL, Ctrl-C and failing writes leave every acknowledged step, and no half of another."""

import itertools
import os
import random
import signal
import sqlite3
import sys
import time
from contextlib import nullcontext

import pytest
from database.model import Model, created, every_engine, random_edges
from store import children
from store.children import Child, before_statement, model_at, sql

import ffddb


def killed_at_each_statement(path, action, *arguments, stride=1):
    """Yield after each death, on a fresh copy of the file, until the action gets through."""
    original = path.read_bytes() if path.exists() else None
    for number in itertools.count(0, stride):
        for leftover in path.parent.glob(f"{path.name}*"):
            leftover.unlink()
        if original is not None:
            path.write_bytes(original)
        survived = Child(children.die_at_statement, number, action, path, *arguments).rest()
        yield
        if survived:
            return


def last_word_before_death(rng, function, path):
    child = Child(function, path)
    first = child.receive()
    time.sleep(rng.uniform(0, 0.03))
    return [first, *child.kill()][-1]


@every_engine
def test_a_writer_killed_at_random_loses_no_acknowledged_step(tmp_path, engine):
    rng, path = random.Random(engine), tmp_path / "net.db"
    created(path, engine=engine)[0].close()
    for _ in range(8):
        acknowledged = last_word_before_death(rng, children.follow_script, path)
        with ffddb.open(path) as db:
            assert db.step in (acknowledged, acknowledged + 1)
            model_at(db.step).check(db)
            db.check()


def test_a_replace_killed_at_random_leaves_one_whole_graph(path):
    rng = random.Random(0)
    for _ in range(6):
        seed = last_word_before_death(rng, children.replace_in_turn, path)
        with ffddb.open(path) as db:
            assert db.betweenness() in [Model(random_edges(s)).scores() for s in (seed, seed + 1)]
            db.check()


def test_a_killed_step_leaves_the_scores_of_vertices_and_edges_at_one_step(stepped):
    seen = set()
    for _ in killed_at_each_statement(stepped, children.take_next_step, stride=3):
        with ffddb.open(stepped) as db:
            model_at(db.check()["step"]).check(db)
            seen.add(db.step)
    assert seen == {6, 7}


def test_a_killed_checkpoint_leaves_the_old_one_or_the_new(stepped):
    seen = set()
    for _ in killed_at_each_statement(stepped, children.checkpoint, stride=4):
        with ffddb.open(stepped) as db:
            assert db.check()["step"] == 6
            seen.add(db.info()["checkpoint_step"])
    assert seen == {3, 6}


def test_a_killed_replace_leaves_the_old_graph_or_the_new(stepped):
    seen = set()
    for _ in killed_at_each_statement(stepped, children.load, 1, stride=4):
        with ffddb.open(stepped) as db:
            (model_at(6) if db.check()["step"] else Model(random_edges(1))).check(db)
            seen.add(db.step)
    assert seen == {0, 6}


def test_a_killed_first_load_leaves_a_whole_database_or_room_for_one(tmp_path):
    path, retried = tmp_path / "net.db", 0
    for _ in killed_at_each_statement(path, children.load, 1, stride=4):
        try:
            db = ffddb.open(path)
        except ffddb.StorageError as error:
            assert "there is no database" in str(error)
            db, retried = ffddb.create(path, random_edges(1)), retried + 1
        with db:
            Model(random_edges(1)).check(db)
    assert retried > 3


def test_a_killed_upgrade_leaves_the_old_format_or_the_new(stepped, later_migrations):
    seen = set()
    for _ in killed_at_each_statement(stepped, children.open_as_next_format, later_migrations):
        ((version,),) = sql(stepped, "PRAGMA user_version")
        assert sql(stepped, "SELECT * FROM alembic_version") == [(str(version),)]
        rows = sql(stepped, "SELECT * FROM vertices")
        assert {row[2:] for row in rows} == {("red",) if version == children.NEXT_FORMAT else ()}
        assert {row[1] for row in rows} == model_at(6).vertices
        seen.add(version)
    assert seen == {children.NEXT_FORMAT - 1, children.NEXT_FORMAT}


def test_a_real_ctrl_c_leaves_a_usable_object(path):
    rng = random.Random(1)
    for _ in range(5):
        child = Child(children.follow_script, path)
        first = child.receive()
        time.sleep(rng.uniform(0, 0.02))
        os.kill(child.process.pid, signal.SIGINT)
        *acknowledged, (step, scores, _) = [first, *child.rest()]
        assert step - acknowledged[-1] in (0, 1)
        assert scores == model_at(step).scores()


@pytest.mark.parametrize(("kind", "stride"), [("memory", 2), ("file", 23), ("transaction", 1)])
@pytest.mark.filterwarnings("ignore::pytest.PytestUnraisableExceptionWarning")
def test_ctrl_c_at_any_call_leaves_a_whole_step_or_none(tmp_path, kind, stride):
    place = tmp_path / "net.db" if kind == "file" else ":memory:"
    db, before = created(place, engine="rows", timeout=1)
    update, after = ("new", {0: "1/7", 1: 1, 2: 2}, {3: 1, 4: 1, 5: 1}), before.copy()
    after.set_vertex(*update)
    db.set_vertex(*update)  # Import what it needs, which is not ours to make safe.
    db.undo()
    interrupts = []  # Their tracebacks stay alive, as the last one does in a shell.
    for number in itertools.count(1, stride):
        events, step = itertools.count(), db.step

        def interrupt(frame, event, _, number=number, events=events):
            # Python looks for signals on entering a function and after a call into C.
            if event in ("call", "c_return") and next(events) == number:
                raise KeyboardInterrupt

        try:
            sys.setprofile(interrupt)
            with db.transaction() if kind == "transaction" else nullcontext():
                db.set_vertex(*update)
            sys.setprofile(None)
            if next(events) <= number:
                break
        except KeyboardInterrupt as caught:
            interrupts.append(caught)
        (before if db.step == step else after).check(db)
        if db.step > step:
            db.undo()
        db.info()
        db._session._refuse_nesting()  # No block lives on, to swallow later updates.
    assert len(interrupts) > 50
    db.check()


@pytest.mark.parametrize("action", ["step", "rebuild", "checkpoint", "switch"])
def test_a_failure_of_any_statement_changes_nothing(stepped, action):
    def fail():
        raise sqlite3.OperationalError("disk I/O error")

    with ffddb.open(stepped) as db:
        db.set_edge(0, 1, 1e-12)
        db.set_edge(0, 1, 1)
        act = {
            "step": lambda: db.set_vertex("new", {0: "1/7"}, {1: 1}),
            "rebuild": lambda: db.set_edge(0, 1, 1e12),
            "checkpoint": db.checkpoint,
            "switch": lambda: db.set_engine("rows"),
        }[action]

        def contents():
            stored = sql(stepped, "SELECT * FROM edge_scores")
            return db.log(), db.betweenness(), db.edge_betweenness(), db.tuples(0, 1), stored

        held = contents()
        for number in itertools.count():
            try:
                with before_statement(number, fail):
                    act()
                break
            except ffddb.StorageError as error:
                assert "disk I/O error" in str(error)
            assert contents() == held
        assert number > 8
        db.check()


def test_a_full_disk_is_named_and_loses_nothing(path):
    with ffddb.open(path) as db:
        connection = db._session.store._connection
        connection.pragma("max_page_count = 1")  # That is, no more than it has.
        with pytest.raises(ffddb.StorageError, match="the disk is full"):
            db.set_vertex(0, outgoing={f"{i}" * 500: 1 for i in range(40)})
        model_at(0).check(db)
        assert db.set_edge(0, 1).number == db.check()["step"] == 1


@pytest.mark.parametrize("limit", [40_000, 300_000])
def test_writes_that_the_system_refuses_lose_nothing(path, limit):
    *acknowledged, scores = [0, *Child(children.fill_the_disk, path, limit).rest()]
    assert scores == model_at(acknowledged[-1]).scores()
    with ffddb.open(path) as db:
        model_at(acknowledged[-1] + 1).check(db)
        db.check()


def test_a_load_that_cannot_be_written_leaves_what_was_there(stepped, tmp_path):
    for path in (stepped, tmp_path / "new.db"):
        assert Child(children.load_on_a_full_disk, path, 40_000).rest()
    assert not list(tmp_path.glob("new.db*"))
    with ffddb.open(stepped) as db:
        model_at(6).check(db)
