"""What most commands need: the open database, the open output, and arguments that are vertices."""

import re
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import Any

import typer

import ffddb

from ..options import DatabaseOptions, OutputOptions
from ..output.progress import progress_bar
from ..output.terminal import (
    ClosedPipeError,
    Writer,
    print_note,
    standard_output,
    use_utf8_for_data,
    write_error,
)
from ..parameters import argument

# Shells insert a completion as it is, so only labels that need no quotes are offered.
_PLAIN_WORD = re.compile(r"\w[\w.-]*")
_MAX_COMPLETIONS = 200


def database_keywords(database: DatabaseOptions) -> dict[str, Any]:
    """Return the keywords that both `ffddb.open` and `ffddb.create` take."""
    timeout = {} if database.timeout is None else {"timeout": database.timeout}
    # With a progress callback, a stream reads its whole file ahead to count the lines.
    progress = {"progress": progress_bar.update} if progress_bar.enabled else {}
    return {**database.resources(), **timeout, **progress, "notify": print_note}


@contextmanager
def open_database(
    database: DatabaseOptions, title: str | None = "Working"
) -> Iterator[ffddb.Database]:
    """Open the database. If the block takes long, a terminal shows a bar with this title."""
    with (
        progress_bar.running(title),
        ffddb.open(database.path, **database_keywords(database)) as db,
    ):
        yield db


def title_unless_typing(file: str, title: str) -> str | None:
    """Return the progress bar's title, or None if the bar would cover what the user is typing."""
    return None if file == "-" and sys.stdin is not None and sys.stdin.isatty() else title


@contextmanager
def open_output(
    output: OutputOptions, database: DatabaseOptions, atomic: bool = True
) -> Iterator[Writer]:
    """Open the output. Do this before the work, so that a bad path changes nothing."""
    with ExitStack() as stack:
        if output.file is None:
            if output.format != "table":
                use_utf8_for_data()
            out = standard_output()
        else:
            ffddb.check_output_path(output.file, database.path)
            out = stack.enter_context(open_file(output.file, atomic))
        yield out
        out.flush()


def vertex_argument(metavar: str) -> Any:
    """Declare an argument that the shell completes with the database's vertices."""
    return argument(metavar, autocompletion=_complete_vertex)


def _complete_vertex(ctx: typer.Context, incomplete: str) -> list[str]:
    with suppress(ffddb.Error), ffddb.open(ctx.params["path"], readonly=True, timeout=1) as db:
        words = (str(label) for label in db.betweenness())
        matches = (w for w in words if w.startswith(incomplete) and _PLAIN_WORD.fullmatch(w))
        return sorted(matches)[:_MAX_COMPLETIONS]
    return []


@contextmanager
def open_file(path: str, atomic: bool) -> Iterator[Writer]:
    from ffddb._formats.atomic_write import atomic_write

    try:
        with atomic_write(path) if atomic else Path(path).open("w", encoding="utf-8") as stream:
            yield Writer(stream, path)
    except BrokenPipeError:
        raise ClosedPipeError from None
    except OSError as error:
        raise write_error(path, error) from None
