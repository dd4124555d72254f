"""Several processes, several threads, and readers who may not write."""

import multiprocessing
import sqlite3
import tempfile
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from pathlib import Path

import pytest
from database.model import Model, random_edges
from store import children
from store.children import Child, model_at

import ffddb
from ffddb._store import forking


def test_writers_take_turns_and_a_reader_sees_only_whole_steps(tmp_path):
    path = tmp_path / "net.db"
    with ffddb.create(path, [("hub", "counter", 1)]) as db:
        writers = [Child(children.add_spokes, path, name, 20) for name in "abc"]
        for _ in range(20):
            for writer in writers:
                writer.receive()
            scores = db.betweenness()
            assert scores["hub"] == len(scores) - 2
            graph = db.to_networkx()
            assert graph.edges["hub", "counter"]["weight"] == len(graph) - 1
        assert [writer.rest() for writer in writers] == [[], [], []]
        assert (db.distance("hub", "counter"), db.check()["step"]) == (61, 60)


def test_threads_may_share_one_object(path):
    with ffddb.open(path) as db, ThreadPoolExecutor(4) as pool:
        steps = pool.map(lambda spoke: db.set_edge(f"s{spoke}", 0).number, range(40))
        assert sorted(steps) == list(range(1, 41))
        db.check()


def test_a_long_lived_object_notices_steps_switches_and_replacement(path):
    with ffddb.open(path) as db:
        db.set_edge("a", "b", 1)
        with ffddb.open(path) as other:
            other.set_edge("b", "c", "1/7")
            assert db.distance("a", "c") == 8 / 7
            other.set_engine("rows")
            assert db.info()["engine"] == "rows"
        with ffddb.create(path, random_edges(1), directed=False, replace=True) as other:
            other.set_edge(0, 0)
            other.set_edge(0, 0)  # It is now at the step that the first object remembers.
        Model(random_edges(1), directed=False).check(db)


def test_a_step_is_not_acknowledged_into_a_deleted_file(path):
    with ffddb.open(path) as db:
        db.set_edge(0, 1)
        path.unlink()
        with pytest.raises(ffddb.StorageError, match="moved or deleted"):
            db.set_edge(0, 2)


def test_of_several_first_loads_exactly_one_wins(tmp_path):
    rivals = [Child(children.load_if_new, tmp_path / "net.db", seed) for seed in range(3)]
    (winner,) = [seed for rival in rivals for seed in rival.rest()]
    with ffddb.open(tmp_path / "net.db") as db:
        Model(random_edges(winner)).check(db)


def test_a_reader_is_not_locked_out_by_a_checkpoint(stepped):
    seen = []

    def read():
        with ffddb.open(stepped, timeout=0) as reader:
            seen.append((reader.check()["step"], reader.info()["checkpoint_step"]))

    with ffddb.open(stepped) as db:
        db.info()
        state = db._session._state
        pages = list(state.save())
        state.save = lambda: (read() or page for page in pages)
        db.checkpoint()
    assert seen == [(6, 3)] * len(pages)


def test_a_writer_gives_up_after_its_timeout(path):
    with ffddb.open(path) as db, ffddb.open(path, timeout=0.1) as other:
        with db.transaction(), pytest.raises(ffddb.StorageError, match="still locked"):
            other.set_edge(0, 1)
        assert other.set_edge(0, 1).number == 2


def test_readonly_changes_no_byte(stepped):
    before = stepped.read_bytes()
    with ffddb.open(stepped, readonly=True) as db:
        model_at(6).check(db)
        assert db.undo(dry_run=True).number == 7
        for write in (db.undo, db.checkpoint, lambda: db.set_engine("rows")):
            with pytest.raises(ffddb.StorageError, match="read-only"):
                write()
    assert stepped.read_bytes() == before
    assert list(stepped.parent.iterdir()) == [stepped]


