"""What a process does with a file that it has just opened: no more than the call needs."""

import math
import random

import networkx as nx
import pytest
from database.model import Model, both_directions, created, every_engine, perform

import ffddb
from ffddb._engines import choice


@pytest.fixture
def no_engine(monkeypatch):
    """Fail if an engine is resumed or built from here on."""

    def forbid():
        for name in ("build", "restore"):
            monkeypatch.setattr(choice, name, lambda *_: pytest.fail("an engine was loaded"))

    return forbid


def stepped(path, steps=5, **options):
    db, model = created(path, **options)
    with db:
        rng = random.Random(3)
        for _ in range(steps):
            perform(db, model.draw(rng))
    return model


@every_engine
@both_directions
def test_reading_loads_no_engine(tmp_path, no_engine, engine, directed):
    model = stepped(tmp_path / "net.db", engine=engine, directed=directed)
    exact = model.exact()
    no_engine()
    with ffddb.open(tmp_path / "net.db") as db:
        model.check(db)
        for source in model.vertices:
            assert db.distances(source) == pytest.approx(exact.distances[source])
            for target in model.vertices:
                distance = exact.distances[source].get(target, math.inf)
                assert db.distance(source, target) == pytest.approx(distance)
                assert db.count_paths(source, target) == exact.path_counts[source].get(target, 0)
        db.export(tmp_path / "out.json")
        assert nx.number_of_edges(db.to_networkx()) == len(model.edges)


def test_a_reader_follows_the_steps_of_other_processes(tmp_path):
    ffddb.create(tmp_path / "net.db", nx.path_graph(2000), engine="rows").close()
    with ffddb.open(tmp_path / "net.db") as reader, ffddb.open(tmp_path / "net.db") as writer:
        assert reader.distance(0, 1999) == 1999
        writer.set_edge(0, 1000, "1/3")
        writer.set_edge(1999, "new", 2)
        assert reader.distance(0, "new") == pytest.approx(1001 + 1 / 3)


@pytest.mark.parametrize("engine", ["ffd", "ffd-python"])
def test_a_running_ffd_looks_distances_up(engine, monkeypatch):
    db, model = created(":memory:", engine=engine)
    monkeypatch.setattr(type(db._session.state().engine), "dag", None)
    expected = model.exact().distances[0]
    assert {v: db.distance(0, v) for v in expected} == pytest.approx(expected)


@pytest.mark.parametrize("engine", ["ffd", "ffd-python"])
def test_a_dry_run_on_ffd_loads_no_engine(tmp_path, no_engine, engine):
    model = stepped(tmp_path / "net.db", engine=engine)
    no_engine()
    with ffddb.open(tmp_path / "net.db", readonly=True) as db:
        for seed in range(20):
            after = model.copy()
            step = perform(db, after.draw(random.Random(seed)), dry_run=True)
            scores = db.betweenness() | {move.vertex: move.after for move in step.moved()}
            assert {vertex: scores.get(vertex, 0) for vertex in after.vertices} == after.scores()


@every_engine
def test_a_dry_run_leaves_a_running_engine_alone(place, no_engine, engine):
    db, model = created(place, engine=engine)
    db.set_edge(0, 1, 5)
    model.set_edge(0, 1, 5)
    before = db.info()
    no_engine()
    db.set_edge(2, 3, "1/7", dry_run=True)  # It would need a finer unit.
    db.remove_vertex(4, dry_run=True)
    assert db.info() == before
    perform(db, model.draw(random.Random(1)))
    model.check(db)


def test_a_dry_run_is_right_when_a_rounded_score_falls_from_millions(tmp_path):
    """Three hubs share 1,200² pairs in thirds. A shorter hub leaves them almost nothing."""
    leaves = range(1200)
    edges = [arc for leaf in leaves for hub in "abc" for arc in ((leaf, hub, 2), (hub, leaf, 2))]
    edges += [arc for leaf in leaves for arc in ((leaf, "in", 1), ("out", leaf, 1))]
    edges += [("w", "a", 9), ("a", "x", 9), ("x", "y", 9)]
    with ffddb.create(":memory:", edges, engine="rows") as db:
        db._session.state().engine.build_cache()
        db.set_edge("x", "y", 8)
        dry = db.set_edge("in", "out", 1, dry_run=True).moved()
    with ffddb.create(":memory:", [*edges, ("in", "out", 1)], engine="rows") as db:
        exact = db.betweenness()
    assert {move.vertex: move.after for move in dry} == {
        move.vertex: pytest.approx(exact[move.vertex], rel=1e-12, abs=0) for move in dry
    }
    assert {"a", "b", "c"} <= {move.vertex for move in dry if move.before > 400_000}


