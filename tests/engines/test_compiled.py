"""What the compiled engines promise beyond the protocol."""

import os
import random
import signal
import subprocess
import sys
import threading
from fractions import Fraction
from itertools import permutations, product

import igraph
import pytest
from oracle.brandes import promised
from oracle.invariants import check_tuples
from oracle.sequences import Detours, Sequence, to_columns
from oracle.trial import Trial

import ffddb
from ffddb._callbacks import ignore
from ffddb._engines.choice import build
from ffddb._engines.ffd import PythonFfd
from ffddb._engines.machine import Resources
from ffddb._engines.native.ffd import CompiledFfd, FfdLimits
from ffddb._engines.protocol import GaveUpError, Network
from ffddb._model.run_options import RunOptions

compiled_engines = pytest.mark.parametrize("engine", ["ffd", "rows"])


def complete(order):
    draw = random.Random(order)
    sequence = Sequence(0, slots=2, most_slots=order, symmetric=False)
    sequence.slots = order
    sequence.arcs = {arc: draw.randint(1000, 10**6) for arc in permutations(range(order), 2)}
    return sequence


def igraph_scores(sequence):
    graph = igraph.Graph(sequence.slots, list(sequence.arcs), directed=True)
    return pytest.approx(graph.betweenness(weights=list(sequence.arcs.values())), rel=1e-9)


@pytest.mark.parametrize("seed", range(800, 815))
def test_either_ffd_engine_resumes_from_the_other(seed):
    trial = Trial(CompiledFfd, Sequence(seed, most_slots=7))
    for _ in trial.run(30):
        other = PythonFfd if trial.engine.name == "ffd" else CompiledFfd
        if trial.sequence.random.random() < 0.4:
            graph, pages = trial.sequence, trial.engine.save()
            trial.engine = other.restore(graph.network(), graph.step, graph.base, pages, ignore)
        check_tuples(trial.engine, trial.model)


@pytest.mark.parametrize("seed", range(4))
def test_history_outlives_the_names_of_its_levels(seed):
    """The core names a level by its step modulo 256."""
    sequence = Detours(seed, epoch=1000) if seed % 2 else Sequence(seed, most_slots=6, epoch=1000)
    trial = Trial(CompiledFfd, sequence)
    for _ in trial.run(540):
        if sequence.step == 300 + seed:
            trial.restore()
        check_tuples(trial.engine, trial.model)


@pytest.mark.parametrize("heaviest", [1, 4, 100])
def test_threads_do_not_change_the_tuple_system(heaviest):
    sequence = Sequence(4, slots=60, most_slots=70, density=0.06, heaviest=heaviest, ranked=False)
    engines = [
        CompiledFfd.build(sequence.network(), 0, ignore, FfdLimits(Resources(10**9, threads)))
        for threads in (1, 5)
    ]
    for step in sequence.steps(45):
        for engine in engines:
            engine.apply(step)
    one, many = engines
    assert one.statistics().historical_entries > 100
    assert one.scores().betweenness.tolist() == igraph_scores(sequence)
    assert one.scores().betweenness.tolist() == many.scores().betweenness.tolist()
    for pair in product(range(sequence.slots), repeat=2):
        assert one.tuples(*pair).entries == many.tuples(*pair).entries
        assert sorted(one.tuples(*pair).triples) == sorted(many.tuples(*pair).triples)


@compiled_engines
def test_a_dense_graph_is_pruned_without_losing_a_tie(engine):
    sequence = Sequence(9, slots=120, most_slots=120, density=0.9, heaviest=30, ranked=False)
    built = build(engine, sequence.network(), 0, RunOptions())
    assert built.scores().betweenness.tolist() == igraph_scores(sequence)
    built.apply(sequence.change({(0, other): 1 for other in range(1, 120)}))
    assert built.scores().betweenness.tolist() == igraph_scores(sequence)


@compiled_engines
def test_more_than_1e308_paths(engine):
    # Joint j is vertex 3j, and the two sides of the diamond after it are 3j + 1 and 3j + 2.
    count = 1030
    edges = [
        edge
        for joint, side in product(range(0, 3 * count, 3), (1, 2))
        for edge in ((joint, joint + side), (joint + side, joint + 3))
    ]

    def expected(sides_left):
        scores = {}
        for index in range(count + 1):
            before, after = 3 * index, 3 * (count - index)
            scores[before] = before * after
            for side in (1, 2) if index < count else ():
                scores[before + side] = (before + 1) * (after - 2) * Fraction(1, 2)
        if sides_left == 1:  # Vertex 1 still reaches everything, but 0 reaches only through 2.
            scores[1], scores[2] = 0, 2 * scores[2]
        return pytest.approx({v: float(score) for v, score in scores.items()}, rel=1e-10)

    with ffddb.create(":memory:", edges, directed=True, engine=engine) as db:
        assert db.count_paths(0, 3 * count) == 2**count
        assert db.betweenness() == expected(sides_left=2)
        db.remove_edge(0, 1)
        assert db.betweenness() == expected(sides_left=1)
        db.set_edge(0, 1)
        assert db.betweenness() == expected(sides_left=2)


