import random
from collections import Counter
from fractions import Fraction

import pytest
from database.model import both_directions, created, perform

import ffddb
from ffddb._database.sources import choose_sources


def sources_of(db):
    with db._session.read_transaction():
        state = db._session.state()
    return {state.graph.labels[slot] for slot in state.sources}


@both_directions
def test_a_sample_is_scaled_and_follows_the_vertices(tmp_path, directed):
    rng, path = random.Random(7), tmp_path / "net.db"
    db, model = created(path, directed=directed, sample=3, seed=1)
    seen, earlier = set(), {}
    for step in range(1, 60):
        if step % 10:
            assert perform(db, model.draw(rng, range(14))).estimate
        else:
            for target, source in [(db, min(sources_of(db))), (model, min(sources_of(db)))]:
                target.remove_vertex(source)
        if step % 7 == 0:
            db.close()
            db = ffddb.open(path)
        earlier[step] = scores = db.betweenness()
        sources = sources_of(db)
        assert isinstance(scores, ffddb.Estimate)
        assert scores == model.scores(sources, Fraction(len(model.vertices), 3))
        assert sources == sources_of(ffddb.create(":memory:", db.to_networkx(), sample=3, seed=1))
        seen |= sources
    assert len(seen) > 3
    for step, scores in list(db.history(range(14), points=7).items())[1:]:
        assert scores == db.betweenness(at=step) == pytest.approx(earlier[step])
    assert db.info()["estimate"] and isinstance(db.edge_betweenness(), ffddb.Estimate)
    db.check()


def test_every_vertex_is_as_likely_to_be_in_the_sample():
    db, _ = created(":memory:", sample=2)
    db.remove_vertex(3)
    db.set_edge("late", "later")
    state, counts = db._session.current_state(), Counter()
    for seed in range(1800):
        counts.update(choose_sources(state.settings._replace(seed=seed), state.graph).tolist())
    # Each of 9 is expected 400 times, with a standard deviation of 18.
    assert len(counts) == 9 and all(330 < count < 470 for count in counts.values())


def test_a_sample_of_everyone_is_exact():
    db, model = created(":memory:", sample=100)
    assert type(db.betweenness()) is dict and not db.info()["estimate"]
    model.check(db)


def test_given_sources_count_while_they_exist(place, tmp_path):
    (tmp_path / "sources.txt").write_text('# two of them\r\n1\r\n\r\n "4" \r\n', "utf-16")
    db, model = created(place, sources=tmp_path / "sources.txt")
    assert db.betweenness() == model.scores([1, 4])
    for target in (db, model):
        target.remove_vertex(4)
        target.set_vertex("other", {}, {0: 1})  # It takes the slot of 4.
    assert db.betweenness() == model.scores([1])
    for target in (db, model):
        target.set_edge(4, 0)
    assert db.betweenness() == model.scores([1, 4])
    assert (db.info()["sources"], db.info()["estimate"]) == (2, False)
    db.check()
