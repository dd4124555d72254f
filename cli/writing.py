"""The commands that write a file for other programs: `export` and `report`."""

from collections.abc import Callable
from contextlib import redirect_stdout
from typing import Annotated, Literal

from ffddb import Database

from .access import Access, opened
from .output import refuse_overwriting
from .parsing import argument, option
from .ranking import note_coverage
from .terminal import send_data_as_utf8, standard_output


def export(
    file: Annotated[str, argument("FILE|-")],
    *,
    output_format: Annotated[
        Literal["csv", "graphml", "gexf", "json"] | None,
        option("--format", "csv|graphml|gexf|json", "Else by FILE's extension; CSV for -."),
    ] = None,
    access: Access,
) -> None:
    """Write the graph with its scores, for Gephi, NetworkX or load.

    FILE ends in .csv, .graphml, .gexf or .json, and then perhaps .gz; - is standard output.

    Example:
      ffddb export town.gexf
    """
    _write(lambda db: db.export(file, output_format), file, access, "Exporting")


def report(file: Annotated[str, argument("FILE.html")], access: Access) -> None:
    """Write one web page that pictures the results.

    It needs no network, and shows the leaders, a drawing, the busiest edges and the history.

    Example:
      ffddb report town.html
    """

    _write(lambda db: db.report(file), file, access, "Drawing the report")


def _write(write: Callable[[Database], None], file: str, access: Access, doing: str) -> None:
    if file == "-":
        send_data_as_utf8()
    else:
        refuse_overwriting(file, access.db)
    sink = standard_output()
    with opened(access, doing) as db:
        with redirect_stdout(sink):
            write(db)
        sink.flush()
        if file != "-":
            sink.say(f"Wrote {file}.")
        note_coverage(db.info(statistics=False))
