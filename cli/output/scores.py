"""Print scores and their changes, and mark those that are estimates."""

from collections.abc import Mapping, Sequence
from typing import Any

from ffddb import Move

from . import tables
from .formats import print_rows
from .terminal import Writer, print_note

_MOVE_HEADER = ("vertex", "bc", "before", "change")


def print_scores(
    out: Writer, format: str, names: Sequence[str], rows: Sequence[Sequence[Any]], estimate: bool
) -> None:
    """Print rows that hold labels and then a score. `names` are the label columns' titles."""
    if format != "table":
        print_rows(out, format, *_with_estimate_column([*names, "bc"], rows, estimate))
        return
    scores = [row[-1] for row in rows]
    labels = [tables.text_column(name, [row[at] for row in rows]) for at, name in enumerate(names)]
    column = tables.rounded_column(_title("bc", estimate), scores, tables.decimals_for(scores))
    tables.print_table(out, [*labels, column], scores)


def print_moves(out: Writer, format: str, moves: Sequence[Move], estimate: bool) -> None:
    if format != "table":
        print_rows(out, format, *_with_estimate_column(_MOVE_HEADER, _move_rows(moves), estimate))
    elif not moves:
        out.print_line("No score moved.")
    else:
        changes = [move.change for move in moves]
        before, after = [move.before for move in moves], [move.after for move in moves]
        decimals = tables.decimals_for(before + after)
        columns = [
            tables.text_column("vertex", [move.vertex for move in moves]),
            tables.rounded_column("before", before, decimals),
            tables.rounded_column(_title("after", estimate), after, decimals),
            tables.rounded_column("change", changes, decimals, signed=True),
        ]
        tables.print_table(out, columns, changes)


def move_records(moves: Sequence[Move]) -> list[dict[str, Any]]:
    return [dict(zip(_MOVE_HEADER, row, strict=True)) for row in _move_rows(moves)]


def note_partial_scores(info: Mapping[str, Any]) -> None:
    """Print a note if `db.info()` says that the scores count only the paths from some sources."""
    if info["estimate"]:
        sample, vertices = info["sample"], info["vertices"]
        print_note(
            f"Scores are estimates, from a sample of {sample:,} of the {vertices:,} vertices."
        )
    elif info["sources"] is not None:
        print_note(f"Scores count only the paths from the chosen sources ({info['sources']:,}).")


def _move_rows(moves: Sequence[Move]) -> list[Sequence[Any]]:
    return [(move.vertex, move.after, move.before, move.change) for move in moves]


def _with_estimate_column(
    header: Sequence[str], rows: Sequence[Sequence[Any]], estimate: bool
) -> tuple[Sequence[str], Sequence[Sequence[Any]]]:
    return ([*header, "estimate"], [(*row, True) for row in rows]) if estimate else (header, rows)


def _title(name: str, estimate: bool) -> str:
    return f"{name} (estimate)" if estimate else name
