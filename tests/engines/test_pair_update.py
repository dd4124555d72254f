"""The core's pair update against exact Brandes, with every way to choose which pairs count."""

import random
from fractions import Fraction
from itertools import pairwise, permutations, product

import igraph
import networkx as nx
import numpy as np
import pytest
from oracle.brandes import brandes, close_to
from oracle.pair_trial import PairTrial
from oracle.sequences import Sequence, from_columns

FEATURES = ["wide", "cutoff", "source_weights", "target_weights", "terminals"]
both_kinds = pytest.mark.parametrize("directed", [True, False], ids=["directed", "undirected"])


def draw_selection(draw, slots, features):
    choices = {
        "source_weights": [draw.choice([0, 0, 1, 2.5]) for _ in range(slots)],
        "target_weights": [draw.choice([0, 0.3, 1, 70]) for _ in range(slots)],
        "terminals": {slot for slot in range(slots) if draw.random() < 0.2},
    }
    return {name: value for name, value in choices.items() if name in features}


def random_trial(sequence, features, threads=2):
    """Return the trial, and a function that converts the sequence's lengths for it."""
    unit = Fraction(1, 21) if "wide" in features else 1

    def lengths(arcs):
        return {arc: length * unit for arc, length in arcs.items()}

    draw = random.Random(sequence.slots)
    cutoff = (
        (sequence.slots // 20 + draw.randint(2, 2 + 2 * sequence.heaviest)) * unit
        if "cutoff" in features
        else None
    )
    options = {"wide": "wide" in features, "cutoff": cutoff, "threads": threads}
    options |= draw_selection(draw, sequence.slots, features)
    graph = sequence.slots, lengths(sequence.arcs), not sequence.symmetric
    return PairTrial(*graph, **options), lengths


@both_kinds
@pytest.mark.parametrize("seed", range(2 ** len(FEATURES)))
def test_every_combination_of_features_after_every_step(seed, directed):
    features = [name for bit, name in enumerate(FEATURES) if seed >> bit & 1]
    sequence = Sequence(seed + 100 * directed, slots=11, most_slots=13, symmetric=not directed)
    trial, lengths = random_trial(sequence, features)
    draw, updates = sequence.random, 0
    for step in sequence.steps(24):
        selection = {}
        if step.slots != trial.slots or draw.random() < 0.15:
            # Mostly, only the sources and the new slots get other values.
            selection = draw_selection(draw, step.slots, features)
            if "target_weights" in selection and draw.random() < 0.7:
                selection["target_weights"][: trial.slots] = trial.selection["target_weights"]
            if draw.random() < 0.7:
                selection.pop("terminals", None)
        searches = trial.change(lengths(from_columns(step.arcs)), step.slots, **selection)
        updates += bool(searches)
        if draw.random() < 0.1:
            trial.resume()
        trial.check()
    assert updates >= 6


@both_kinds
@pytest.mark.parametrize("features", [[], *([name] for name in FEATURES), FEATURES], ids=str)
def test_long_schedules_on_any_number_of_threads(features, directed):
    """These graphs are large enough for batches of several searches, and for pruned searches."""
    options = {"slots": 70, "most_slots": 70, "density": 0.05, "heaviest": 3}
    sequence = Sequence(len(features), symmetric=not directed, **options)
    (one, lengths), (many, _) = (random_trial(sequence, features, threads) for threads in (1, 4))
    searches = []
    for step in sequence.steps(60):
        for arc, length in lengths(from_columns(step.arcs)).items():
            searches.append(one.change({arc: length}))
            many.change({arc: length})
        assert all(map(np.array_equal, one.core.save(), many.core.save()))
        if sequence.step % 30 == 0:
            one.check()
    assert searches.count(None) <= len(searches) // 20
    assert max(filter(None, searches)) >= 6


@both_kinds
def test_a_sample_takes_few_searches(directed):
    arcs = dict.fromkeys(nx.convert_node_labels_to_integers(nx.grid_2d_graph(14, 14)).edges, 1)
    weights = [vertex % 13 == 0 for vertex in range(196)]
    trial = PairTrial(196, arcs, directed, source_weights=weights)
    for arc in random.Random(0).sample(list(arcs), 12):
        assert trial.update({arc: 0}) <= 4 + 2 * sum(weights)
    trial.check()
    weights[0], weights[100] = False, True
    assert trial.update({}, source_weights=weights) == 2
    trial.check()


def test_sampled_sources_with_no_pair_left_are_not_searched():
    draw, grid = random.Random(2), nx.convert_node_labels_to_integers(nx.grid_2d_graph(100, 100))
    edges, sources = {edge: draw.randint(1, 1000) for edge in grid.edges}, range(0, 10_000, 157)
    edges |= {(tail, tail + 1): 1 for tail in range(3050, 5450, 400)}
    trial = PairTrial(10_000, edges, False, source_weights=[v in sources for v in range(10_000)])
    assert trial.update({(5450, 5451): 1}) < 103  # That many would include all the sources.
    edges[5450, 5451] = 1
    peer = igraph.Graph(10_000, list(edges))
    expected = peer.betweenness(weights=list(edges.values()), sources=sources)
    np.testing.assert_allclose(trial.core.scores()[0] / 2, expected, atol=1e-6)


def test_an_update_takes_far_fewer_searches_than_there_are_affected_sources():
    graph = nx.barabasi_albert_graph(1000, 2, seed=1)
    trial = PairTrial(1000, dict.fromkeys(graph.edges, 1), directed=False)
    searches = affected = 0
    for u, v in random.Random(0).sample(list(graph.edges), 30):
        to_u, to_v = (nx.single_source_shortest_path_length(graph, end) for end in (u, v))
        affected += sum(to_u[source] != to_v[source] for source in to_u)
        graph.remove_edge(u, v)
        searches += trial.update({(u, v): 0})
    assert searches < affected / 10
    expected = igraph.Graph(1000, list(graph.edges)).betweenness()
    assert trial.scores()[0] / 2 == pytest.approx(expected, rel=1e-12, abs=0)


@both_kinds
def test_a_bridge_takes_no_search_but_those_from_its_ends(directed):
    ring = [(v, (v + 1) % 12) for v in range(12)]
    arcs = {(u + start, v + start): 1 for u, v in ring for start in (0, 12)}
    trial = PairTrial(24, arcs, directed)
    for length in (5, 2, 9, 0):
        assert trial.update({(3, 17): length}) == (4 if directed else 2)
        trial.check()


@pytest.mark.parametrize(
    ("arcs", "options"),
    [
        # The tail of the arc (1, 2) has no other way to its head, but 0 has one to 3.
        ({(0, 1): 1, (2, 3): 1, (0, 3): 3}, {}),
        ({(0, 1): 1, (2, 3): 1, (3, 0): 1}, {}),  # Some vertices are on both sides.
        ({(0, 1): 1, (2, 3): 1}, {"cutoff": 3}),  # Whether a pair counts depends on the length.
        ({(0, 1): 1, (2, 3): 1, (1, 4): 1, (4, 2): 1}, {"terminals": {4}}),
        ({(0, 1): 1, (2, 3): 1}, {"terminals": {1}}),
    ],
)
@both_kinds
def test_edges_that_resemble_bridges(arcs, options, directed):
    trial = PairTrial(5, arcs, directed, **options)
    for length in (1, 2, 3, 1, 0, 2, 0):
        trial.update({(1, 2): length})
        trial.check()


def test_an_edge_longer_than_a_path_between_its_ends_takes_one_search():
    trial = PairTrial(20, dict.fromkeys(pairwise(range(20)), 1), directed=False)
    assert [trial.update({(2, 9): length}) for length in (8, 50, 0)] == [1, 1, 1]
    trial.check()


def test_a_large_step_computes_everything_again():
    trial = PairTrial(20, dict.fromkeys(pairwise(range(20)), 1))
    trial.update({(0, 5): 1})
    assert trial.change({(v + 2, v): 1 for v in range(18)} | {(0, 5): 0, (3, 4): 2}) is None
    trial.check()
    trial.update({(0, 5): 2})
    trial.check()


def test_the_sums_are_computed_again_after_256_loads_worth_of_searches():
    trial = PairTrial(10, dict.fromkeys(pairwise(range(10)), 1), directed=False)
    trial.resume(searches=256 * (10 + 64) - 2)
    assert [trial.change({(4, 5): length}) for length in (0, 1, 0)] == [2, None, 2]
    trial.check()


def test_many_sources_leave_a_dense_graph_as_it_gains_slots():
    draw = random.Random(0)
    arcs = {arc: draw.randint(1, 9) for arc in permutations(range(52), 2) if draw.random() < 0.5}
    trial = PairTrial(52, arcs, terminals={1, 2})
    trial.change({(0, 60): 1}, slots=80, source_weights=[1] * 3 + [0] * 77)
    trial.check()


def test_wide_lengths_tell_a_tie_from_the_least_difference():
    third, tiny = Fraction(1, 3), Fraction(1, 10**40)
    trial = PairTrial(4, dict.fromkeys(pairwise(range(4)), third), wide=True)
    for length, share in ((1, 0.5), (1 + tiny, 1), (1 - tiny, 0), (10**20, 1), (1, 0.5)):
        trial.update({(0, 3): length})
        assert trial.scores()[0][1] == 1 + share


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: PairTrial(2, {(0, 2): 1}), "out of range"),
        (lambda: PairTrial(2, {(0, 1): Fraction(1, 10**45)}, wide=True), "out of range"),
        (lambda: PairTrial(2, {}, wide=True).change({(0, 1): Fraction(1, 10**45)}), "out of range"),
        (lambda: PairTrial(2, {}, source_weights=[1, -1]), "weight is out of range"),
        (lambda: PairTrial(2, {}, target_weights=[1, float("nan")]), "weight is out of range"),
        (lambda: PairTrial(2, {}, source_weights=[1]), "a value for each slot"),
        (lambda: PairTrial(3, {}).change({}, slots=2), "cannot be taken away"),
    ],
)
def test_bad_arguments_are_refused(make, cause):
    with pytest.raises(ValueError, match=cause):
        make()


