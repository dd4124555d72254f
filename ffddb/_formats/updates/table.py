"""Operations as the rows of a table with the columns op, source, target and weight."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from ffddb._callbacks import Notify
from ffddb._errors import InputError
from ffddb._formats.cells import unescape_formula
from ffddb._formats.edges.columns import named_ends
from ffddb._formats.edges.decimals import normalize_decimals
from ffddb._formats.edges.numbers import is_numeric
from ffddb._formats.edges.weight_column import EXACT_WEIGHT, prefer_exact, weight_rank
from ffddb._formats.tables.grid import Row, trimmed
from ffddb._formats.updates.words import USAGE, operation_name, parse_operation, split_words
from ffddb._model.operations import Operation, SetEdge
from ffddb._wording import WARNING, show

DECIMAL_ADVICE = "write it with a decimal point and no separator"

_OPERATION_NAMES = ("op", "operation", "action", "command")


@dataclass
class Columns:
    names: list[str]
    operation: int | None
    source: int
    target: int
    weight: int | None

    @property
    def is_header(self) -> bool:
        return bool(self.names)


def find_columns(cells: list[str], place: str) -> Columns | None:
    """Recognise a header, or a first row that begins with an operation."""
    names = [cell.strip().lower() for cell in trimmed(cells)]
    if len(names) > 1 and operation_name(names[0]) in USAGE:
        return Columns([], 0, 1, 2, 3)
    operation = next((i for i, name in enumerate(names) if name in _OPERATION_NAMES), None)
    ranks = [(rank, i) for i, name in enumerate(names) if (rank := weight_rank(name))]
    ends = named_ends(cells, weak=operation is not None or bool(ranks))
    if ends is None or any(sign in names[end] for end in ends for sign in "\t;,"):
        return None
    columns = Columns(names, operation, *ends, min(ranks)[1] if ranks else None)
    for column in (operation, *ends, columns.weight):
        if column is not None and names.count(names[column]) > 1:
            raise InputError(f"{place}: two columns are named {show(names[column])}")
    return columns


def read_rows(
    rows: Iterable[Row],
    columns: Columns,
    unit: str,
    delimiter: str,
    notify: Notify,
    *,
    streaming: bool,
) -> Iterator[tuple[str, Operation]]:
    """Yield the operations. Unless `streaming`, all weights help to detect the decimal mark."""
    rows = (row for row in rows if [c.lower() for c in trimmed(row.cells)] != columns.names)
    warned_of_unused = columns.weight is not None
    warned_of_missing = columns.weight is None or not columns.is_header
    for batch in ([row] for row in rows) if streaming else [list(rows)]:
        weights = _weights(batch, columns, unit, delimiter)
        for row, weight in zip(batch, weights, strict=True):
            place = f"{unit} {row.line}"
            try:
                operation = parse_operation(_words(row.cells, columns, weight))
            except InputError as error:
                raise InputError(f"{place}: {error}") from None
            if not warned_of_unused and (unused := _unused_number(row.cells, columns)):
                notify(f"{WARNING}Not used: {show(unused)}; a column of weights is named 'weight'.")
                warned_of_unused = True
            if isinstance(operation, SetEdge) and not weight and not warned_of_missing:
                notify(f"{place} has no weight; it and any other such edge get weight 1.")
                warned_of_missing = True
            yield place, operation


def _weights(rows: list[Row], columns: Columns, unit: str, delimiter: str) -> list[str]:
    texts = normalize_decimals(
        [_cell(row.cells, columns.weight).strip() for row in rows],
        lambda position: f"{unit} {rows[position].line}",
        delimiter=delimiter,
        advice=DECIMAL_ADVICE,
    )
    if EXACT_WEIGHT not in columns.names:
        return texts
    exact = columns.names.index(EXACT_WEIGHT)
    return list(prefer_exact(texts, [_cell(row.cells, exact) for row in rows]))


def _words(cells: list[str], columns: Columns, weight: str) -> list[str]:
    cells = trimmed(cells)
    name = "set-edge" if columns.operation is None else _cell(cells, columns.operation)
    source, target = (
        unescape_formula(_cell(cells, end)) for end in (columns.source, columns.target)
    )
    if operation_name(name) == "set-vertex":
        # Its edges are all in the target's cell, or one in each cell from there on.
        edges = [target, weight, *cells[len(columns.names) or 4 :]]
        listed = [split_words(e) if " from:" in e or " to:" in e else [e] for e in edges if e]
        return [name, source, *(word for words in listed for word in words)]
    if len(cells) > (len(columns.names) or 4):
        raise InputError(
            f"{len(cells)} cells, but the table has {len(columns.names) or 4} columns; "
            "a cell that holds the delimiter needs quotes"
        )
    if not name:
        raise InputError("the operation is missing")
    if operation_name(name) in USAGE and not (source and (target or "vertex" in name.lower())):
        raise InputError(f"the {'target' if source else 'source'} is missing")
    removal = operation_name(name).startswith("remove") and columns.is_header
    return trimmed([name, source, target, "" if removal else weight])


def _cell(cells: list[str], column: int | None) -> str:
    return cells[column] if column is not None and column < len(cells) else ""


def _unused_number(cells: list[str], columns: Columns) -> str:
    others = set(range(len(columns.names))) - {columns.source, columns.target}
    return next((columns.names[i] for i in sorted(others) if is_numeric(_cell(cells, i))), "")
