"""Scores depend on the graph alone, and are those of the weights that were meant."""

import gzip
import random
import sys
from fractions import Fraction
from itertools import pairwise, permutations
from pathlib import Path

import networkx as nx
import pytest
from database.model import Model, both_directions, perform
from store.formats import make_rounded

import ffddb
from ffddb._database.queries import check
from ffddb._model.scaling import Precision, Unit
from ffddb._model.scaling.choice import COARSEST_KEPT

THIRDS = make_rounded.THIRDS
TIED = {"a": 0, "b": 0.5, "c": 0}


def ratio(above, below):
    return above / below, Fraction(above, below)


def tenths(count):
    return sum([0.1] * count), Fraction(count, 10)


def as_given(weight):
    return weight, Fraction(str(weight))


# Each draws a weight as a program would compute it, and the number that was meant.
WEIGHTS = {
    "reciprocals": lambda rng: ratio(1, rng.choice([1, 2, 3, 6])),
    "length over speed": lambda rng: ratio(rng.choice([100, 200, 300]), rng.choice([30, 60, 70])),
    "sums of tenths": lambda rng: tenths(rng.randrange(1, 12)),
    "random floats": lambda rng: as_given(rng.random()),
    "far apart": lambda rng: as_given(rng.choice([1, 1, 2, sys.maxsize, 2.2e-16, 1e-20, 1.5])),
    "large integers": lambda rng: as_given(
        rng.choice([1, 1, 2, 2, 3]) * rng.choice([2477, 10**9 + 7, 2**61 - 1])
        + rng.choice([0, 0, 1])
    ),
}


def mixed(rng):
    return WEIGHTS[rng.choice(list(WEIGHTS))](rng)


def model_of(edges, directed=True, strength=False):
    return Model([(u, v, weight[1]) for u, v, weight in edges], directed, strength)


def given(edges):
    return [(u, v, weight[0]) for u, v, weight in edges]


def complete(rng, size):
    return [(u, v, rng.random() ** 3) for u, v in permutations(range(size), 2)]


@pytest.mark.parametrize("strength", [False, True], ids=["lengths", "strengths"])
@pytest.mark.parametrize("kind", [*WEIGHTS, "mixed"])
def test_every_way_to_a_graph_gives_its_exact_scores(kind, strength, tmp_path):
    draw = WEIGHTS.get(kind, mixed)
    for seed in range(2):
        rng, directed = random.Random(f"{kind} {seed}"), seed == 1
        options = {"directed": directed, "strength": strength}
        pairs = rng.sample([(u, v) for u in range(8) for v in range(u)], 18)
        edges = [(*rng.sample(pair, 2), draw(rng)) for pair in pairs]
        models = [model_of(edges[:count], **options) for count in range(1, len(edges) + 1)]
        assert (
            ffddb.create(":memory:", given(edges), **options).betweenness() == models[-1].scores()
        )

        path = tmp_path / f"{seed}.db"
        with ffddb.create(path, given(edges[:1]), **options) as db:
            for edge, model in zip(given(edges[1:]), models[1:], strict=True):
                foreseen = {
                    move.vertex: move.after for move in db.set_edge(*edge, dry_run=True).moved()
                }
                foreseen = dict.fromkeys(edge[:2], 0) | db.betweenness() | foreseen
                db.set_edge(*edge)
                assert db.betweenness() == model.scores() == foreseen
        with ffddb.open(path, notify=lambda note: "checkpoint" in note and pytest.fail(note)) as db:
            for step in rng.sample(range(len(models)), 3):
                assert db.betweenness(at=step) == models[step].scores()
            for step, scores in db.history(range(8), points=5).items():
                assert scores == models[step].scores()
            for ends in ("p", "q"), rng.choice(pairs), rng.sample(range(8), 2):
                db.set_edge(*ends, mixed(rng)[0])
                db.undo()
                assert db.betweenness() == models[-1].scores()
            assert models[-1].by_key(db.edge_betweenness()) == models[-1].edge_scores()
            exact = models[-1].exact()
            source = edges[0][0]
            for target, distance in exact.distances[source].items():
                expected = int(distance) if distance.denominator == 1 else float(distance)
                assert db.distance(source, target) == pytest.approx(expected, rel=1e-15)
                assert db.count_paths(source, target) == exact.path_counts[source][target]
            assert db.check()["recomputed_by"] == "Brandes in Python"


