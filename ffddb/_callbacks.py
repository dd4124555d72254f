"""The callbacks through which the library reports progress and notes."""

import inspect
import logging
import warnings
from collections.abc import Callable

from ffddb._errors import InputWarning
from ffddb._wording import WARNING

Progress = Callable[[str, int, int], object]
"""Called with the name of a task, the amount of work done, and the total amount."""

Notify = Callable[[str], object]
"""Called with one line that the user should see."""


def log_note(note: str) -> None:
    """Log a note, and issue it too if it is a warning. This is the default `Notify`."""
    logging.getLogger("ffddb").info(note)
    if note.startswith(WARNING):
        warnings.warn(note.removeprefix(WARNING), InputWarning, stacklevel=_users_stack_level())


def _users_stack_level() -> int:
    """Return the `stacklevel` at which this function's caller finds the user's own line."""
    frame, level = inspect.currentframe(), 0
    while frame and frame.f_globals.get("__name__", "").partition(".")[0] == "ffddb":
        frame, level = frame.f_back, level + 1
    return level


def ignore(*_: object) -> None:
    """Do nothing. This stands in for a `Progress` or a `Notify` that is not wanted."""