@both_directions
@pytest.mark.parametrize("options", [{}, {"sources": [0, 1, 2]}, {"engine": "ffd-python"}])
def test_steps_count_the_pairs_that_they_cut_and_join(directed, options, monkeypatch):
    if "engine" in options:
        monkeypatch.setattr("ffddb._engines.reachability.has_compiled_core", lambda: False)
    edges, rng = [(v, v + 1) for v in range(11)], random.Random(5)
    model, found = Model(edges, directed), []
    with ffddb.create(":memory:", edges, directed=directed, **options) as db:
        for _ in range(120):
            before = model.copy()
            for _ in range(rng.randint(1, 4)):
                model.draw(rng, range(14))
            for edge in rng.sample(sorted(model.edges), max(0, len(model.edges) - 13)):
                model.remove_edge(*edge)
            snapshot = (nx.DiGraph if directed else nx.Graph)(list(model.edges))
            snapshot.add_nodes_from(model.vertices)
            step = db.update_to(snapshot)
            found.append((step.pairs_cut, step.pairs_joined))
            assert found[-1] == before.pair_changes(model, options.get("sources"))
    assert sum(map(all, found)) > 3


def test_the_pairs_of_a_sample_are_estimated():
    with ffddb.create(":memory:", nx.path_graph(40), sample=10) as db:
        step = db.remove_edge(19, 20)
    # Each source loses 20 targets, whichever side it is on.
    assert (step.estimate, step.pairs_cut, step.pairs_joined) == (True, 400, 0)


def test_set_edge_notes_a_new_vertex_and_a_forgotten_weight():
    notes = []
    with ffddb.create(":memory:", [("a", "b", 5), ("b", "c", 1)], notify=notes.append) as db:
        notes.clear()
        db.set_edge("a", "b", 1)
        db.set_edge("b", "c")
        db.set_edge("c", "a")
        db.set_edge("a", "b", 2.5)
        assert notes == []
        db.set_edge("a", "b")
        db.set_edge("a", "B", 3)
    assert notes == [
        "no weight was given, so the edge 'a' -> 'b' changes from 2.5 to 1",
        "set-edge creates the new vertex 'B'",
    ]


def test_a_budget_for_one_run_does_not_change_the_engine(tmp_path):
    path = tmp_path / "net.db"
    model, rng = stepped(path), random.Random(9)
    (control, twin), first = created(":memory:"), random.Random(3)
    for _ in range(5):
        perform(control, twin.draw(first))

    with ffddb.open(path, memory=0) as db:
        for _ in range(4):
            operation = model.draw(rng)
            perform(db, operation), perform(control, operation)
        db.checkpoint()
        model.check(db)
    with ffddb.open(path, notify=pytest.fail) as db:
        assert {step["engine"] for step in db.log()} == {"ffd"}
        # FFD has replayed those steps, and so holds what it would have held all along.
        pairs = [(x, y) for x in model.vertices for y in model.vertices]
        assert [db.tuples(*pair) for pair in pairs] == [control.tuples(*pair) for pair in pairs]
        db.check()

    with ffddb.open(path, memory=0) as db:
        db.update_to(nx.complete_graph(30, nx.DiGraph))  # Too large a step to replay.
    with ffddb.open(path) as db:
        db.check()
        assert db.info()["engine"] == "ffd"
    with ffddb.open(path, notify=pytest.fail) as db:
        assert db.undo().number == 11
        model.check(db)


def test_a_larger_budget_for_one_run_does_not_change_it_either(tmp_path):
    created(tmp_path / "net.db", memory=0)[0].close()
    with ffddb.open(tmp_path / "net.db", memory="1GB") as db:
        db.update_to([(0, 1, 1e300), (1, 2, 2e300)])  # It needs another unit, and so a rebuild.
        assert [db.log()[-1][key] for key in ("reset", "engine")] == ["rebuild", "rows"]


def test_tuples_are_built_on_demand_where_auto_chose_rows(tmp_path, monkeypatch):
    monkeypatch.setattr("ffddb._engines.native.ffd._SMALL_TRIPLES", 10)
    notes = []
    with (
        created(tmp_path / "net.db", notify=notes.append)[0] as db,
        created(":memory:", engine="ffd")[0] as ffd,
    ):
        assert [db.tuples(0, y) for y in range(8)] == [ffd.tuples(0, y) for y in range(8)]
        assert sum("FFD was built for this query" in note for note in notes) == 1
        db.set_edge(0, 7, 0.001)
        assert db.tuples(0, 7)["dl"] == [{"weight": 0.001, "horizon": 1}]
        assert db.info()["engine"] == "rows"
    with (
        ffddb.open(tmp_path / "net.db", memory=0) as db,
        pytest.raises(ffddb.ResourceError, match="would need about"),
    ):
        db.tuples(0, 7)
