import random
from contextlib import ExitStack
from decimal import Decimal
from fractions import Fraction
from itertools import pairwise
from pathlib import Path

import networkx as nx
import numpy as np
import pytest
from database.model import Model, both_directions, created, every_engine, perform, stored_edges

import ffddb

PATH = [("a", "b", 1), ("b", "c", 1), ("c", "d", 1)]


@every_engine
@both_directions
@pytest.mark.parametrize("strength", [False, True])
def test_random_steps_keep_exact_scores(engine, directed, strength):
    rng = random.Random(1)
    db, model = created(":memory:", directed=directed, strength=strength, engine=engine)
    for number in range(1, 80):
        with db.transaction():
            for _ in range(rng.choice([1, 1, 2, 5])):
                perform(db, model.draw(rng, [*range(8), "0", "x"]))
        assert db.step == number
        model.check(db)


def test_many_new_and_removed_edges_outgrow_the_overlay():
    rng, model = random.Random(2), Model([(0, 1)])
    db = ffddb.create(":memory:", [(0, 1)], engine="rows")
    for vertex in range(45):
        sides = [{u: rng.choice([1, 2, "1/3"]) for u in rng.sample(range(45), 42)} for _ in "io"]
        for target in (db, model):
            target.set_vertex(vertex, *sides)
    for _ in range(30):
        perform(db, model.draw(rng, range(45)))
    model.check(db)
    assert db.info()["edges"] == len(model.edges)


@pytest.mark.parametrize(
    ("operation", "error", "words"),
    [
        (("set_edge", "a", "new", 0), ffddb.InputError, "'a' -> 'new'.*zero"),
        (("set_edge", "a", "b", -2), ffddb.InputError, "'a' -> 'b'.*negative"),
        (("set_edge", "a", "b", float("nan")), ffddb.InputError, "NaN"),
        (("set_edge", "a", "b", "far"), ffddb.InputError, "not a number"),
        (("set_edge", "new", 1.5), ffddb.InputError, "string or an integer"),
        (("set_edge", "a", "c", 1e-50), ffddb.InputError, "'a' -> 'c'.*--min-weight"),
        (("remove_edge", "a", "c"), ffddb.NotFoundError, "no edge 'a' -> 'c'"),
        (("remove_edge", "a", "B"), ffddb.NotFoundError, "no vertex 'B'; did you mean 'b'"),
        (("remove_vertex", "zebra"), ffddb.NotFoundError, "no vertex 'zebra'$"),
        (("set_vertex", "new", {"a": 1}, {"b": 1, "c": -1}), ffddb.InputError, "'new' -> 'c'"),
        (("set_vertex", "b", {"a": True}), ffddb.InputError, "'a' -> 'b'"),
        (("set_vertex", "b", {None: 1}), ffddb.InputError, "string or an integer"),
        (("set_vertex", "b", "ac"), ffddb.InputError, "mapping"),
    ],
)
def test_a_refused_update_changes_nothing(place, operation, error, words):
    with ffddb.create(place, PATH) as db:
        with pytest.raises(error, match=words):
            perform(db, operation)
        assert db.step == 0
        Model(PATH).check(db)


def test_a_float_or_a_bool_does_not_pass_for_an_integer_label():
    db = ffddb.create(":memory:", [(0, 1), (1, 2)])
    for label in (1.0, True):
        with pytest.raises(ffddb.InputError):
            db.set_vertex(0, outgoing={label: 1})


def test_weights_of_every_type_are_stored_exactly(place):
    weights = [2, 0.1, Decimal("0.25"), Fraction(1, 7), "1/3", np.float32(0.1), np.int64(3), None]
    with ffddb.create(place, [(0, 1)]) as db:
        db.set_vertex(np.int64(0), outgoing=dict(enumerate(weights, 1)))
        expected = ["2", "1/10", "1/4", "1/7", "1/3", "1/10", "3", "1"]
        assert stored_edges(db) == {(0, v): Fraction(w) for v, w in enumerate(expected, 1)}


def test_labels_keep_their_type_in_a_file(tmp_path):
    labels = [7, "7", "007", "", "Zoë", "'; DROP TABLE edges; --", -(2**63), "1e3", "a\nb"]
    ffddb.create(tmp_path / "net.db", pairwise(labels[:5])).close()
    with ffddb.open(tmp_path / "net.db") as db:
        db.set_vertex(7, outgoing=labels[1:])
    with ffddb.open(tmp_path / "net.db") as db:
        assert list(db.betweenness()) == labels
        assert db.distances(7).keys() == set(labels)


def test_a_self_loop_is_ignored_with_a_note():
    notes = []
    db = ffddb.create(":memory:", PATH, notify=notes.append)
    assert db.set_edge("a", "a").changed_edges == 0
    assert db.set_vertex("d", {"c": 1, "d": 1}).changed_edges == 0
    assert notes[-2:] == ["ignored the self-loop at 'a'", "ignored the self-loop at 'd'"]
    assert db.step == 2


def test_an_exception_leaves_nothing_of_a_transaction(place):
    with ffddb.create(place, PATH) as db:
        with pytest.raises(ZeroDivisionError), db.transaction():
            db.remove_vertex("b")
            db.set_edge("x", "y", 1 / 0)
        assert db.step == 0
        Model(PATH).check(db)