def test_a_detached_edge_does_not_move_a_tie_of_thirds(place):
    with ffddb.create(place, THIRDS) as db:
        assert db.betweenness() == TIED
        assert db.set_edge("p", "q", 1000).moved() == db.undo().moved() == []


@pytest.mark.parametrize("kind", ["reciprocals", "length over speed", "sums of tenths"])
def test_a_grid_of_computed_floats_keeps_its_ties(kind):
    rng, grid = random.Random(1), nx.convert_node_labels_to_integers(nx.grid_2d_graph(12, 12))
    edges = [(u, v, WEIGHTS[kind](rng)) for u, v in grid.edges]
    expected = model_of(edges, directed=False).scores()
    db = ffddb.create(":memory:", given(edges), directed=False)
    assert db.betweenness() == expected
    for weight in 100, rng.random(), sys.maxsize:
        assert db.set_edge("p", "q", weight).moved() == db.undo().moved() == []
    assert ffddb.betweenness_centrality(db.to_networkx(), None, False, "weight") == expected


def test_no_triangle_of_strengths_loses_its_tie():
    sizes = [*range(1, 2501), 10**18 + 9]
    edges = [
        (f"{u}{k}", f"{v}{k}", k * times)
        for k in sizes
        for u, v, times in [("a", "b", 2), ("b", "c", 2), ("a", "c", 1)]
    ]
    scores = ffddb.create(":memory:", edges, strength=True).betweenness()
    assert [scores[f"b{k}"] for k in sizes] == [0.5] * len(sizes)


@pytest.mark.parametrize(
    ("weights", "score"),
    [
        ((1, 1, sys.maxsize), 1),
        ((2.2e-16, 1.5, 90.25), 1),
        ((1e-20, 1, 1), 0),
        ((1e-20, 1, "1.00000000000000000001"), 0.5),
        ((1e-40, 1, 1), 0),
        ((3e-308, 1e-290, 1e-290), 0),
        ((1e290, 1e308, 1e308), 0),
    ],
)
def test_weights_far_apart_are_scored(weights, score, place):
    edges = [(*edge[:2], weight) for edge, weight in zip(THIRDS, weights, strict=True)]
    with ffddb.create(place, edges) as db:
        assert db.betweenness()["b"] == score
        db.check()


def test_the_limit_on_the_range_depends_on_the_graph_alone():
    words = r"'b' -> 'c'.*1e-41.*1e\+40 times.*'a' -> 'b'.*--min-weight 1e-40"
    edges = [("a", "b", 1), ("b", "c", 1e-41)]
    with pytest.raises(ffddb.InputError, match=words):
        ffddb.create(":memory:", edges)
    db = ffddb.create(":memory:", edges, min_weight="1e-40")
    with pytest.raises(ffddb.InputError, match=words):
        db.set_edge("b", "c", 1e-41)
    db.set_edge("a", "b", 0.01)
    db.set_edge("b", "c", 1e-41)
    assert db.distance("b", "c") == 1e-41


def test_an_infinite_weight_in_a_networkx_graph_is_no_edge():
    edges = [("a", "b", 1), ("b", "c", 1), ("c", "d", float("inf")), ("a", "c", float("inf"))]
    expected = {"a": 0, "b": 1, "c": 0, "d": 0}
    for graph in nx.Graph(), nx.MultiGraph([("a", "b", {"weight": float("inf")})]):
        graph.add_weighted_edges_from(edges)
        assert ffddb.betweenness_centrality(graph, normalized=False, weight="weight") == expected
        with pytest.warns(ffddb.InputWarning, match="edges of infinite length"):
            db = ffddb.create(":memory:", graph)
        assert (db.betweenness(), db.info()["edges"]) == (expected, 2)
    with pytest.raises(ffddb.InputError, match="infinite"):
        ffddb.create(":memory:", graph, strength=True)


@pytest.mark.parametrize("engine", ["auto", "rows"])
def test_distances_are_the_ones_meant(engine, tmp_path):
    edges = [*complete(random.Random(0), 6), *((u, v, 1 / 3) for u, v in ("ab", "bc", "cd"))]
    with ffddb.create(tmp_path / "net.db", edges, engine=engine) as warm:
        assert warm.info()["rounded"]
        with ffddb.open(tmp_path / "net.db") as cold:
            for db in warm, cold:
                assert repr(db.distances("a")) == repr({"a": 0, "b": 1 / 3, "c": 2 / 3, "d": 1})
                assert (db.distance("d", "d"), db.distance("d", "a")) == (0, float("inf"))
            assert warm.distances(0) == cold.distances(0)


