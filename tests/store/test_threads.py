"""A query on a shared object does not wait for another thread's transaction."""

import itertools
from concurrent.futures import ThreadPoolExecutor

import pytest
from database.model import created, perform
from store.children import model_at, script

import ffddb

STUCK = 60  # Seconds.


@pytest.fixture(params=["file", "memory"])
def db(request, tmp_path):
    with created(tmp_path / "net.db" if request.param == "file" else ":memory:")[0] as db:
        yield db
    assert not list(tmp_path.glob("*-wal"))


def test_every_query_sees_the_last_step_during_a_transaction(db, tmp_path):
    def ask():
        db.export(tmp_path / "net.csv")
        assert db.closeness().keys() == model_at(0).vertices >= db.vertex_attributes().keys()
        db.backup(tmp_path / "copy.db", replace=True)
        assert db.betweenness() == model_at(0).scores()
        with db.read_transaction():
            model_at(0).check(db)
            paths = db.distance(0, 1), db.distances(0), db.tuples(0, 1), db.history([0])
        return db.step, len(db), "new" in db, db.log(), db.info()["edges"], db.check(), paths

    expected = ask()
    with ThreadPoolExecutor(1) as pool:
        with db.transaction():
            db.set_edge(0, "new")
            assert pool.submit(ask).result(STUCK) == expected
            db.set_edge(1, "new")
        assert pool.submit(lambda: "new" in db).result(STUCK)
    assert db.check()["step"] == 1


def test_a_reader_cannot_join_or_end_another_threads_transaction(db):
    def misuse():
        with db.read_transaction():
            for call in (lambda: db.set_edge(0, "theirs"), db.transaction().__enter__, db.close):
                with pytest.raises(ffddb.InputError, match="inside a transaction"):
                    call()

    with ThreadPoolExecutor(1) as pool, db.transaction():
        db.set_edge(0, "ours")
        pool.submit(misuse).result(STUCK)
    assert ("ours" in db, "theirs" in db) == (True, False)


def test_readers_beside_a_writer_see_only_whole_steps(db):
    def read():
        with db.read_transaction():
            return db.step, db.betweenness(), db.distances(next(iter(db.betweenness())))

    seen = []
    with ThreadPoolExecutor(3) as pool:
        for operation, _ in itertools.islice(script(), 1, 13):
            seen += [pool.submit(read) for _ in range(4)]
            perform(db, operation)
            with db.transaction():
                seen.append(pool.submit(read))
    for step, scores, distances in (each.result() for each in seen):
        model = model_at((step + 1) // 2)
        assert scores == model.scores()
        assert distances == pytest.approx(model.exact().distances[next(iter(scores))])


def test_on_a_file_no_other_use_of_the_object_holds_up_a_query(path):
    with ffddb.open(path) as db, ThreadPoolExecutor(1) as pool:
        with db.read_transaction():
            assert pool.submit(db.betweenness).result(STUCK) == model_at(0).scores()
        db.info()
        state, steps = db._session._state, []
        advance = state.advance

        def ask_and_advance(*arguments):
            steps.append(pool.submit(lambda: db.step).result(STUCK))
            return advance(*arguments)

        state.advance = ask_and_advance
        db.set_edge(0, "new")
    assert steps == [0]
