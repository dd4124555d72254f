"""`ffddb query bc` and `ffddb query edge-bc`."""

from collections.abc import Collection
from typing import Annotated, Any

import ffddb
from ffddb._model.labels import label_order, resolve_label, unknown_vertex

from ...options import AllRows, DatabaseOptions, OutputOptions, Top
from ...output.scores import note_partial_scores, print_moves, print_scores
from ...output.tables import note_truncation
from ...parameters import flag, integer
from ..common import open_database, open_output, vertex_argument

Normalized = Annotated[bool, flag("--normalized", "Divide by the number of vertex pairs.")]


def bc(
    vertices: Annotated[list[str] | None, vertex_argument("[VERTEX]...")] = None,
    *,
    top: Top = None,
    all_rows: AllRows = False,
    normalized: Normalized = False,
    endpoints: Annotated[
        bool, flag("--endpoints", "Also count each path for its two ends.")
    ] = False,
    at: Annotated[
        int | None, integer("--at", "STEP", "Print the scores as of an earlier step.")
    ] = None,
    since: Annotated[
        int | None, integer("--since", "STEP", "Show how the scores moved since a step.")
    ] = None,
    output: OutputOptions,
    database: DatabaseOptions,
) -> None:
    """Print the betweenness of all vertices, or of those named.

    The highest scores come first, and ties are sorted by label. With --since, the scores that moved
    most come first.

    Examples:
      ffddb query bc --top 5
      ffddb query bc Castle "Old Town" --normalized
      ffddb query bc --since 0
      ffddb query bc --output scores.csv
    """
    max_rows = output.row_limit(all_rows, top=top)
    if vertices:
        max_rows = top
    with open_output(output, database) as out, open_database(database, "Scoring") as db:
        with db.read_transaction():
            info = db.info(statistics=False)
            before = {} if since is None else db.betweenness(normalized, endpoints, at=since)
            scores = db.betweenness(normalized, endpoints, at=at)
        estimate = isinstance(scores, ffddb.Estimate) or isinstance(before, ffddb.Estimate)
        if vertices:
            named = _find_labels(vertices, before | scores)
            before, scores = ({v: each.get(v, 0.0) for v in named} for each in (before, scores))
        if since is None:
            total, what = len(scores), "vertices"
            print_scores(out, output.format, ["vertex"], ffddb.rank(scores, max_rows), estimate)
        else:
            moved = ffddb.compare(before, scores) + (_unmoved(before, scores) if vertices else [])
            total, what = len(moved), "scores that moved"
            print_moves(out, output.format, moved[:max_rows], estimate)
        if top is None and max_rows is not None:
            note_truncation(out, max_rows, total, what, "--top")
        out.flush()
        note_partial_scores(info)


def edge_bc(
    *,
    top: Top = None,
    all_rows: AllRows = False,
    normalized: Normalized = False,
    output: OutputOptions,
    database: DatabaseOptions,
) -> None:
    """Print the betweenness of the edges, highest first.

    Example:
      ffddb query edge-bc --top 5
    """
    max_rows = output.row_limit(all_rows, top=top)
    with open_output(output, database) as out, open_database(database, "Scoring") as db:
        with db.read_transaction():
            info, scores = db.info(statistics=False), db.edge_betweenness(normalized)
        rows = [(*edge, score) for edge, score in ffddb.rank(scores, max_rows)]
        print_scores(out, output.format, ["source", "target"], rows, info["estimate"])
        if top is None:
            note_truncation(out, len(rows), len(scores), "edges", "--top")
        out.flush()
        note_partial_scores(info)


def _find_labels(words: list[str], labels: Collection[Any]) -> list[Any]:
    """Find each typed word among the scored vertices, which may have been removed since."""
    found = [resolve_label(word, labels.__contains__) for word in words]
    for label in found:
        if label not in labels:
            raise unknown_vertex(label, labels)
    return found


def _unmoved(before: dict[Any, float], after: dict[Any, float]) -> list[ffddb.Move]:
    """Return a zero move for each score that did not change, so every named vertex gets a row."""
    unchanged = after.keys() - {move.vertex for move in ffddb.compare(before, after)}
    return [ffddb.Move(v, after[v], after[v]) for v in sorted(unchanged, key=label_order)]
