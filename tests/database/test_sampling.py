import math
import random
from collections import Counter
from itertools import product

import networkx
import pytest
from database.model import Model, both_directions, created, perform, random_edges

import ffddb
from ffddb._database.sources import choose_sources
from ffddb._model.roles import Roles


def sources_of(db):
    with db._session.read_transaction():
        state = db._session.state()
    return {state.graph.labels[slot] for slot in state.selection.sources}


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
        sums = model.scores(sources).expected
        others = len(model.vertices) - 1
        assert scores == pytest.approx(
            {v: s * others / len(sources - {v}) for v, s in sums.items()}
        )
        assert sources == sources_of(ffddb.create(":memory:", db.to_networkx(), sample=3, seed=1))
        seen |= sources
    assert len(seen) > 3
    for step, scores in list(db.history(range(14), points=7).items())[1:]:
        assert scores == db.betweenness(at=step) == pytest.approx(earlier[step])
    assert db.info()["estimate"] and isinstance(db.edge_betweenness(), ffddb.Estimate)
    db.check()


class Drawn(random.Random):
    """A seed that makes NetworkX draw the given sample."""

    def __init__(self, sources):
        self.sources = list(sources)

    def sample(self, population, k):
        return self.sources


def by_networkx(db, normalized=False, endpoints=False):
    graph, sources = db.to_networkx(), sources_of(db)
    scores = networkx.betweenness_centrality(
        graph, len(sources), normalized, "weight", endpoints, Drawn(sources)
    )
    return {vertex: 0 if math.isnan(score) else score for vertex, score in scores.items()}


@both_directions
@pytest.mark.parametrize("sample", [1, 2, 7])
def test_every_route_scales_a_sample_as_networkx_does(tmp_path, directed, sample):
    path, ways = tmp_path / "net.db", list(product([False, True], repeat=2))
    db = ffddb.create(path, random_edges(3, weights=(1, 2)), directed=directed, sample=sample)
    first = {way: by_networkx(db, *way) for way in ways}
    gone = min(sources_of(db))  # So that the sample changes too.
    steps = db.remove_vertex(gone, dry_run=True), db.remove_vertex(gone)
    for step in steps:
        moved = first[False, False] | {move.vertex: move.after for move in step.moved()}
        assert moved == pytest.approx(by_networkx(db) | {gone: 0})
    db.set_vertex("new", {(gone + 1) % 8: 1}, {(gone + 2) % 8: 1})

    for way in ways:
        with ffddb.open(path) as stored:
            assert stored.betweenness(*way) == db.betweenness(*way)
            assert stored._session.current_state() is None
        assert db.betweenness(*way) == pytest.approx(by_networkx(db, *way))
        assert db.betweenness(*way, at=0) == pytest.approx(first[way])
    assert db.history(range(8))[0] == pytest.approx(first[False, False])
    with ffddb.open(path) as stored:
        stored.export(tmp_path / "net.graphml")
    exported = networkx.read_graphml(tmp_path / "net.graphml").nodes(data="bc_estimate")
    assert dict(exported) == pytest.approx({str(v): s for v, s in by_networkx(db).items()})
    for normalized in (False, True):
        edges = networkx.edge_betweenness_centrality(
            db.to_networkx(), sample, normalized, "weight", Drawn(sources_of(db))
        )
        key = Model(directed=directed).by_key
        assert key(db.edge_betweenness(normalized)) == pytest.approx(key(edges))


def test_the_centre_of_a_star_scores_1_in_or_out_of_the_sample():
    is_sampled = set()
    for seed in range(9):
        db = ffddb.create(":memory:", networkx.star_graph(4), sample=2, seed=seed)
        assert db.betweenness(normalized=True) == {0: 1, 1: 0, 2: 0, 3: 0, 4: 0}
        is_sampled.add(0 in sources_of(db))
    assert is_sampled == {False, True}


def test_every_vertex_is_as_likely_to_be_in_the_sample():
    db, _ = created(":memory:", sample=2)
    db.remove_vertex(3)
    db.set_edge("late", "later")
    state, counts = db._session.current_state(), Counter()
    for seed in range(1800):
        counts.update(
            choose_sources(state.settings._replace(seed=seed), Roles(), state.graph).tolist()
        )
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
