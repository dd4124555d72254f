"""Every FFD engine against brute force, step by step."""

from collections import Counter
from itertools import pairwise

import pytest
from oracle.brandes import brandes, check_answers
from oracle.sequences import Detours, Sequence, to_columns
from oracle.trial import Trial

from ffddb._callbacks import ignore
from ffddb._engines.protocol import LONGEST_PATH, Network, TupleSystem


@pytest.mark.parametrize("seed", range(40))
def test_invariants_and_answers_hold_after_every_step(ffd_engine, seed):
    trial = Trial(ffd_engine, Sequence(seed, most_slots=7 + seed % 2))
    trial.check()
    for _ in trial.run(40):
        trial.check()
    assert trial.sequence.base == 32


@pytest.mark.parametrize("seed", range(20))
def test_ties_inside_historical_triples(ffd_engine, seed):
    trial = Trial(ffd_engine, Detours(seed, epoch=64))
    for _ in trial.run(66):
        if seed % 2 and trial.sequence.step % 5 == 0:
            trial.restore()
        trial.check()


@pytest.mark.parametrize("seed", range(100, 106))
@pytest.mark.parametrize("epoch", [1, 5, 70])
def test_the_caller_says_when_to_reset(ffd_engine, seed, epoch):
    trial = Trial(ffd_engine, Sequence(seed, most_slots=6, epoch=epoch))
    for _ in trial.run(epoch + 8):
        trial.check()


def test_levels_count_from_the_step_of_the_build(ffd_engine):
    sequence = Sequence(3, most_slots=6)
    sequence.step = sequence.base = 1001
    trial = Trial(ffd_engine, sequence)
    for _ in trial.run(20):
        trial.check()


@pytest.mark.parametrize("seed", range(200, 208))
def test_rescaling_keeps_levels_and_history(ffd_engine, seed):
    trial = Trial(ffd_engine, Sequence(seed, most_slots=7))
    for _ in trial.run(24):
        if trial.sequence.step % 7 == 0:
            trial.rescale(2)
        trial.check()


@pytest.mark.parametrize("seed", range(300, 304))
def test_larger_graphs_scored_only_now_and_then(ffd_engine, seed):
    sequence = Sequence(seed, slots=20, most_slots=28, density=0.12)
    engine = ffd_engine.build(sequence.network(), 0, ignore)
    for step in sequence.steps(60):
        engine.apply(step)
        if sequence.step % 5 == 0:
            check_answers(engine, sequence.arcs, sequence.slots)


def test_a_graph_can_grow_from_nothing(ffd_engine):
    trial = Trial(ffd_engine, Sequence(1, slots=0, most_slots=4))
    assert isinstance(trial.engine, TupleSystem)
    trial.restore()
    trial.check()
    for _ in trial.run(50):
        trial.check()
    assert len(trial.engine.scores().betweenness) == 4


def test_the_longest_lengths_stay_exact(ffd_engine):
    half = LONGEST_PATH // 2
    trial = Trial.of(ffd_engine, 3, {(0, 1): half, (1, 2): half})
    trial.change_at(1, {(0, 2): half - 1})
    trial.restore()
    trial.check()
    assert trial.engine.tuples(0, 2).entries.count((LONGEST_PATH, 0)) == 1


def test_counts_are_exact_past_64_bits(ffd_engine):
    # Between joints 0 and 70 lie 70 diamonds, each an arc of length 2 beside two of length 1.
    # Fixing the first and the last arc leaves 2**68 paths.
    arcs = {}
    for middle, (left, right) in enumerate(pairwise(range(71)), start=71):
        arcs |= {(left, right): 2, (left, middle): 1, (middle, right): 1}
    engine = ffd_engine.build(Network(141, to_columns(arcs)), 0, ignore)
    assert [triple.by_level for triple in engine.tuples(0, 70).triples] == [{0: 2**68}] * 4
    check_answers(engine, arcs, 141)


@pytest.mark.parametrize("seed", range(400, 404))
def test_statistics_describe_the_state(ffd_engine, seed):
    trial = Trial(ffd_engine, Sequence(seed, most_slots=7))
    assert trial.engine.statistics().triples_touched == 0
    for _ in trial.run(18):
        found, pairs = trial.engine.statistics(), trial.model.expected().values()
        slots = range(trial.sequence.slots)
        oldest = Counter(min(triple.by_level) for pair in pairs for triple in pair.triples)
        assert +Counter(found.triples_by_level) == oldest
        assert found.historical_entries == sum(len(pair.entries[1:]) for pair in pairs)
        assert found.nu_star == max(len(trial.engine.dag(slot).tails) for slot in slots)
        assert found.m_star == sum(map(bool, brandes(trial.sequence.arcs).edge_scores.values()))
    assert found.triples_touched > 0
    assert found.memory_bytes > 0
