import math
import random
from decimal import Decimal
from fractions import Fraction

import networkx as nx
import numpy as np
import pytest
from database.model import Model, every_engine, perform, stored_edges

import ffddb
from ffddb._engines.protocol import LONGEST_PATH
from ffddb._model.edge_list import EdgeList
from ffddb._model.graph import Graph
from ffddb._model.network import wide_integers
from ffddb._model.scaling import Unit, choose_unit, rounded_unit
from ffddb._model.weights import Weights, as_fraction, parse_weight

TIE = [("a", "b", 0.1), ("b", "c", 0.2), ("a", "c", 0.3)]
KINDS = {
    "integers": lambda rng: rng.randrange(1, 1000),
    "decimals": lambda rng: rng.randrange(1, 10**6) / 1000,
    "floats": lambda rng: rng.uniform(0.01, 2),
    "fifteen digits": lambda rng: rng.randrange(10**14, 10**15) / 10**12,
    "computed": lambda rng: rng.randrange(1, 10**6) / rng.choice([3, 7, 30]),
    "fractions": lambda rng: Fraction(rng.randrange(1, 50), rng.randrange(1, 200)),
    "binary": lambda rng: 2.0 ** -rng.randrange(24),
    "big": lambda rng: rng.randrange(2**60, 2**70),
    "huge": lambda rng: rng.uniform(1, 1.7) * 1e308,
    "tiny": lambda rng: float(f"{rng.randrange(3, 999)}e-308"),
}


@pytest.fixture(params=["compiled", "python"])
def core(request, monkeypatch):
    if request.param == "python":
        for module in "ratios", "unit":
            monkeypatch.setattr(f"ffddb._model.scaling.{module}.compiled_core", lambda: None)


def chain_of(weights):
    ends = np.arange(len(weights) + 1, dtype=np.int32)
    columns = ends[:-1], ends[1:], Weights.of(map(parse_weight, weights))
    return Graph.from_edge_list(EdgeList(ends.tolist(), *columns, directed=True))


def resets(db):
    return [entry["reset"] for entry in db.log()].count("rebuild")


@pytest.mark.parametrize("strength", [False, True])
@pytest.mark.parametrize("kind", KINDS)
def test_a_unit_is_exact_if_any_is_and_never_overflows_or_distorts(kind, strength, core):
    rng = random.Random(kind)
    for count in (1, 3, 6, 40, 300):
        weights = [KINDS[kind](rng) for _ in range(count)]
        graph = chain_of(weights)
        unit = choose_unit(graph, strength)
        exact = [as_fraction(parse_weight(w)) ** (-1 if strength else 1) for w in weights]
        coarsest = Fraction(
            math.lcm(*(length.denominator for length in exact)),
            math.gcd(*(length.numerator for length in exact)),
        )
        assert unit.wide == (sum(exact) * coarsest > LONGEST_PATH)
        lengths = unit.lengths(graph.columns()[1])
        lengths = (wide_integers(lengths) if unit.wide else lengths).tolist()
        assert sum(lengths) <= (2**253 if unit.wide else LONGEST_PATH)
        for weight, length, true in zip(weights, lengths, exact, strict=True):
            assert abs(length - true * unit.scale) <= Fraction(unit.wide, 2)
            alone = unit.lengths(Weights.of([parse_weight(weight)]))
            assert (wide_integers(alone) if unit.wide else alone).tolist() == [length]

        for keep_simple_ties in (False, True) * unit.wide:
            rounded = rounded_unit(graph, strength, keep_simple_ties)
            lengths = rounded.lengths(graph.columns()[1]).tolist()
            assert min(lengths) > 0
            assert sum(lengths) <= LONGEST_PATH
            for length, true in zip(lengths, exact, strict=True):
                assert abs(length - true * rounded.scale) <= 1 + Fraction(length, 2**49)


def test_a_decimal_that_only_looks_like_a_third_is_not_one():
    for count in (1, 10):
        for weight, holds in (1 / 3, True), ("1/3", True), (Decimal(repr(1 / 3)), False):
            assert (
                Unit(Fraction(3), False).holds(Weights.of([parse_weight(weight)] * count)) == holds
            )


@every_engine
def test_a_finer_unit_rescales_without_a_rebuild(engine, tmp_path):
    with ffddb.create(tmp_path / "net.db", TIE, engine=engine) as db:
        db.set_edge("a", "b", "1/30")
        db.set_edge("b", "c", "4/15")
    with ffddb.open(tmp_path / "net.db") as db:
        assert (db.info()["scale"], db.info()["levels"], resets(db)) == ("30", [2, 0], 0)
        assert (db.distance("a", "c"), db.count_paths("a", "c")) == (0.3, 2)


def test_random_floats_neither_break_simple_ties_nor_rebuild_each_step(place):
    rng = random.Random(4)
    model = Model()
    with ffddb.create(place, TIE) as db:
        for _ in range(150):
            floats = [rng.uniform(0, 20) ** 2 for _ in range(9)]
            perform(db, model.draw(rng, range(12), floats))
        assert db.count_paths("a", "c") == 2
        assert resets(db) <= 2
        for edge in TIE:
            model.set_edge(*edge)
        model.check(db)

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


@pytest.mark.slow
def test_strengths_with_no_exact_unit_still_give_the_exact_scores(data):
    db = ffddb.create(":memory:", data / "asoiaf-all-edges.csv", strength=True)
    edges = stored_edges(db)
    scale = math.lcm(*(weight.numerator for weight in edges.values()))
    # NetworkX adds Python's integers, so it compares these lengths of 175 bits exactly.
    graph = nx.Graph((*edge, {"length": int(scale / weight)}) for edge, weight in edges.items())
    expected = nx.betweenness_centrality(graph, normalized=False, weight="length")
    assert db.info(statistics=False)["rounded"]
    assert db.betweenness() == pytest.approx(expected, rel=1e-12)
