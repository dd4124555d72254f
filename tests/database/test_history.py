"""Undo, earlier steps, snapshots, and FFD's own history through reopenings and switches."""

import random
from itertools import permutations

import pytest
from database.model import Model, both_directions, created, every_engine, perform, random_edges

import ffddb
from ffddb._engines import choice
from ffddb._engines.protocol import GaveUpError
from ffddb._model.ranking import compare


def walked(place, steps=10, **options):
    """Return a database after random steps, and the model of each step."""
    rng = random.Random(5)
    db, model = created(place, **options)
    models = [model.copy()]
    for _ in range(steps):
        perform(db, model.draw(rng))
        models.append(model.copy())
    return db, models


def all_tuples(db):
    return {pair: db.tuples(*pair) for pair in permutations(db.betweenness(), 2)}


def test_undo_goes_further_back_and_skips_what_was_undone(place):
    db, models = walked(place, 4)
    db.undo()
    db.set_edge("new", 0)
    for model in reversed(models[:4]):
        db.undo()
        model.check(db)
    assert [entry["undoes"] for entry in db.log()] == [None] * 5 + [4, None, 6, 3, 2, 1]
    with pytest.raises(ffddb.NotFoundError, match="no step to undo"):
        db.undo()


@both_directions
def test_earlier_steps_are_scored_from_scratch(place, directed):
    db, models = walked(place, 20, directed=directed)
    for step, model in enumerate(models):
        assert db.betweenness(at=step) == model.scores()
    for points, stride in ((3, 10), (6, 4), (99, 1)):
        expected = {step: models[step].scores() for step in range(0, 21, stride)}
        assert db.history(range(8), points) == expected
    before, after = (models[step].scores().expected for step in (3, 20))
    changes = {v: after.get(v, 0) - before.get(v, 0) for v in before | after}
    moved = db.moved_since(3)
    assert {m.vertex: m.change for m in moved} == pytest.approx(
        {v: c for v, c in changes.items() if c}
    )
    assert abs(moved[0].change) == pytest.approx(max(map(abs, changes.values())))
    for step in (-1, 21):
        with pytest.raises(ffddb.NotFoundError, match="steps are 0 to 20"):
            db.betweenness(at=step)


def test_the_log_shows_scheduled_resets(place):
    db, _ = walked(place, 35)
    assert [entry["step"] for entry in db.log() if entry["reset"] == "scheduled"] == [16, 32]
    assert [entry["step"] for entry in db.log(last=2)] == [34, 35]
    assert db.info()["levels"] == [35, 34, 32]


def test_a_dry_run_shows_the_step_and_keeps_even_the_history(place):
    db, models = walked(place, engine="ffd")
    held = all_tuples(db)
    victim = max(db.betweenness(), key=db.betweenness().get)
    dry = db.remove_vertex(victim, dry_run=True)
    models[-1].check(db)
    assert (db.step, all_tuples(db)) == (10, held)
    assert dry.moved() == db.remove_vertex(victim).moved() != []


@both_directions
def test_a_snapshot_becomes_the_graph(place, directed):
    db, models = walked(place, directed=directed)
    snapshot = [(u + 2, v + 2, weight) for u, v, weight in random_edges(9)]
    db.update_to(snapshot, dry_run=True)
    models[-1].check(db)
    assert db.update_to(snapshot).number == 11
    Model(snapshot, directed).check(db)
    assert db.update_to(snapshot).changed_edges == 0
    db.undo()
    db.undo()
    models[-1].check(db)


def test_a_snapshot_is_read_as_the_load_was(tmp_path):
    file = tmp_path / "roads.csv"
    file.write_text("source,target,km,minutes\na,b,1,0\nb,c,1,7\n")
    ffddb.create(tmp_path / "net.db", file, weight="minutes", min_weight="1/3").close()
    file.write_text("source,target,km,minutes\na,b,1,0\nb,c,1,9\n")
    with ffddb.open(tmp_path / "net.db") as db:
        assert db.update_to(file).changed_edges == 1
        assert db.distance("a", "c") == 28 / 3
        db.update_to(file, weight="km")
        assert db.distance("a", "c") == 2
        with pytest.raises(ffddb.InputError, match="cannot change"):
            db.update_to(file, strength=True)


def test_a_snapshot_file_finds_integer_labels(tmp_path):
    (tmp_path / "next.txt").write_text("1 2\n2 3\n")
    db = ffddb.create(":memory:", [(1, 2), (2, 3)])
    assert db.update_to(tmp_path / "next.txt").changed_edges == 0


