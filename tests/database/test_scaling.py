"""Sizes and counts of work follow the job, and not the graph's past or its idle parts."""

import random
import tracemalloc
from contextlib import suppress

import networkx
import numpy as np
import pytest
from database.model import Model, both_directions, created, perform

import ffddb
from ffddb._model import graph as graph_module
from ffddb._model.graph import Change, Graph
from ffddb._model.weights import Weights

PATH = [(v, v + 1) for v in range(19)]


class RefusedError(Exception):
    pass


@pytest.mark.parametrize("engine", ["auto", "ffd", "ffd-python"])
def test_isolated_vertices_take_no_room_in_ffd(engine):
    graph = networkx.empty_graph(range(-20_000, 0))
    graph.add_edges_from(PATH)
    db, plain = (ffddb.create(":memory:", g, directed=False, engine=engine) for g in (graph, PATH))
    for fact in ("engine", "memory_bytes"):
        assert db.info()[fact] == plain.info()[fact]
    assert db.betweenness() == dict.fromkeys(graph, 0) | plain.betweenness()
    assert db.tuples(3, 9) == plain.tuples(3, 9)
    assert db.check()["recomputed_by"] == "Brandes in Python"


@pytest.mark.parametrize("engine", ["ffd", "ffd-python"])
@pytest.mark.parametrize("removal", ["remove_vertex", "set_vertex"])
def test_ffd_shrinks_after_many_vertices_came_and_went(tmp_path, engine, removal):
    with ffddb.create(tmp_path / "net.db", PATH, engine=engine) as db:
        size = db.info()["memory_bytes"]
        with db.transaction():
            for vertex in range(100, 400, 2):
                db.set_vertex(vertex, {vertex + 1: 1})
        with db.transaction():
            for vertex in range(100, 400):
                getattr(db, removal)(vertex)
        assert db.info()["memory_bytes"] == size
        db.set_edge(19, 399)
    with ffddb.open(tmp_path / "net.db", notify=pytest.fail) as db:
        assert db.info()["memory_bytes"] < 3 * size  # A table grows with some room to spare.
        assert db.betweenness()[19] == 19
        db.check()


def test_a_transaction_scans_the_edges_only_a_few_times(monkeypatch):
    db, scans = ffddb.create(":memory:", networkx.path_graph(2000), sample=1), []
    halves = graph_module._halves
    monkeypatch.setattr(graph_module, "_halves", lambda keys: scans.append(1) or halves(keys))
    with db.transaction():
        for vertex in range(500):
            db.remove_vertex(vertex)
            db.set_vertex(1999 - vertex)
    assert 0 < len(scans) < 40
    assert db.info()["edges"] == 999


def test_a_vertex_that_is_set_again_and_again_revisits_no_old_edges():
    db = ffddb.create(":memory:", networkx.star_graph(300), sample=1)
    with db.transaction(), db.transaction():
        for leaf in range(1, 301):
            db.set_vertex(0, {leaf: 1})
        assert len(db._transaction_builder._undo._entries) < 10 * 300
    assert db.info()["edges"] == 1


def test_a_nested_block_copies_nothing():
    db = ffddb.create(":memory:", PATH, sample=1)
    with db.transaction():
        for vertex in range(5000):
            db.set_edge(vertex, vertex + 1, 2)
        tracemalloc.start()
        with db.transaction():
            db.set_edge(0, 1, 3)
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
    assert peak < 20_000


def test_the_labels_are_copied_only_when_someone_holds_them():
    keys, weights = np.empty(0, np.int64), Weights(np.empty(0))
    graph = Graph(True, ["a"], keys, weights)
    graph.apply(Change(keys, weights, weights, {1: "b"}, {}))
    labels = graph._labels
    graph.apply(Change(keys, weights, weights, {2: "c"}, {}))
    assert graph.labels is labels
    graph.apply(Change(keys, weights, weights, {}, {0: "a"}))
    assert (labels, graph.labels) == (["a", "b", "c"], [None, "b", "c"])


def test_an_edge_from_a_file_needs_both_its_ends():
    def graph(*edges):
        keys = np.array([tail << 32 | head for tail, head in edges], np.int64)
        return Graph(True, ["a", None, "c"], keys, Weights(np.ones(len(keys))))

    def can_add(head, added=(), removed=()):
        edge = np.array([head], np.int64), Weights(np.zeros(1)), Weights(np.ones(1))
        return graph().can_apply(Change(*edge, dict(added), dict(removed)))

    assert [graph((0, head)).is_valid() for head in (1, 2, 3)] == [False, True, False]
    assert [can_add(head) for head in (1, 2, 3)] == [False, True, False]
    assert [can_add(head, {1: "b", 4: "e"}) for head in (1, 3, 4)] == [True, False, True]
    assert not can_add(2, removed={2: "c"}) and not can_add(2, added={2: "d"})


@both_directions
@pytest.mark.parametrize("seed", range(6))
def test_long_transactions_with_nested_failures_match_the_model(directed, seed):
    rng = random.Random(seed)
    db, model = created(":memory:", seed, directed)

    def run(model: Model, depth: int) -> Model:
        for _ in range(4 if depth else 50):
            if depth < 3 and rng.random() < 0.3:
                with suppress(RefusedError), db.transaction():
                    inner = run(model.copy(), depth + 1)
                    if rng.random() < 0.5:
                        raise RefusedError
                    model = inner
            else:
                perform(db, model.draw(rng, range(24)))
        return model

    for _ in range(4):
        with db.transaction():
            model = run(model, 0)
        model.check(db)
