"""The connection to a Dask scheduler, through which every call to a worker goes.

Calls use `Client.run` and not tasks, because the rows are mutable and must stay on their worker.
"""

import asyncio
import logging
import threading
import time
from collections.abc import Awaitable, Callable, Iterable, Iterator
from concurrent import futures
from contextlib import contextmanager, suppress
from typing import Any

from ffddb._engines.cluster.keep_alive import KeepAlive
from ffddb._errors import ResourceError

_REPLY_SECONDS = 5
_WAIT_FOR_WORKERS_SECONDS = 3  # About the time that Dask takes to restart a worker.
_WAIT_FOR_MANAGER_SECONDS = 60  # A cluster manager may have to start a machine.
_POLL_SECONDS = 0.25
_CLIENT_LOG = logging.getLogger("distributed.client")


class WorkerLostError(Exception):
    """A worker left during a call. The others may or may not have finished theirs."""


class Connection:
    """Connects when first used, and again after a failure. A user's own `Client` stays open."""

    def __init__(self, scheduler: Any) -> None:
        self._given = None if isinstance(scheduler, str) else scheduler
        self._client: Any = self._given
        self._client_thread: int | None = None
        self._keep_alive = KeepAlive()
        self._address = getattr(getattr(scheduler, "scheduler", None), "address", scheduler)
        self.name = f"the Dask scheduler at {self._address!r:.200}"

    def workers(self) -> tuple[str, ...]:
        """Return the workers' addresses, and keep those workers from retiring until `close`."""
        deadline = None
        while True:
            found = self._present_workers()
            with self._failures():
                self._keep_alive.hold(self._client, found)
            if found:
                return found
            deadline = deadline or time.monotonic() + self._seconds_to_wait_for_workers()
            if time.monotonic() > deadline:
                raise ResourceError(f"{self.name} has no workers; start one with `dask worker`")
            time.sleep(_POLL_SECONDS)

    def call(
        self,
        function: Callable[..., Any],
        argument: object,
        workers: Iterable[str],
        while_waiting: Callable[[], None],
    ) -> dict[str, Any]:
        """Call a function on several workers at once, and wait for all."""
        with self._calls(function, argument, workers) as calls:
            while waiting := futures.wait(calls.values(), _POLL_SECONDS).not_done:
                present = self._present_workers()
                if any(call in waiting and at not in present for at, call in calls.items()):
                    raise WorkerLostError
                while_waiting()
            with self._failures():
                results = {address: call.result()[address] for address, call in calls.items()}
        for address, result in results.items():
            if isinstance(result, BaseException):
                raise _worker_failure(address, result)
        return results

    def try_call(
        self, function: Callable[..., Any], argument: object, workers: Iterable[str]
    ) -> list[Any]:
        """Call a function on several workers, ignoring any that fail or take over a second."""
        if self._client is None:
            return []
        results = []
        with self._calls(function, argument, workers) as calls:
            for call in futures.wait(calls.values(), 4 * _POLL_SECONDS).done:
                with suppress(Exception):
                    results += call.result().values()
        return [result for result in results if not isinstance(result, BaseException)]

    def close(self) -> None:
        client, self._client = self._client, self._given
        with suppress(Exception):
            self._keep_alive.release()
        if client is not self._given:
            with suppress(Exception):
                client.close(timeout=_REPLY_SECONDS)
            _CLIENT_LOG.removeFilter(self._is_from_another_client)

    def _present_workers(self) -> tuple[str, ...]:
        client = self._connected()
        with self._failures():
            return tuple(sorted(self._start(client.nthreads).result(_REPLY_SECONDS)))

    def _seconds_to_wait_for_workers(self) -> float:
        """Wait longer if a cluster manager, which may be adaptive, runs the scheduler."""
        with self._failures():
            asked = self._start(self._client.get_metadata, "cluster-manager-info", None)
            managed = asked.result(_REPLY_SECONDS)
        return _WAIT_FOR_MANAGER_SECONDS if managed else _WAIT_FOR_WORKERS_SECONDS

    def _connected(self) -> Any:
        if self._given is None and self._client and self._client.status != "running":
            self.close()
        if self._client is None:
            self._connect()
        if self._client.status != "running" or self._client.asynchronous:
            raise ResourceError(f"the Client of {self.name} is closed, or is asynchronous")
        return self._client

    def _connect(self) -> None:
        client_class = _impatient_client_class()
        with self._failures():
            self._client = client_class(
                self._address,
                timeout=_REPLY_SECONDS,
                name="ffddb",
                set_as_default=False,
                direct_to_workers=False,
            )
            self._client_thread = self._start(_this_thread).result(_REPLY_SECONDS)
        _CLIENT_LOG.addFilter(self._is_from_another_client)

    def _is_from_another_client(self, record: logging.LogRecord) -> bool:
        """Hide our client's tracebacks about a lost scheduler, which we report in one line."""
        return record.thread != self._client_thread

    def _start(
        self, method: Callable[..., Awaitable[Any]], *arguments: object, **keywords: object
    ) -> "futures.Future[Any]":
        """Run a method of the client on its own event loop, so that the wait can time out."""

        async def run() -> Any:
            return await method(*arguments, **keywords)

        return asyncio.run_coroutine_threadsafe(run(), self._client.loop.asyncio_loop)

    @contextmanager
    def _calls(
        self, function: Callable[..., Any], argument: object, workers: Iterable[str]
    ) -> Iterator[dict[str, "futures.Future[Any]"]]:
        calls = {}
        try:
            with self._failures():
                for address in workers:
                    calls[address] = self._start(
                        self._client.run, function, argument, workers=[address], on_error="return"
                    )
            yield calls
        finally:
            for call in calls.values():
                with suppress(RuntimeError):  # The loop has been closed.
                    call.cancel()

    @contextmanager
    def _failures(self) -> Iterator[None]:
        """Convert any exception, since Dask raises many types for an unreachable scheduler."""
        try:
            yield
        except MemoryError:
            raise
        except Exception as error:
            self.close()
            raise ResourceError(
                f"{self.name} cannot be reached: {_cause(error)}; "
                "use --no-scheduler to run on this machine"
            ) from None


