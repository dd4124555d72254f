"""Full disks, network disks, old versions of SQLite, and the paths of other systems."""

import os
import sqlite3
import subprocess
import sys
from contextlib import closing
from pathlib import PureWindowsPath

import pytest
from database.model import created
from store import children
from store.children import Child, format_1_file, model_at

import ffddb
from ffddb._store import files, system


@pytest.fixture
def disk(tmp_path):
    folder = tmp_path / "disk"
    folder.mkdir()
    command = ["mount", "-t", "tmpfs", "-o", "size=1m,nr_inodes=16", "tmpfs", folder]
    if sys.platform != "linux" or subprocess.run(command, capture_output=True).returncode:
        pytest.skip("a tmpfs cannot be mounted here")
    yield folder
    subprocess.run(["umount", "--lazy", folder], check=True)


def fill(disk, what="blocks"):
    with pytest.raises(OSError, match="No space"):
        for number in range(99):
            (disk / f"filler{number}").write_bytes(bytes(2**20 if what == "blocks" else 0))


@pytest.mark.parametrize("what", ["blocks", "inodes"])
@pytest.mark.parametrize("step", [0, 1])
def test_a_database_on_a_full_disk_can_be_read_and_exported(disk, tmp_path, what, step):
    path = disk / "net.db"
    created(path)[0].close()
    model = model_at(0)
    if step:  # It is only in the log.
        Child(children.step_and_die, path, "late").rest()
        model.set_edge(0, "late", 1)
        (disk / "net.db-shm").unlink()
    fill(disk, what)
    with ffddb.open(path) as db:
        model.check(db)
        db.export(tmp_path / "net.csv")
        assert db.backup(tmp_path / "copy.db") == db.check()["step"] == step
        for write in (lambda: db.set_edge(0, "new"), lambda: db.backup(disk / "copy.db")):
            with pytest.raises(ffddb.StorageError, match=r"disk is full|No space"):
                write()
        for filler in disk.glob("filler*"):
            filler.unlink()
        assert Child(children.step_and_close, path, "theirs").rest() == [step + 1]
        assert db.set_edge(0, "new").number == db.check()["step"] == step + 2
    assert list(disk.iterdir()) == [path]
    with ffddb.open(tmp_path / "copy.db") as copy:
        model.check(copy)


def test_an_old_format_on_a_full_disk_is_read_from_a_copy(disk, tmp_path):
    path, notes = format_1_file(disk, "ffd"), []
    fill(disk)
    other = format_1_file(tmp_path, "ffd")
    with ffddb.open(path, notify=notes.append) as db, ffddb.open(other) as roomy:
        assert db.edge_betweenness() == roomy.edge_betweenness()
    assert ["the disk is full" in note for note in notes] == [True]


@pytest.mark.skipif(sys.platform != "linux", reason="this imitates Linux's list of mounts")
@pytest.mark.parametrize("kind", ["nfs4", "cifs", "fuse.sshfs", "ext4"])
def test_a_network_file_system_gets_a_warning(tmp_path, monkeypatch, kind):
    assert system._file_system(system._MOUNTS.parent) == "proc"
    device, notes = tmp_path.stat().st_dev, []
    (tmp_path / "mounts").write_text(
        "20 1 999:9 / /other rw - nfs server:/other rw\n"
        f"21 1 {os.major(device)}:{os.minor(device)} / /a\\040b rw shared:1 - {kind} source rw\n"
    )
    monkeypatch.setattr(system, "_MOUNTS", tmp_path / "mounts")
    ffddb.create(tmp_path / "net.db", notify=notes.append).close()
    ffddb.open(tmp_path / "net.db", notify=notes.append).close()
    warnings = [note for note in notes if note.startswith("warning: ")]
    assert [f"network file system ({kind})" in note for note in warnings] == (
        [] if kind == "ext4" else [True, True]
    )


def test_an_old_sqlite_is_refused_by_name(path, monkeypatch):
    monkeypatch.setattr(sqlite3, "sqlite_version_info", (3, 34, 1))
    monkeypatch.setattr(sqlite3, "sqlite_version", "3.34.1")
    for attempt in (lambda: ffddb.open(path), lambda: ffddb.create(path.with_name("new.db"))):
        with pytest.raises(ffddb.StorageError, match=r"SQLite 3\.35 or later.*3\.34\.1"):
            attempt()
    assert ffddb.create(":memory:").step == 0


def test_a_commit_is_synced_all_the_way_to_the_drive(path):
    with ffddb.open(path) as db:
        pragma = db._session.store._connection.pragma
        assert (pragma("synchronous"), pragma("fullfsync")) == (2, 1)


def test_a_unc_path_makes_a_uri_that_sqlite_accepts(path):
    assert files.uri(PureWindowsPath(r"C:\a b\net.db")) == "file:///C:/a%20b/net.db"
    assert files.uri(PureWindowsPath(r"\\host\share\net.db")) == "file:////host/share/net.db"
    # On POSIX, two leading slashes mean the root, so this "server" is a local folder.
    with closing(sqlite3.connect(files.uri(PureWindowsPath(f"/{path}")), uri=True)) as connection:
        assert connection.execute("SELECT step FROM steps").fetchall() == [(0,)]
