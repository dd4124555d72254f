"""The rows engine against exact Brandes, with and without its cache of rows."""

import numpy as np
import pytest
from oracle.brandes import brandes, check_answers, promised
from oracle.sequences import Sequence, to_columns

from ffddb._callbacks import ignore
from ffddb._engines.machine import Resources
from ffddb._engines.native.rows import Rows
from ffddb._engines.protocol import LONGEST_PATH, Network, Page, Update
from ffddb._model.columns import DamagedCheckpointError, pack, unpack

PLENTY = 10**9

budgets = pytest.mark.parametrize("memory", [0, PLENTY], ids=["pair update", "cache"])


def network_of(sequence, **fields):
    return sequence.network()._replace(directed=not sequence.symmetric, **fields)


def started(network, memory, threads=2, pages=None, progress=ignore):
    """Return an engine that has its cache, if that fits."""
    resources = Resources(memory, threads)
    if pages is None:
        engine = Rows(network, progress, resources)
    else:
        engine = Rows.restore(network, pages, progress, resources)
    engine.build_cache()
    return engine


def has_cache(engine):
    return engine.statistics().rows_kept > 0


def check(engine, sequence, sources=None):
    check_answers(engine, sequence.arcs, sequence.slots, sources, not sequence.symmetric)


def ring(order):
    return Network(order, to_columns({(v, (v + 1) % order): 1000 + v for v in range(order)}))


@pytest.mark.parametrize("seed", range(12))
@budgets
def test_answers_hold_after_every_step(memory, seed):
    sequence = Sequence(seed, most_slots=14, symmetric=seed % 2 == 0)
    engine = started(network_of(sequence, with_edge_scores=seed % 3 == 0), memory)
    for step in sequence.steps(30):
        engine.apply(step)
        check(engine, sequence)
        assert has_cache(engine) == bool(memory)
    distances = brandes(sequence.arcs, range(sequence.slots), [0]).distances[0]
    for target in range(sequence.slots):
        assert engine.distance(0, target) == (distances.get(target, -1) if memory else None)


@pytest.mark.parametrize("seed", range(8))
def test_a_checkpoint_resumes_with_or_without_the_cache(seed):
    sequence = Sequence(seed, most_slots=12, symmetric=seed % 2 == 0)
    engine = started(network_of(sequence), 0)
    for step in sequence.steps(30):
        engine.apply(step)
        if sequence.random.random() < 0.4:
            memory = sequence.random.choice([0, PLENTY])
            engine = started(network_of(sequence), memory, pages=engine.save())
        if sequence.step > 3 * seed:  # Before this, the checkpoints have no edge sums.
            check(engine, sequence)


@pytest.mark.parametrize("seed", range(8))
def test_the_cache_is_built_outgrown_and_dropped_in_mid_sequence(seed):
    sequence = Sequence(seed, slots=6, most_slots=6, symmetric=seed % 2 == 0)
    engine, cached = Rows(network_of(sequence), ignore, Resources(10_000, 2)), []
    for step in sequence.steps(24):
        engine.apply(step)
        cached.append(has_cache(engine))
        if sequence.step % 3 != seed % 3:  # Some steps follow one whose scores nobody asked for.
            check(engine, sequence)
        if sequence.step == 12:
            sequence.slots = 28
            engine.apply(sequence.change({(v, v + 1): 1 for v in range(27)}))
        if sequence.step in (4, 13):
            engine.build_cache()
    assert cached[4:] == [True] * 8 + [False] * 12


def test_the_cache_is_built_only_once_steps_have_paid_for_it():
    sequence = Sequence(1, slots=200, most_slots=200, density=0.03, heaviest=9, symmetric=False)
    engine, cached = Rows.build(sequence.network(), ignore, Resources(PLENTY, 1)), []
    for step in sequence.steps(100):
        engine.apply(step)
        cached.append(engine.distance(0, 0) is not None)
    assert cached == sorted(cached)
    assert (cached[1], cached[-1]) == (False, True)


