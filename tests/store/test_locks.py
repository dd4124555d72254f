"""No acknowledged step is lost when files are copied, linked or deleted while they are open."""

import gc
import os
import shutil
import sqlite3
import subprocess
import sys
from contextlib import closing

import psutil
import pytest
from store import children
from store.children import Child, before_statement

import ffddb
from ffddb._store import locks

on_linux = pytest.mark.skipif(sys.platform != "linux", reason="only Linux has these locks")


@pytest.fixture
def without_locks(monkeypatch):
    """As on macOS, where the loss of the log can only be detected."""
    monkeypatch.setattr(locks, "_control", lambda *arguments: False)


def spokes(path):
    with ffddb.open(path) as db:
        db.check()
        return [step["summary"].split()[2] for step in db.log()[1:]]


def close_elsewhere(path):
    """The last connection to close deletes the log, whichever program it belongs to."""
    Child(children.run_sql, path, "SELECT count(*) FROM steps").rest()


@on_linux
@pytest.mark.parametrize("whole_folder", [False, True])
@pytest.mark.parametrize("is_new", [False, True])
def test_copying_an_open_database_loses_no_step(path, tmp_path_factory, whole_folder, is_new):
    copy, source = (shutil.copytree, path.parent) if whole_folder else (shutil.copy, path)
    with ffddb.create(path, [(0, 1)], replace=True) if is_new else ffddb.open(path) as db:
        for turn in range(2):
            copy(source, tmp_path_factory.mktemp("copies") / "copy")
            close_elsewhere(path)
            assert db.set_edge(0, f"ours{turn}").number == 2 * turn + 1
            assert Child(children.step_and_close, path, f"theirs{turn}").rest() == [2 * turn + 2]
    assert spokes(path) == ["ours0", "theirs0", "ours1", "theirs1"]
    assert list(path.parent.iterdir()) == [path]


@on_linux
def test_copying_the_folder_inside_a_transaction_lets_no_other_writer_in(path, tmp_path_factory):
    with ffddb.open(path) as db, db.transaction():
        db.set_edge(0, "ours")
        shutil.copytree(path.parent, tmp_path_factory.mktemp("copies") / "copy")
        (refusal,) = Child(children.step_and_close, path, "theirs", 0).rest()
        assert "still locked" in refusal
    assert spokes(path) == ["ours"]


@pytest.mark.parametrize("other", [children.step_and_close, children.step_and_die])
@pytest.mark.parametrize("call", ["set_edge", "distance", "close"])
def test_a_log_that_another_process_deleted_is_noticed(path, without_locks, other, call):
    with ffddb.open(path) as db:
        db.set_edge(0, "before")
        shutil.copy(path, path.with_name("copy.db"))
        close_elsewhere(path)
        assert Child(other, path, "theirs").rest() == [2]
        if call != "close":
            with pytest.raises(ffddb.StorageError, match="another -wal"):
                ffddb.open(path)
            for _ in range(2):
                with pytest.raises(ffddb.StorageError, match="deleted or replaced"):
                    getattr(db, call)(0, 1)
    assert spokes(path) == ["before", "theirs"]


@pytest.mark.parametrize("suffixes", [["wal"], ["shm"], ["wal", "shm"]])
def test_steps_survive_the_deletion_of_their_log(path, suffixes):
    with ffddb.open(path) as db:
        db.set_edge(0, "before")
        for suffix in suffixes:
            path.with_name(f"net.db-{suffix}").unlink()
        if sys.platform == "linux" and len(suffixes) == 2:
            assert "another -wal" in Child(children.step_and_close, path, "theirs").rest()[0]
        with pytest.raises(ffddb.StorageError, match="deleted or replaced"):
            db.set_edge(0, "after")
    assert spokes(path) == ["before"]


def test_a_step_is_not_acknowledged_if_the_log_goes_while_it_is_written(path):
    with ffddb.open(path) as db:
        db.set_edge(0, "before")
        deletion = before_statement(5, path.with_name("net.db-wal").unlink)
        with pytest.raises(ffddb.StorageError, match="deleted or replaced"), deletion:
            db.set_edge(0, "after")
    assert spokes(path)[0] == "before"


def test_a_file_with_two_names_can_be_read_but_not_written(path):
    link = path.with_name("link.db")
    with ffddb.open(path) as db:
        db.set_edge(0, "before")
        os.link(path, link)
        with pytest.raises(ffddb.StorageError, match="2 hard links"):
            db.set_edge(0, "ours")
        with pytest.raises(ffddb.StorageError, match="second name"):
            ffddb.open(link)
        (refusal,) = Child(children.step_and_close, link, "theirs").rest()
        assert ("second name" if sys.platform == "linux" else "hard links") in refusal
    assert spokes(path) == spokes(link) == ["before"]
    link.unlink()
    assert Child(children.step_and_close, path, "after").rest() == [2]


@on_linux
def test_a_file_that_was_renamed_while_open_is_not_given_a_second_log(path):
    with ffddb.open(path) as db:
        db.set_edge(0, "before")
        moved = path.rename(path.with_name("moved.db"))
        assert "second name" in Child(children.step_and_close, moved, "theirs").rest()[0]
    assert spokes(moved) == ["before"]


def test_a_database_that_is_never_closed_still_empties_its_log(path):
    ffddb.open(path).set_edge(0, "forgotten")
    gc.collect()
    assert list(path.parent.iterdir()) == [path]
    program = "import ffddb, sys; db = ffddb.open(sys.argv[1]); db.set_edge(0, 'at-exit')"
    done = subprocess.run([sys.executable, "-c", program, path], capture_output=True, check=True)
    assert (done.stderr, list(path.parent.iterdir())) == (b"", [path])
    assert spokes(path) == ["forgotten", "at-exit"]


def test_closing_neither_drops_the_users_own_locks_nor_leaks_descriptors(path):
    gc.collect()
    ffddb.open(path).close()
    counts = [psutil.Process().num_fds()]
    with closing(sqlite3.connect(path)) as own:
        own.execute("SELECT * FROM steps").fetchall()
        for _ in range(3):
            ffddb.open(path).close()
            counts.append(psutil.Process().num_fds())
        close_elsewhere(path)
        assert path.with_name("net.db-wal").exists()
    ffddb.open(path).close()
    assert (counts[1], counts[0]) == (counts[3], psutil.Process().num_fds())
