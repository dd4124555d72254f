"""The cluster's arithmetic and bookkeeping, which need no Dask."""

import numpy as np
import pytest
from oracle.sequences import Sequence, from_columns

from ffddb._engines.cluster.hashing import owners
from ffddb._engines.cluster.replica import GraphReplica
from ffddb._engines.cluster.sparse import SparseVector, VectorSum


@pytest.mark.parametrize("shape", [(30,), (30, 3)])
def test_a_sum_that_follows_changes_equals_one_made_from_scratch(shape):
    draw, keys = np.random.default_rng(0), np.arange(30)

    def some_values():
        return 10 ** draw.uniform(-9, 9, shape) * (draw.random(shape) < 0.2)

    terms = [some_values() for _ in range(3)]
    vector_sum = VectorSum([SparseVector(keys, term) for term in terms])
    for _ in range(100):
        before = [SparseVector(keys, term) for term in terms]
        terms = [np.where(draw.random(shape) < 0.2, some_values(), term) for term in terms]
        after = [SparseVector(keys, term) for term in terms]
        vector_sum.apply(list(map(SparseVector.changes_to, before, after)))
        expected = sum(terms)
        assert vector_sum.total.at(keys).tolist() == expected.tolist()
        assert vector_sum.total.keys.tolist() == [key for key in keys if expected[key].any()]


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
    replica.apply(replica.step_to(first))
    assert from_columns(replica.network().arcs) == from_columns(first.arcs)


def test_the_version_covers_every_field_that_changes_a_score():
    network = Sequence(0, symmetric=True).network()._replace(sources=np.array([0, 1], np.int32))
    changes = [
        {},
        {"slots": 99},
        {"directed": False},
        {"sources": None},
        {"sources": network.sources[:1]},
    ]
    versions = [GraphReplica(network._replace(**fields)).version() for fields in changes]
    assert len(set(versions)) == len(changes)
    same = network._replace(sources=network.sources[::-1], with_edge_scores=True)
    assert GraphReplica(same).version() == versions[0]


def test_a_replica_carries_lengths_of_several_words():
    def widened(graph):
        words = np.outer(graph.arcs.lengths, [0, 0, 1, 0])
        return graph._replace(arcs=graph.arcs._replace(lengths=words))

    sequence = Sequence(3)
    replica, versions = GraphReplica(widened(sequence.network())), {}
    for step in sequence.steps(40):
        replica.apply(widened(step))
        tails, heads, words = replica.network().arcs
        assert from_columns((tails, heads, words[:, 2])) == sequence.arcs
        assert replica.version() == GraphReplica(widened(sequence.network())).version()
        assert versions.setdefault(replica.version(), sequence.arcs) == sequence.arcs


def test_rows_are_spread_evenly_and_only_a_lost_workers_move():
    sources = np.arange(0, 20_000, 2, dtype=np.int32)
    workers = [f"tcp://127.0.0.1:{port}" for port in range(4000, 4005)]
    before, after = owners(sources, workers), owners(sources, workers[:-1])
    assert np.bincount(before).tolist() == pytest.approx([2000] * 5, rel=0.1)
    assert np.bincount(after).tolist() == pytest.approx([2500] * 4, rel=0.1)
    assert ((before != after) == (before == 4)).all()
