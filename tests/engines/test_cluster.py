"""Rows on two real workers, against exact Brandes and against one machine."""

import random
import shutil
import subprocess
import sys
from contextlib import closing

import networkx as nx
import numpy as np
import pytest
from dask_cluster import Cluster, wait_for
from database.model import Model, random_edges
from database.pair_model import RULES, follow_random_steps, random_rules
from oracle.brandes import check_answers, promised
from oracle.sequences import Sequence, to_columns

import ffddb
from ffddb._engines import choice
from ffddb._engines.cluster.connection import Connection
from ffddb._engines.protocol import Network, Page, Update
from ffddb._model.columns import DamagedCheckpointError, pack
from ffddb._model.run_options import RunOptions

GRAPH = nx.connected_watts_strogatz_graph(40, 4, 0.3, seed=1)


@pytest.fixture(scope="module")
def running(tmp_path_factory):
    with closing(Cluster(tmp_path_factory.mktemp("dask"))) as cluster:
        cluster.start_worker()
        cluster.start_worker()
        yield cluster


@pytest.fixture
def cluster(running):
    running.client.run(lambda dask_worker: dask_worker.extensions.pop("ffddb", None) and None)
    return running


@pytest.fixture
def path(cluster, tmp_path):
    """A closed database, whose rows are marked so that a rebuild shows."""
    ffddb.create(tmp_path / "net.db", GRAPH, scheduler=cluster.address).close()
    cluster.on_caches(lambda cache: [setattr(s, "marked", True) for s in cache.shards.values()])
    return tmp_path / "net.db"


@pytest.fixture
def calls(monkeypatch):
    """Each request that is sent, with its answers."""
    seen, call = [], Connection.call

    def spy(connection, function, request, *rest):
        answers = call(connection, function, request, *rest)
        seen.append((request, list(answers.values())))
        return answers

    monkeypatch.setattr(Connection, "call", spy)
    return seen


def marks(cluster):
    return cluster.on_caches(lambda cache: [hasattr(s, "marked") for s in cache.shards.values()])


def assert_right(db):
    expected = nx.betweenness_centrality(db.to_networkx(), normalized=False, weight="weight")
    assert db.betweenness() == pytest.approx(expected)


