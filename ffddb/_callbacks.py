"""How long work talks to whoever is watching."""

from collections.abc import Callable

Progress = Callable[[str, int, int], None]
"""Called with the name of a task, the units done and the units in all."""

Notify = Callable[[str], None]
"""Called with one line that the user should see."""


def ignore(*_: object) -> None:
    """Stand in for a `Progress` or a `Notify` when nobody watches."""
