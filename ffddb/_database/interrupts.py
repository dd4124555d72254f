"""Leave nothing half open after Ctrl-C, which can strike between any two lines."""

import functools
import traceback
import weakref
from collections.abc import Callable
from contextlib import AbstractContextManager
from typing import Any, ParamSpec, TypeVar

Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")


def interruptible(function: Callable[Arguments, Result]) -> Callable[Arguments, Result]:
    """Ctrl-C inside `contextlib` leaves a generator suspended, with its lock and its transaction,
    for as long as the traceback lives. Clearing the traceback's frames closes it at once.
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
    """Ctrl-C can strike as `__exit__` is called, before any line of it runs. But `with` looks it up
    before entering and drops it however the statement ends, so that is when to let the block go.
    """

    def __get__(self, block: "InterruptibleBlock | None", owner: type) -> Callable[..., None]:
        if block is None:  # As `ExitStack` looks it up.
            return InterruptibleBlock._leave
        leave = functools.partial(block._leave)
        if not block._entered:
            weakref.finalize(leave, block._entered.clear)
        return leave


class InterruptibleBlock:
    """Do the same for a user's `with` block, which would else take in their later updates."""

    def __init__(self, begin: Callable[[], AbstractContextManager[None]]) -> None:
        self._begin = begin
        self._entered: list[AbstractContextManager[None]] = []

    @interruptible
    def __enter__(self) -> None:
        manager = self._begin()
        manager.__enter__()
        self._entered.append(manager)

    @interruptible
    def _leave(self, *exception: Any) -> None:
        self._entered.pop().__exit__(*exception)

    __exit__ = _Exit()
