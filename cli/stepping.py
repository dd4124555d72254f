"""Take one step or a stream of them, and print what moved."""

from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, NamedTuple

import ffddb
from ffddb._wording import counted

from .access import Access, opened
from .failures import UsageError
from .output import All, Printing, Top, note_the_rest, print_record, printing_to
from .parsing import at_most_one, flag
from .progress import display
from .ranking import move_records, note_coverage, print_moves
from .terminal import ClosedPipeError, Sink

if TYPE_CHECKING:
    from ffddb._formats.updates.operations import Placed

_MOVES_IN_A_LINE = 10


class Stepping(NamedTuple):
    dry_run: Annotated[bool, flag("--dry-run", "Show what would move, and store nothing.")] = False
    top: Top = None
    everything: All = False


def take_step(
    take: Callable[[ffddb.Database, bool], ffddb.Step],
    stepping: Stepping,
    printing: Printing,
    access: Access,
    doing: str | None,
) -> None:
    most = printing.most_rows(stepping.everything, top=stepping.top)
    step = None
    try:
        with printing_to(printing, access.db) as sink, opened(access, doing) as db:
            step = take(db, stepping.dry_run)
            _print_step(sink, printing.form, step, stepping, most)
            sink.flush()
            note_coverage(db.info(statistics=False))
    except ffddb.Error as error:
        if step is None or stepping.dry_run:
            raise
        raise ffddb.Error(f"step {step.number} is stored, but {error}") from None


def take_stream(
    read: Callable[[], "Placed"], file: str, stepping: Stepping, printing: Printing, access: Access
) -> None:
    """Make a step of each operation, and acknowledge it as soon as it is durable."""
    at_most_one(stream=True, dry_run=stepping.dry_run)
    if printing.format not in (None, "json"):
        raise UsageError(f"--stream prints lines of JSON, not a {printing.format}")
    most = printing.most_rows(stepping.everything, top=stepping.top)
    if stepping.top is None:
        most = None if stepping.everything else _MOVES_IN_A_LINE
    with opened(access, None) as db:
        operations = read()  # Before the output, which is written in place, is emptied.
        with printing_to(printing._replace(format="json"), access.db, atomic=False) as sink:
            if display.watched and not sink.on_terminal and file != "-" and Path(file).is_file():
                operations = _with_progress(operations)
            for placed in operations:
                step = db._apply([placed])
                try:
                    print_record(sink, "json", _record(step, most))
                    sink.flush()
                except (ClosedPipeError, ffddb.Error) as error:
                    # Unlike a listing that is cut short, this leaves work undone.
                    cause = str(error) or f"{sink.name} was closed"
                    stored = f"stopped after {placed[0]}, which is stored as step {step.number}"
                    raise ffddb.Error(f"{cause}; {stored}") from None


def _with_progress(operations: "Placed") -> "Placed":
    """Read ahead to know the total. The lines before a bad one are still applied."""
    listed: list[Any] = []
    refusal = None
    try:
        listed.extend(operations)
    except ffddb.InputError as error:
        refusal = error
    for done, placed in enumerate(listed):
        display.report("Applying the stream", done, len(listed))
        yield placed
    if refusal:
        raise refusal


def _record(step: ffddb.Step, most: int | None) -> dict[str, Any]:
    return {
        "step": step.number,
        "summary": step.summary,
        "changed_edges": step.changed_edges,
        "estimate": step.estimate,
        "moved": move_records(step.moved(most)),
    }


def _print_step(
    sink: Sink, form: str, step: ffddb.Step, stepping: Stepping, most: int | None
) -> None:
    if form == "json":
        print_record(sink, form, {**_record(step, most), "dry_run": stepping.dry_run})
        return
    moved = step.moved()
    if form == "table":
        what = "Dry run, nothing stored" if stepping.dry_run else f"Step {step.number}"
        sink.say(f"{what}: {step.summary} ({counted(step.changed_edges, 'edge')} changed)")
    if most != 0 or form != "table":
        print_moves(sink, form, moved[:most], step.estimate)
    if stepping.top is None and most is not None:
        note_the_rest(sink, most, len(moved), "scores that moved", "--top")