@pytest.mark.parametrize(("order", "gives_up"), [(150, False), (300, True)])
def test_only_a_large_state_gives_up_on_a_costly_step(order, gives_up):
    sequence = complete(order)
    engine = CompiledFfd.build(sequence.network(), 0, ignore)
    assert (sum(engine.statistics().triples_by_level.values()) > 100_000) == gives_up
    hub = {arc: 1 for arc in sequence.arcs if 0 in arc}
    step = sequence.change(hub)._replace(may_give_up=True)
    if gives_up:
        with pytest.raises(GaveUpError):
            engine.apply(step)
    else:
        engine.apply(step)
        assert engine.scores().betweenness.tolist() == igraph_scores(sequence)


def test_a_replayed_step_goes_through_whatever_it_costs():
    sequence = complete(300)
    engine = CompiledFfd.build(sequence.network(), 0, ignore)
    engine.apply(sequence.change({arc: 1 for arc in sequence.arcs if 0 in arc}))
    assert engine.scores().betweenness.tolist() == igraph_scores(sequence)


def test_a_checkpoint_takes_at_most_24_bytes_a_triple():
    sequence = complete(200)
    sequence.rescale(2**30)
    engine = CompiledFfd.build(sequence.network(), 0, ignore)
    triples = sum(engine.statistics().triples_by_level.values())
    assert sum(len(page.data) for page in engine.save()) <= 24 * triples


def long_ring(order):
    return Network(order, to_columns({(v, (v + 1) % order): 1 + v % 7 for v in range(order)}))


@pytest.mark.parametrize(("engine", "order"), [("ffd", 5000), ("rows", 50_000)])
def test_ctrl_c_stops_a_load_and_other_threads_run_meanwhile(engine, order):
    """Another Python thread sends the signal, which it can only do if the GIL is free."""
    seen = []
    started = threading.Event()

    def progress(task, done, total):
        seen.append((task, done / total))
        started.set()

    def interrupt():
        started.wait()
        os.kill(os.getpid(), signal.SIGINT)

    sender = threading.Thread(target=interrupt, daemon=True)
    sender.start()
    with pytest.raises(KeyboardInterrupt):
        build(
            engine,
            long_ring(order),
            0,
            RunOptions(0 if engine == "rows" else 10**10, progress=progress),
        )
    sender.join()
    assert {task for task, _ in seen} == {"Searching"}


OUT_OF_MEMORY = """
import resource, numpy, psutil, ffddb
from ffddb._engines.machine import Resources
from ffddb._engines.native.rows import Rows
from ffddb._engines.protocol import Arcs, Network

ffddb.create(":memory:", [(0, 1)], engine="ffd").close()
limit = psutil.Process().memory_info().vms + 300_000_000
resource.setrlimit(resource.RLIMIT_AS, (limit, limit))
tails = numpy.arange(8000, dtype=numpy.int32)
heads = (tails + 1) % 8000
try:
    ffddb.create(":memory:", zip(tails.tolist(), heads.tolist()), engine="ffd", memory="100GB")
except ffddb.ResourceError as error:
    print(error)
ring = Network(8000, Arcs(tails, heads, numpy.ones(8000, numpy.int64)))
rows = Rows(ring, lambda *_: None, Resources(10**11, 1))
rows.build_cache()
print(rows.distance(0, 1), set(rows.scores().betweenness.tolist()))
"""


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux enforces RLIMIT_AS")
def test_running_out_of_memory_stops_ffd_but_only_the_cache_of_rows():
    result = subprocess.run(
        [sys.executable, "-c", OUT_OF_MEMORY], capture_output=True, text=True, check=True
    )
    ffd, rows = result.stdout.splitlines()
    assert "ran out of memory" in ffd
    assert rows == f"None {{{7999 * 7998 / 2}}}"


def test_the_engines_agree_when_path_counts_are_inexact():
    """Corner to corner, a 32 × 32 grid has far more than 2**53 shortest paths."""
    side, draw = 32, random.Random(1)
    cells = list(product(range(side), repeat=2))
    steps = [(1, 0), (0, 1), (1, 1)]
    edges = [
        (side * x + y, side * (x + dx) + y + dy, dx + dy)
        for (x, y), (dx, dy) in product(cells, steps)
        if x + dx < side and y + dy < side
    ]
    options = [{"engine": "ffd"}, {"engine": "rows"}, {"engine": "rows", "memory": 0}]
    databases = [ffddb.create(":memory:", edges, directed=True, **each) for each in options]
    removed = draw.sample(edges, 6)
    remaining = [edge for edge in edges if edge not in removed]
    for u, v, _ in removed:
        for db in databases:
            db.remove_edge(u, v)
    fresh = ffddb.create(":memory:", remaining, directed=True, engine="rows")
    assert fresh.count_paths(0, side**2 - 1) > 2**53
    assert [db.betweenness() for db in databases] == [promised(fresh.betweenness())] * 3
