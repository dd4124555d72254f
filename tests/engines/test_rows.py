"""The rows engine against exact Brandes, with all, some and none of its rows in memory."""

import numpy as np
import pytest
from oracle.brandes import check_answers
from oracle.sequences import Sequence, to_columns

from ffddb._callbacks import ignore
from ffddb._engines.machine import Resources
from ffddb._engines.native.rows import Rows
from ffddb._engines.protocol import LONGEST_PATH, Network
from ffddb._model.columns import DamagedCheckpointError

PLENTY = 10**9


def budget_for(share, network):
    """Return a budget that holds about this share of the rows."""
    none, whole = (
        Rows.build(network, ignore, Resources(memory, 2)).statistics().memory_bytes
        for memory in (0, PLENTY)
    )
    return PLENTY if share == 1 else int((none + share * (whole - none)) * bool(share))


def restored(engine, network, memory):
    return Rows.restore(network, engine.save(), ignore, Resources(memory, 2))


@pytest.mark.parametrize("seed", range(12))
@pytest.mark.parametrize("share", [0, 0.5, 1])
def test_answers_hold_after_every_step(share, seed):
    sequence = Sequence(seed, most_slots=14)
    memory = budget_for(share, sequence.network())
    engine = Rows.build(sequence.network(), ignore, Resources(memory, 2))
    kept = engine.statistics().rows_kept
    assert kept == share * sequence.slots if share in (0, 1) else 0 < kept < sequence.slots
    for step in sequence.steps(40):
        engine.apply(step)
        if sequence.random.random() < 0.15:
            engine = restored(engine, sequence.network(), memory)
        check_answers(engine, sequence.arcs, sequence.slots)


@pytest.mark.parametrize("seed", range(8))
def test_a_checkpoint_resumes_under_any_budget(seed):
    sequence = Sequence(seed, most_slots=12)
    engine = Rows.build(sequence.network(), ignore, Resources(PLENTY, 1))
    for step in sequence.steps(25):
        engine.apply(step)
        share = sequence.random.choice([0, 0.5, 1])
        engine = restored(engine, sequence.network(), budget_for(share, sequence.network()))
    check_answers(engine, sequence.arcs, sequence.slots)


@pytest.mark.parametrize("seed", range(8))
@pytest.mark.parametrize("memory", [0, PLENTY])
def test_sources_come_and_go(memory, seed):
    sequence = Sequence(seed, most_slots=12)

    def some_sources():
        return np.array(sequence.random.sample(range(sequence.slots), 4), np.int32)

    sources = some_sources()
    engine = Rows.build(sequence.network()._replace(sources=sources), ignore, Resources(memory, 2))
    for step in sequence.steps(30):
        if sequence.step % 3 == 0:
            sources = some_sources()
        engine.apply(step._replace(sources=sources))
        if sequence.step % 7 == 0:
            engine = restored(engine, sequence.network()._replace(sources=sources), memory)
        check_answers(engine, sequence.arcs, sequence.slots, sources.tolist())


@pytest.mark.parametrize("heaviest", [1, 4])
def test_threads_budgets_and_history_change_no_bit(heaviest):
    sequence = Sequence(5, slots=150, most_slots=160, density=0.03, heaviest=heaviest, ranked=False)
    half = budget_for(0.5, sequence.network())
    engines = [
        Rows.build(sequence.network(), ignore, Resources(*resources))
        for resources in [(PLENTY, 1), (PLENTY, 5), (half, 3), (0, 2)]
    ]
    for step in sequence.steps(40):
        for engine in engines:
            engine.apply(step)
    fresh = Rows.build(sequence.network(), ignore, Resources(PLENTY, 2))
    for engine in engines:
        assert engine.scores().betweenness.tolist() == fresh.scores().betweenness.tolist()


def test_distances_widen_as_lengths_grow():
    sequence = Sequence(2, slots=9, most_slots=9)
    engine = Rows.build(sequence.network(), ignore, Resources(PLENTY, 2))
    sizes = []
    for factor in (1, 2**16, 2**24):
        engine.rescale(factor)
        sequence.rescale(factor)
        sizes.append(engine.statistics().memory_bytes)
        check_answers(engine, sequence.arcs, sequence.slots)
    assert sizes[0] < sizes[1] < sizes[2]


@pytest.mark.parametrize("longest", [2**16 - 2, 2**16 - 1, 2**32 - 2, 2**32 - 1, LONGEST_PATH])
def test_a_path_as_long_as_a_width_allows_is_not_unreachable(longest):
    sequence = Sequence(0, slots=3, most_slots=3, symmetric=False)
    sequence.arcs = {(0, 1): 1}
    engine = Rows.build(sequence.network(), ignore, Resources(PLENTY, 1))
    engine.apply(sequence.change({(1, 2): longest - 1}))
    check_answers(restored(engine, sequence.network(), PLENTY), sequence.arcs, 3)


def test_a_row_takes_at_most_24_bytes_a_pair():
    order = 600
    ring = Network(order, to_columns({(v, (v + 1) % order): 1000 + v for v in range(order)}))
    statistics = Rows.build(ring, ignore, Resources(PLENTY, 2)).statistics()
    assert (statistics.rows_kept, statistics.nu_star, statistics.m_star) == (600, 599, 600)
    assert statistics.memory_bytes <= 24 * order**2


def test_pages_that_are_missing_or_repeated_are_refused():
    network = Sequence(1).network()
    pages = list(Rows.build(network, ignore, Resources(PLENTY, 1)).save())
    for damaged in (pages[1:], pages[:-1], pages + pages[-1:], pages[::-1]):
        with pytest.raises(DamagedCheckpointError):
            Rows.restore(network, damaged, ignore, Resources(PLENTY, 1))
