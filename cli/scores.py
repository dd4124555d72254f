"""`ffddb query bc` and `ffddb query edge-bc`."""

from collections.abc import Collection
from typing import Annotated, Any

import ffddb
from ffddb._model.labels import label_order, read_word, unknown_vertex
from ffddb._model.ranking import compare

from .access import Access, at_one_step, complete_vertex, opened
from .output import All, Printing, Top, note_the_rest, printing_to
from .parsing import argument, flag, option
from .ranking import note_coverage, print_moves, print_scores, ranked

Normalized = Annotated[bool, flag("--normalized", "Divide by the number of pairs.")]


def bc(
    vertices: Annotated[
        list[str] | None, argument("[VERTEX]...", autocompletion=complete_vertex)
    ] = None,
    *,
    top: Top = None,
    everything: All = False,
    normalized: Normalized = False,
    endpoints: Annotated[bool, flag("--endpoints", "Count a path for its two ends too.")] = False,
    at: Annotated[int | None, option("--at", "STEP", "Score the graph of an earlier step.")] = None,
    since: Annotated[
        int | None, option("--since", "STEP", "Show how the scores moved since a step.")
    ] = None,
    printing: Printing,
    access: Access,
) -> None:
    """Print the betweenness of all vertices, or of those named.

    The highest come first, and ties go by label. With --since, those that moved most come first.

    Examples:
      ffddb query bc --top 5
      ffddb query bc Castle "Old Town" --normalized
      ffddb query bc --since 0
      ffddb query bc --output scores.csv
    """
    most = printing.most_rows(everything, top=top)
    if vertices:
        most = top
    with printing_to(printing, access.db) as sink, opened(access, "Scoring") as db:
        with at_one_step(db):
            facts = db.info(statistics=False)
            before = {} if since is None else db.betweenness(normalized, endpoints, at=since)
            scores = db.betweenness(normalized, endpoints, at=at)
        estimate = isinstance(scores, ffddb.Estimate) or isinstance(before, ffddb.Estimate)
        if vertices:
            named = _named(vertices, before | scores)
            before, scores = ({v: each.get(v, 0.0) for v in named} for each in (before, scores))
        if since is None:
            total, what = len(scores), "vertices"
            print_scores(sink, printing.form, ["vertex"], ranked(scores, most), estimate)
        else:
            moved = compare(before, scores) + (_unmoved(before, scores) if vertices else [])
            total, what = len(moved), "scores that moved"
            print_moves(sink, printing.form, moved[:most], estimate)
        if top is None and most is not None:
            note_the_rest(sink, most, total, what, "--top")
        sink.flush()
        note_coverage(facts)


def edge_bc(
    *,
    top: Top = None,
    everything: All = False,
    normalized: Normalized = False,
    printing: Printing,
    access: Access,
) -> None:
    """Print the betweenness of the edges, highest first.

    Example:
      ffddb query edge-bc --top 5
    """
    most = printing.most_rows(everything, top=top)
    with printing_to(printing, access.db) as sink, opened(access, "Scoring") as db:
        with at_one_step(db):
            facts, scores = db.info(statistics=False), db.edge_betweenness(normalized)
        leaders = ranked(scores, most, lambda edge: (label_order(edge[0]), label_order(edge[1])))
        rows = [(*edge, score) for edge, score in leaders]
        print_scores(sink, printing.form, ["source", "target"], rows, facts["estimate"])
        if top is None:
            note_the_rest(sink, len(rows), len(scores), "edges", "--top")
        sink.flush()
        note_coverage(facts)


def _named(words: list[str], labels: Collection[Any]) -> list[Any]:
    """Find labels among those of the steps asked for, which the last step may no longer have."""
    found = [read_word(word, labels.__contains__) for word in words]
    for label in found:
        if label not in labels:
            raise unknown_vertex(label, labels)
    return found


def _unmoved(before: dict[Any, float], after: dict[Any, float]) -> list[ffddb.Move]:
    still = after.keys() - {move.vertex for move in compare(before, after)}
    return [ffddb.Move(v, after[v], after[v]) for v in sorted(still, key=label_order)]
