"""Put scores in order, and print them or their moves with any estimate marked."""

import heapq
from collections.abc import Callable, Mapping, Sequence
from typing import Any, TypeVar

from ffddb import Move
from ffddb._model.labels import label_order

from . import tables
from .output import print_rows
from .terminal import Sink, note

Key = TypeVar("Key")

# Equal sums of fractions, added in different orders, differ by a few units in the last place.
_TIE = 1e-14
_MOVE_HEADER = ("vertex", "bc", "before", "change")


def ranked(
    scores: Mapping[Key, float], top: int | None, order: Callable[[Any], Any] = label_order
) -> list[tuple[Key, float]]:
    """Return the highest first and ties by label. Tied scores get one value, to show them tied."""
    items = list(scores.items())
    if top and top < len(items):
        least = heapq.nlargest(top, scores.values())[-1] * (1 - _TIE)
        items = [item for item in items if item[1] >= least]
    items.sort(key=lambda item: -item[1])
    rows: list[tuple[Key, float]] = []
    start = 0
    for end in range(1, len(items) + 1):
        if end == len(items) or items[end][1] < items[start][1] * (1 - _TIE):
            keys, values = zip(*items[start:end], strict=True)
            value = values[0] if values[0] == values[-1] else min(set(values), key=_digits)
            rows += ((key, value) for key in sorted(keys, key=order))
            start = end
    return rows[:top]


def print_scores(
    sink: Sink, form: str, names: Sequence[str], rows: Sequence[Sequence[Any]], estimate: bool
) -> None:
    """Print rows of labels, which `names` heads, each with its score last."""
    if form != "table":
        print_rows(sink, form, *_marked([*names, "bc"], rows, estimate))
        return
    scores = [row[-1] for row in rows]
    labels = [tables.texts(name, [row[at] for row in rows]) for at, name in enumerate(names)]
    column = tables.rounded(_title("bc", estimate), scores, tables.decimals_for(scores))
    tables.print_table(sink, [*labels, column], scores)


def print_moves(sink: Sink, form: str, moves: Sequence[Move], estimate: bool) -> None:
    if form != "table":
        print_rows(sink, form, *_marked(_MOVE_HEADER, _move_rows(moves), estimate))
    elif not moves:
        sink.say("No score moved.")
    else:
        changes = [move.change for move in moves]
        before, after = [move.before for move in moves], [move.after for move in moves]
        decimals = tables.decimals_for(before + after)
        columns = [
            tables.texts("vertex", [move.vertex for move in moves]),
            tables.rounded("before", before, decimals),
            tables.rounded(_title("after", estimate), after, decimals),
            tables.rounded("change", changes, decimals, signed=True),
        ]
        tables.print_table(sink, columns, changes)


def move_records(moves: Sequence[Move]) -> list[dict[str, Any]]:
    return [dict(zip(_MOVE_HEADER, row, strict=True)) for row in _move_rows(moves)]


def note_coverage(facts: Mapping[str, Any]) -> None:
    """Say so if the scores that `info` describes do not count every path."""
    if facts["estimate"]:
        sample, vertices = facts["sample"], facts["vertices"]
        note(f"Scores are estimates, from a sample of {sample:,} of the {vertices:,} vertices.")
    elif facts["sources"] is not None:
        note(f"Scores count only the paths from the chosen sources ({facts['sources']:,}).")


def _move_rows(moves: Sequence[Move]) -> list[Sequence[Any]]:
    return [(move.vertex, move.after, move.before, move.change) for move in moves]


def _marked(
    header: Sequence[str], rows: Sequence[Sequence[Any]], estimate: bool
) -> tuple[Sequence[str], Sequence[Sequence[Any]]]:
    return ([*header, "estimate"], [(*row, True) for row in rows]) if estimate else (header, rows)


def _title(name: str, estimate: bool) -> str:
    return f"{name} (estimate)" if estimate else name


def _digits(value: float) -> tuple[int, float]:
    return len(repr(value)), value
