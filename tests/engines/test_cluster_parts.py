"""The cluster's arithmetic and bookkeeping, which need no Dask."""

import random

import numpy as np
import pytest
from oracle.sequences import Sequence, from_columns

from ffddb._engines.cluster import sums
from ffddb._engines.cluster.hashing import owners
from ffddb._engines.cluster.replica import GraphReplica


def as_sums(values):
    rows = [[v % 2**64 for v in values], [v >> 64 for v in values], *[[v % 9 for v in values]] * 2]
    return np.array(rows, np.uint64)


def test_sums_carry_borrow_and_round_as_integers_do():
    draw = random.Random(0)
    halfway = [(2**53 + odd) << shift for odd in (1, 3) for shift in (0, 11, 40)]
    edges = [0, 2**64 - 1, 2**64, *(value + off for value in halfway for off in (-1, 0, 1))]
    after = edges + [draw.getrandbits(draw.randint(1, 94)) for _ in range(2000)]
    before = draw.sample(after, 1500)
    total = sums.widened(as_sums(before), len(after))
    sums.add(total, sums.changes(as_sums(before), as_sums(after)))
    scores = sums.as_scores(total, 40)
    assert scores.betweenness.tolist() == [value / 2**40 for value in after]
    assert scores.reaches.tolist() == [value % 9 for value in after]


@pytest.mark.parametrize("seed", range(10))
def test_a_replica_follows_the_graph_and_is_named_by_it(seed):
    sequence = Sequence(seed)
    first, replica, graphs = sequence.network(), GraphReplica(sequence.network()), {}
    for step in sequence.steps(40):
        replica.apply(step)
        if sequence.step % 15 == 0:
            sequence.rescale(3)
            replica.apply(3)
        assert from_columns(replica.network().arcs) == sequence.arcs
        assert replica.version() == GraphReplica(sequence.network()).version()
        graph = sequence.slots, sorted(sequence.arcs.items())
        assert graphs.setdefault(replica.version(), graph) == graph
    replica.apply(replica.step_to(GraphReplica(first)))
    assert from_columns(replica.network().arcs) == from_columns(first.arcs)


def test_rows_are_spread_evenly_and_only_a_lost_workers_move():
    sources = np.arange(0, 20_000, 2, dtype=np.int32)
    workers = [f"tcp://127.0.0.1:{port}" for port in range(4000, 4005)]
    before, after = owners(sources, workers), owners(sources, workers[:-1])
    assert np.bincount(before).tolist() == pytest.approx([2000] * 5, rel=0.1)
    assert np.bincount(after).tolist() == pytest.approx([2500] * 4, rel=0.1)
    assert ((before != after) == (before == 4)).all()