@pytest.mark.parametrize("seed", range(12))
def test_random_steps(cluster, seed):
    directed, memory = seed % 4 < 2, 0 if seed % 3 == 2 else 10**8
    sequence = Sequence(seed, slots=seed // 2 + 2, most_slots=10, symmetric=not directed)
    draw = random.Random(seed)

    def sample():
        chosen = draw.sample(range(sequence.slots), draw.randint(0, min(4, sequence.slots)))
        return np.array(chosen, np.int32) if seed % 2 else None

    def network():
        return sequence.network()._replace(
            sources=sources, directed=directed, with_edge_scores=seed < 6
        )

    sources = sample()
    engine = choice.build("rows", network(), 0, RunOptions(memory, 1, cluster.client))
    for step in sequence.steps(24):
        sources = sample() if draw.random() < 0.3 else sources
        engine.apply(step._replace(sources=sources))
        if sequence.step % 13 == 0:
            for party in (sequence, engine):
                party.rescale(1000)
        if sequence.step < 8:
            engine.scores()  # Some engines are asked for arc scores only later.
        elif draw.random() < 0.7:
            listed = None if sources is None else sources.tolist()
            check_answers(engine, sequence.arcs, sequence.slots, listed, directed)
    there = engine.statistics()
    here = choice.build("rows", network(), 0, RunOptions(memory, 1)).statistics()
    if memory:
        assert (there.nu_star, there.m_star) == (here.nu_star, here.m_star)
        assert there.rows_kept == (sequence.slots if sources is None else len(sources))
    assert engine.distance(0, 1) is None
    engine.close()


@pytest.mark.parametrize("options", [{}, {"sample": 9}, {"sources": [1, 2, 3]}])
@pytest.mark.parametrize("graph", [GRAPH, GRAPH.to_directed()], ids=["undirected", "directed"])
def test_a_database_answers_as_on_one_machine(cluster, graph, options):
    answers = []
    for scheduler in (None, cluster.client):
        with ffddb.create(":memory:", graph, engine="rows", scheduler=scheduler, **options) as db:
            db.set_edge(0, 20, "1/3")
            db.remove_vertex(2)
            for new in range(40, 70):
                db.set_edge(new - 7, new)
            db.undo()
            scores = db.betweenness(endpoints=True) | db.edge_betweenness()
            answers.append((db.dag(5), db.info()["m_star"], scores))
    assert answers[1] == (*answers[0][:2], promised(answers[0][2]))
    # Nobody can come back for these rows. The user's client is still open.
    wait_for(lambda: marks(cluster) == [[], []])


def test_wide_lengths_answer_as_on_one_machine(cluster):
    answers = []
    for scheduler in (None, cluster.client):
        with ffddb.create(":memory:", GRAPH, engine="rows", scheduler=scheduler) as db:
            db.set_edge(0, 20, 1e30)
            db.set_edge(1, 21, 1 / 3)
            db.remove_vertex(2)
            info = db.info()
            answers.append((info["rounded"], info["m_star"], db.distances(1), db.betweenness()))
    assert answers[1] == (True, *answers[0][1:3], promised(answers[0][3]))


def test_an_empty_database_grows(cluster):
    with ffddb.create(":memory:", [], scheduler=cluster.client) as db:
        assert (db.betweenness(), db.edge_betweenness(), db.info()["rows_kept"]) == ({}, {}, 0)
        db.set_edge("a", "b")
        db.set_edge("b", "c")
        assert db.betweenness() == {"a": 0, "b": 1, "c": 0}


@pytest.mark.parametrize("memory", [0, 10**8])
def test_one_round_trip_sends_a_steps_arcs_and_gets_only_changes(cluster, calls, memory):
    arcs = dict.fromkeys(nx.disjoint_union(GRAPH, nx.path_graph(3)).to_directed().edges, 1)
    sources = np.arange(43, dtype=np.int32)
    network = Network(43, to_columns(arcs), sources, directed=False, with_edge_scores=True)
    with closing(choice.build("rows", network, 0, RunOptions(memory, 1, cluster.client))) as engine:
        calls.clear()
        engine.apply(Update(43, to_columns({(40, 42): 1, (42, 40): 1}), sources.copy()))
        assert engine.scores().betweenness[41] == 0
        assert engine.arc_scores().betweenness[-3:].tolist() == [2, 2, 2]
        ((request, parts),) = calls
    (step,) = request.edits
    assert (request.network, step.sources, sorted(step.arcs.tails)) == (None, None, [40, 42])
    slots, edges = ({key for part in parts for key in part.vectors[i].keys} for i in (0, 1))
    assert (slots, edges) == ({41}, {40 << 32 | 41, 40 << 32 | 42, 41 << 32 | 42})


def test_every_worker_looks_busy_but_is_free_for_other_tasks(cluster):
    def as_dask_sees_it(dask_scheduler):
        dask_scheduler.check_idle()  # The first call may only notice that something has happened.
        return dask_scheduler.check_idle() is not None, len(dask_scheduler.workers_to_close())

    with ffddb.create(":memory:", GRAPH, scheduler=cluster.client):
        for address in cluster.workers:
            assert cluster.client.submit(abs, -1, workers=address, pure=False).result(60) == 1
        assert cluster.client.run_on_scheduler(as_dask_sees_it) == (False, 0)
    wait_for(lambda: cluster.client.run_on_scheduler(as_dask_sees_it) == (True, 2))
    wait_for(
        lambda: (
            not any(cluster.client.run(lambda dask_worker: len(dask_worker.state.tasks)).values())
        )
    )


def test_rows_stay_between_processes(cluster, path, calls):
    update = "import ffddb, sys; ffddb.open(sys.argv[1]).set_edge(0, 20, 0.5)"
    done = subprocess.run([sys.executable, "-c", update, path], capture_output=True, timeout=120)
    assert (done.returncode, done.stderr) == (0, b"")
    for vertex in (5, "new", 30):
        with ffddb.open(path) as db:
            db.set_edge(1, vertex, 0.25)
            assert_right(db)
            assert db.check()["step"] == db.step
    assert marks(cluster) == [[True], [True]]
    assert {request.network is None for request, _ in calls} == {True}


def test_steps_that_were_never_committed_are_taken_back(cluster, path, monkeypatch):
    def fail(*_):
        raise ffddb.StorageError("the disk is full")

    with ffddb.open(path) as db:
        db.update_to([*list(GRAPH.edges)[2:], (0, "new")], dry_run=True)
        db.set_edge(3, 23)
        assert_right(db)
        with monkeypatch.context() as patch:
            patch.setattr(type(db._session.store), "append_step", fail)
            with pytest.raises(ffddb.StorageError):
                db.set_edge(4, "other", 0.5)
        db.set_edge(5, 25)
        assert_right(db)
        assert len(db.distances(0)) == 40
        assert marks(cluster) == [[True], [True]]

        db.update_to(nx.path_graph(100), dry_run=True)  # So many that the fixed point moves.
        db.set_edge(6, 26)
        assert_right(db)


def test_copies_and_other_databases_do_not_disturb_each_other(cluster, path, tmp_path):
    copy = shutil.copy(path, tmp_path / "copy.db")
    with (
        ffddb.open(path) as first,
        ffddb.open(path) as twin,
        ffddb.open(copy) as second,
        ffddb.create(":memory:", GRAPH, scheduler=cluster.client) as third,
    ):
        for turn in range(3):
            for offset, db in enumerate((first, second, twin, third)):
                db.set_edge(turn, 15 + 5 * offset + turn)
                assert_right(db)


def test_moving_to_one_machine_and_back(cluster, path):
    notes = []
    for turn, scheduler in enumerate((False, cluster.client, False, None)):
        with ffddb.open(path, scheduler=scheduler, notify=notes.append) as db:
            db.set_edge(turn, 20 + turn)
            assert_right(db)
            assert db.info()["engine"] == ("ffd" if scheduler is False else "rows")
    assert len(notes) == 4
    assert not any("damaged" in note for note in notes)

    for scheduler, stored in ((False, None), (cluster.address, cluster.address)):
        with ffddb.open(path) as db:
            db.set_engine("rows", scheduler=scheduler)
        with ffddb.open(path, notify=pytest.fail) as db:
            db.undo()
            assert_right(db)
            assert db.info()["scheduler"] == stored


def test_memory_is_each_workers_budget(cluster):
    def kept(memory):
        ring = nx.cycle_graph(400)
        with ffddb.create(":memory:", ring, scheduler=cluster.client, memory=memory) as db:
            return db.info()["rows_kept"]

    # All the rows take 2.9 MB.
    assert (kept("500kB"), kept("2.2MB")) == (0, 400)
    with ffddb.create(":memory:", GRAPH, scheduler=cluster.client):
        budgets = cluster.on_caches(lambda cache: [*cache.shards.values()][-1].resources.memory)
    assert budgets == [500_000_000] * 2


def test_abandoned_rows_make_way(cluster, path, tmp_path):
    def abandon(graph):
        ffddb.create(tmp_path / "other.db", graph, scheduler=cluster.client, replace=True).close()

    for _ in range(17):
        abandon(GRAPH)
    assert marks(cluster) == [[False] * 16] * 2
    cluster.on_caches(lambda s: setattr(s, "_resources", s._resources._replace(memory=5_000_000)))
    for _ in range(6):
        abandon(nx.cycle_graph(400))
    sizes = cluster.on_caches(lambda cache: sum(s.memory_bytes() for s in cache.shards.values()))
    assert max(sizes) <= 5_000_000
    with ffddb.open(path) as db:
        db.set_edge(0, 20)
        assert_right(db)


def test_an_interrupted_load_stops_on_the_workers_too(cluster):
    def interrupt(task, done, total):
        if task == "Searching" and 0 < done < total:
            raise KeyboardInterrupt

    graph = [(vertex, vertex + 1) for vertex in range(300_000)]  # It would take many minutes.
    with pytest.raises(KeyboardInterrupt):
        ffddb.create(":memory:", graph, scheduler=cluster.client, memory=0, progress=interrupt)
    cluster.on_caches(lambda cache: cache.thread.submit(int).result(20))
    assert marks(cluster) == [[], []]


@pytest.mark.parametrize(
    "contents", [[b""], [pack([1] * 15)], [pack([256] * 16)], [pack([1] * 16)] * 2]
)
def test_a_malformed_token_is_damage(contents):
    options, pages = RunOptions(scheduler="unused"), [Page("cluster", data) for data in contents]
    with pytest.raises(DamagedCheckpointError):
        choice.restore("auto", "rows", Sequence(0).network(), 0, 0, pages, options)


@pytest.mark.parametrize("directed", [True, False])
def test_the_rules_on_which_pairs_count_hold_on_a_cluster(cluster, tmp_path, directed):
    rng, model = random.Random(directed), Model(random_edges(1), directed)
    rules = random_rules(rng, model.vertices, set(RULES) - {"sources", "targets"})
    weights = 1, 1, 2, "1/7", "1/5"  # These make the unit finer.
    follow_random_steps(
        tmp_path / "net.db", model, rules, rng, 12, weights, scheduler=cluster.address
    )
