"""Damaged, foreign and newer files."""

import json
import random
import zlib

import pytest
from database.model import Model, created, every_engine, random_edges
from store.children import model_at, sql

import ffddb


def assert_rebuilt(path, model):
    notes = []
    with ffddb.open(path, notify=notes.append) as db:
        with pytest.raises(ffddb.StorageError, match="damaged"):
            db.check()
        assert db.distances(0) == pytest.approx(model.exact().distances[0])
        assert notes == []  # That query needs no engine, but this one does.
        db.info()
        assert "rebuilding from the graph tables" in notes[0]
    with ffddb.open(path) as db:  # The query mended the file.
        assert db.log()[-1]["reset"] == "rebuild"
        model.check(db)
        db.check()


def test_a_flipped_bit_in_any_page_is_caught_and_mended(stepped):
    original = stepped.read_bytes()
    for number, data in sql(stepped, "SELECT number, data FROM checkpoint_pages"):
        stepped.write_bytes(original)
        flipped = data[:-1] + bytes([data[-1] ^ 1])
        sql(stepped, "UPDATE checkpoint_pages SET data = ? WHERE number = ?", flipped, number)
        assert_rebuilt(stepped, model_at(6))


@pytest.mark.parametrize(
    "statement",
    [
        "DELETE FROM checkpoint",
        "DELETE FROM checkpoint_pages WHERE number = 2",
        "UPDATE checkpoint SET step = 4",
        "UPDATE checkpoint SET step = 99",
        "UPDATE checkpoint SET pages = 'x'",
        "UPDATE checkpoint_pages SET section = CAST(x'ff' AS TEXT)",
        "UPDATE checkpoint SET pages = pages - 1",
        "UPDATE checkpoint_pages SET data = 'text'",
        "UPDATE steps SET scale = '0' WHERE step = 3",
        "UPDATE steps SET scale = '7' WHERE step = 5",
        "UPDATE steps SET scale = '6000000000000000000000' WHERE step = 5",
    ],
)
def test_a_checkpoint_or_journal_that_makes_no_sense_is_passed_over(stepped, statement):
    sql(stepped, statement)
    assert_rebuilt(stepped, model_at(6))


@pytest.mark.parametrize("edit", ["target = target + 1000", "new_weight = -1", "old_weight = 'x'"])
def test_a_damaged_journal_costs_the_past_but_not_the_present(stepped, edit):
    sql(stepped, f"UPDATE edge_changes SET {edit}")
    with ffddb.open(stepped) as db:
        assert db.distances(0) == pytest.approx(model_at(6).exact().distances[0])
        for call in (db.check, lambda: db.betweenness(at=0)):
            with pytest.raises(ffddb.StorageError, match="damaged"):
                call()
        assert db.set_edge(0, 1).number == 7


@pytest.mark.parametrize(
    "edit",
    [
        "UPDATE edge_changes SET new_weight = 1.5 WHERE step = 1",  # One bit away from 3.
        "UPDATE edge_changes SET old_weight = 2.5 WHERE step = 1",
        "UPDATE edge_changes SET new_exact = '33333333333333333/100000000000000000' WHERE step = 2",
        "UPDATE edge_changes SET source = 1 WHERE step = 2",
        "UPDATE edge_changes SET step = 2 WHERE step = 1",
        "DELETE FROM edge_changes WHERE step = 1",
        "UPDATE vertex_changes SET label = 'e'",
        "UPDATE steps SET checksum = NULL WHERE step = 1",
    ],
)
def test_a_plausible_edit_of_the_journal_never_reaches_the_scores(tmp_path, edit):
    path, edges = tmp_path / "net.db", [("a", "b", 1), ("b", "c", 1), ("a", "c", 5)]
    model = Model(edges)
    with ffddb.create(path, edges) as db:
        for target in (db, model):
            target.set_edge("a", "c", 3)
            target.set_edge("c", "d", "1/3")
    assert sql(path, "SELECT step FROM checkpoint") == [(0,)]
    sql(path, edit)
    with ffddb.open(path) as db:
        for call in (db.check, lambda: db.betweenness(at=0)):
            with pytest.raises(ffddb.StorageError, match="fails its checksum"):
                call()
        for target in (db, model):
            target.set_edge("d", "a", 1)
        assert db.betweenness() == model.scores()
        model.check(db)


