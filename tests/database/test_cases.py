"""Small inputs with exact answers, and real graphs."""

import random
from contextlib import nullcontext
from fractions import Fraction

import pytest
from database.model import Model, every_engine, perform, random_edges, stored_edges

import ffddb


def run(case, place, engine, together):
    edges = [tuple(edge) for edge in case["edges"]]
    options = {"directed": case["directed"], "strength": case["strength"], "engine": engine}
    db = ffddb.create(place, edges, replace=True, **options)
    with db.transaction() if together else nullcontext():
        for name, *arguments in case["updates"]:
            perform(db, (name.replace("-", "_"), *arguments))
    return db


@every_engine
@pytest.mark.parametrize("together", [False, True])
def test_the_cases(cases, tmp_path, engine, together):
    for case in cases:
        if together and not case["updates"]:
            continue
        if "refused" in case:
            with pytest.raises(ffddb.InputError) as refusal:
                run(case, ":memory:", engine, together)
            assert all(word in str(refusal.value) for word in case["refused"])
            continue
        expected = {vertex: float(Fraction(score)) for vertex, score in case["bc"].items()}
        with run(case, tmp_path / "net.db", engine, together) as db:
            live = db.betweenness()
        with ffddb.open(tmp_path / "net.db") as db:
            stored = db.betweenness()
            db.info()  # This resumes the engine, which then answers.
            for scores in (live, stored, db.betweenness()):
                found = {vertex: scores[vertex] for vertex in expected}
                assert found == pytest.approx(expected, rel=1e-12, abs=0), case["name"]


@pytest.mark.slow
def test_planetlab_updated_to_its_next_snapshot_equals_a_fresh_load(data, tmp_path):
    ffddb.create(tmp_path / "net.db", data / "PlanetLabData_1").close()
    with ffddb.open(tmp_path / "net.db") as db:
        assert db.update_to(data / "PlanetLabData_2").changed_edges > 100_000
    fresh = ffddb.create(":memory:", data / "PlanetLabData_2", engine="rows")
    with ffddb.open(tmp_path / "net.db") as db:
        assert db.betweenness() == pytest.approx(fresh.betweenness(), rel=1e-12)
        assert db.distances("0") == fresh.distances("0")


@pytest.mark.parametrize("engine", ["ffd", "rows"])
@pytest.mark.slow
def test_scores_do_not_drift_in_ten_thousand_updates(engine):
    rng, edges = random.Random(3), random_edges(3, 25, 70)
    db, model = ffddb.create(":memory:", edges, engine=engine), Model(edges)
    for _ in range(10_000):
        perform(db, model.draw(rng, range(25)))
    fresh = ffddb.create(":memory:", db.to_networkx(), engine=engine)
    assert stored_edges(fresh) == model.edges
    assert db.betweenness() == pytest.approx(fresh.betweenness(), rel=1e-12, abs=0)
    model.check(db)
