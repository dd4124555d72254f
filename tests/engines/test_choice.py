"""Which engine is taken."""

import random
from itertools import combinations

import networkx
import pytest

import ffddb
from ffddb._engines import choice


def sparse_weighted(order):
    draw = random.Random(order)
    graph = networkx.connected_watts_strogatz_graph(order, 4, 0.2, seed=1)
    return [(u, v, draw.randint(1, 1000)) for u, v in graph.edges]


def tied(order):
    """Every path of two edges is locally shortest, so a pair has about `order` triples."""
    return list(combinations(range(order), 2))


def load(edges, **options):
    notes = []
    db = ffddb.create(":memory:", edges, directed=False, notify=notes.append, **options)
    return db, [note for note in notes if "engine" in note]


@pytest.mark.parametrize("edges", [sparse_weighted(300), tied(70)], ids=["sparse", "small"])
def test_ffd_is_taken_while_it_is_small(edges):
    db, notes = load(edges)
    assert (db.info()["engine"], notes) == ("ffd", [])


def test_too_many_triples_mean_rows():
    db, (note,) = load(tied(110))
    assert db.info()["engine"] == "rows"
    assert "about 108 triples for each pair" in note  # 110 × 109 × 109 triples over 110² pairs.


def test_a_large_sparse_graph_gets_rows_and_a_large_dense_one_ffd():
    db, (note,) = load(sparse_weighted(1100))
    assert db.info()["engine"] == "rows"
    assert "too much to resume quickly" in note
    draw = random.Random(1)
    db, notes = load([(u, v, draw.randint(100, 3000)) for u, v in combinations(range(400), 2)])
    assert (db.info()["engine"], notes) == ("ffd", [])
    assert sum(db.info()["triples_by_level"].values()) > 1_000_000


def test_too_little_memory_means_rows():
    db, (note,) = load(sparse_weighted(300), memory="3MB")
    assert db.info()["engine"] == "rows"
    assert "over the limit of 3 MB" in note


@pytest.mark.parametrize("engine", ["ffd", "ffd-python"])
def test_a_forced_engine_that_cannot_fit_is_refused_with_the_estimate(engine):
    with pytest.raises(ffddb.ResourceError, match=rf"{engine} would need about [\d.]+ MB"):
        load(sparse_weighted(300), engine=engine, memory="3MB")


def test_forcing_ffd_lifts_the_limit_on_triples():
    assert load(tied(110), engine="ffd")[0].info()["engine"] == "ffd"


def test_ffd_moves_to_rows_when_updates_outgrow_it():
    db, notes = load(tied(98))
    graph = networkx.complete_graph(98)
    assert db.info()["engine"] == "ffd"
    for vertex in range(98, 104):
        db.set_vertex(vertex, dict.fromkeys(range(1, vertex), 1))
        graph.add_edges_from((vertex, other) for other in range(1, vertex))
    assert (db.info()["engine"], db.step, notes) == ("rows", 6, [])
    assert db.betweenness() == pytest.approx(
        networkx.betweenness_centrality(graph, normalized=False)
    )


def test_ffd_cannot_sample():
    with pytest.raises(ffddb.InputError, match="need the engine rows"):
        load(tied(5), engine="ffd", sample=2)


def test_without_the_compiled_core_python_runs_and_says_so(monkeypatch):
    monkeypatch.setattr(choice, "has_compiled_core", lambda: False)
    db, (note,) = load(tied(5))
    assert db.info()["engine"] == "ffd-python"
    assert "C++ compiler" in note
    with pytest.raises(ffddb.ResourceError, match="rows is missing"):
        load(tied(5), engine="rows")
