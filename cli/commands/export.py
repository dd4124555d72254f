"""`ffddb export` and `ffddb report`: write the graph and its scores to a file."""

from collections.abc import Callable
from contextlib import ExitStack, redirect_stdout, suppress
from pathlib import Path
from typing import Annotated

from ffddb import Database, check_output_path
from ffddb._formats.registry import output_formats

from ..options import DatabaseOptions
from ..output.scores import note_partial_scores
from ..output.terminal import standard_output, use_utf8_for_data
from ..parameters import argument, choice, integer
from .common import open_database, open_file


def export(
    file: Annotated[str, argument("FILE|-")],
    *,
    output_format: Annotated[
        str | None,
        choice(
            "--format",
            "|".join(output_formats()),
            "Default: chosen by FILE's extension, or csv for standard output.",
            output_formats(),
        ),
    ] = None,
    database: DatabaseOptions,
) -> None:
    """Write the graph with its scores, for Gephi, NetworkX or load.

    FILE's extension names the format, and a further .gz compresses the file. Give - to write to
    standard output.

    Example:
      ffddb export town.gexf
    """
    _write(lambda db, path: db.export(path, output_format), file, database, "Exporting")


def report(
    file: Annotated[str, argument("FILE.html")],
    *,
    since: Annotated[
        int | None, integer("--since", "STEP", "Compare with this step. Default: the load.")
    ] = None,
    database: DatabaseOptions,
) -> None:
    """Write a report as a single web page.

    The page works offline. It shows the top vertices and edges, a drawing of the graph, and the
    history of the scores. If the vertices have coordinates, the drawing is a map, which also shows
    where the traffic went.

    Examples:
      ffddb report town.html
      ffddb report town.html --since 0
    """
    _write(lambda db, path: db.report(path, since=since), file, database, "Drawing the report")


def _write(
    write: Callable[[Database, str], None], file: str, database: DatabaseOptions, title: str
) -> None:
    check_output_path(file, database.path)
    if file == "-":
        use_utf8_for_data()
    out = standard_output()
    with open_database(database, title) as db:
        with ExitStack() as stack:
            # A terminal is written to through a `Writer`, which escapes the labels' control codes.
            stream = stack.enter_context(open_file(file, False)) if _is_terminal(file) else out
            with redirect_stdout(stream):
                write(db, file if stream is out else "-")
            stream.flush()
        if file != "-":
            out.print_line(f"Wrote {file}.")
        note_partial_scores(db.info(statistics=False))


def _is_terminal(file: str) -> bool:
    with suppress(OSError):
        if file != "-" and Path(file).is_char_device():
            with Path(file).open("wb") as device:
                return device.isatty()
    return False
