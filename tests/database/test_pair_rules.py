"""Cutoffs, targets, weights and terminals, against brute force, igraph and NetworkX."""

import math
import random
import sqlite3
from contextlib import closing
from fractions import Fraction
from itertools import permutations

import networkx as nx
import pandas as pd
import pytest
from database.model import Model, both_directions, perform, random_edges
from database.pair_model import RULES, Listed, follow_random_steps, random_rules

import ffddb

PATH = [("a", "b", 1), ("b", "c", 1), ("c", "d", 1)]
SUBSETS = {"sources": range(0, 30, 2), "targets": range(10, 25)}
ALONE = [[name] for name in RULES if name != "sources"]
COMBINED = [
    ["cutoff", "terminals"],
    ["sources", "targets"],
    ["source_weights", "target_weights"],
    ["cutoff", "source_weights", "targets"],
    list(RULES),
]


@both_directions
@pytest.mark.parametrize("names", ALONE + COMBINED, ids="+".join)
def test_every_answer_follows_the_rules(tmp_path, names, directed):
    rng = random.Random(f"{names} {directed}")
    model = Model(random_edges(rng.random(), edges=13), directed, strength=rng.random() < 0.3)
    rules = random_rules(rng, model.vertices, names)
    place = tmp_path / "net.db" if rng.random() < 0.6 else ":memory:"
    follow_random_steps(place, model, rules, rng, steps=10)


@both_directions
@pytest.mark.parametrize("starts_wide", [True, False])
def test_the_rules_hold_on_wide_lengths(place, directed, starts_wide):
    """Two of the odd weights add up to 1, so that paths end exactly at the cutoff."""
    odd = [
        Fraction(part, prime) for prime in (2**31 - 1, 2**61 - 1) for part in (10**9, prime - 10**9)
    ]
    rng, weights = random.Random(directed), (1, 1, Fraction(1, 3), Fraction(2, 3), *odd)
    model = Model(random_edges(7, edges=13, weights=weights if starts_wide else (1, 2)), directed)
    rules = random_rules(rng, model.vertices, ["terminals", "target_weights"]) | {"cutoff": 2}
    follow_random_steps(place, model, rules, rng, 12, weights)


def after_random_steps(directed, seed, **rules):
    """Return a database and its graph, with small whole weights so that floats tie exactly."""
    rng, weights = random.Random(seed), (1, 1, 2, 3)
    model = Model(edges := random_edges(seed, 40, 110, weights), directed)
    db = ffddb.create(":memory:", edges, directed=directed, **rules)
    for _ in range(30):
        perform(db, model.draw(rng, range(40), weights))
    return db, db.to_networkx()


def by_ends(scores, directed):
    return {(edge if directed else frozenset(edge)): score for edge, score in scores}


@both_directions
@pytest.mark.parametrize("rules", [{"cutoff": 2}, {"cutoff": 3.5}, {"cutoff": 5}, SUBSETS])
def test_scores_equal_igraphs(directed, rules):
    igraph = pytest.importorskip("igraph")
    db, graph = after_random_steps(directed, rules.get("cutoff", 0), **rules)
    peer = igraph.Graph.from_networkx(graph)
    labels = peer.vs["_nx_name"]
    if rules is SUBSETS:
        rules = {name: [labels.index(v) for v in rules[name] if v in graph] for name in rules}
    expected = dict(zip(labels, peer.betweenness(weights="weight", **rules), strict=True))
    assert db.betweenness() == pytest.approx(expected)
    edges = [(labels[u], labels[v]) for u, v in peer.get_edgelist()]
    expected = zip(edges, peer.edge_betweenness(weights="weight", **rules), strict=True)
    found = db.edge_betweenness().items()
    assert by_ends(found, directed) == pytest.approx(by_ends(expected, directed))


@both_directions
@pytest.mark.parametrize("normalized", [False, True])
def test_sources_and_targets_are_networkxs_subsets(directed, normalized):
    db, graph = after_random_steps(directed, 1, **SUBSETS)
    subsets = [[v for v in subset if v in graph] for subset in SUBSETS.values()]
    expected = nx.betweenness_centrality_subset(graph, *subsets, normalized, "weight")
    assert db.betweenness(normalized) == pytest.approx(expected)
    # On edges NetworkX splits a tie evenly among a vertex's parents, and not by their numbers of
    # paths, unless that vertex is a target. So it is right only if every vertex is one.
    db, graph = after_random_steps(directed, 1, sources=SUBSETS["sources"], targets=range(40))
    subsets[1] = list(graph)
    expected = nx.edge_betweenness_centrality_subset(graph, *subsets, normalized, "weight").items()
    found = db.edge_betweenness(normalized).items()
    assert by_ends(found, directed) == pytest.approx(by_ends(expected, directed))


