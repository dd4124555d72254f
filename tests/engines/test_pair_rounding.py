"""The pair update's arithmetic: huge path counts, and scores that fall from millions to nothing."""

import random
from itertools import product

import pytest
from oracle.brandes import brandes, promised
from oracle.pair_trial import PairTrial
from oracle.sequences import to_columns

from ffddb._callbacks import ignore
from ffddb._engines.machine import Resources
from ffddb._engines.native.rows import Rows
from ffddb._engines.protocol import Network, Update

both_kinds = pytest.mark.parametrize("directed", [True, False], ids=["directed", "undirected"])


def diamond_chain(count, width):
    """Joint j is vertex (width + 1) × j, and the vertices up to the next joint are its sides."""
    joints = range(0, (width + 1) * count, width + 1)
    sides = [(joint, joint + side) for joint, side in product(joints, range(1, width + 1))]
    return dict.fromkeys([*sides, *((side, joint + width + 1) for joint, side in sides)], 1)


def check_promise(trial):
    """A share of a pair can be too small to count here, so zero need not be matched by zero."""
    exact, found = trial.exact(), dict(enumerate(trial.scores()[0].tolist()))
    assert found == promised(exact.vertex_scores)
    assert not any(found[vertex] for vertex, score in exact.vertex_scores.items() if score == 0)
    return exact


