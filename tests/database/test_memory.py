"""A budget is for one engine, so two must not be alive together."""

import pytest
from database.model import Model, random_edges

import ffddb
from ffddb._engines import choice

EDGES = random_edges(0, 60, 300, weights=range(1, 99))


@pytest.mark.parametrize("call", [ffddb.Database.check, lambda db: db.set_engine("rows")])
def test_the_live_engine_is_freed_before_another_is_made(tmp_path, monkeypatch, call):
    with ffddb.create(tmp_path / "net.db", EDGES, engine="ffd") as db:
        old, was_alive = db._session._state, []
        for name in ("build", "restore"):

            def spy(*arguments, make=getattr(choice, name)):  # noqa: B008
                was_alive.append(old._engine is not None)
                return make(*arguments)

            monkeypatch.setattr(choice, name, spy)
        call(db)
        db.set_edge(0, 1)
        assert was_alive == [False]


def test_a_check_inside_a_transaction_leaves_the_step_its_engine(tmp_path):
    model = Model(EDGES)
    with ffddb.create(tmp_path / "net.db", EDGES) as db:
        with db.transaction():
            db.set_edge(0, 1, 1)
            assert db.check()["step"] == 0
        model.set_edge(0, 1, 1)
        assert db.betweenness() == model.scores()


def test_a_checkpoint_over_the_budget_is_passed_over_with_the_reason(tmp_path):
    ffddb.create(tmp_path / "net.db", EDGES).close()
    notes = []
    with ffddb.open(tmp_path / "net.db", memory="50kB", notify=notes.append) as db:
        assert db.info()["engine"] == "rows"
    assert "more memory than the limit of 50 kB" in notes[0]


def test_a_dry_run_in_memory_leaves_the_log_of_rows_alone():
    with ffddb.create(":memory:", EDGES, engine="rows") as db:
        db.set_edge(0, 1, 1)
        log = db.log()
        db.undo(dry_run=True)
        assert (db.info()["levels"], db.log()) == ([1, 0], log)