@pytest.mark.parametrize("seed", range(4))
def test_the_oracle_agrees_with_a_listing_of_every_path(seed):
    arcs, draw = Sequence(seed, slots=6).arcs, random.Random(seed)
    selection = draw_selection(draw, 6, FEATURES)
    graph = nx.DiGraph((u, v, {"length": length}) for (u, v), length in arcs.items())
    vertex_scores, edge_scores = dict.fromkeys(range(6), 0), dict.fromkeys(arcs, 0)
    for source, target in product(graph, repeat=2):
        paths = [
            (nx.path_weight(graph, path, "length"), path)
            for path in nx.all_simple_paths(graph, source, target)
            if selection["terminals"].isdisjoint(path[1:-1])
        ]
        shortest = [path for length, path in paths if length == min(paths)[0] <= 4]
        weight = selection["source_weights"][source] * selection["target_weights"][target]
        for path in shortest:
            for scores, keys in ((vertex_scores, path[1:-1]), (edge_scores, pairwise(path))):
                for key in keys:
                    scores[key] += weight / len(shortest)
    exact = brandes(arcs, range(6), cutoff=4, **selection)
    assert vertex_scores == close_to(exact.vertex_scores)
    assert edge_scores == close_to(exact.edge_scores)


@both_kinds
@pytest.mark.parametrize("features", [[], ["cutoff"], ["source_weights", "target_weights"]])
def test_updates_that_go_on_in_lanes(directed, features):
    """Across the middle of a weighted grid, an edge changes enough pairs for that."""
    draw, grid = random.Random(1), nx.convert_node_labels_to_integers(nx.grid_2d_graph(15, 15))
    arcs = {arc: draw.randint(4, 8) for arc in (grid.to_directed() if directed else grid).edges}
    options = draw_selection(draw, 225, features) | {"cutoff": 70 if "cutoff" in features else None}
    one, many = (PairTrial(225, arcs, directed, threads=count, **options) for count in (1, 3))
    searches = [0]
    for arc, length in product([(112, 113), (97, 112), (110, 111), (113, 128)], [1, 0, 3]):
        for trial in one, many:
            trial.update({arc: length})
        searches.append(one.core.save()[-1])
    one.check()
    assert all(map(np.array_equal, one.core.save(), many.core.save()))
    assert min(np.diff(searches)) > 0 and max(np.diff(searches)) > 40
