"""What runs on a Dask worker: the shares of the databases that use it, served one at a time."""

import asyncio
import math
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import cache
from importlib.metadata import version
from typing import Any, NamedTuple

from ffddb._engines.cluster.mirror import Edit
from ffddb._engines.cluster.share import Position, Share
from ffddb._engines.machine import Resources
from ffddb._engines.protocol import Network
from ffddb._errors import ResourceError

_MOST_SHARES = 16
_BYTES_PER_PAIR = 24
_PATIENCE_SECONDS = 60.0  # Work that nobody has asked after for this long is abandoned.


class Request(NamedTuple):
    """Bring a database's share to a position and ask it a question, with nothing in between."""

    release: str
    token: bytes
    memory: int | None
    threads: int | None
    position: Position
    base: bytes | None  # The version that the edits start from.
    edits: list[Edit]
    network: Network | None  # Sent only to a worker that the edits cannot help.
    question: Callable[[Share], Any]


class AbandonedError(Exception):
    """Whoever sent the request has gone."""


@cache
def release() -> str:
    return version("ffddb")


async def serve(request: Request, dask_worker: Any) -> Any:
    """Return the answer, or None if it takes the whole graph to reach the position."""
    if request.release != release():
        raise ResourceError(f"it runs ffddb {release()}, and this machine {request.release}")
    shelf = Shelf.of(dask_worker)
    shelf.hear(request.token)
    return await asyncio.wrap_future(shelf.thread.submit(shelf.answer, request))


def watch(token: bytes, dask_worker: Any) -> tuple[str, int, int] | None:
    """Return the progress of a database's request, and keep it from being abandoned."""
    shelf = Shelf.of(dask_worker)
    shelf.hear(token)
    return shelf.progress.get(token)


async def forget(token: bytes, dask_worker: Any) -> None:
    shelf = Shelf.of(dask_worker)
    shelf.deadlines.pop(token, None)  # That stops a load which is under way.
    shelf.thread.submit(shelf.drop, token)


class Shelf:
    """The shares on one worker by token, the least recently used first.

    Nobody tells a worker that a file was deleted, so old shares make way for those in use.
    """

    def __init__(self, address: str, resources: Resources) -> None:
        self.shares: dict[bytes, Share] = {}
        self.deadlines: dict[bytes, float] = {}
        self.progress: dict[bytes, tuple[str, int, int]] = {}
        self.thread = ThreadPoolExecutor(1, "ffddb")  # The event loop must stay free to beat.
        self._address, self._resources = address, resources

    @classmethod
    def of(cls, worker: Any) -> "Shelf":
        # Not a global: several workers may live in one process.
        if "ffddb" not in worker.extensions:
            limit = worker.memory_manager.memory_limit
            resources = Resources.of(limit // 2 if limit else None, worker.state.nthreads)
            worker.extensions["ffddb"] = cls(worker.address, resources)
        shelf: Shelf = worker.extensions["ffddb"]
        return shelf

    def hear(self, token: bytes) -> None:
        now = time.monotonic()
        running = {key: deadline for key, deadline in self.deadlines.items() if deadline > now}
        self.deadlines = running | {token: now + _PATIENCE_SECONDS}

    def answer(self, request: Request) -> Any:
        try:
            share = self._share_for(request)
            return None if share is None else request.question(share)
        except AbandonedError:
            self.drop(request.token)
            return None
        except BaseException:
            self.drop(request.token)
            raise
        finally:
            self.progress.pop(request.token, None)

    def drop(self, token: bytes) -> None:
        if share := self.shares.pop(token, None):
            share.close()

    def close(self) -> None:
        """Dask calls this as the worker ends."""
        self.deadlines = {}
        self.thread.shutdown(wait=False, cancel_futures=True)

    def _share_for(self, request: Request) -> Share | None:
        token, network, (wanted, workers) = request.token, request.network, request.position
        memory = self._resources.memory if request.memory is None else request.memory
        resources = Resources.of(memory, request.threads or self._resources.threads)
        share = self.shares.get(token)
        if share is None or share.resources != resources or not _advance(share, request):
            if network is None:
                return None
            self.drop(token)
            sources = network.slots if network.sources is None else len(network.sources)
            expected = _BYTES_PER_PAIR * network.slots * sources // len(workers)
            self._make_room(token, min(expected, memory), memory)
            share = Share(network, workers, self._address, resources, self._reporter(token))
        self.shares.pop(token, None)
        self.shares[token] = share
        share.divide_among(workers)
        if share.position.version != wanted:
            raise ResourceError("its copy of the graph went astray")
        self._make_room(token, share.memory_bytes(), memory)
        return share

    def _make_room(self, token: bytes, needed: int, budget: int) -> None:
        others = {key: share.memory_bytes() for key, share in self.shares.items() if key != token}
        room = max(budget, self._resources.memory) - needed
        while others and (len(others) >= _MOST_SHARES or sum(others.values()) > room):
            del others[oldest := next(iter(others))]
            self.drop(oldest)

    def _reporter(self, token: bytes) -> Callable[[str, int, int], None]:
        def report(task: str, done: int, total: int) -> None:
            if self.deadlines.get(token, -math.inf) < time.monotonic():
                raise AbandonedError
            self.progress[token] = task, done, total

        return report


def _advance(share: Share, request: Request) -> bool:
    """Bring a share to the graph that was asked for, if the request holds enough for that."""
    at = share.position.version
    if at == request.position.version:
        return True
    if at == request.base:
        for edit in request.edits:
            share.follow(edit)
        return True
    return request.network is not None and share.catch_up(request.network)
