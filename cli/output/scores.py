"""Print scores and their changes, and mark those that are estimates."""

from collections.abc import Mapping, Sequence
from typing import Any

from ffddb import Database, Move
from ffddb._model.attributes import display_name
from ffddb._wording import describe_rules, describe_sample

from . import tables
from .formats import print_rows
from .terminal import Writer, print_note

VERTEX = ("vertex",)
EDGE = ("source", "target")
_MOVE_COLUMNS = ("bc", "before", "change")


def print_scores(
    out: Writer,
    db: Database,
    format: str,
    names: Sequence[str],
    scores: Sequence[tuple[Any, float]],
    estimate: bool,
    title: str = "bc",
) -> None:
    """Print ranked scores. `names` is `VERTEX` or `EDGE`, the titles of the label columns."""
    rows = [(*_labels(names, key), score) for key, score in scores]
    if format != "table":
        print_rows(out, format, *_with_estimate_column([*names, title], rows, estimate))
        return
    values = [score for _, score in scores]
    column = tables.rounded_column(_title(title, estimate), values, tables.decimals_for(values))
    tables.print_table(out, [*label_columns(db, names, rows), column], values)


def print_records(
    out: Writer,
    db: Database,
    format: str,
    names: Sequence[str],
    figures: Sequence[str],
    records: Sequence[Mapping[str, Any]],
    estimate: bool,
    bar: str | None = None,
) -> None:
    """Print the label columns and the figures of an analysis. A table draws bars for `bar`."""
    header = [*names, *figures]
    rows = [[record[key] for key in header] for record in records]
    if format != "table":
        print_rows(out, format, *_with_estimate_column(header, rows, estimate))
        return
    columns = label_columns(db, names, rows)
    for figure in figures:
        values = [record[figure] for record in records]
        title = _title(figure, estimate and figure == figures[0])
        columns.append(tables.rounded_column(title, values, tables.decimals_for(values)))
    tables.print_table(out, columns, [record[bar] for record in records] if bar else ())


def print_moves(
    out: Writer,
    db: Database,
    format: str,
    names: Sequence[str],
    moves: Sequence[Move],
    estimate: bool,
) -> None:
    rows = _move_rows(names, moves)
    if format != "table":
        print_rows(out, format, *_with_estimate_column([*names, *_MOVE_COLUMNS], rows, estimate))
    elif not moves:
        out.print_line("No score moved.")
    else:
        changes = [move.change for move in moves]
        before, after = [move.before for move in moves], [move.after for move in moves]
        decimals = tables.decimals_for(before + after)
        columns = [
            *label_columns(db, names, rows),
            tables.rounded_column("before", before, decimals),
            tables.rounded_column(_title("after", estimate), after, decimals),
            tables.rounded_column("change", changes, decimals, signed=True),
        ]
        tables.print_table(out, columns, changes)


def move_records(moves: Sequence[Move]) -> list[dict[str, Any]]:
    header = (*VERTEX, *_MOVE_COLUMNS)
    return [dict(zip(header, row, strict=True)) for row in _move_rows(VERTEX, moves)]


def note_partial_scores(info: Mapping[str, Any]) -> None:
    """Print a note if `db.info()` says that the scores do not count every pair once."""
    if info["estimate"]:
        print_note(f"Scores are estimates, from {describe_sample(info)}.")
    elif info["sources"] is not None:
        print_note(f"Scores count only the paths from the chosen sources ({info['sources']:,}).")
    if sentences := describe_rules(info):
        print_note(" ".join(sentences))


def _labels(names: Sequence[str], key: Any) -> Sequence[Any]:
    return (key,) if len(names) == 1 else key


def label_columns(
    db: Database, names: Sequence[str], rows: Sequence[Sequence[Any]]
) -> list[tables.Column]:
    """Return the columns of the labels that begin each row, and one of names if any has a name."""
    columns = [tables.text_column(name, [row[at] for row in rows]) for at, name in enumerate(names)]
    keys: list[Any] = [row[0] if names == VERTEX else (row[0], row[1]) for row in rows]
    found: Mapping[Any, Any] = (
        db.vertex_attributes(keys) if names == VERTEX else db.edge_attributes(keys)
    )
    shown = {key: name for key in found if (name := display_name(found[key])) and name != str(key)}
    if shown:
        columns.append(tables.text_column("name", [shown.get(key, "") for key in keys]))
    return columns


def _move_rows(names: Sequence[str], moves: Sequence[Move]) -> list[Sequence[Any]]:
    return [(*_labels(names, move.vertex), move.after, move.before, move.change) for move in moves]


def _with_estimate_column(
    header: Sequence[str], rows: Sequence[Sequence[Any]], estimate: bool
) -> tuple[Sequence[str], Sequence[Sequence[Any]]]:
    return ([*header, "estimate"], [(*row, True) for row in rows]) if estimate else (header, rows)


def _title(name: str, estimate: bool) -> str:
    return f"{name} (estimate)" if estimate else name
