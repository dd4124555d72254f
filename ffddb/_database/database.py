"""The `Database` class. Its methods are in `methods/`, by topic."""

from contextlib import suppress
from typing import Self

from ffddb._database.interrupts import interruptible
from ffddb._database.methods.admin import AdminMethods
from ffddb._database.methods.analyses import AnalysisMethods
from ffddb._database.methods.attributes import AttributeMethods
from ffddb._database.methods.frames import FrameMethods
from ffddb._database.methods.graph import GraphMethods
from ffddb._database.methods.paths import PathMethods
from ffddb._database.methods.scores import ScoreMethods
from ffddb._database.methods.updates import UpdateMethods
from ffddb._database.session import Session
from ffddb._errors import Error, InputError


class Database(
    UpdateMethods,
    FrameMethods,
    ScoreMethods,
    PathMethods,
    AnalysisMethods,
    GraphMethods,
    AttributeMethods,
    AdminMethods,
):
    """A graph with its betweenness scores. Get one from `ffddb.create` or `ffddb.open`.

    Each update is one step, which is applied whole or not at all, and is durable when the call
    returns. A database may be shared between threads, and sees the steps of other processes.
    `len(db)` is the number of vertices, and `vertex in db` tests for one. A `with` block closes it.

    Besides the errors that it lists, any method may raise `StorageError` if the file is closed,
    damaged, locked or (for a write) read-only, and `ResourceError` if memory runs out.

    The methods give their costs in these terms, for n vertices and m edges:

    - A full recomputation is a shortest-path search from every source, as in `ffddb.create`.
    - Loading the engine reads its checkpoint and replays the later steps. An open database does
      it once, when a call first needs the engine.
    - A step needs the engine loaded. Its time grows with the number of shortest paths that change,
      and is usually a small part of a full recomputation. A dry run needs only the graph and
      the scores, and costs about as much as a step.

    Example:
        >>> with ffddb.create("net.db", [("a", "b"), ("b", "c")]) as db:
        ...     step = db.set_edge("c", "d")
        ...     len(db), "d" in db, db.betweenness()["c"]
        (4, True, 2.0)
    """

    def __init__(self, session: object = None, /, *_: object, **__: object) -> None:
        """Do not call this. Use `ffddb.open` or `ffddb.create`."""
        if not isinstance(session, Session):
            raise InputError(
                "a Database is not made by calling the class; use ffddb.open(path) for an "
                "existing one, or ffddb.create(path, graph) for a new one"
            )
        super().__init__(session)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, kind: type[BaseException] | None, *_: object) -> None:
        self._sessions.close(checkpoint=kind is None)

    def __repr__(self) -> str:
        return f"<ffddb.Database {self._session.store.name!r}>"

    def _repr_html_(self) -> str | None:
        """Return None if the database cannot be read, so that a notebook shows the plain repr."""
        from ffddb._database.queries.overview import overview_html

        with suppress(Error), self._sessions.reading():
            return overview_html(self._session)
        return None

    @interruptible
    def close(self) -> None:
        """Free the engine and the file. Every step is already stored. A second call does nothing.

        Raises:
            InputError: This is inside a transaction.

        Cost:
            Sometimes a checkpoint, if that will save the next process time.

        Example:
            >>> db = ffddb.create("net.db", [("a", "b")])
            >>> db.close()
        """
        self._sessions.close()
