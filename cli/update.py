"""`ffddb update` and `ffddb undo`: what each asks the database to do."""

from functools import partial
from typing import Annotated

import typer

from .access import Access, complete_vertex
from .failures import UsageError
from .output import Printing
from .parsing import argument, at_most_one, flag, given_flags, option
from .reading import Reading, unless_typed
from .stepping import Stepping, take_step, take_stream
from .terminal import note

Tail = Annotated[str, argument("U", autocompletion=complete_vertex)]
Head = Annotated[str, argument("V", autocompletion=complete_vertex)]


def update(
    context: typer.Context,
    *,
    file: Annotated[
        str | None, option("--file", "F|-", "Apply operations, one a line, or a CSV of them.")
    ] = None,
    stream: Annotated[
        bool, flag("--stream", "With --file, make a step of each line, and print JSON lines.")
    ] = False,
    to: Annotated[
        str | None, option("--to", "SNAPSHOT", "Apply the difference to a newer whole graph.")
    ] = None,
    stepping: Stepping,
    printing: Printing,
    access: Access,
    reading: Reading,
) -> None:
    """Change the graph, and print the scores that moved most.

    Give one of the commands below, or --file, or --to. Each is one step, applied whole or not at
    all. A snapshot is read as the loaded file was, unless the flags of load say otherwise.

    Examples:
      ffddb update set-edge Harbour Foundry 5
      ffddb update --file roadworks.txt --dry-run
      ffddb update --file roadworks.txt --stream
      ffddb update --to town-next-year.csv
    """
    if context.invoked_subcommand:
        return
    at_most_one(file=file, to=to)
    if stream and file is None:
        raise UsageError("--stream goes with --file F, or --file - for standard input")
    options = reading.keywords()
    if to is not None:
        doing = unless_typed(to, "Updating")
        take_step(
            lambda db, dry: db.update_to(to, dry_run=dry, **options),
            stepping,
            printing,
            access,
            doing,
        )
        return
    if file is None:
        raise UsageError("give an operation such as set-edge U V W, or --file F, or --to SNAPSHOT")
    if misplaced := given_flags(**reading._replace(encoding=None)._asdict()):
        raise UsageError(f"{misplaced[0]} goes with --to SNAPSHOT, not with --file")

    from ffddb._formats.updates.operations import read_operations

    read = partial(read_operations, file, encoding=reading.encoding, stream=stream, notify=note)
    if stream:
        take_stream(read, file, stepping, printing, access)
    else:
        doing = unless_typed(file, "Updating")
        take_step(lambda db, dry: db._apply(read(), dry), stepping, printing, access, doing)


def set_edge(
    source: Tail,
    target: Head,
    weight: Annotated[str, argument("[W]")] = "1",
    *,
    stepping: Stepping,
    printing: Printing,
    access: Access,
) -> None:
    """Add the edge from U to V, or change its weight.

    W is a positive number such as 2, 0.25 or 1/3, and 1 if left out. New vertices are created.

    Example:
      ffddb update set-edge Harbour "Old Town" 2.5
    """
    _operate(["set-edge", source, target, weight], stepping, printing, access)


def remove_edge(
    source: Tail, target: Head, stepping: Stepping, printing: Printing, access: Access
) -> None:
    """Remove the edge from U to V. Its ends stay.

    Example:
      ffddb update remove-edge Harbour Ferry
    """
    _operate(["remove-edge", source, target], stepping, printing, access)


def set_vertex(
    vertex: Head,
    edges: Annotated[list[str] | None, argument("[from:U=W | to:U=W]...")] = None,
    *,
    stepping: Stepping,
    printing: Printing,
    access: Access,
) -> None:
    """Replace all the edges at V, which may be new.

    from:U=W is an edge from U to V of weight W, and to:U=W one from V to U. Without =W the weight
    is 1. On an undirected graph the two mean the same.

    Example:
      ffddb update set-vertex Tunnel from:Castle=3 "to:Market Square=4"
    """
    _operate(["set-vertex", vertex, *(edges or ())], stepping, printing, access)


def remove_vertex(vertex: Head, stepping: Stepping, printing: Printing, access: Access) -> None:
    """Remove V with its edges.

    Example:
      ffddb update remove-vertex "Stone Bridge" --dry-run
    """
    _operate(["remove-vertex", vertex], stepping, printing, access)


def undo(stepping: Stepping, printing: Printing, access: Access) -> None:
    """Take back the last step, as a new one.

    Repeated, it goes further back.

    Example:
      ffddb update remove-vertex Ferry
      ffddb undo
    """
    take_step(lambda db, dry: db.undo(dry_run=dry), stepping, printing, access, "Undoing")


def _operate(words: list[str], stepping: Stepping, printing: Printing, access: Access) -> None:
    from ffddb._formats.updates.words import parse_operation

    placed = [("", parse_operation(words))]
    take_step(lambda db, dry: db._apply(placed, dry), stepping, printing, access, "Updating")
