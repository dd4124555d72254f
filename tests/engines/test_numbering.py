"""FFD and the cache of rows hold only the vertices that have arcs, and answer by slot."""

import random

import pytest
from oracle.brandes import check_answers
from oracle.invariants import Model, check_tuples
from oracle.sequences import Detours, Sequence, to_columns

from ffddb._callbacks import ignore
from ffddb._engines import choice
from ffddb._engines.ffd import PythonFfd
from ffddb._engines.machine import Resources
from ffddb._engines.native.rows import Rows
from ffddb._engines.protocol import Network, Page
from ffddb._model.columns import DamagedCheckpointError, pack
from ffddb._model.run_options import RunOptions

both_ffds = pytest.mark.parametrize("name", ["ffd", "ffd-python"])


class Wandering(Sequence):
    """At most six slots have arcs, and which ones keeps changing."""

    def __init__(self, seed):
        super().__init__(seed, slots=3, symmetric=seed % 2 == 0)
        self.slots = 8

    def steps(self, count):
        for _ in range(count):
            self.slots += self.slots < 14
            kept = {slot for arc in self.arcs for slot in arc}
            kept = self.random.sample(sorted(kept), min(len(kept), 4))
            ends = sorted({*kept, *self.random.sample(range(self.slots), 2)})
            lost = {arc: 0 for arc in self.arcs if not set(arc) <= set(ends)}
            pairs = [tuple(self.random.sample(ends, 2)) for _ in range(4)]
            yield self.change(lost | {pair: self.random.randint(1, 3) for pair in pairs})


def restored(name, sequence, pages):
    network = sequence.network()
    return choice.restore(name, name, network, sequence.step, sequence.base, pages, RunOptions())


@both_ffds
@pytest.mark.parametrize("seed", range(4))
def test_ffd_keeps_its_invariants_and_resumes_with_the_same_numbers(name, seed):
    sequence = Wandering(seed)
    model = Model(sequence.network())
    live, resumed = (choice.build(name, sequence.network(), 0, RunOptions()) for _ in range(2))
    for step in sequence.steps(25):
        for party in (live, resumed, model):
            party.apply(step)
        resumed = restored(name, sequence, list(resumed.save()))
        assert next(resumed.save()) == next(live.save())
        check_tuples(live, model)
        check_tuples(resumed, model)
        check_answers(live, sequence.arcs, sequence.slots)
        for source in range(sequence.slots):
            distances = [live.distance(source, target) for target in range(sequence.slots)]
            assert distances == live.dag(source).distances.tolist()
    assert len(live.inner.scores().betweenness) <= 8 < sequence.slots


@pytest.mark.parametrize("seed", range(4))
def test_the_cache_of_rows_reuses_the_rows_of_vertices_without_arcs(seed):
    sequence = Wandering(seed)
    network = sequence.network()._replace(directed=not sequence.symmetric)
    engine = Rows(network, ignore, Resources(10**8, 1))
    engine.build_cache()
    for step in sequence.steps(25):
        engine.apply(step)
        check_answers(engine, sequence.arcs, sequence.slots, None, network.directed)
        assert 0 < engine.statistics().rows_kept <= 8


def test_the_cache_is_sized_by_the_vertices_with_arcs_and_dropped_when_most_lose_them():
    sequence = Sequence(0, slots=2, symmetric=False)
    sequence.slots = 20_000
    sequence.arcs = {(v, v + 1): 1 for v in random.Random(0).sample(range(0, 20_000, 2), 200)}
    engine = Rows(sequence.network(), ignore, Resources(10**7, 1))
    engine.build_cache()
    assert engine.statistics().rows_kept == 400
    engine.apply(sequence.change(dict.fromkeys(list(sequence.arcs)[30:], 0)))
    assert engine.statistics().rows_kept == 0
    engine.build_cache()
    assert engine.statistics().rows_kept == 60


@both_ffds
def test_a_checkpoint_by_slot_resumes_with_its_history(name):
    """Format 1 has only such checkpoints."""
    sequence = Detours(1, epoch=100)
    sequence.slots = 10
    by_slot, model = PythonFfd.build(sequence.network(), 0, ignore), Model(sequence.network())
    history = 0
    for step in sequence.steps(15):
        by_slot.apply(step)
        model.apply(step)
        engine = restored(name, sequence, by_slot.save())
        check_tuples(engine, model)
        history += engine.statistics().historical_entries
    assert history > 0


@pytest.mark.parametrize("slots", [[1, 1], [1, 3, 4], [1], [0, 1], [1, 2**40]])
def test_a_malformed_numbering_is_damage(slots):
    network = Network(4, to_columns({(1, 3): 1}))
    first, *pages = choice.build("ffd", network, 0, RunOptions()).save()
    assert first == Page("numbering", pack([1, 3]))
    pages = [first._replace(data=pack(slots)), *pages]
    with pytest.raises(DamagedCheckpointError, match="numbering"):
        choice.restore("ffd", "ffd", network, 0, 0, pages, RunOptions())
