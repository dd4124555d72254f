import math
import random
from fractions import Fraction

import networkx as nx
import numpy as np
import pytest
from database.model import Model, every_engine, perform, stored_edges

import ffddb
from ffddb._engines.protocol import LONGEST_PATH
from ffddb._model.edge_list import EdgeList
from ffddb._model.graph import Graph
from ffddb._model.scaling import Unit, choose_unit
from ffddb._model.weights import Weights, as_fraction, parse_weight

TIE = [("a", "b", 0.1), ("b", "c", 0.2), ("a", "c", 0.3)]
KINDS = {
    "integers": lambda rng: rng.randrange(1, 1000),
    "decimals": lambda rng: rng.randrange(1, 10**6) / 1000,
    "floats": lambda rng: rng.uniform(0.01, 2),
    "fifteen digits": lambda rng: rng.randrange(10**14, 10**15) / 10**12,
    "fractions": lambda rng: Fraction(rng.randrange(1, 50), rng.randrange(1, 200)),
    "binary": lambda rng: 2.0 ** -rng.randrange(24),
    "big": lambda rng: rng.randrange(2**60, 2**70),
    "huge": lambda rng: rng.uniform(1, 1.7) * 1e308,
    "tiny": lambda rng: float(f"{rng.randrange(3, 999)}e-308"),
}


def chain_of(weights):
    ends = np.arange(len(weights) + 1, dtype=np.int32)
    columns = ends[:-1], ends[1:], Weights.of(map(parse_weight, weights))
    return Graph.from_edge_list(EdgeList(ends.tolist(), *columns, directed=True))


def resets(db):
    return [entry["reset"] for entry in db.log()].count("rebuild")


@pytest.mark.parametrize("strength", [False, True])
@pytest.mark.parametrize("kind", KINDS)
def test_a_unit_is_exact_if_any_is_and_never_overflows_or_distorts(kind, strength):
    rng = random.Random(kind)
    for count in (1, 3, 6, 40, 300):
        weights = [KINDS[kind](rng) for _ in range(count)]
        graph = chain_of(weights)
        unit = choose_unit(graph, strength)
        exact = [as_fraction(parse_weight(w)) ** (-1 if strength else 1) for w in weights]
        lengths = unit.lengths(graph.columns()[1]).tolist()
        assert sum(lengths) <= LONGEST_PATH

        coarsest = Fraction(
            math.lcm(*(length.denominator for length in exact)),
            math.gcd(*(length.numerator for length in exact)),
        )
        assert unit.rounded == (sum(exact) * coarsest > LONGEST_PATH)
        for position, (length, true) in enumerate(zip(lengths, exact, strict=True)):
            true *= unit.scale
            assert length == true if true.denominator == 1 else abs(length / true - 1) <= 1e-6
            alone = Weights.of([parse_weight(weights[position])])
            assert unit.lengths(alone).tolist() == [length]


def test_a_float_that_only_looks_like_a_third_is_not_one():
    for count in (1, 10):
        assert not Unit(Fraction(3), False).holds(Weights.of([1 / 3] * count))
        assert Unit(Fraction(3), False).holds(Weights.of([Fraction(1, 3)] * count))


@every_engine
def test_a_finer_unit_rescales_without_a_rebuild(engine, tmp_path):
    with ffddb.create(tmp_path / "net.db", TIE, engine=engine) as db:
        db.set_edge("a", "b", "1/30")
        db.set_edge("b", "c", "4/15")
    with ffddb.open(tmp_path / "net.db") as db:
        assert (db.info()["scale"], db.info()["levels"], resets(db)) == ("30", [2, 0], 0)
        assert (db.distance("a", "c"), db.count_paths("a", "c")) == (0.3, 2)


def test_random_floats_neither_break_simple_ties_nor_rebuild_each_step(place):
    rng, notes = random.Random(4), []
    model = Model()
    with ffddb.create(place, TIE, notify=notes.append) as db:
        for _ in range(150):
            floats = [rng.uniform(0, 20) ** 2 for _ in range(9)]
            perform(db, model.draw(rng, range(12), floats))
        assert db.count_paths("a", "c") == 2
        assert 1 <= resets(db) <= 2
        assert sum("rounded" in note for note in notes) == 1
        for edge in TIE:
            model.set_edge(*edge)
        model.check(db)

        # Thirds are simple too, though the unit had no room set aside for them.
        for edge in (("x", "y", "1/3"), ("y", "z", "1/3"), ("x", "z", "2/3")):
            db.set_edge(*edge)
        assert db.count_paths("x", "z") == 2
        assert resets(db) <= 3
        db.check()


def test_a_weight_too_long_for_the_unit_brings_a_coarser_one(place):
    with ffddb.create(place, [("a", "b", 1e-15), ("b", "c", 1)]) as db:
        db.set_edge("a", "b", 2)
        db.set_edge("c", "d", 10**12)
        assert (db.distance("a", "d"), resets(db)) == (10**12 + 3, 1)
        db.undo()
        db.undo()
        assert db.distance("a", "b") == 1e-15
        db.check()


def test_a_load_names_the_edge_that_cannot_be_rounded():
    with pytest.raises(ffddb.InputError, match=r"'b' -> 'c'.*part in a million"):
        ffddb.create(":memory:", [("a", "b", 1e20), ("b", "c", 1.5e-3)])


def test_strengths_with_no_exact_unit_still_give_the_exact_scores(data):
    db = ffddb.create(":memory:", data / "asoiaf-all-edges.csv", strength=True)
    edges = stored_edges(db)
    scale = math.lcm(*(weight.numerator for weight in edges.values()))
    # NetworkX adds Python's integers, so it compares these lengths of 175 bits exactly.
    graph = nx.Graph((*edge, {"length": int(scale / weight)}) for edge, weight in edges.items())
    expected = nx.betweenness_centrality(graph, normalized=False, weight="length")
    assert db.info(statistics=False)["rounded"]
    assert db.betweenness() == pytest.approx(expected, rel=1e-12)
