"""A progress bar on standard error, for work that is watched and turns out to be long."""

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

_PATIENCE_SECONDS = 0.6
_TICK_SECONDS = 0.1


class _Task(NamedTuple):
    title: str
    done: int = 0
    total: int | None = None


class Display:
    """The work only leaves its latest figures here. A thread draws them, and imports rich."""

    def __init__(self) -> None:
        self._lock = threading.RLock()
        self._task: _Task | None = None
        self._unmeasured: _Task | None = None  # What goes on between the measured tasks.
        self._clear_since = 0.0
        self._bar: Progress | None = None

    @property
    def watched(self) -> bool:
        return sys.stderr is not None and sys.stderr.isatty() and os.environ.get("TERM") != "dumb"

    @contextmanager
    def working(self, title: str | None) -> Iterator[None]:
        """Show the tasks that are reported in the block, and `title` when there is none."""
        if not self.watched:
            yield
            return
        self._task = self._unmeasured = _Task(title) if title else None
        self._clear_since = time.monotonic()
        over = threading.Event()
        painter = threading.Thread(target=self._paint_until, args=[over], daemon=True)
        painter.start()
        try:
            yield
        finally:
            over.set()
            self.finish()
            painter.join()

    def report(self, title: str, done: int, total: int) -> None:
        if self._task is None:
            self._clear_since = time.monotonic()
        self._task = _Task(title, done, total) if done < total else self._unmeasured

    def finish(self) -> None:
        """Make way for results. Only a newly reported task is shown after this."""
        if self._task or self._bar:
            with self.paused():
                self._task = self._unmeasured = None

    @contextmanager
    def paused(self) -> Iterator[None]:
        with self._lock:
            self._erase()
            yield

    def _paint_until(self, over: threading.Event) -> None:
        with suppress(OSError, MemoryError):  # The work matters, and the bar does not.
            while not over.wait(_TICK_SECONDS):
                with self._lock:
                    if (task := self._task) is None:
                        self._erase()
                    elif time.monotonic() - self._clear_since >= _PATIENCE_SECONDS:
                        self._paint(task)

    def _paint(self, task: _Task) -> None:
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
    bar.console.show_cursor()  # A process that is killed could not bring it back.
    return bar


display = Display()
