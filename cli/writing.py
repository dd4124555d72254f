"""The commands that write a file for other programs: `export` and `report`."""

from contextlib import redirect_stdout
from typing import Annotated, Literal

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
    if file == "-":
        send_data_as_utf8()
    else:
        refuse_overwriting(file, access.db)
    sink = standard_output()
    with opened(access, "Exporting") as db:
        with redirect_stdout(sink):
            db.export(file, output_format)
        sink.flush()
        if file != "-":
            sink.say(f"Wrote {file}.")
        note_coverage(db.info(statistics=False))


def report(file: Annotated[str, argument("FILE.html")], access: Access) -> None:
    """Write one web page that pictures the results.

    It needs no network, and shows the leaders, a drawing, the busiest edges and the history.

    Example:
      ffddb report town.html
    """
    refuse_overwriting(file, access.db)
    sink = standard_output()
    with opened(access, "Drawing the report") as db:
        from ffddb._report import write_report

        write_report(db, file)
        if file != "-":
            sink.say(f"Wrote {file}.")
