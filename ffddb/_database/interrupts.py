"""Leave nothing half open after Ctrl-C, which can strike between any two lines."""

import functools
import traceback
from collections.abc import Callable
from typing import ParamSpec, TypeVar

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
