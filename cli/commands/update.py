"""`ffddb update` and `ffddb undo`: change the graph, and print the scores that moved."""

from collections.abc import Callable
from functools import partial
from typing import Annotated, NamedTuple

import typer

import ffddb

from ..errors import UsageError
from ..options import (
    AllRows,
    DatabaseOptions,
    InputOptions,
    OutputOptions,
    Top,
    at_most_one,
    given_flags,
)
from ..output.formats import print_record
from ..output.scores import note_partial_scores
from ..output.steps import print_step, step_record
from ..output.tables import note_truncation
from ..output.terminal import ClosedPipeError
from ..parameters import argument, flag, option
from .common import open_database, open_output, title_unless_typing, vertex_argument

_MOVES_PER_STREAM_LINE = 10

Source = Annotated[str, vertex_argument("U")]
Vertex = Annotated[str, vertex_argument("V")]


class StepOptions(NamedTuple):
    dry_run: Annotated[
        bool, flag("--dry-run", "Show how the scores would move, and store nothing.")
    ] = False
    top: Top = None
    all_rows: AllRows = False


def update(
    context: typer.Context,
    *,
    file: Annotated[
        str | None,
        option("--file", "F|-", "Apply a file of operations: one per line, or a CSV table."),
    ] = None,
    stream: Annotated[
        bool, flag("--stream", "With --file, make each operation a step, and print it as JSON.")
    ] = False,
    to: Annotated[
        str | None,
        option("--to", "SNAPSHOT", "Change the graph to match this newer file of the whole graph."),
    ] = None,
    step_options: StepOptions,
    output: OutputOptions,
    database: DatabaseOptions,
    input_options: InputOptions,
) -> None:
    """Change the graph, and print the scores that moved most.

    Give one of the commands below, or --file, or --to. The change is one step, which is applied
    completely or not at all. A snapshot is read with the options that were given to load, unless
    you give others here.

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
        raise UsageError("--stream needs --file F, or --file - for standard input")
    options = input_options.keywords()
    if to is not None:
        _run_step(
            lambda db, dry: db.update_to(to, dry_run=dry, **options),
            step_options,
            output,
            database,
            title_unless_typing(to, "Updating"),
        )
        return
    if file is None:
        raise UsageError("give an operation such as set-edge U V W, or --file F, or --to SNAPSHOT")
    if misplaced := given_flags(**input_options._replace(encoding=None)._asdict()):
        raise UsageError(f"{misplaced[0]} applies to --to SNAPSHOT, not to --file")
    encoding = input_options.encoding
    if stream:
        _run_stream(file, encoding, step_options, output, database)
        return
    _run_step(
        lambda db, dry: db.apply_file(file, encoding=encoding, dry_run=dry),
        step_options,
        output,
        database,
        title_unless_typing(file, "Updating"),
    )


def set_edge(
    source: Source,
    target: Vertex,
    weight: Annotated[str | None, argument("[W]")] = None,
    *,
    step_options: StepOptions,
    output: OutputOptions,
    database: DatabaseOptions,
) -> None:
    """Add the edge from U to V, or change its weight.

    W is a positive number such as 2, 0.25 or 1/3, and defaults to 1. U and V are created if they do
    not exist.

    Example:
      ffddb update set-edge Harbour "Old Town" 2.5
    """
    words = ["set-edge", source, target, *([] if weight is None else [weight])]
    _run_operation(words, step_options, output, database)


def remove_edge(
    source: Source,
    target: Vertex,
    step_options: StepOptions,
    output: OutputOptions,
    database: DatabaseOptions,
) -> None:
    """Remove the edge from U to V. Both vertices are kept.

    Example:
      ffddb update remove-edge Harbour Ferry
    """
    _run_operation(["remove-edge", source, target], step_options, output, database)


def set_vertex(
    vertex: Vertex,
    edges: Annotated[list[str] | None, argument("[from:U=W | to:U=W]...")] = None,
    *,
    step_options: StepOptions,
    output: OutputOptions,
    database: DatabaseOptions,
) -> None:
    """Replace all of V's edges, creating V if needed.

    from:U=W is an edge from U to V of weight W, and to:U=W one from V to U. Without =W the weight
    is 1. On an undirected graph the two mean the same.

    Example:
      ffddb update set-vertex Tunnel from:Castle=3 "to:Market Square=4"
    """
    _run_operation(["set-vertex", vertex, *(edges or ())], step_options, output, database)


def remove_vertex(
    vertex: Vertex, step_options: StepOptions, output: OutputOptions, database: DatabaseOptions
) -> None:
    """Remove V and its edges.

    Example:
      ffddb update remove-vertex "Stone Bridge" --dry-run
    """
    _run_operation(["remove-vertex", vertex], step_options, output, database)


def undo(step_options: StepOptions, output: OutputOptions, database: DatabaseOptions) -> None:
    """Undo the last step.

    The undo is recorded as a new step. Run it again to undo the step before.

    Example:
      ffddb update remove-vertex Ferry
      ffddb undo
    """
    _run_step(lambda db, dry: db.undo(dry_run=dry), step_options, output, database, "Undoing")


def _run_operation(
    words: list[str], step_options: StepOptions, output: OutputOptions, database: DatabaseOptions
) -> None:
    """Check the words as a line of an update file is checked, and then apply the operation."""
    from ffddb._formats.updates.words import parse_operation
    from ffddb._model.operations import RemoveEdge, RemoveVertex, SetEdge, SetVertex

    operation = parse_operation(words)

    def apply(db: ffddb.Database, dry_run: bool) -> ffddb.Step:
        find = partial(db.find_vertices, missing_ok=True)
        match operation:
            case SetEdge(source, target, weight):
                source, target = find([source, target])
                return db.set_edge(source, target, weight, dry_run=dry_run)
            case RemoveEdge(source, target):
                return db.remove_edge(*find([source, target]), dry_run=dry_run)
            case SetVertex(vertex, incoming, outgoing):
                incoming = dict(zip(find(incoming), incoming.values(), strict=True))
                outgoing = dict(zip(find(outgoing), outgoing.values(), strict=True))
                return db.set_vertex(find([vertex])[0], incoming, outgoing, dry_run=dry_run)
            case RemoveVertex(vertex):
                return db.remove_vertex(*find([vertex]), dry_run=dry_run)

    _run_step(apply, step_options, output, database)


def _run_step(
    apply: Callable[[ffddb.Database, bool], ffddb.Step],
    step_options: StepOptions,
    output: OutputOptions,
    database: DatabaseOptions,
    title: str | None = "Updating",
) -> None:
    """Call `apply(db, dry_run)`, and print the step that it returns."""
    max_rows = output.row_limit(step_options.all_rows, top=step_options.top)
    step = None
    try:
        with open_output(output, database) as out, open_database(database, title) as db:
            step = apply(db, step_options.dry_run)
            print_step(out, db, output.format, step, step_options.dry_run, max_rows)
            if step_options.top is None and max_rows is not None:
                note_truncation(out, max_rows, len(step.moved()), "scores that moved", "--top")
            out.flush()
            note_partial_scores(db.info(statistics=False))
    except ffddb.Error as error:
        if step is None or step_options.dry_run:
            raise
        raise ffddb.Error(f"step {step.number} is stored, but {error}") from None


def _run_stream(
    file: str,
    encoding: str | None,
    step_options: StepOptions,
    output: OutputOptions,
    database: DatabaseOptions,
) -> None:
    """Apply each operation as its own step, and print a line of JSON once the step is stored."""
    at_most_one(stream=True, dry_run=step_options.dry_run)
    if output.requested_format not in (None, "json"):
        raise UsageError(f"--stream prints lines of JSON, not a {output.requested_format}")
    output = output._replace(requested_format="json")
    limit = output.row_limit(step_options.all_rows, top=step_options.top)
    if limit is None and not step_options.all_rows:
        limit = _MOVES_PER_STREAM_LINE
    with open_database(database, None) as db:
        # Opening the output empties it, so first see that the input can be read.
        steps = db.apply_stream(file, encoding=encoding)
        with open_output(output, database, atomic=False) as out:
            for step in steps:
                try:
                    print_record(out, "json", step_record(step, limit))
                    out.flush()
                except (ClosedPipeError, ffddb.Error) as error:
                    # A closed pipe is an error here, because later operations are not applied.
                    cause = str(error) or f"{out.name} was closed"
                    stored = f"stopped after {step.origin}, which is stored as step {step.number}"
                    raise ffddb.Error(f"{cause}; {stored}") from None
