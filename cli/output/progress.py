"""A progress bar on standard error, shown only on a terminal and only when the work takes long."""

from __future__ import annotations

import os
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import TYPE_CHECKING, NamedTuple

if TYPE_CHECKING:
    from rich.progress import Progress

_DELAY_SECONDS = 0.6
_REFRESH_SECONDS = 0.1


class _Task(NamedTuple):
    title: str
    done: int = 0
    total: int | None = None


class ProgressBar:
    """`update` only records the latest figures. A background thread imports rich and draws them."""

    def __init__(self) -> None:
        self._lock = threading.RLock()
        self._task: _Task | None = None
        self._default_task: _Task | None = None  # Shown while no task reports its progress.
        self._hidden_since = 0.0
        self._bar: Progress | None = None

    @property
    def enabled(self) -> bool:
        return sys.stderr is not None and sys.stderr.isatty() and os.environ.get("TERM") != "dumb"

    @contextmanager
    def running(self, title: str | None) -> Iterator[None]:
        """Show the tasks passed to `update` during the block, and `title` between them."""
        if not self.enabled:
            yield
            return
        self._task = self._default_task = _Task(title) if title else None
        self._hidden_since = time.monotonic()
        stop = threading.Event()
        drawer = threading.Thread(target=self._draw_until, args=[stop], daemon=True)
        drawer.start()
        try:
            yield
        finally:
            stop.set()
            self.finish()
            drawer.join()

    def update(self, title: str, done: int, total: int) -> None:
        if self._task is None:
            self._hidden_since = time.monotonic()
        self._task = _Task(title, done, total) if done < total else self._default_task

    def finish(self) -> None:
        """Erase the bar before results are printed. It returns only if `update` is called again."""
        if self._task or self._bar:
            with self.paused():
                self._task = self._default_task = None

    @contextmanager
    def paused(self) -> Iterator[None]:
        with self._lock:
            self._erase()
            yield

    def _draw_until(self, stop: threading.Event) -> None:
        with suppress(OSError, MemoryError):  # A failure to draw must not stop the work.
            while not stop.wait(_REFRESH_SECONDS):
                with self._lock:
                    if (task := self._task) is None:
                        self._erase()
                    elif time.monotonic() - self._hidden_since >= _DELAY_SECONDS:
                        self._draw(task)

    def _draw(self, task: _Task) -> None:
        bar = self._bar = self._bar or _start_bar()
        for old in bar.tasks:
            same = (old.description, old.total) == (task.title, task.total)
            if not same or old.completed > task.done:
                bar.remove_task(old.id)
        if not bar.tasks:
            left = "" if task.total is None else "left"
            bar.add_task(task.title, total=task.total, completed=task.done, left=left)
        bar.update(bar.task_ids[0], completed=task.done, refresh=True)

    def _erase(self) -> None:
        bar, self._bar = self._bar, None
        if bar:
            with suppress(OSError):
                bar.stop()


def _start_bar() -> Progress:
    from rich import progress
    from rich.console import Console

    bar = progress.Progress(
        progress.TextColumn("{task.description}", markup=False),
        progress.BarColumn(),
        progress.TaskProgressColumn(),
        progress.TimeRemainingColumn(compact=True),
        progress.TextColumn("{task.fields[left]}"),
        console=Console(stderr=True),
        auto_refresh=False,
        transient=True,
        redirect_stdout=False,
        redirect_stderr=False,
    )
    bar.start()
    bar.console.show_cursor()  # A killed process would otherwise leave the cursor hidden.
    return bar


progress_bar = ProgressBar()
