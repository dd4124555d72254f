"""`ffddb query closeness`."""

from typing import Annotated

import ffddb

from ...options import AllRows, DatabaseOptions, OutputOptions, Top
from ...output.scores import VERTEX, note_partial_scores, print_scores
from ...output.tables import note_truncation
from ...parameters import flag
from ..common import open_database, open_output, vertex_argument


def closeness(
    vertices: Annotated[list[str] | None, vertex_argument("[VERTEX]...")] = None,
    *,
    harmonic: Annotated[bool, flag("--harmonic", "Print the sum of 1 / distance.")] = False,
    top: Top = None,
    all_rows: AllRows = False,
    output: OutputOptions,
    database: DatabaseOptions,
) -> None:
    """Print the closeness of all vertices, or of those named.

    A vertex's closeness is the share of the other vertices that reach it, divided by their mean
    distance to it. The highest comes first, and ties are sorted by label.

    Examples:
      ffddb query closeness --top 5
      ffddb query closeness Castle Hospital --harmonic
    """
    max_rows = output.row_limit(all_rows or (bool(vertices) and top is None), top=top)
    with open_output(output, database) as out, open_database(database, "Measuring") as db:
        info = db.info(statistics=False)
        named = db.find_vertices(vertices) if vertices else None
        scores = db.closeness(harmonic, vertices=named)
        ranked, estimate = ffddb.rank(scores, max_rows), isinstance(scores, ffddb.Estimate)
        print_scores(out, db, output.format, VERTEX, ranked, estimate, "closeness")
        if top is None:
            note_truncation(out, len(ranked), len(scores), "vertices", "--top")
        out.flush()
        note_partial_scores(info)