@both_kinds
@pytest.mark.parametrize(("count", "bits"), [(25, 39), (45, 71), (90, 142), (640, 1014)])
def test_chains_of_diamonds(count, bits, directed):
    arcs, last = diamond_chain(count, 3), 4 * count
    # With few sources, the exact answer takes little time even on the longest chain.
    sources = [float(vertex in (0, 1, 9, last // 2, last - 1, last)) for vertex in range(last + 1)]
    trial = PairTrial(last + 1, arcs, directed, source_weights=sources)
    assert trial.exact().path_counts[0][last].bit_length() == bits + 1
    middle = 4 * (count // 2)
    steps = [
        {(middle, middle + 1): 0},
        {(middle, middle + 4): 2},  # It ties with the two sides that are left.
        {(middle + 2, middle + 4): 3},
        {(middle - 4, middle + 4): 3},
        {(middle - 4, middle + 4): 4},
        {(last - 4, last): 1},
    ]
    for lengths in steps:
        trial.update(lengths)
    trial.check()


@both_kinds
def test_one_path_that_ties_with_astronomically_many(directed):
    trial = PairTrial(201, diamond_chain(50, 3), directed, source_weights=[1] * 9 + [0] * 192)
    for length in (100, 99, 100, 101, 100, 0):
        trial.update({(0, 200): length})
        check_promise(trial)
    trial.check()


@both_kinds
def test_a_grid_with_more_than_2_to_the_64_paths(directed):
    side, draw = 28, random.Random(1)
    moves = product(product(range(side), repeat=2), [(1, 0), (0, 1), (1, 1)])
    arcs = {
        (side * x + y, side * (x + dx) + y + dy): dx + dy
        for (x, y), (dx, dy) in moves
        if x + dx < side and y + dy < side
    }
    sources = [float(vertex in (0, 29, 754, 783)) for vertex in range(side**2)]
    trial = PairTrial(side**2, arcs, directed, source_weights=sources)
    assert brandes(arcs, sources=[0]).path_counts[0][side**2 - 1] > 2**64
    for arc in draw.sample(list(arcs), 12):
        trial.update({arc: (arcs[arc] + draw.randint(1, 3)) % 4})
    check_promise(trial)


@both_kinds
def test_heavy_pairs_leave_no_trace_beside_light_ones(directed):
    """Populations as weights: 1e13 passes through each joint, and then nothing or about 1 does."""
    arcs, draw = diamond_chain(45, 3), random.Random(0)
    weights = [0] * 183
    weights[0], weights[180], weights[181], weights[182] = 1, 1, 3_000_001, 4_000_003
    arcs |= {(181, 0): 1, (180, 182): 1}
    trial = PairTrial(183, arcs, directed, source_weights=weights, target_weights=weights)
    for arc in draw.sample(list(diamond_chain(45, 3)), 25):
        trial.change({arc: 2})
    trial.resume(searches=1)
    assert trial.scores()[0][88] > 1e13
    for arc in (181, 0), (180, 182), (0, 1), (0, 2), (0, 3):
        trial.update({arc: 0})
        trial.check()
    assert not trial.scores()[0].any()


def test_weights_that_were_rounded_survive_a_change_of_scale():
    """The total of the weights passes a power of two, and then the hub loses its only way out."""
    arcs = {(v, 0): 1 for v in range(2, 20)} | {(0, 1): 1} | {(1, v): 1 for v in range(20, 40)}
    light = [0.1] * 39
    trial = PairTrial(40, arcs, source_weights=[*light, 1e6], target_weights=[*light, 1e6])
    trial.change({}, 41, source_weights=[*light, 1e6, 4e6], target_weights=[*light, 1e6, 4e6])
    trial.update({(0, 1): 0})
    assert not trial.scores()[0].any()


def test_light_pairs_that_join_late_see_no_errors_from_heavy_ones():
    trial = PairTrial(61, diamond_chain(15, 3), source_weights=[1e30] + [0] * 60)
    for arc in (0, 1), (28, 29), (12, 13):
        trial.change({arc: 0})
    trial.change({}, source_weights=[0] * 40 + [1] + [0] * 20)
    trial.check()


@pytest.mark.parametrize("cache", ["never", "dropped", "kept"])
def test_hubs_fall_from_millions_to_zero_and_to_two_thirds(cache):
    """Two stars, with centres 0 and 1, are joined through each of three hubs."""
    slots, hubs, draw, unit = 6000 if cache == "never" else 2600, [2, 3, 4], random.Random(0), 1
    leaves = range(8, slots)
    spokes = dict.fromkeys(product((0, 1), hubs), 2)

    def both_ways(lengths):
        arcs = lengths | {(v, u): length for (u, v), length in lengths.items()}
        return to_columns({arc: length * unit for arc, length in arcs.items()})

    def change(lengths):
        for edge, length in lengths.items():
            engine.apply(Update(slots, both_ways({edge: length})))
        assert engine.arc_scores().betweenness.min() > 0
        assert engine.scores().betweenness.min() == 0
        return engine.scores().betweenness

    def let_shortcuts_come_and_go(count):
        """They tie with the paths through the hubs, or replace them."""
        shortcuts = list(zip(*(draw.sample(leaves[i::2], count) for i in (0, 1)), strict=True))
        for index, shortcut in enumerate(shortcuts):
            change(
                {shortcut: draw.randint(2 if index == 3 else 3, 4)}
                | ({shortcuts[index - 7]: 0} if index > 6 else {})
            )
        return change(dict.fromkeys(shortcuts[-7:], 0))

    arcs = both_ways({(leaf % 2, leaf): 1 for leaf in leaves} | spokes)
    network = Network(slots, arcs, directed=False, with_edge_scores=True)
    engine = Rows(network, ignore, Resources(0 if cache == "never" else 20 * slots**2, 2))
    engine.build_cache()
    if cache == "dropped":
        let_shortcuts_come_and_go(8)
        engine.rescale(unit := 2**40)  # The rows no longer fit, with distances of eight bytes.
    scores = let_shortcuts_come_and_go(300 if cache == "never" else 8)
    assert (
        scores[hubs].tolist() == [pytest.approx(2 * (len(leaves) / 2 + 1) ** 2 / 3, rel=1e-13)] * 3
    )
    assert len(set(scores[hubs])) == 1
    assert not scores[5:].any()

    assert not change({(0, 1): 3})[2:].any()
    assert change({(0, 1): 0} | dict.fromkeys(product((5, 6), hubs), 1))[hubs].min() > 1e6
    scores = change(dict.fromkeys(spokes, 0))
    assert scores[hubs].tolist() == [pytest.approx(2 / 3, rel=1e-13)] * 3
    assert len(set(scores[hubs])) == 1
    assert (engine.distance(0, 1) is not None) == (cache == "kept")
    if cache == "never":
        assert engine.exact_sums().searches > 1200
