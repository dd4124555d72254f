"""Release locks and transactions after Ctrl-C, which can arrive between any two lines."""

import functools
import traceback
import weakref
from collections.abc import Callable
from contextlib import AbstractContextManager
from typing import Any, ParamSpec, TypeVar

Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")


def interruptible(function: Callable[Arguments, Result]) -> Callable[Arguments, Result]:
    """Make a function release what it holds as soon as Ctrl-C leaves it.

    Ctrl-C inside `contextlib` leaves a generator suspended, holding its lock and its transaction
    for as long as the traceback lives. Clearing the traceback's frames closes the generator.
    """

    @functools.wraps(function)
    def guarded(*arguments: Arguments.args, **keywords: Arguments.kwargs) -> Result:
        try:
            return function(*arguments, **keywords)
        except (KeyboardInterrupt, SystemExit) as interrupt:
            traceback.clear_frames(interrupt.__traceback__)
            raise

    return guarded


class _Exit:
    """An `__exit__` method that ends the block even if it is never run.

    Ctrl-C can arrive as `__exit__` is called, before its first line. But a `with` statement looks
    the method up before entering, and drops it however the statement ends. A finalizer on the
    looked-up method therefore always runs.
    """

    def __get__(self, block: "InterruptibleBlock | None", owner: type) -> Callable[..., None]:
        if block is None:  # As `ExitStack` looks it up.
            return InterruptibleBlock.leave
        leave = functools.partial(block.leave)
        if not block.entered:
            weakref.finalize(leave, block.entered.clear)
        return leave


class InterruptibleBlock:
    """A context manager for users that Ctrl-C cannot leave open.

    A transaction that stayed open would silently absorb the user's later updates.
    """

    def __init__(self, begin: Callable[[], AbstractContextManager[None]]) -> None:
        self._begin = begin
        self.entered: list[AbstractContextManager[None]] = []

    @interruptible
    def __enter__(self) -> None:
        manager = self._begin()
        manager.__enter__()
        self.entered.append(manager)

    @interruptible
    def leave(self, *exception: Any) -> None:
        self.entered.pop().__exit__(*exception)

    __exit__ = _Exit()
