"""What every group of public methods works on."""

import functools
from collections.abc import Callable
from typing import Any, ParamSpec, TypeVar, cast

from ffddb._database.interrupts import interruptible
from ffddb._database.session import Session
from ffddb._database.threads import Sessions

Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")


class SessionMethods:
    def __init__(self, session: Session) -> None:
        self._sessions = Sessions(session)

    @property
    def _session(self) -> Session:
        """The session that this thread uses."""
        return self._sessions.current


def query(method: Callable[Arguments, Result]) -> Callable[Arguments, Result]:
    """Mark a method that only reads. It is `interruptible`, and does not wait for other threads."""

    call: Callable[..., Result] = method

    @functools.wraps(method)
    def reading(self: SessionMethods, /, *arguments: Any, **keywords: Any) -> Result:
        with self._sessions.reading():
            return call(self, *arguments, **keywords)

    return interruptible(cast(Callable[Arguments, Result], reading))