@both_directions
def test_equal_weights_normalize_to_the_plain_scores(directed):
    edges = random_edges(3)
    weights = dict.fromkeys(range(8), 1e-20)
    plain = ffddb.create(":memory:", edges, directed=directed)
    db = ffddb.create(":memory:", edges, directed=directed, source_weights=weights)
    for endpoints in False, True:
        assert db.betweenness(True, endpoints) == pytest.approx(plain.betweenness(True, endpoints))
    assert db.edge_betweenness(True) == pytest.approx(plain.edge_betweenness(True))


def test_a_vertex_with_nearly_all_the_weight_is_normalized_by_the_rest():
    weights = {"a": 1, "b": 2**26, "c": 1.5}
    db = ffddb.create(":memory:", PATH[:2], source_weights=weights, target_weights=weights)
    assert db.betweenness(normalized=True)["b"] == pytest.approx(0.5, rel=1e-12)


@pytest.mark.parametrize(
    "names", [["cutoff", "targets", "terminals"], ["target_weights"], RULES[2:]]
)
def test_samples_average_to_the_exact_scores(names):
    """Each sample of two is drawn once, so the mean is exact."""
    model = Model(edges := random_edges(5, 6, 12))
    rules = random_rules(random.Random(5), model.vertices, names)
    population = [v for v in model.vertices if rules.get("source_weights", {v: 1}).get(v)]
    samples, seed = {}, 0
    while len(samples) < math.comb(len(population), 2):
        db = ffddb.create(":memory:", edges, sample=2, seed=(seed := seed + 1), **rules)
        assert isinstance(db.betweenness(), ffddb.Estimate)
        samples[tuple(db._session.state().selection.sources)] = db
    exact = Listed(model, rules)
    for normalized in False, True:
        scores = pd.DataFrame(db.betweenness(normalized) for db in samples.values())
        assert scores.mean().to_dict() == exact.scores(normalized)
        scores = pd.DataFrame(db.edge_betweenness(normalized) for db in samples.values())
        assert scores.mean().to_dict() == exact.edge_scores(normalized)


def test_a_sample_is_drawn_from_the_weighted_sources(place):
    rng, model = random.Random(2), Model(random_edges(2), directed=False)
    rules = {"source_weights": {1: 2, 4: 0.5, 6: 1}, "cutoff": 3}
    follow_random_steps(place, model, rules, rng, steps=15, sample=3)


def test_a_cutoff_is_exact_in_every_unit(place):
    with ffddb.create(place, [("a", "b", 0.1), ("b", "c", 0.2)], cutoff=0.3, replace=True) as db:
        assert db.betweenness()["b"] == 1
    wide = [("a", "b", 1 / 3), ("b", "c", 1 / 3), ("c", "d", math.pi * 1e-9), ("d", "e", 1e9)]
    with ffddb.create(place, wide, cutoff=2 / 3, replace=True) as db:
        assert (db.info()["rounded"], db.betweenness()["b"]) == (True, 1)
    with ffddb.create(place, PATH, cutoff=2.5, replace=True) as db:
        assert db.set_edge("a", "b", 1.5).pairs_cut == 0
        assert db.set_edge("a", "b", 1.5000001).pairs_cut == 1
    with ffddb.create(place, cutoff=2.5e-30, replace=True) as db:
        db.set_vertex("b", {"a": 1e-30}, {"c": 1.5e-30, "d": 1.6e-30})
        assert db.betweenness()["b"] == 1
    with ffddb.create(place, PATH, cutoff=1e300, replace=True) as db:
        assert db.betweenness()["b"] == 2


def test_paths_obey_terminals_but_not_the_cutoff(tmp_path):
    model, rules = Model(edges := random_edges(4)), {"terminals": [0, 3, 5], "cutoff": 1}
    listed = Listed(model, rules)
    with ffddb.create(tmp_path / "net.db", edges, **rules) as live:
        for db in live, ffddb.open(tmp_path / "net.db"):
            for pair in permutations(model.vertices, 2):
                assert db.distance(*pair) == float(listed.distances.get(pair, math.inf))
                assert sorted(db.shortest_paths(*pair)) == sorted(listed.paths.get(pair, []))
        db.close()


def test_a_light_pair_is_cut_beside_heavy_ones():
    weights = {"b": 1e9 / 3, "c": 1e9 / 7, "d": 0.1}
    db = ffddb.create(":memory:", PATH, target_weights=weights)
    assert db.remove_edge("c", "d").pairs_cut == 0.3


