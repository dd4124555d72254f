"""Backups, and the guard that keeps outputs away from the database's own files."""

import itertools
import os
from pathlib import Path

import networkx
import pytest
from database.model import created, every_engine, perform
from store import children
from store.children import Child, model_at, script

import ffddb
from ffddb._store.connection import Connection


def test_a_backup_is_at_one_step_while_another_process_writes(path):
    writer, copy = Child(children.follow_script, path), path.with_name("copy.db")
    with ffddb.open(path, readonly=True) as db:
        for _ in range(4):
            acknowledged = writer.receive()
            step = db.backup(copy, replace=True)
            with ffddb.open(copy) as backup:
                assert backup.check()["step"] == step >= acknowledged
                model_at(step).check(backup)
    writer.kill()


def test_a_backup_in_a_read_transaction_is_at_its_step(path):
    path.chmod(0o600)
    copy = path.with_name("copy.db")
    with ffddb.open(path) as db, ffddb.open(path) as other, db.read_transaction():
        other.set_edge(0, "later")
        assert db.backup(copy) == 0
    assert sorted(path.parent.iterdir()) == [copy, path]
    assert copy.stat().st_mode == path.stat().st_mode
    with ffddb.open(copy) as backup:
        model_at(0).check(backup)


@every_engine
def test_a_database_in_memory_is_saved_with_its_steps(tmp_path, engine):
    db, _ = created(":memory:", engine=engine)
    operations = [operation for operation, _ in itertools.islice(script(), 1, 10)]
    for operation in operations[:-1]:
        perform(db, operation)
    assert db.backup(tmp_path / "copy.db") == 8
    with ffddb.open(tmp_path / "copy.db", notify=pytest.fail) as copy:
        assert (copy.log(), copy.check()["step"]) == (db.log(), 8)
        assert copy.betweenness(at=3) == model_at(3).scores()
        for target in (db, copy):
            perform(target, operations[-1])
            model_at(9).check(target)


def test_a_database_in_memory_is_saved_with_its_attributes(tmp_path):
    graph = networkx.DiGraph([("a", "b", {"road": "A1"})], title="town")
    graph.nodes["a"]["x"] = 1.5
    db = ffddb.create(":memory:", graph)
    db.backup(tmp_path / "copy.db")
    with ffddb.open(tmp_path / "copy.db") as copy:
        assert networkx.utils.graphs_equal(copy.to_networkx(), db.to_networkx())
        assert copy.vertex_attributes()["a"] == {"x": 1.5}


def test_a_backup_overwrites_only_a_closed_database_and_only_if_asked(path, stepped):
    notes = path.with_name("notes.txt")
    notes.write_text("mine")
    before = {file: file.read_bytes() for file in path.parent.iterdir()}
    with ffddb.open(stepped) as db:
        for target, replace, words in [
            (path, False, "already exists.*--replace"),
            (notes, True, "not an ffddb database"),
            (path.parent, True, "not a file"),
            (path.parent / "none" / "copy.db", False, "folder does not exist"),
            ("-", False, "written to a file"),
            (":memory:", False, "written to a file"),
        ]:
            with pytest.raises(ffddb.Error, match=words):
                db.backup(target, replace=replace)
        with ffddb.open(path), pytest.raises(ffddb.StorageError, match="in use"):
            db.backup(path, replace=True)
        with pytest.raises(ffddb.InputError, match="inside a transaction"), db.transaction():
            db.backup(path, replace=True)
    assert {file: file.read_bytes() for file in path.parent.iterdir()} == before


def test_the_log_of_a_replaced_backup_is_not_applied_to_the_new_one(path, stepped):
    Child(children.step_and_die, path, "old").rest()
    with ffddb.open(stepped) as db:
        db.backup(path, replace=True)
    with ffddb.open(path) as backup:
        model_at(backup.check()["step"]).check(backup)
        assert backup.step == 6


def test_an_interrupted_backup_leaves_the_old_one(path, stepped, monkeypatch):
    def copy_and_interrupt(self, target, copy=Connection.copy_to):
        copy(self, target)
        raise KeyboardInterrupt

    before = path.read_bytes()
    monkeypatch.setattr(Connection, "copy_to", copy_and_interrupt)
    with ffddb.open(stepped) as db, pytest.raises(KeyboardInterrupt):
        db.backup(path, replace=True)
    assert (sorted(path.parent.iterdir()), path.read_bytes()) == ([path, stepped], before)


@pytest.mark.parametrize("suffix", ["", "-wal", "-shm", "-journal"])
def test_no_output_goes_over_a_file_of_the_database(path, monkeypatch, suffix):
    monkeypatch.chdir(path.parent)
    with ffddb.open("net.db") as db:
        db.set_edge(0, "kept")
        Path("soft.html").symlink_to(f"net.db{suffix}")
        Path("folder").symlink_to(".")
        names = [f"{path}{suffix}", "soft.html", f"folder/net.db{suffix}"]
        if suffix != "-journal":
            os.link(f"net.db{suffix}", "hard.html")
            names.append("hard.html")
        writers = [db.report, lambda to: db.export(to, "csv"), lambda to: db.backup(to, replace=1)]
        writers.append(lambda to: db.attack(plot=to))
        for name, write in itertools.product(names, writers):
            with pytest.raises(ffddb.InputError, match="the database itself"):
                write(name)
        db.export(f"net.db{suffix}.csv")
        assert db.check()["step"] == 1
