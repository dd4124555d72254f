"""The callbacks through which the library reports progress and notes."""

import logging
from collections.abc import Callable

Progress = Callable[[str, int, int], object]
"""Called with the name of a task, the amount of work done, and the total amount."""

Notify = Callable[[str], object]
"""Called with one line that the user should see."""


def log_note(note: str) -> None:
    """Log a note. This is the `Notify` of a user who gives none."""
    logging.getLogger("ffddb").info(note)


def ignore(*_: object) -> None:
    """Do nothing. This stands in for a `Progress` or a `Notify` that is not wanted."""