def _impatient_client_class() -> Any:
    try:
        from distributed import Client
    except ImportError:
        raise ResourceError(
            "a scheduler needs Dask, which is not installed; install ffddb's extra `dask`"
        ) from None

    class ImpatientClient(Client):
        """Dask's timeout leaves out the handshake, which a frozen scheduler never finishes."""

        def start(self, **options: Any) -> None:
            client: Any = super()
            try:
                # Dask's own timeout goes first, since it can say why a connection failed.
                client.start(callback_timeout=_REPLY_SECONDS + _POLL_SECONDS, **options)
            except BaseException:
                client.close()
                raise

    return ImpatientClient


async def _this_thread() -> int:
    return threading.get_ident()


def _worker_failure(address: str, error: BaseException) -> Exception:
    if isinstance(error, OSError):
        return WorkerLostError()
    name = f"the Dask worker at {address!r}"
    # A failure to unpickle the function comes back only as text.
    if isinstance(error, ImportError) or str(error).startswith(("ModuleNotFound", "ImportError")):
        return ResourceError(f"{name} needs ffddb installed, with its core: {_cause(error)}")
    return ResourceError(f"{name} failed: {_cause(error)}")


def _cause(error: BaseException) -> str:
    while isinstance(error, OSError | RuntimeError) and error.__cause__:
        error = error.__cause__
    if isinstance(error, TimeoutError | asyncio.CancelledError | futures.CancelledError):
        return f"it does not answer in {_REPLY_SECONDS:g} seconds"
    words = str(error).rpartition(">: ")[2].split()  # Dask begins with an object's repr.
    line = " ".join(words)[:200] or type(error).__name__
    return line if line.isprintable() else repr(line)
