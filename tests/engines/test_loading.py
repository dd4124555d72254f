"""The two shortcuts of a load, pendant trees and lanes, against exact Brandes."""

import random

import networkx as nx
import numpy as np
import pytest
from oracle.pair_trial import PairTrial


def graph_with_trees(draw, heaviest):
    """A random core with trees on it, a tree by itself, and leaves that have only one arc."""
    core, slots = draw.randint(18, 30), 60
    pairs = [tuple(draw.sample(range(core), 2)) for _ in range(draw.randint(core, 3 * core))]
    for leaf in range(core, slots):
        parent = draw.randrange(54, leaf) if leaf > 54 else draw.randrange(leaf)
        if leaf != 54:
            pairs += draw.choice([[(leaf, parent), (parent, leaf)]] * 5 + [[(leaf, parent)]])
    return slots, {pair: draw.randint(1, heaviest) for pair in pairs}


@pytest.mark.parametrize("seed", range(48))
def test_a_load_is_exact(seed):
    draw, directed = random.Random(seed), seed % 2 == 0
    slots, arcs = graph_with_trees(draw, heaviest=(1, 1, 3, 100)[seed // 2 % 4])
    options = {}
    if seed % 3 == 1:
        options["source_weights"] = [draw.choice([0, 1, 1, 2, 7]) for _ in range(slots)]
        options["target_weights"] = [draw.choice([0, 0.5, 3]) for _ in range(slots)]
    if seed % 5 == 4:
        options["cutoff"] = 3
    trials = [PairTrial(slots, arcs, directed, threads=threads, **options) for threads in (1, 3)]
    trials[0].check()
    assert all(map(np.array_equal, trials[0].core.save(), trials[1].core.save()))


@pytest.mark.parametrize("side", [8, 22])
def test_a_grid_is_exact_whether_or_not_its_path_counts_suit_the_lanes(side):
    grid = nx.convert_node_labels_to_integers(nx.grid_2d_graph(side, side))
    scores = PairTrial(side**2, dict.fromkeys(grid.edges, 1), directed=False).scores()[0]
    expected = nx.betweenness_centrality(grid, normalized=False)
    assert (scores / 2).tolist() == pytest.approx([expected[v] for v in grid], rel=1e-12)


@pytest.mark.parametrize("least", [1, 2**44, 2**53], ids=["ties", "long", "too long for doubles"])
def test_a_weighted_grid_is_exact(least):
    draw, grid = random.Random(1), nx.convert_node_labels_to_integers(nx.grid_2d_graph(9, 9))
    PairTrial(81, {edge: least + draw.randrange(3) for edge in grid.edges}, directed=False).check()


def test_the_lanes_are_far_more_precise_than_a_double():
    """Three hubs share millions of pairs in thirds, which no double holds exactly."""
    sources, targets, hubs = range(1500), range(1500, 3000), range(3000, 3003)
    far = 3003
    arcs = {(source, hub): 2 for source in sources for hub in hubs}
    arcs |= {(hub, target): 2 for target in targets for hub in hubs}
    arcs |= {(far, target): 2 for target in targets}
    trial = PairTrial(3004, arcs)
    assert trial.scores()[0][3000] == 1500**2 / 3
    for source in sources[:59]:
        trial.update({(source, far): 1})
    assert trial.scores()[0][3000] == (1500 - 59) * 1500 / 3
    *words, fraction_bits, _ = trial.core.save()
    low, high = words[0].view(np.uint64).reshape(-1, 6)[3000, :2].tolist()
    assert abs((high << 64 | low) - ((1500 - 59) * 500 << fraction_bits)) < 2 ** (
        fraction_bits - 50
    )
