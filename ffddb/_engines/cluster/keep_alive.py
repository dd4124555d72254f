"""Tasks that do nothing but tell Dask that the workers are in use.

Dask counts only tasks as work, and ffddb's calls are not tasks. Without these, a scheduler with an
idle timeout would shut down, and an adaptive cluster would retire the workers that hold the rows.
"""

import time
import uuid
from collections.abc import Iterable
from typing import Any

_POLL_SECONDS = 0.25
_WORKING = ("running", "paused")
# The scheduler unpickles every task, and it may not have ffddb. So the task is sent as source code.
_TASK = f"from {__name__} import wait_until_released; wait_until_released()"


class KeepAlive:
    """One task on each worker. Dask also releases them when their client disconnects."""

    def __init__(self) -> None:
        self._tasks: dict[str | None, Any] = {}

    def hold(self, client: Any, workers: Iterable[str]) -> None:
        """With no workers, submit one task for any worker, so that an adaptive cluster grows."""
        wanted: set[str | None] = set(workers) or {None}
        for address, task in list(self._tasks.items()):
            if address not in wanted or task.done():
                self._tasks.pop(address).release()
        for address in wanted - self._tasks.keys():
            key = f"ffddb-keep-alive-{uuid.uuid4().hex}"
            self._tasks[address] = client.submit(exec, _TASK, {}, key=key, workers=address)

    def release(self) -> None:
        while self._tasks:
            self._tasks.popitem()[1].release()


def wait_until_released() -> None:
    """Run on a worker, outside its thread pool, so that other people's tasks are not held up."""
    from distributed import get_worker, secede

    worker: Any = get_worker()
    task = worker.state.tasks[worker.get_current_task()]
    secede()  # type: ignore[no-untyped-call]
    while task.state in ("executing", "long-running") and worker.status.name in _WORKING:
        time.sleep(_POLL_SECONDS)