def test_rows_changes_between_narrow_and_wide_lengths_without_a_rebuild(tmp_path):
    with ffddb.create(tmp_path / "net.db", THIRDS, engine="rows") as db:
        for weight, score, wide in (sys.maxsize, 1, True), (1e30, 1, True), (2 / 3, 0.5, False):
            db.set_edge("a", "c", weight)
            with ffddb.open(tmp_path / "net.db", notify=pytest.fail) as other:
                assert (other.info()["rounded"], other.betweenness()["b"]) == (wide, score)
                other.check()
        assert not any(step["reset"] for step in db.log())


def test_a_sample_of_wide_lengths_counts_its_sources_exactly():
    rng = random.Random(2)
    edges = [(u, v, mixed(rng)) for u, v in permutations(range(7), 2)]
    db = ffddb.create(":memory:", given(edges[1:]), sources=[1, 4])
    db.set_edge(*given(edges)[0])
    assert db.betweenness() == model_of(edges).scores([1, 4])


@both_directions
def test_tuples_on_wide_lengths_are_those_that_ffd_would_hold(directed):
    rng = random.Random(3)
    edges = [
        (u, v, rng.choice([1, 2, 3]) / 3) for u, v in rng.sample([*permutations(range(8), 2)], 26)
    ]
    ffd = ffddb.create(":memory:", edges, directed=directed)
    wide = ffddb.create(":memory:", [*edges, ("p", "q", 1e30)], directed=directed)
    assert (ffd.info()["engine"], wide.info()["engine"]) == ("ffd", "rows")
    for x in range(8):
        assert [wide.tuples(x, y) for y in range(8)] == [ffd.tuples(x, y) for y in range(8)]


def test_random_floats_stay_on_ffd_until_paths_tie(place):
    rng, notes = random.Random(5), []
    model = Model(edges := complete(rng, 12))
    with ffddb.create(place, edges, notify=notes.append) as db:
        for _ in range(60):
            perform(db, model.draw(rng, range(13), FreshFloats(rng)))
        model.check(db)
        assert {(step["engine"], step["reset"] == "rebuild") for step in db.log()} == {
            ("ffd", False)
        }
        for edge in THIRDS:
            db.set_edge(*edge)
        assert (db.betweenness()["b"], db.log()[-1]["engine"]) == (0.5, "rows")
        assert sum("using the engine rows: some paths tie" in note for note in notes) == 1


@pytest.mark.parametrize("engine", ["ffd", pytest.param("ffd-python", marks=pytest.mark.slow)])
def test_ffd_is_right_on_a_coarse_unit_until_it_warns(engine, monkeypatch):
    coarse = Unit(Fraction(700), False, Precision.ROUNDED)
    monkeypatch.setattr("ffddb._engines.rounding.rounded_unit", lambda *_, **__: coarse)
    monkeypatch.setitem(COARSEST_KEPT, Precision.ROUNDED, 0)
    steps_checked = wrong_after_warning = 0
    for seed in range(40):
        rng, notes = random.Random(seed), []
        # The fractions are less than one unit, so rounding often picks the wrong path.
        weights = [
            rng.randrange(1, 40) + Fraction(rng.randrange(10**20), 10**23) for _ in range(99)
        ]
        model = Model(edges := [("p", "q", weights[0])])
        db = ffddb.create(
            ":memory:", [*edges, ("q", "r", weights[1])], engine=engine, notify=notes.append
        )
        model.set_edge("q", "r", weights[1])
        while not any("may be wrong" in note for note in notes):
            assert db.betweenness() == model.scores()
            perform(db, model.draw(rng, range(7), weights))
            steps_checked += 1
        wrong_after_warning += db.betweenness() != model.scores()
    assert steps_checked > 400
    assert wrong_after_warning > 10


def test_analyses_do_not_share_the_rounding_of_ffd():
    edges = [("a", "b", 1), ("b", "c", "10/7"), ("a", "c", 2e18)]
    db = ffddb.create(":memory:", edges)
    assert (db.info()["engine"], db.info()["rounded"]) == ("ffd", True)
    graph = db.to_networkx()
    assert db.closeness() == pytest.approx(nx.closeness_centrality(graph, distance="weight"))


class FreshFloats:
    """A sequence for `random.choice` that never repeats."""

    def __init__(self, rng):
        self.rng = rng

    def __len__(self):
        return 1

    def __getitem__(self, _):
        return self.rng.random() ** 3