def test_a_checkpoint_that_sqlite_cannot_even_read_is_mended(tmp_path):
    path, edges = tmp_path / "net.db", random_edges(0, 60, 300, weights=range(1, 99))
    ffddb.create(path, edges, engine="ffd").close()
    ((data,),) = sql(path, "SELECT data FROM checkpoint_pages ORDER BY length(data) DESC LIMIT 1")
    content, ((size,),) = bytearray(path.read_bytes()), sql(path, "PRAGMA page_size")
    assert len(data) > 3 * size
    start = content.index(data[len(data) // 2 :][:64]) // size * size
    content[start : start + size] = bytes(size)
    path.write_bytes(content)
    assert_rebuilt(path, Model(edges))


@every_engine
def test_noise_with_a_right_checksum_never_crashes(tmp_path, engine):
    rng, path = random.Random(9), tmp_path / "net.db"
    created(path, engine=engine)[0].close()
    original = path.read_bytes()
    pages, noticed = sql(path, "SELECT number, section, data FROM checkpoint_pages"), 0
    for _ in range(40):
        path.write_bytes(original)
        number, section, data = rng.choice(pages)
        data = bytearray(data)
        data[rng.randrange(len(data))] ^= rng.randrange(1, 256)
        checksum = zlib.crc32(f"0 {number} {section}".encode() + data)
        statement = "UPDATE checkpoint_pages SET data = ?, checksum = ? WHERE number = ?"
        sql(path, statement, bytes(data), checksum, number)
        with ffddb.open(path, readonly=True) as db:
            try:
                db.check()
            except ffddb.StorageError as error:
                assert "checksum" not in str(error)
                noticed += 1
    assert noticed > 20


@pytest.mark.parametrize(
    ("statement", "words"),
    [
        ("UPDATE scores SET betweenness = betweenness + 0.001 WHERE vertex = 2", "1 of the stored"),
        ("UPDATE scores SET reaches = 99", "of the stored"),
        ("UPDATE scores SET betweenness = 'x', reaches = 'y'", "scores cannot be read"),
        ("DELETE FROM scores WHERE vertex = 2", "not every vertex has a score"),
        (
            "UPDATE edge_betweenness SET betweenness = betweenness + 0.001",
            "stored edge scores differ",
        ),
        ("DELETE FROM edge_betweenness WHERE edge >> 32 = 2", "stored edge scores differ"),
        ("UPDATE edge_betweenness SET betweenness = -1", "not every edge has a score"),
        ("UPDATE edge_betweenness SET betweenness = 'x'", "not every edge has a score"),
        ("DROP TABLE edge_betweenness", "no such table"),
        ("UPDATE edge_weights SET weight = weight * 2 WHERE exact IS NULL", "differ|do not lead"),
        ("UPDATE edge_weights SET weight = 0", "graph cannot be read"),
        ("UPDATE edge_weights SET target = target + 500", "graph cannot be read"),
        ("UPDATE vertices SET label = 1.5 WHERE id = 0", "graph cannot be read"),
        ("DELETE FROM steps WHERE step = 5", "journal cannot be read"),
        ("DELETE FROM steps", "journal cannot be read"),
        ("DELETE FROM settings WHERE name = 'engine'", "settings cannot be read"),
        ("DELETE FROM settings WHERE name = 'directed'", "settings cannot be read"),
        ("UPDATE settings SET value = '\"x\"' WHERE name = 'sample'", "settings cannot be read"),
        ("DROP TABLE edge_weights", "no such table"),
    ],
)
def test_check_finds_edited_tables(stepped, statement, words):
    sql(stepped, statement)
    with ffddb.open(stepped) as db, pytest.raises(ffddb.StorageError, match=words):
        db.check()


def test_a_truncated_file_is_refused_but_can_be_replaced(stepped):
    stepped.write_bytes(stepped.read_bytes()[:20_000])
    with pytest.raises(ffddb.StorageError, match="damaged"):
        ffddb.open(stepped).betweenness()
    with ffddb.create(stepped, random_edges(1), replace=True) as db:
        Model(random_edges(1)).check(db)
        db.check()
    assert list(stepped.parent.iterdir()) == [stepped]


@pytest.mark.parametrize("kind", ["text", "sqlite", "wal", "newer"])
def test_a_foreign_or_newer_file_is_refused_untouched(path, kind):
    if kind == "newer":
        sql(path, "PRAGMA user_version = 99")
    else:
        path.write_bytes(b"source,target\na,b\n" if kind == "text" else b"")
    if kind in ("sqlite", "wal"):
        sql(path, f"PRAGMA journal_mode = {'WAL' if kind == 'wal' else 'DELETE'}")
        sql(path, "CREATE TABLE edges (secret)")
    before = path.read_bytes(), path.stat().st_mtime_ns
    words = "format 99.*upgrade ffddb" if kind == "newer" else "not an ffddb database"
    for attempt in (ffddb.open, ffddb.create, lambda at: ffddb.create(at, [(0, 1)], replace=True)):
        with pytest.raises(ffddb.StorageError, match=words):
            attempt(path)
    assert (path.read_bytes(), path.stat().st_mtime_ns) == before
    assert list(path.parent.iterdir()) == [path]


def test_missing_and_existing_files_are_named(path, tmp_path):
    for attempt, words in [
        (lambda: ffddb.open(tmp_path / "none.db"), "no database at .*none.db"),
        (lambda: ffddb.open(tmp_path), "not a file"),
        (lambda: ffddb.create(tmp_path / "none" / "net.db"), "folder does not exist"),
        (lambda: ffddb.create(tmp_path / ("long" * 99)), "too long"),
        (lambda: ffddb.create(path, [(0, 1)]), "already exists.*--replace"),
        (lambda: ffddb.create(path, [(0, 1, -1)], replace=True), "negative"),
    ]:
        with pytest.raises(ffddb.Error, match=words):
            attempt()
    assert list(tmp_path.iterdir()) == [path]
    with ffddb.open(path) as db:
        model_at(0).check(db)


def test_a_path_may_hold_what_means_something_in_a_uri(tmp_path):
    path = tmp_path / "a b?mode=ro#%41é.db"
    created(path)[0].close()
    assert list(tmp_path.iterdir()) == [path]
    with ffddb.open(path) as db:
        assert db.set_edge(0, 1).number == 1


def test_a_flipped_byte_anywhere_gives_an_answer_or_one_line(stepped):
    original, rng = stepped.read_bytes(), random.Random(3)
    used = [position for position, byte in enumerate(original) if byte]
    refusals = []
    for position in rng.sample(used, 150):
        content = bytearray(original)
        content[position] ^= rng.choice([0xFF, 1 << rng.randrange(8)])
        stepped.write_bytes(content)
        try:
            with ffddb.open(stepped, readonly=True) as db:
                json.dumps([list(db.betweenness().items()), db.log(), db.info()], allow_nan=False)
                json.dumps(list(db.edge_betweenness().items()), allow_nan=False)
                db.check()
        except ffddb.Error as error:
            refusals.append(str(error))
    assert len(refusals) > 50
    assert not [refusal for refusal in refusals if "\n" in refusal]


@pytest.mark.parametrize(
    "statement",
    [
        "UPDATE steps SET time = 1e200",
        "UPDATE steps SET summary = CAST(x'ff' AS TEXT)",
        "UPDATE scores SET betweenness = 1e999",
        "UPDATE vertices SET label = x'00' WHERE id = 0",
    ],
)
def test_values_that_cannot_be_shown_are_damage(stepped, statement):
    sql(stepped, statement)
    with ffddb.open(stepped) as db, pytest.raises(ffddb.StorageError, match="damaged"):
        db.betweenness()
