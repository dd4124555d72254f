"""What runs on a Dask worker: it caches shards, and serves one request at a time."""

import asyncio
import functools
import math
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from importlib.metadata import version
from typing import Any, NamedTuple

from ffddb._engines.cluster.replica import Edit
from ffddb._engines.cluster.shard import Shard, ShardState
from ffddb._engines.machine import Resources
from ffddb._engines.protocol import Network
from ffddb._errors import ResourceError

_MAX_SHARDS = 16
_BYTES_PER_PAIR = 24
_LEASE_SECONDS = 60.0  # A request is abandoned if its client does not poll for this long.


class Request(NamedTuple):
    """Bring a database's shard to a state and run a query on it, as one atomic operation."""

    ffddb_version: str
    token: bytes
    memory: int | None
    threads: int | None
    state: ShardState
    base: bytes | None  # The version that the edits start from.
    edits: list[Edit]
    network: Network | None  # Sent only if the worker's graph is not at `base`.
    query: Callable[[Shard], Any]


class AbandonedError(Exception):
    """The client stopped polling, or cancelled its request."""


@functools.cache
def ffddb_version() -> str:
    return version("ffddb")


async def serve(request: Request, dask_worker: Any) -> Any:
    """Return the answer, or None if the request must be sent again with the whole graph."""
    if request.ffddb_version != ffddb_version():
        raise ResourceError(
            f"it runs ffddb {ffddb_version()}, and this machine {request.ffddb_version}"
        )
    cache = ShardCache.of(dask_worker)
    cache.renew_lease(request.token)
    return await asyncio.wrap_future(cache.thread.submit(cache.answer, request))


def poll_progress(token: bytes, dask_worker: Any) -> tuple[str, int, int] | None:
    """Return the progress of a database's request, and renew its lease."""
    cache = ShardCache.of(dask_worker)
    cache.renew_lease(token)
    return cache.progress.get(token)


async def discard(token: bytes, dask_worker: Any) -> None:
    cache = ShardCache.of(dask_worker)
    cache.deadlines.pop(token, None)  # That stops a load which is under way.
    cache.thread.submit(cache.drop, token)


class ShardCache:
    """The shards on one worker by token, the least recently used first.

    A worker is not told when a database is deleted, so it evicts the least recently used shards.
    """

    def __init__(self, address: str, resources: Resources) -> None:
        self.shards: dict[bytes, Shard] = {}
        self.deadlines: dict[bytes, float] = {}
        self.progress: dict[bytes, tuple[str, int, int]] = {}
        self.thread = ThreadPoolExecutor(1, "ffddb")  # Keeps the event loop free for heartbeats.
        self._address, self._resources = address, resources

    @classmethod
    def of(cls, worker: Any) -> "ShardCache":
        # Not a global: several workers may live in one process.
        if "ffddb" not in worker.extensions:
            limit = worker.memory_manager.memory_limit
            resources = Resources.of(limit // 2 if limit else None, worker.state.nthreads)
            worker.extensions["ffddb"] = cls(worker.address, resources)
        cache: ShardCache = worker.extensions["ffddb"]
        return cache

    def renew_lease(self, token: bytes) -> None:
        now = time.monotonic()
        running = {key: deadline for key, deadline in self.deadlines.items() if deadline > now}
        self.deadlines = running | {token: now + _LEASE_SECONDS}

    def answer(self, request: Request) -> Any:
        try:
            shard = self._shard_for(request)
            return None if shard is None else request.query(shard)
        except AbandonedError:
            self.drop(request.token)
            return None
        except BaseException:
            self.drop(request.token)
            raise
        finally:
            self.progress.pop(request.token, None)

    def drop(self, token: bytes) -> None:
        if shard := self.shards.pop(token, None):
            shard.close()

    def close(self) -> None:
        """Dask calls this as the worker ends."""
        self.deadlines = {}
        self.thread.shutdown(wait=False, cancel_futures=True)

    def _shard_for(self, request: Request) -> Shard | None:
        token, network, (wanted, workers) = request.token, request.network, request.state
        memory = self._resources.memory if request.memory is None else request.memory
        resources = Resources.of(memory, request.threads or self._resources.threads)
        shard = self.shards.get(token)
        if shard is None or shard.resources != resources or not _advance(shard, request):
            if network is None:
                return None
            self.drop(token)
            sources = network.slots if network.sources is None else len(network.sources)
            expected = _BYTES_PER_PAIR * network.slots * sources // len(workers)
            if network.restricts_only_sources:  # Otherwise it keeps no rows.
                self._evict(token, min(expected, memory), memory)
            shard = Shard(network, workers, self._address, resources, self._reporter(token))
        self.shards.pop(token, None)
        self.shards[token] = shard
        shard.repartition(workers)
        if shard.state.version != wanted:
            raise ResourceError("its copy of the graph differs from the database's")
        self._evict(token, shard.memory_bytes(), memory)
        return shard

    def _evict(self, token: bytes, needed: int, budget: int) -> None:
        others = {key: shard.memory_bytes() for key, shard in self.shards.items() if key != token}
        available = max(budget, self._resources.memory) - needed
        while others and (len(others) >= _MAX_SHARDS or sum(others.values()) > available):
            del others[oldest := next(iter(others))]
            self.drop(oldest)

    def _reporter(self, token: bytes) -> Callable[[str, int, int], None]:
        def report(task: str, done: int, total: int) -> None:
            if self.deadlines.get(token, -math.inf) < time.monotonic():
                raise AbandonedError
            self.progress[token] = task, done, total

        return report


def _advance(shard: Shard, request: Request) -> bool:
    """Bring a shard to the graph that was asked for, if the request holds enough for that."""
    at = shard.state.version
    if at == request.state.version:
        return True
    if at == request.base:
        for edit in request.edits:
            shard.apply(edit)
        return True
    return request.network is not None and shard.catch_up(request.network)