@pytest.mark.parametrize("engine", ["ffd", "ffd-python"])
@pytest.mark.parametrize("detour", [[], ["y", "z"]], ids=["arc", "path"])
@pytest.mark.parametrize("when", ["load", "added", "uncovered"])
def test_a_forced_ffd_warns_once_when_paths_nearly_tie(engine, detour, when, tmp_path):
    floats = complete(random.Random(0), 6)
    route = ["s", *detour, "t"]
    share = Fraction(2 * 10**20 + 1, 10**20) / (len(route) - 1)
    near = [("s", "m", 1), ("m", "t", 1), *((u, v, share) for u, v in pairwise(route))]
    shortcut = [("s", "k", 0.5), ("k", "t", 0.25)]
    first = {"load": near, "added": near[1:], "uncovered": near + shortcut}[when]
    notes, path = [], tmp_path / "net.db"
    ffddb.create(path, floats + first, engine=engine, notify=notes.append).close()
    assert len(notes) == 1 + (when == "load")
    if when != "load":
        with ffddb.open(path, notify=notes.append) as db:
            db.set_edge("s", "m", 1) if when == "added" else db.remove_vertex("k")
            db.set_edge("t", 0, 1)
    assert len(notes) == 2
    assert "may be wrong; use the engine auto or rows" in notes[1]


@pytest.mark.parametrize("in_python", [True, False])
def test_check_does_not_share_the_rounding_of_a_forced_ffd(in_python, tmp_path, monkeypatch):
    monkeypatch.setattr(check, "_MOST_WORK_IN_PYTHON", 1e6 * in_python)
    edges = [("a", "b", 1), ("b", "c", 1), ("a", "c", "2.00000000000000000001")]
    with pytest.warns(ffddb.InputWarning, match="may be wrong"):
        db = ffddb.create(tmp_path / "net.db", edges, engine="ffd")
    with db, ffddb.open(tmp_path / "net.db", notify=lambda _: None) as quiet:
        assert db.betweenness() == TIED
        assert ("b", 0.5, 2) in db.set_edge("c", "d", 1, dry_run=True).moved()
        with pytest.raises(ffddb.StorageError, match=r"scores differ.*use the engine auto or rows"):
            quiet.check()


def test_a_forced_ffd_refuses_a_weight_that_would_vanish(place):
    words = "'a' -> 'c'.*zero.*use the engine auto or rows"
    with ffddb.create(place, THIRDS, engine="ffd") as db:
        for dry_run in True, False:
            with pytest.raises(ffddb.InputError, match=words):
                db.set_edge("a", "c", 1e-20, dry_run=dry_run)
        assert (db.step, db.betweenness()) == (0, TIED)
    with pytest.raises(ffddb.InputError, match=words):
        ffddb.create(":memory:", [*THIRDS[:2], ("a", "c", 1e-20)], engine="ffd")


def test_a_stand_in_for_ffd_does_not_round(tmp_path):
    path = tmp_path / "net.db"
    ffddb.create(path, complete(random.Random(0), 6) + THIRDS[:2]).close()
    with ffddb.open(path, memory=0) as db:
        db.set_edge(*THIRDS[2])
        assert (db.betweenness()["b"], db.log()[-1]["engine"]) == (0.5, "ffd")
    with ffddb.open(path) as db:
        db.set_edge("c", "d", 1)
        assert (db.betweenness()["b"], db.log()[-1]["engine"]) == (1, "rows")
        db.check()


@pytest.mark.parametrize("kind", make_rounded.KINDS)
def test_an_upgrade_corrects_the_scores_that_format_1_got_wrong(kind, tmp_path):
    packed = Path(make_rounded.__file__).with_name(f"1-{kind}.db.gz")
    (tmp_path / "old.db").write_bytes(gzip.decompress(packed.read_bytes()))
    meant = {1 / 3: "1/3", 2 / 3: "2/3", 0.1 + 0.2: "3/10"}
    edges, steps = (
        [(u, v, meant.get(w, w)) for u, v, w in each] for each in make_rounded.KINDS[kind]
    )
    models, notes = [Model(edges + steps[:step]) for step in range(len(steps) + 1)], []
    with ffddb.open(tmp_path / "old.db", notify=notes.append) as db:
        assert ["corrected 1 score" in note for note in notes] == [True] * (kind == "lost-tie")
        db.check()
        assert [db.betweenness(at=step) for step in range(len(models))] == [
            model.scores() for model in models
        ]
        for model in reversed(models[:-1]):
            db.undo()
            assert db.betweenness() == model.scores()
        db.check()