@pytest.mark.parametrize("sidecars", [(), ("-wal",), ("-wal", "-shm")])
def test_a_database_in_a_read_only_folder_can_be_queried(stepped, sidecars):
    model = model_at(6)
    with tempfile.TemporaryDirectory() as name, ffddb.open(stepped) as db:
        if sidecars:  # This step is only in the log, as after a crash.
            for target in (db, model):
                target.set_edge(0, "late", 2)
        folder = Path(name)
        Child(children.copy_read_only, stepped, folder, sidecars).rest()
        folder.chmod(0o555)
        child = Child(children.query_without_rights, folder / "net.db", stepped)
        (scores, distances, step, dry_step), refusal = child.rest()
        folder.chmod(0o700)
    assert scores == model.scores()
    assert distances == pytest.approx(model.exact().distances[0])
    assert (step, dry_step) == ((7, 8) if sidecars else (6, 7))
    assert "read-only" in refusal


def test_a_failure_of_the_users_own_sqlite_is_not_blamed_on_the_database(path):
    with ffddb.open(path) as db, closing(sqlite3.connect(":memory:")) as own:
        with pytest.raises(sqlite3.OperationalError, match="no such table"), db.transaction():
            db.set_edge(0, "new")
            own.execute("SELECT * FROM missing")
        assert db.step == 0


def forked(function):
    """Run `function(pipe)` in a forked child, and return the process and the pipe's other end."""
    context = multiprocessing.get_context("fork")
    ours, theirs = context.Pipe()
    process = context.Process(target=function, args=(theirs,), daemon=True)
    process.start()
    theirs.close()
    return process, ours


@pytest.mark.parametrize("inherited", [False, True])
def test_a_forked_childs_steps_outlive_the_parents_connection(path, inherited):
    def write_twice(pipe):
        own = db if inherited else ffddb.open(path)
        pipe.send(own.set_edge(0, "first").number)
        pipe.recv()
        pipe.send(own.set_edge(0, "second").number)

    with ffddb.open(path) as db:
        db.set_edge(0, "parent")
        process, pipe = forked(write_twice)
        assert (pipe.recv(), db.set_edge(1, "parent").number) == (2, 3)
    pipe.send("the parent has closed it")
    assert pipe.recv() == 4
    process.join()
    with ffddb.open(path) as db:
        assert db.check()["step"] == 4


def test_a_child_forked_inside_a_transaction_is_refused_and_harms_nothing(path):
    def try_to_open(pipe):
        with pytest.raises(ffddb.StorageError) as refusal:
            ffddb.open(path)
        pipe.send(str(refusal.value))

    with ffddb.open(path) as db:
        with db.transaction():
            db.set_edge(0, "new")
            process, pipe = forked(try_to_open)
            assert "forked" in pipe.recv()
            process.join()
        assert db.check()["step"] == 1


def test_reconnecting_does_not_make_a_deleted_file_anew(path):
    with ffddb.open(path) as db:
        forked(lambda pipe: None)[0].join()
        path.unlink()
        with pytest.raises(ffddb.StorageError, match="moved or deleted"):
            db.set_edge(0, 2)
    assert not path.exists()


def test_a_fork_waits_for_another_threads_turn(path, monkeypatch):
    monkeypatch.setattr(forking, "_WAIT_SECONDS", 60)
    started = threading.Event()

    def dawdle():
        with db.transaction():
            started.set()
            time.sleep(0.05)

    with ffddb.open(path) as db, ThreadPoolExecutor(1) as pool:
        pool.submit(dawdle)
        started.wait()
        process, pipe = forked(lambda pipe: pipe.send(db.set_edge(0, "child").number))
        assert pipe.poll(60) and pipe.recv() == 2
        process.join()


@pytest.mark.parametrize("timeout", [None, "1", -1, float("nan")])
def test_a_timeout_is_checked_before_it_is_needed(path, timeout):
    with pytest.raises(ffddb.InputError, match="timeout"):
        ffddb.open(path, timeout=timeout)