@both_directions
@pytest.mark.parametrize("checkpoints", [False, True])
def test_both_ffd_engines_hold_the_same_tuples_through_reopenings(tmp_path, directed, checkpoints):
    rng, path = random.Random(6), tmp_path / "net.db"
    steady, model = created(":memory:", directed=directed, engine="ffd-python")
    db, _ = created(path, directed=directed, engine="ffd")
    historical = 0
    for _ in range(40):
        operation = model.draw(rng)
        perform(steady, operation)
        perform(db, operation)
        if rng.random() < 0.4:
            if checkpoints:  # A switch checkpoints too, and the other engine resumes from it.
                rng.choice([db.checkpoint, lambda db=db: db.set_engine(other_ffd(db))])()
            db._session.close(checkpoint=False)
            db = ffddb.open(path)
            historical += db.info()["historical_entries"]
        assert all_tuples(db) == all_tuples(steady)
    assert historical and bool(db.info()["checkpoint_step"]) == checkpoints


def other_ffd(db):
    return "ffd" if db.info()["engine"] == "ffd-python" else "ffd-python"


def test_switching_to_rows_and_back_is_a_journalled_reset(place):
    db, models = walked(place, engine="ffd")
    for engine in ("rows", "ffd-python"):
        db.set_engine(engine, threads=1)
        info = db.info()
        assert (info["engine"], info["step"], info["levels"]) == (engine, 10, [10])
        assert db.log()[-1]["reset"] == "rebuild"
        models[-1].check(db)
    db.undo()
    models[-2].check(db)
    assert db.check()["step"] == 11


class Failing:
    """An engine that does its next step and then raises."""

    def __init__(self, engine, error):
        self._engine, self._error = engine, error

    def __getattr__(self, name):
        return getattr(self._engine, name)

    def apply(self, step):
        self._engine.apply(step)
        raise self._error


def fail_next_step(db, error):
    state = db._session.current_state()
    state._engine = Failing(state.engine, error)


@every_engine
def test_an_engine_that_gives_up_is_rebuilt(place, engine):
    db, models = walked(place, engine=engine)
    with db._session.read_transaction():
        fail_next_step(db, GaveUpError())
    for target in (db, models[-1]):
        target.set_edge(0, "new", 2)
    models[-1].check(db)
    assert (db.log()[-1]["reset"], db.info()["levels"]) == ("rebuild", [11])
    assert db.check()["step"] == 11


@pytest.mark.parametrize("error", [KeyboardInterrupt, ffddb.ResourceError, MemoryError])
def test_an_engine_that_dies_is_brought_back_with_its_history(place, error):
    db, models = walked(place, engine="ffd")
    held = all_tuples(db)
    with db._session.read_transaction():
        fail_next_step(db, error())
    with pytest.raises(ffddb.ResourceError if error is MemoryError else error):
        db.set_vertex("new", {0: "1/7"}, {1: 1})
    models[-1].check(db)
    assert (db.step, all_tuples(db)) == (10, held)


def test_a_query_on_too_small_a_machine_leaves_the_checkpoint_alone(tmp_path, monkeypatch):
    db, models = walked(tmp_path / "net.db", engine="ffd")
    db.close()

    def give_up(*_):
        raise GaveUpError

    monkeypatch.setattr(choice, "restore", give_up)
    with ffddb.open(tmp_path / "net.db") as db:
        assert db.distances(0).keys() == models[-1].exact().distances[0].keys()
        assert db.log()[-1]["reset"] is None
        db.set_edge(0, 1)
        assert [entry["reset"] for entry in db.log(2)] == ["rebuild", None]
    monkeypatch.undo()
    with ffddb.open(tmp_path / "net.db") as db:
        assert (db.check()["step"], db.info()["levels"]) == (11, [11, 10])


def test_equal_moves_are_in_order_of_label_whatever_their_rounding():
    grid = [((x, y), (x + i, y + 1 - i)) for x in range(5) for y in range(5) for i in (0, 1)]
    edges = [(f"{u}", f"{v}") for u, v in grid]
    with ffddb.create(":memory:", edges, directed=False) as db:
        step = db.set_edge("(0, 0)", "(4, 4)")
        moved = step.moved()
        assert moved == sorted(moved, key=lambda move: (-round(abs(move.change), 9), move.vertex))
        assert all(step.moved(top) == moved[:top] for top in range(len(moved)))
    noisy = compare({"a": 1000.1, "b": 0.1}, {"a": 1000.3, "b": 0.3})
    assert abs(noisy[0].change) < abs(noisy[1].change)
    assert [move.vertex for move in noisy] == ["a", "b"]


@pytest.mark.parametrize("vertices", ["ab", 5, [["a"]]])
def test_history_wants_a_collection_of_labels(vertices):
    with ffddb.create(":memory:", [("a", "b")]) as db, pytest.raises(ffddb.InputError):
        db.history(vertices)