@pytest.mark.parametrize("engine", ["ffd", "ffd-python"])
@pytest.mark.parametrize(
    ("rule", "named"),
    [
        ({"cutoff": 2}, "a cutoff needs"),
        ({"targets": ["a"]}, "targets and target weights need"),
        ({"source_weights": {"a": 1}}, "source weights need"),
        ({"terminals": ["a"]}, "terminals"),
    ],
)
def test_ffd_says_why_it_refuses(engine, rule, named):
    with pytest.raises(ffddb.InputError, match=f"every pair, once each; {named}"):
        ffddb.create(":memory:", PATH, engine=engine, **rule)
    db = ffddb.create(":memory:", PATH, **rule)
    with pytest.raises(ffddb.InputError, match=named):
        db.set_engine(engine)
    with pytest.raises(ffddb.InputError, match="only the FFD engines hold tuples"):
        db.tuples("a", "c")
    assert db.info()["engine"] == "rows"


def test_weights_come_in_many_forms():
    graph = nx.DiGraph([edge[:2] for edge in PATH])
    nx.set_node_attributes(graph, weights := {"a": 2, "b": 0.5, "c": 0, "d": 1}, "people")
    for given in weights, pd.Series(weights), graph.nodes(data="people"), iter(weights.items()):
        db = ffddb.create(":memory:", graph, source_weights=given)
        assert db.betweenness() == {"a": 0, "b": 4, "c": 2.5, "d": 0}
        assert db.info()["source_weights"] == 3


@pytest.mark.parametrize(
    ("rule", "message"),
    [
        ({"cutoff": 0}, "the cutoff 0 is zero, but must be positive"),
        ({"cutoff": "far"}, "the cutoff 'far' is not a number"),
        ({"cutoff": True}, "the cutoff True is not a number"),
        ({"targets": []}, "targets names no vertex"),
        ({"targets": {"a": 2}}, "targets is a collection of labels, and cannot give them weights"),
        ({"targets": pd.DataFrame({"a": ["b"]})}, "targets is a collection of labels or a file"),
        ({"terminals": ["x"]}, "terminals: there is no vertex 'x'"),
        ({"terminals": [1.5]}, "terminals: a label is a tuple, a string or an integer"),
        ({"terminals": True}, "terminals is a collection of labels"),
        ({"source_weights": {"a": -1}}, "source_weights, vertex 'a': the weight -1 is negative"),
        ({"source_weights": {"a": math.nan}}, "vertex 'a': the weight nan is not a number"),
        ({"source_weights": {"a": 1e60}}, "out of range"),
        ({"source_weights": {"a": 0}}, "gives no vertex a weight above 0"),
        ({"source_weights": ["ab"]}, "is a mapping from vertices to weights"),
        ({"target_weights": pd.Series([1, 2], ["a", "a"])}, "'a' has a weight already"),
    ],
)
def test_a_bad_rule_is_refused(tmp_path, rule, message):
    with pytest.raises(ffddb.Error, match=message):
        ffddb.create(tmp_path / "net.db", PATH, **rule)
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    ("damage", "message"),
    [
        ("DELETE FROM roles WHERE label = 'a'", "its roles cannot be read"),
        ("UPDATE roles SET weight = 'x'", "its roles cannot be read"),
        ("UPDATE roles SET weight = 3e-30", "scores differ from a recomputation"),
        ("UPDATE settings SET value = '\"0\"' WHERE name = 'cutoff'", "settings cannot be read"),
        ("UPDATE settings SET value = '{\"x\": 1}' WHERE name = 'role_sizes'", "settings cannot"),
    ],
)
def test_damaged_rules_are_noticed(tmp_path, damage, message):
    ffddb.create(tmp_path / "net.db", PATH, source_weights={"a": 2e-30, "b": 1e-30}).close()
    with closing(sqlite3.connect(tmp_path / "net.db")) as connection, connection:
        connection.execute(damage)
    with pytest.raises(ffddb.StorageError, match=message), ffddb.open(tmp_path / "net.db") as db:
        db.check()


def test_reading_the_scores_does_not_read_the_roles(tmp_path, monkeypatch):
    ffddb.create(tmp_path / "net.db", PATH, source_weights={"a": 2, "b": 1}, sample=5).close()
    monkeypatch.setattr("ffddb._store.file.read_roles", None)
    with ffddb.open(tmp_path / "net.db") as db:
        assert db.betweenness(endpoints=True) == {"a": 6, "b": 8, "c": 6, "d": 3}
        assert db.info(statistics=False)["source_weights"] == 2


def test_a_backup_keeps_the_rules_on_any_labels(place, tmp_path):
    a, b, c, d = (0, 1), 7, "7", ("x", (2.5,))
    rules = {"source_weights": {a: 2, b: 1}, "targets": [c, d], "terminals": [d], "cutoff": 2}
    with ffddb.create(place, [(a, b), (b, c), (c, d)], **rules) as db:
        db.remove_vertex(a)
        db.backup(tmp_path / "copy.db")
    with ffddb.open(tmp_path / "copy.db") as db:
        db.set_edge(a, b)
        assert db.betweenness() == {a: 0, b: 2, c: 1, d: 0}