@pytest.mark.parametrize("seed", range(8))
@budgets
def test_sources_come_and_go(memory, seed):
    sequence = Sequence(seed, most_slots=12, symmetric=seed % 2 == 0)

    def some_sources():
        count = sequence.random.randint(0, 5)
        return np.array(sequence.random.sample(range(sequence.slots), count), np.int32)

    sources = some_sources()
    engine = started(network_of(sequence, sources=sources), memory)
    for step in sequence.steps(30):
        if sequence.step % 3 == 0:
            sources = some_sources()
        engine.apply(step._replace(sources=sources))
        if sequence.step % 7 == 0:
            engine = started(network_of(sequence, sources=sources), memory, pages=engine.save())
        check(engine, sequence, sources.tolist())


@pytest.mark.parametrize(("heaviest", "symmetric"), [(1, True), (1, False), (4, True), (4, False)])
def test_threads_change_no_bit(heaviest, symmetric):
    sequence = Sequence(
        5, slots=150, most_slots=160, density=0.03, heaviest=heaviest, symmetric=symmetric
    )
    network = network_of(sequence, with_edge_scores=True)
    groups = [[started(network, memory, threads) for threads in (1, 5)] for memory in (0, PLENTY)]
    for step in sequence.steps(40):
        for one, many in groups:
            one.apply(step)
            many.apply(step)
            for query in (Rows.scores, Rows.arc_scores):
                assert all(map(np.array_equal, query(one), query(many)))
    assert list(groups[0][0].save()) == list(groups[0][1].save())
    updated, repaired = (dict(enumerate(one.scores().betweenness)) for one, _ in groups)
    assert updated == promised(repaired)


@pytest.mark.parametrize("seed", range(6))
def test_nu_star_and_m_star(seed):
    sequence = Sequence(seed, slots=12, most_slots=12, symmetric=seed % 2 == 0)
    sources = [0, 5, 7]
    network = network_of(sequence, sources=np.array(sources, np.int32))
    found = Rows(network, ignore, Resources(PLENTY, 2)).statistics()
    dags = [
        {arc for arc, score in brandes(sequence.arcs, range(12), [s]).edge_scores.items() if score}
        for s in sources
    ]
    assert (found.nu_star, found.m_star) == (max(map(len, dags)), len(set.union(*dags)))


def test_cached_distances_widen_as_lengths_grow_until_they_do_not_fit():
    def sizes_under(memory):
        sequence = Sequence(2, slots=20, most_slots=20, symmetric=False)
        engine, sizes = started(sequence.network(), memory), []
        for factor in (1, 2**16, 2**24):
            engine.rescale(factor)
            sequence.rescale(factor)
            sizes.append(engine.memory_bytes() if has_cache(engine) else None)
            check(engine, sequence)
        return sizes

    narrow, middle, wide = sizes_under(PLENTY)
    assert narrow < middle < wide
    rest = started(Sequence(2, slots=20, most_slots=20, symmetric=False).network(), 0)
    assert sizes_under(middle - rest.memory_bytes()) == [narrow, middle, None]


@pytest.mark.parametrize("longest", [2**16 - 2, 2**16 - 1, 2**32 - 2, 2**32 - 1, LONGEST_PATH])
@budgets
def test_a_path_as_long_as_a_width_allows_is_not_unreachable(memory, longest):
    sequence = Sequence(0, slots=3, most_slots=3, symmetric=False)
    sequence.arcs = {(0, 1): 1}
    engine = started(sequence.network(), memory)
    check(engine, sequence)
    engine.apply(sequence.change({(1, 2): longest - 1}))
    check(engine, sequence)
    # Between these two changes, the path is nearly twice as long as any may be.
    engine.apply(sequence.change({(0, 1): longest - 1, (1, 2): 1}))
    check(engine, sequence)


