"""Workers and schedulers that die, or were never there."""

import os
import signal
import socket
import sys
import time
from contextlib import closing
from pathlib import Path

import networkx as nx
import pytest
from dask_cluster import Cluster, wait_for

import ffddb
from ffddb._engines.cluster import connection

GRAPH = nx.connected_watts_strogatz_graph(60, 4, 0.3, seed=1)


@pytest.fixture
def cluster(tmp_path):
    with closing(Cluster(tmp_path)) as cluster:
        yield cluster


@pytest.fixture(autouse=True)
def impatient(monkeypatch):
    monkeypatch.setattr(connection, "_WAIT_FOR_WORKERS_SECONDS", 0.3)


@pytest.fixture
def closed_address(monkeypatch):
    """A port that is ours, and on which nothing listens."""
    monkeypatch.setattr(connection, "_REPLY_SECONDS", 0.5)
    with socket.socket() as bound:
        bound.bind(("127.0.0.1", 0))
        yield f"tcp://127.0.0.1:{bound.getsockname()[1]}"


def step_and_check(db, source, target):
    db.set_edge(source, target)
    expected = nx.betweenness_centrality(db.to_networkx(), normalized=False)
    assert db.betweenness() == pytest.approx(expected)
    if db.info()["scheduler"]:
        assert db.info()["rows_kept"] == len(GRAPH)


def refused(db, cause):
    """Check that a step fails with one line, and changes nothing."""
    before = db.step, db.betweenness()
    with pytest.raises(ffddb.ResourceError, match=cause) as caught:
        db.set_edge(0, "never")
    assert "\n" not in str(caught.value)
    assert (db.step, db.betweenness()) == before


def rows_by_worker(cluster):
    return cluster.on_caches(lambda cache: [*cache.shards.values()][-1].statistics()[0].rows_kept)


@pytest.mark.slow
def test_a_cluster_falls_apart(cluster, tmp_path, caplog):
    first, second, third = (cluster.start_worker() for _ in range(3))
    with ffddb.create(tmp_path / "net.db", GRAPH, scheduler=cluster.address) as db:
        step_and_check(db, 0, 30)
        assert min(rows_by_worker(cluster)) > 0

        cluster.kill_worker(first)
        step_and_check(db, 1, 31)

        def die_in_the_next_step(dask_worker):
            for shard in dask_worker.extensions["ffddb"].shards.values():
                shard.apply = lambda _: os._exit(1)

        cluster.client.run(die_in_the_next_step, workers=[second])
        step_and_check(db, 2, 32)
        assert cluster.workers[second].wait(60) == 1
        assert rows_by_worker(cluster) == [60]

        cluster.kill_worker(third)
        refused(db, "has no workers")

        bare = cluster.start_worker(with_ffddb=False)
        refused(db, f"worker at '{bare}' needs ffddb installed")
        cluster.kill_worker(bare)

        cluster.start_worker()
        step_and_check(db, 3, 33)
        cluster.start_worker()
        step_and_check(db, 4, 34)
        assert min(rows_by_worker(cluster)) > 0

        with pytest.MonkeyPatch.context() as patch:
            patch.setattr("ffddb._engines.cluster.worker.ffddb_version", lambda: "0.0")
            refused(db, "and this machine 0.0")
        step_and_check(db, 5, 35)

        cluster.client.close()
        with ffddb.open(tmp_path / "net.db") as other:
            other.info()
            cluster.scheduler.kill()
            cluster.scheduler.wait()
            refused(other, "cannot be reached")
        db.set_engine("rows", scheduler=False)
        step_and_check(db, 6, 36)
    assert "Traceback" not in caplog.text


def test_a_frozen_scheduler_is_given_the_documented_time(cluster, tmp_path, monkeypatch):
    manual = (Path(__file__).parents[2] / "docs/dask.md").read_text("utf-8")
    assert f"does not answer in {connection._REPLY_SECONDS} seconds" in manual
    cluster.start_worker()
    with ffddb.create(tmp_path / "net.db", GRAPH, scheduler=cluster.address) as db:
        cluster.scheduler.send_signal(signal.SIGSTOP)
        try:
            with monkeypatch.context() as patch:
                patch.setattr(connection, "_REPLY_SECONDS", 0.3)
                refused(db, "does not answer in 0.3 seconds")
                refused(db, "does not answer in 0.3 seconds")  # This one has to connect again.
        finally:
            cluster.scheduler.send_signal(signal.SIGCONT)
        step_and_check(db, 0, 30)


def test_an_adaptive_cluster_with_an_idle_timeout_stays_up_until_the_database_closes(tmp_path):
    distributed = pytest.importorskip("distributed")
    loopback = {"host": "127.0.0.1", "protocol": "tcp://", "dashboard_address": "127.0.0.1:0"}
    with distributed.LocalCluster(
        n_workers=0,
        threads_per_worker=1,
        processes=False,
        scheduler_kwargs={"dashboard": False},
        worker_dashboard_address="127.0.0.1:0",
        **loopback,
    ) as adaptive:
        scheduler = adaptive.scheduler
        adaptive.adapt(minimum=0, maximum=1, interval="100ms")
        wait_for(lambda: scheduler.get_metadata(["cluster-manager-info"], None))
        with ffddb.create(tmp_path / "net.db", GRAPH, scheduler=scheduler.address) as db:
            (worker,) = scheduler.workers
            scheduler.idle_timeout = 0.1
            time.sleep(1)  # Dask would stop both the worker and the scheduler within this pause.
            step_and_check(db, 0, 30)
            assert list(scheduler.workers) == [worker]
            scheduler.idle_timeout = None
        wait_for(lambda: not scheduler.workers and scheduler.idle_since)


def test_an_unreachable_scheduler_loses_nothing(closed_address, tmp_path):
    pytest.importorskip("distributed")
    path, cause = tmp_path / "net.db", f"scheduler at '{closed_address}' cannot be reached"
    with pytest.raises(ffddb.ResourceError, match=cause):
        ffddb.create(path, GRAPH, scheduler=closed_address)
    assert not list(tmp_path.iterdir())

    with ffddb.create(path, GRAPH, engine="rows") as db:
        with pytest.raises(ffddb.ResourceError, match=cause):
            db.set_engine("rows", scheduler=closed_address)
        step_and_check(db, 0, 30)
    with ffddb.open(path, scheduler=closed_address) as db:
        refused(db, cause)
    with ffddb.open(path, notify=pytest.fail) as db:
        step_and_check(db, 1, 31)


@pytest.mark.parametrize("address", ["pigeon://127.0.0.1:1", "127.0.0.1:port"])
def test_a_malformed_address(address):
    pytest.importorskip("distributed")
    with pytest.raises(ffddb.ResourceError, match="cannot be reached"):
        ffddb.create(":memory:", GRAPH, scheduler=address)


def test_without_the_extra(closed_address, monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(ffddb.ResourceError, match="install ffddb's extra `dask`"):
        ffddb.create(":memory:", GRAPH, scheduler=closed_address)