def test_a_transaction_survives_a_refusal_and_a_failed_inner_block(place):
    with ffddb.create(place, PATH) as db:
        with db.transaction():
            assert db.set_vertex("e", {"d": 1}) is None
            with pytest.raises(ffddb.InputError):
                db.set_vertex("f", {"a": 1}, {"b": 0})
            with pytest.raises(KeyError), db.transaction():
                db.remove_vertex("b")
                db.set_vertex("g", {"e": 1})
                raise KeyError
            Model(PATH).check(db)  # Queries see the last committed step.
            for forbidden in (db.undo, db.checkpoint, db.close):
                with pytest.raises(ffddb.InputError, match="inside a transaction"):
                    forbidden()
        assert db.step == 1
        Model([*PATH, ("d", "e")]).check(db)


def test_the_slots_of_removed_vertices_are_reused():
    db = ffddb.create(":memory:", PATH)
    for newcomer in range(30):
        db.set_edge("a", newcomer)
        db.remove_vertex(newcomer)
    assert len(db._session.graph().labels) == 5


def test_a_graph_may_start_and_end_empty(place):
    with ffddb.create(place, []) as db:
        assert db.betweenness(normalized=True) == {} == db.edge_betweenness()
        db.set_edge("a", "b", 0.25)
        db.remove_vertex("a")
        db.remove_vertex("b")
        assert db.check()["vertices"] == 0


@every_engine
def test_a_step_tells_which_scores_moved_even_later(engine):
    db = ffddb.create(":memory:", PATH, directed=False, engine=engine)
    step = db.remove_vertex("c")
    db.set_edge("b", "other")  # This takes the slot of c.
    assert step.moved() == [("b", 2, 0), ("c", 2, 0)]
    assert step.moved(top=1) == [("b", 2, 0)]
    assert (step.number, step.summary, step.changed_edges) == (1, "remove-vertex c", 2)


def test_typed_words_find_integer_labels_and_errors_name_their_place(place, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("f").write_text("remove-vertex x\nremove-edge 2 1")
    Path("g").write_text("set-edge 1 x 2\nset-vertex 2 from:1=5")
    with ffddb.create(place, [(1, 2), (2, 3), ("3", "x")]) as db:
        assert [db.find_vertex(word) for word in ("1", "3", "x")] == [1, "3", "x"]
        for word in ("01", "9" * 30, "\udcff"):
            with pytest.raises(ffddb.NotFoundError):
                db.find_vertex(word)
        with pytest.raises(ffddb.NotFoundError, match=r"^f line 2: there is no edge 2 -> 1$"):
            db.apply_file("f")
        db.apply_file("g")
        assert stored_edges(db) == {(1, 2): 5, ("3", "x"): 1, (1, "x"): 2}


def test_a_closed_database_says_so(place):
    db = ffddb.create(place, PATH)
    db.close()
    db.close()
    for call in (db.betweenness, db.checkpoint, lambda: db.set_edge("a", "c")):
        with pytest.raises(ffddb.StorageError, match="closed"):
            call()


@pytest.mark.parametrize(
    "options",
    [
        {"engine": "fast"},
        {"memory": "lots"},
        {"memory": -1},
        {"threads": 0},
        {"sample": 0},
        {"sample": 2, "sources": ["a"]},
        {"seed": 1},
        {"sources": ["nobody"]},
        {"sources": []},
        {"scheduler": 8786},
        {"wieght": "km"},
    ],
)
def test_a_bad_option_is_refused_and_leaves_no_file(tmp_path, options):
    with pytest.raises(ffddb.InputError):
        ffddb.create(tmp_path / "net.db", PATH, **options)
    assert not list(tmp_path.iterdir())


def test_resources_are_stored_and_open_overrides_them(tmp_path):
    path = tmp_path / "net.db"
    ffddb.create(path, PATH, memory="300MB", threads=1).close()
    with ffddb.open(path, memory="1.5 GiB") as db:
        assert (db.info()["memory_budget"], db.info()["threads"]) == (3 << 29, 1)
    with ffddb.open(path) as db:
        assert db.info()["memory_budget"] == 300_000_000


def test_a_transaction_works_in_an_exit_stack():
    with ffddb.create(":memory:", [(0, 1)]) as db:
        with ExitStack() as stack:
            stack.enter_context(db.transaction())
            db.set_edge(1, 2)
            db.set_edge(2, 3)
        assert (db.step, db.distance(0, 3)) == (1, 3)


def test_a_snapshot_of_many_new_edges_after_a_few_single_ones():
    before, after = (nx.gnm_random_graph(150, 1500, seed, directed=True) for seed in (1, 2))
    with ffddb.create(":memory:", before, engine="rows") as db:
        for edge in list(after.edges)[:20]:
            db.set_edge(*edge, 5)
        db.update_to(after)
        assert set(db.to_networkx().edges(data="weight")) == {(*e, 1) for e in after.edges}
        assert db.betweenness() == pytest.approx(nx.betweenness_centrality(after, normalized=False))
        db.undo()
        assert set(db.to_networkx().edges) == {*before.edges, *list(after.edges)[:20]}