def test_a_row_takes_at_most_24_bytes_a_pair_and_a_checkpoint_none():
    engine = started(ring(600), PLENTY)
    statistics = engine.statistics()
    assert (statistics.rows_kept, statistics.nu_star, statistics.m_star) == (600, 599, 600)
    assert statistics.memory_bytes <= 24 * 600**2
    assert sum(len(page.data) for page in engine.save()) <= 48 * 600


@pytest.mark.parametrize("query", ["scores", "arc_scores", "save", "statistics", "build_cache"])
def test_ctrl_c_during_a_query_leaves_the_engine_usable(query):
    order, interrupts = 2000, []

    def progress(task, done, total):
        if interrupts and done > 0:
            raise interrupts.pop()

    # The core reports progress only now and then, so try larger graphs until it does.
    while True:
        interrupts.clear()
        engine = Rows(ring(order), progress, Resources(PLENTY, 2))
        if query == "arc_scores":
            engine.scores()
        interrupts.append(KeyboardInterrupt)
        try:
            next(engine.save()) if query == "save" else getattr(engine, query)()
        except KeyboardInterrupt:
            break
        order += order // 2
        assert order < 30_000
    assert set(engine.arc_scores().betweenness.tolist()) == {order * (order - 1) / 2}
    engine.apply(Update(order, to_columns({(order - 1, 0): 0})))
    assert engine.scores().betweenness.tolist() == [v * (order - 1 - v) for v in range(order)]


def edited(page, columns, edit):
    return Page(page.section, pack(*edit(unpack(page.data, columns))))


DAMAGE = {
    "no pages": lambda header, vertices, edges: [],
    "no header": lambda header, vertices, edges: [vertices, edges],
    "only the header": lambda header, vertices, edges: [header],
    "no vertices": lambda header, vertices, edges: [header, edges],
    "out of order": lambda header, vertices, edges: [header, edges, vertices],
    "header twice": lambda header, vertices, edges: [header, header, vertices, edges],
    "vertices twice": lambda header, vertices, edges: [header, vertices, vertices, edges],
    "vertices again": lambda header, vertices, edges: [header, vertices, edges, vertices],
    "edges twice": lambda header, vertices, edges: [header, vertices, edges, edges],
    "unknown section": lambda *pages: [*pages, Page("distances", pages[2].data)],
    "short header": lambda header, *rest: [Page("sums", pack([1100])), *rest],
    "impossible scale": lambda header, *rest: [Page("sums", pack([2**40, 0])), *rest],
    "cut short": lambda *pages: [*pages[:2], Page("edge-sums", pages[2].data[:-1])],
    "ragged columns": lambda *pages: [*pages[:2], edited(pages[2], 2, lambda c: [c[0], c[1][1:]])],
    "a vertex too few": lambda header, vertices, edges: [
        header,
        edited(vertices, 6, lambda columns: [column[1:] for column in columns]),
        edges,
    ],
}


@pytest.mark.parametrize("kind", DAMAGE)
def test_damaged_pages_are_refused(kind):
    network = Sequence(1).network()._replace(with_edge_scores=True)
    pages = DAMAGE[kind](*started(network, 0).save())
    with pytest.raises(DamagedCheckpointError):
        started(network, 0, pages=pages)


@pytest.mark.parametrize("order", [0, 1, 70_000])
def test_sums_survive_a_checkpoint_of_any_number_of_pages(order):
    path = to_columns({(v, v + 1): 1 for v in range(order - 1)})
    network = Network(order, path, np.arange(min(order, 2), dtype=np.int32), with_edge_scores=True)
    engine = started(network, 0)
    pages = list(engine.save())
    assert len(pages) == (7 if order > 1 else 3)
    restored = started(network, 0, pages=pages)
    for query in (Rows.scores, Rows.arc_scores):
        assert all(map(np.array_equal, query(engine), query(restored)))
