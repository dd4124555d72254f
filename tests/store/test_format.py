"""Upgrades of the format, its documentation, and the file's size."""

import gzip
import re
import struct
import tracemalloc
import zlib
from pathlib import Path

import numpy as np
import pytest
from database.model import Model, perform
from store.children import NEXT_FORMAT, before_statement, format_1_file, model_at, sql
from store.formats import make

import ffddb
from ffddb._database import checkpoint_policy
from ffddb._store import files, versions

PAGE = (Path(__file__).parents[2] / "docs" / "storage.md").read_text(encoding="utf-8")


@pytest.fixture
def future(monkeypatch, later_migrations, stepped):
    """Pretend that the next format is the current one, now that `stepped` has been written."""
    monkeypatch.setattr(versions, "FORMAT_VERSION", NEXT_FORMAT)
    monkeypatch.setattr(versions, "migrations_folder", lambda: later_migrations)
    return later_migrations


def complete_graph(size):
    return np.random.default_rng(0).integers(1, 10**6, (size, size)) / 1000


@pytest.mark.parametrize("kind", make.KINDS)
@pytest.mark.parametrize("version", range(1, versions.FORMAT_VERSION + 1))
def test_a_file_of_each_format_resumes_from_its_checkpoint(tmp_path, version, kind):
    path, options, notes = tmp_path / "old.db", make.KINDS[kind], []
    packed = Path(make.__file__).with_name(f"{version}-{kind}.db.gz")
    path.write_bytes(gzip.decompress(packed.read_bytes()))
    make.make(tmp_path / "new.db", options)
    model = Model(make.EDGES, options["directed"], options.get("strength", False))
    for operation in make.BEFORE_CHECKPOINT + make.AFTER_CHECKPOINT:
        perform(model, operation)

    with ffddb.open(path, notify=notes.append) as old, ffddb.open(tmp_path / "new.db") as new:
        assert old.betweenness() == pytest.approx(new.betweenness())
        assert old.distances("a") == pytest.approx(model.exact().distances["a"])
        assert old.edge_betweenness() == pytest.approx(new.edge_betweenness())
        if version >= 2:
            assert old.graph_attributes() == make.ATTRIBUTES["graph"]
            assert old.vertex_attributes() == make.ATTRIBUTES["vertices"]
            assert old.edge_attributes() == make.ATTRIBUTES["edges"]
        # An upgrade writes a new checkpoint.
        checkpoint = 3 if version == versions.FORMAT_VERSION else 5
        assert (old.check()["step"], old.info()["checkpoint_step"], notes) == (5, checkpoint, [])
        timeless = ([{**step, "time": None} for step in db.log()] for db in (old, new))
        assert next(timeless) == next(timeless)
        if kind == "ffd":
            model.check(old)
            assert old.tuples("a", 7) == new.tuples("a", 7)
        for _ in range(5):
            old.undo()
        assert old.betweenness() == pytest.approx(new.betweenness(at=0))


@pytest.mark.parametrize("kind", make.KINDS)
def test_format_1_gets_its_edge_scores_even_when_read_only(tmp_path, kind):
    path = format_1_file(tmp_path, kind)
    original = path.read_bytes()
    with ffddb.open(path, readonly=True) as db:
        scores = db.edge_betweenness()
    assert path.read_bytes() == original
    ffddb.open(path).close()
    # The sample is 3 of 5 vertices.
    stored = sql(path, "SELECT sum(betweenness) FROM edge_scores")[0][0]
    assert stored == pytest.approx(sum(scores.values()) * (1 if kind == "ffd" else 3 / 5))
    assert stored > 0


