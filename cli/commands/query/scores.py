"""`ffddb query bc` and `ffddb query edge-bc`."""

from collections.abc import Callable, Collection, Sequence
from functools import partial
from typing import Annotated, Any, NamedTuple

import ffddb
from ffddb._model.labels import resolve_label, unknown_vertex

from ...errors import UsageError
from ...options import AllRows, DatabaseOptions, OutputOptions, Top
from ...output.scores import EDGE, VERTEX, note_partial_scores, print_moves, print_scores
from ...output.tables import note_truncation
from ...parameters import flag, integer
from ..common import open_database, open_output, vertex_argument

Scores = dict[Any, float]


class ScoreOptions(NamedTuple):
    top: Top = None
    all_rows: AllRows = False
    normalized: Annotated[bool, flag("--normalized", "Divide by the number of vertex pairs.")] = (
        False
    )
    at: Annotated[
        int | None, integer("--at", "STEP", "Print the scores as of an earlier step.")
    ] = None
    since: Annotated[
        int | None, integer("--since", "STEP", "Show how the scores moved since a step.")
    ] = None


def bc(
    vertices: Annotated[list[str] | None, vertex_argument("[VERTEX]...")] = None,
    *,
    options: ScoreOptions,
    endpoints: Annotated[
        bool, flag("--endpoints", "Also count each path for its two ends.")
    ] = False,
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
    _print_ranking(
        VERTEX,
        lambda db, step: db.betweenness(options.normalized, endpoints, at=step),
        (lambda scores, _: _find_labels(vertices, scores)) if vertices else None,
        options,
        output,
        database,
    )


def edge_bc(
    source: Annotated[str | None, vertex_argument("[U")] = None,
    target: Annotated[str | None, vertex_argument("V]")] = None,
    *,
    options: ScoreOptions,
    output: OutputOptions,
    database: DatabaseOptions,
) -> None:
    """Print the betweenness of all edges, or of the edge from U to V.

    They are sorted as the vertices are by `ffddb query bc`.

    Examples:
      ffddb query edge-bc --top 5
      ffddb query edge-bc Harbour Ferry
      ffddb query edge-bc --since 0
    """
    if source is not None and target is None:
        raise UsageError("give both ends of the edge, or neither")
    _print_ranking(
        EDGE,
        lambda db, step: db.edge_betweenness(options.normalized, at=step),
        None if source is None or target is None else partial(_find_edge, [source, target]),
        options,
        output,
        database,
    )


def _print_ranking(
    names: Sequence[str],
    scores_at: Callable[[ffddb.Database, int | None], Scores],
    select: Callable[[Scores, bool], list[Any]] | None,
    options: ScoreOptions,
    output: OutputOptions,
    database: DatabaseOptions,
) -> None:
    """`select(scores, directed)` returns the keys that the user named, if any were named."""
    max_rows = output.row_limit(options.all_rows, top=options.top)
    if select:
        max_rows = options.top
    with open_output(output, database) as out, open_database(database, "Scoring") as db:
        with db.read_transaction():
            info = db.info(statistics=False)
            before = {} if options.since is None else scores_at(db, options.since)
            scores = scores_at(db, options.at)
        estimate = isinstance(scores, ffddb.Estimate) or isinstance(before, ffddb.Estimate)
        if select:
            named = select(before | scores, info["directed"])
            before, scores = (
                {key: each.get(key, 0.0) for key in named} for each in (before, scores)
            )
        if options.since is None:
            total, what = len(scores), "vertices" if names == VERTEX else "edges"
            print_scores(out, db, output.format, names, ffddb.rank(scores, max_rows), estimate)
        else:
            moved = ffddb.compare(before, scores) + (_unmoved(before, scores) if select else [])
            total, what = len(moved), "scores that moved"
            print_moves(out, db, output.format, names, moved[:max_rows], estimate)
        if options.top is None and max_rows is not None:
            note_truncation(out, max_rows, total, what, "--top")
        out.flush()
        note_partial_scores(info)


def _find_labels(words: list[str], labels: Collection[Any]) -> list[Any]:
    """Find each typed word among the scored vertices, which may have been removed since."""
    found = [resolve_label(word, labels.__contains__) for word in words]
    for label in found:
        if label not in labels:
            raise unknown_vertex(label, labels)
    return found


def _find_edge(words: list[str], edges: Scores, directed: bool) -> list[Any]:
    ends = {end for edge in edges for end in edge}
    source, target = (resolve_label(word, ends.__contains__) for word in words)
    for edge in [(source, target)] if directed else [(source, target), (target, source)]:
        if edge in edges:
            return [edge]
    message = f"there is no edge {source!r} {'->' if directed else '--'} {target!r}"
    for end in (source, target):
        if end not in ends and (advice := str(unknown_vertex(end, ends)).partition("; ")[2]):
            message += f"; {advice}"
    raise ffddb.NotFoundError(message)


def _unmoved(before: Scores, after: Scores) -> list[ffddb.Move]:
    """Return a zero move for each score that did not change, so that each named one gets a row."""
    unchanged = after.keys() - {move.vertex for move in ffddb.compare(before, after)}
    by_label = ffddb.rank(dict.fromkeys(unchanged, 0.0))
    return [ffddb.Move(key, after[key], after[key]) for key, _ in by_label]
