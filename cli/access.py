"""Reach the database that the flags name."""

import re
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager, suppress
from typing import Annotated, Any, NamedTuple

import typer

import ffddb
from ffddb._arguments import parse_size

from .failures import UsageError
from .parsing import at_most_one, flag, option
from .progress import display
from .terminal import note

# Shells insert a completion as it is, so only labels that need no quotes are offered.
_PLAIN_WORD = re.compile(r"\w[\w.-]*")
_MOST_COMPLETIONS = 200

DatabasePath = Annotated[
    str,
    option(
        "--db",
        "PATH",
        "The database; else FFDDB_DB, else ffddb.db.",
        envvar="FFDDB_DB",
        show_envvar=False,
    ),
]


class Access(NamedTuple):
    db: DatabasePath = "ffddb.db"
    memory: Annotated[
        str | None, option("--memory", "SIZE", "The engine's budget, such as 300MB or 2GiB.")
    ] = None
    threads: Annotated[int | None, option("--threads", "N", "The engine's threads.", min=1)] = None
    scheduler: Annotated[
        str | None, option("--scheduler", "ADDRESS", "Keep the rows on this Dask cluster.")
    ] = None
    no_scheduler: Annotated[bool, flag("--no-scheduler", "Do without the stored cluster.")] = False
    timeout: Annotated[
        int | None,
        option("--timeout", "SECONDS", "How long to wait for another writer; 600.", min=0),
    ] = None

    def resources(self) -> dict[str, Any]:
        at_most_one(scheduler=self.scheduler, no_scheduler=self.no_scheduler)
        with as_wrong_usage():
            memory = None if self.memory is None else parse_size(self.memory)
        scheduler = False if self.no_scheduler else self.scheduler
        return {"memory": memory, "threads": self.threads, "scheduler": scheduler}

    def keywords(self) -> dict[str, Any]:
        """Return what `ffddb.open` and `ffddb.create` both take."""
        waiting = {} if self.timeout is None else {"timeout": self.timeout}
        return {**self.resources(), **waiting, "progress": display.report, "notify": note}


@contextmanager
def opened(access: Access, doing: str | None = "Working") -> Iterator[ffddb.Database]:
    """Open the database, with `doing` on a terminal if that goes on for long."""
    with display.working(doing), ffddb.open(access.db, **access.keywords()) as db:
        yield db


def at_one_step(db: ffddb.Database) -> AbstractContextManager[None]:
    """Let several questions see the same step, whatever other processes write."""
    return db._session.reading()


@contextmanager
def as_wrong_usage() -> Iterator[None]:
    """Let the library judge the value of a flag."""
    try:
        yield
    except ffddb.InputError as error:
        raise UsageError(str(error)) from None


def find_vertex(db: ffddb.Database, word: str) -> str | int:
    from ffddb._model.labels import parse_label

    return db.find_vertex(str(parse_label(word)))


def complete_vertex(ctx: typer.Context, incomplete: str) -> list[str]:
    with suppress(ffddb.Error), ffddb.open(ctx.params["db"], readonly=True, timeout=1) as db:
        words = (str(label) for label in db.betweenness())
        fitting = (w for w in words if w.startswith(incomplete) and _PLAIN_WORD.fullmatch(w))
        return sorted(fitting)[:_MOST_COMPLETIONS]
    return []