@pytest.mark.parametrize(
    "edit",
    [
        "UPDATE edge_changes SET new_weight = 0.125 WHERE step = 3",  # Before the checkpoint.
        "UPDATE edge_changes SET new_weight = 2 WHERE step = 4 AND new_weight = 1",
        "UPDATE edge_changes SET old_weight = 0.5 WHERE step = 5",
        "UPDATE vertex_changes SET label = 'Zoe' WHERE step = 4",
        "UPDATE edges SET weight = 4 WHERE weight = 0.1",
    ],
)
def test_an_upgrade_does_not_vouch_for_a_journal_that_misses_the_tables(tmp_path, edit):
    path, notes = format_1_file(tmp_path, "ffd"), []
    sql(path, edit)
    edges = sql(path, re.findall(r"```sql\n(.*?)```", PAGE, re.DOTALL)[2])
    with ffddb.open(path, notify=notes.append) as db:
        assert "journal" in notes[0] and "cannot be undone" in notes[0]
        assert sql(path, "SELECT count(checksum) FROM steps") == [(0,)]
        with pytest.raises(ffddb.StorageError, match="fails its checksum"):
            db.undo()
        db.set_edge("b", "a", 1)
        db.undo()
        Model(edges).check(db)


def test_the_checksum_of_a_step_is_as_documented(tmp_path):
    with ffddb.create(tmp_path / "net.db", [("a", "b")]) as db:
        db.set_edge("b", "é", "1/3")
    data = b'[1, [[2, "\\u00e9", 1]], null, ["1/3"]]' + struct.pack("<qdd", 1 << 32 | 2, 0, 1 / 3)
    assert sql(tmp_path / "net.db", "SELECT checksum FROM steps") == [(None,), (zlib.crc32(data),)]


def test_an_upgrade_that_cannot_run_the_engine_is_finished_later(tmp_path, monkeypatch):
    path, notes = format_1_file(tmp_path, "rows"), []
    with monkeypatch.context() as patch:
        patch.setattr("ffddb._engines.choice.has_compiled_core", lambda: False)
        with ffddb.open(path, notify=notes.append) as db:
            scores = db.betweenness()
    assert ["edge scores are not stored yet" in note for note in notes] == [True]
    with ffddb.open(path, notify=pytest.fail) as db:
        assert sum(db.edge_betweenness().values()) > 0
        assert db.betweenness() == pytest.approx(scores)
    assert sql(path, "SELECT count(*) > 0 FROM edge_scores") == [(1,)]


def test_an_older_format_is_upgraded_on_opening(stepped, future):
    with ffddb.open(stepped) as db:
        model_at(6).check(db)
        db.check()
    assert sql(stepped, "PRAGMA user_version") == [(NEXT_FORMAT,)]
    assert sql(stepped, "SELECT DISTINCT colour FROM vertices") == [("red",)]


def test_a_read_only_file_is_upgraded_in_a_copy(stepped, future):
    before = stepped.read_bytes()
    with ffddb.open(stepped, readonly=True) as db:
        model_at(6).check(db)
        with pytest.raises(ffddb.StorageError, match="read-only"):
            db.undo()
    assert stepped.read_bytes() == before


def test_ctrl_c_during_a_statement_does_not_lose_the_upgraded_copy(stepped, future):
    def interrupt():
        raise KeyboardInterrupt

    with ffddb.open(stepped, readonly=True) as db:
        with pytest.raises(KeyboardInterrupt), before_statement(2, interrupt):
            db.betweenness()
        model_at(6).check(db)


def test_a_failed_upgrade_leaves_the_old_format(stepped, future):
    with (future / "versions" / "format_next.py").open("a") as migration:
        migration.write(
            '    op.execute("DROP TABLE edge_weights")\n    op.execute("SELECT nonsense")\n'
        )
    before = stepped.read_bytes()
    with pytest.raises(ffddb.StorageError, match="nonsense"):
        ffddb.open(stepped)
    assert stepped.read_bytes() == before


def test_an_open_object_stops_when_a_newer_ffddb_upgrades_its_file(path):
    with ffddb.open(path) as db:
        db.set_edge(0, 1)
        sql(path, "PRAGMA user_version = 99")
        with pytest.raises(ffddb.StorageError, match="format 99"):
            db.set_edge(0, 2)


def test_every_table_and_column_is_documented(path):
    for (table,) in sql(path, "SELECT name FROM sqlite_master WHERE type != 'index'"):
        if table != "alembic_version":
            columns = ", ".join(f"`{row[1]}`" for row in sql(path, f"PRAGMA table_info({table})"))
            assert re.search(rf"^\| `{table}` \|.*\| {columns} \|$", PAGE, re.MULTILINE)


def test_the_example_sql(tmp_path):
    path = tmp_path / "net.db"
    with ffddb.create(path, [("a", "b", "1/3"), ("b", "old", 2)], directed=False) as db:
        db.remove_vertex("old")
        db.set_edge("b", 7, 0.5)
    examples = re.findall(r"```sql\n(.*?)```", PAGE, re.DOTALL)
    top, busiest, edges, steps, journal = (sql(path, example) for example in examples)
    assert top[0] == ("b", 1.0)
    assert busiest == [("a", "b", 2.0), ("b", 7, 2.0)]
    assert edges == [("a", "b", "1/3"), ("b", 7, 0.5)]
    assert [row[2:] for row in steps] == [("remove-vertex old", 0, 1), ("set-edge b 7 0.5", 1, 0)]
    assert journal == [(1, "b", "old", 2.0, None), (2, "b", 7, None, 0.5)]
    assert sql(path, "SELECT step FROM levels") == [(0,), (2,)]


def test_a_cold_update_reads_no_edge_rows(stepped):
    sql(stepped, "UPDATE edge_weights SET weight = 'unreadable'")
    with ffddb.open(stepped) as db:
        db.set_vertex(0, {1: 1}, {2: 1})
        model = model_at(6)
        model.set_vertex(0, {1: 1}, {2: 1})
        model.check(db)


def test_a_checkpoint_is_written_once_replay_would_cost_more(path, monkeypatch):
    monkeypatch.setattr(checkpoint_policy, "_LEAST_REPLAY_SECONDS", 0)
    for cost, expected in ((1e6, 0), (0, 2)):
        sql(path, "UPDATE checkpoint SET seconds = ?", cost)
        with ffddb.open(path) as db:
            db.set_edge(0, 1)
        assert sql(path, "SELECT step FROM checkpoint") == [(expected,)]


def test_checkpoints_stream_are_compact_and_reuse_their_space(tmp_path, monkeypatch):
    monkeypatch.setattr(files, "WAL_BYTES_KEPT", 1 << 20)
    path = tmp_path / "net.db"
    with ffddb.create(path, complete_graph(500), engine="ffd") as db:
        first = db.info()["file_bytes"]
        tracemalloc.start()
        for step in range(4):
            db.set_edge(0, 1, step + 1)
            db.checkpoint()
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        info = db.info()
    query = (
        "SELECT sum(length(data)) FROM checkpoint_pages WHERE section NOT IN ('edges', 'labels')"
    )
    ((size,),) = sql(path, query)
    assert info["file_bytes"] < 1.1 * first
    assert size <= 24 * sum(info["triples_by_level"].values())
    assert peak < size

    ffddb.create(path, [(0, 1)], replace=True).close()
    assert path.stat().st_size < first / 10


def test_brief_writers_checkpoint_once_their_replays_add_up(path, monkeypatch):
    monkeypatch.setattr(checkpoint_policy, "replay_cost", lambda seconds, edges: 1.0)
    sql(path, "UPDATE checkpoint SET seconds = 10")
    checkpoints = []
    for spoke in range(5):
        with ffddb.open(path) as db:
            db.set_edge(0, f"spoke {spoke}")
        checkpoints += sql(path, "SELECT step FROM checkpoint")[0]
    assert checkpoints == [0, 0, 0, 0, 5]


def test_a_writer_with_a_cache_of_rows_checkpoints_on_closing_and_not_before(tmp_path, monkeypatch):
    monkeypatch.setattr(checkpoint_policy, "replay_cost", lambda seconds, edges: 1.0)
    path = tmp_path / "net.db"
    with ffddb.create(path, complete_graph(10), engine="rows") as db:
        engine = db._session._state.engine
        engine.build_cache()
        engine._build_seconds = 100.0
        for step in range(20):
            db.set_edge(0, 1, step + 1)
        assert db.info()["checkpoint_step"] == 0
    assert sql(path, "SELECT step FROM checkpoint") == [(20,)]
