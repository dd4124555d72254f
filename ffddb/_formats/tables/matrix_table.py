"""Tables that are matrices, with or without labels."""

from dataclasses import dataclass
from itertools import compress

import numpy as np

from ffddb._errors import InputError
from ffddb._formats.cells import unescape_formula
from ffddb._formats.edges import matrix
from ffddb._formats.edges.decimals import normalize_decimals
from ffddb._formats.edges.numbers import (
    is_fractional,
    is_number_or_missing,
    is_numeric,
    is_whole_number,
    is_zero,
    is_zero_padded,
)
from ffddb._formats.edges.raw_graph import RawGraph
from ffddb._formats.edges.weight_column import weight_rank
from ffddb._formats.options import ReadOptions, flag
from ffddb._formats.tables.grid import Grid, counts_from, trimmed
from ffddb._formats.tables.header import MAX_TITLE_ROWS, Rows
from ffddb._model.labels import Label
from ffddb._wording import counted, show, show_all

_WIDEST_EDGE_LIST = 8


@dataclass
class Shape:
    titles: int
    column_labels: list[str] | None
    row_labels: bool


def find_shape(grid: Grid, options: ReadOptions) -> Shape | None:
    """Return how the table is labelled, if it is a matrix."""
    rows = [row.cells for row in grid.sample]
    forced = options.input_format == "matrix"
    for titles, row in enumerate(rows[:MAX_TITLE_ROWS]):
        below = rows[titles + 1 :]
        if below and len(below[0]) > 2 and row in ([str(len(below[0]))], [str(len(below[0]) - 1)]):
            continue  # It gives the number of vertices.
        if options.header is not False and (shape := _labelled(row, below, titles)):
            if options.header or not _may_be_unlabelled(grid, titles):
                return shape
            break
        if all(map(is_number_or_missing, row[1:])) and (
            any(row[1:]) or is_number_or_missing(row[0])
        ):
            break
        if not forced and len(row) == 3 and all(row) and is_numeric(row[2]) and _all_triples(below):
            return None
    else:
        return Shape(0, None, False) if forced else None
    body = rows[titles:]
    named_rows = not all(is_number_or_missing(row[0]) for row in body)
    if options.header:
        titles, body = (titles, body) if titles else (1, body[1:])
    cells = [row[named_rows:] for row in body]
    if not cells or not (forced or _looks_square(cells, grid.sample_is_all, named_rows, titles)):
        return None
    size = max(len(trimmed(row)) for row in cells)
    above = trimmed(rows[titles - 1]) if titles and options.header is not False else []
    if len(above) > 1 and size <= len(above) <= max(map(len, cells)) + named_rows:
        weighted = any(map(weight_rank, above[1:])) and size < _WIDEST_EDGE_LIST
        if weighted and not forced and not (size == len(cells) > 4 and has_zero_diagonal(cells)):
            return None
        corner = named_rows and (len(above) > max(map(len, cells)) or not above[0])
        return Shape(titles - 1, above[corner:], named_rows)
    return Shape(titles, None, named_rows)


def _all_triples(rows: Rows) -> bool:
    return all(len(row) == 3 and all(row) for row in rows)


def _labelled(header: list[str], below: Rows, titles: int) -> Shape | None:
    """Recognise a header that repeats the labels of the rows."""
    names = trimmed(header)
    if len(below) < 2 or len(names) < 2:
        return None
    cells = [cell for row in below[:20] for cell in row[1:50]]
    row_labels = [row[0] for row in below]
    if 5 * sum(map(is_number_or_missing, cells)) < 4 * len(cells):
        return None
    if 3 * len(set(names).intersection(row_labels) - {""}) < 2 * len(below):
        return None
    corner = not names[0] or names[0] not in row_labels
    if is_numeric(names[0]):
        # A symmetric matrix's first row equals its first column, but only a header is shorter.
        shorter = all(len(row) == len(names) + 1 for row in below)
        in_order = names[: len(below)] == row_labels
        if not (shorter and in_order and has_zero_diagonal([row[1:] for row in below])):
            return None
    elif not corner and len(names) >= len(header) >= max(map(len, below)):
        return None
    return Shape(titles, names[corner:], True)


def _may_be_unlabelled(grid: Grid, titles: int) -> bool:
    """Tell whether what looks like labels could be the first row and column of the weights.

    In a symmetric matrix with an empty diagonal, they match each other just as labels do.
    """
    header, *below = (row.cells for row in grid.sample[titles:])
    inner = [row[i] for i, row in enumerate(below, 1) if i < len(row)]
    labels = trimmed(header[1:])
    if is_numeric(header[0]) or not all(map(is_number_or_missing, header)):
        return False
    if len(set(labels)) < len(labels):
        return True
    # Without labels, the diagonal is all empty or all zero, and no cell is like 007.
    zero_filled = not header[0] and any(inner) and all(map(is_zero, inner))
    if zero_filled or any(map(is_zero_padded, labels)):
        return False
    if not all(map(is_whole_number, labels)):
        return True
    if any(inner) and not header[0]:
        return False
    if counts_from(labels, 0, 1) or not symmetric([header, *below]):
        return False
    raise InputError(
        f"{grid.place(grid.sample[titles].line)}: these numbers may be a matrix's labels or its "
        f"first row; use {flag('header')} or {flag('no_header')}"
    )


def _looks_square(rows: Rows, complete: bool, named_rows: bool, titles: int) -> bool:
    cells = [cell for row in rows[:20] for cell in row[:50]]
    if 5 * sum(map(is_number_or_missing, cells)) < 4 * len(cells):
        return False
    widths = [len(trimmed(row)) for row in rows]
    size = max(*widths, min(len(rows), *map(len, rows)))
    square = complete and len(rows) == size
    if size > 2 and len(rows) > 2 and not named_rows and _is_sparse(rows, size):
        return True
    has_no_header = named_rows and not titles and size <= _WIDEST_EDGE_LIST
    whole_ends = all(cell.isdigit() for row in rows for cell in row[:2])
    if size <= 2:
        return (
            square and size == 2 and has_zero_diagonal(rows) and (symmetric(rows) or not whole_ends)
        )
    if has_zero_diagonal(rows) and (square or (size > 3 and len(rows) > 2 and not has_no_header)):
        return True
    if named_rows and titles:
        return size > 2 and all(map(is_number_or_missing, cells)) and (square or "0" in cells)
    if size > _WIDEST_EDGE_LIST:
        return square or not (titles or named_rows)
    weights = [cell for i, row in enumerate(rows) for cell in row[:i] + row[i + 1 :] if cell]
    if not square or named_rows or not all(map(is_numeric, weights)):
        return False
    if set(cells) <= {"0", "1"}:
        return True
    if size == 3 and are_valid_edges(rows):
        return False
    return not whole_ends or symmetric(rows)


def _is_sparse(rows: Rows, size: int) -> bool:
    """Tell whether there are too many zeros for the first two columns to be the ends of edges."""
    if min(sum(row[i : i + 1] == ["0"] for row in rows) for i in (0, 1)) < len(rows) / 4:
        return False
    cells = [cell for row in rows for cell in row[:50]]
    return set(cells) == {"0", "1"} or (size > 3 and cells.count("0") >= 0.4 * len(cells))


def are_valid_edges(rows: Rows) -> bool:
    """Tell whether each row joins two numbered vertices, with no weight of zero."""
    return all(
        all(map(is_whole_number, row[:2]))
        and row[:1] != row[1:2]
        and not any(map(is_zero, row[2:3]))
        for row in rows
    )


def has_zero_diagonal(rows: Rows) -> bool:
    diagonal = [row[i] for i, row in enumerate(rows) if i < len(row)]
    return all(map(is_zero, diagonal)) and (bool(diagonal) or _is_triangle(rows))


def _is_triangle(rows: Rows) -> bool:
    return all(len(row) - len(rows[0]) == i for i, row in enumerate(rows)) and len(rows[0]) <= 1


def symmetric(rows: Rows) -> bool:
    square = [row[: len(rows)] for row in rows]
    return square == [list(column) for column in zip(*square, strict=False)]


def read(grid: Grid, shape: Shape, options: ReadOptions) -> RawGraph:
    lines: list[int] = []
    row_labels: list[str] = []
    widths: list[tuple[int, int]] = []
    texts: list[str] = []
    found = [np.empty(0, np.int32)]
    for block in grid.blocks(shape.titles + (shape.column_labels is not None)):
        for line, cells in block.rows():
            if shape.row_labels:
                row_labels.append(cells.pop(0))
            filled = [cell not in ("", "0") for cell in cells]
            texts += compress(cells, filled)
            found.append(np.flatnonzero(filled).astype(np.int32))
            lines.append(line)
            widths.append((len(trimmed(cells)), len(cells)))
    rows = np.repeat(np.arange(len(lines), dtype=np.int32), [len(part) for part in found[1:]])
    columns = np.concatenate(found)
    if totals := _lone_totals(row_labels, shape.column_labels or []):
        size = len(lines) - (row_labels[-1] in totals)
        kept = (rows < size) & (columns < size)
        rows, columns, texts = rows[kept], columns[kept], list(compress(texts, kept))
        del lines[size:], row_labels[size:]
        widths = [(min(filled, size), width) for filled, width in widths[:size]]
        shape.column_labels = [name for name in shape.column_labels or () if name not in totals]
        grid.notes.append(f"Skipped the totals in {show_all(totals)}.")
    triangle = _check_widths(grid, shape, row_labels, lines, widths)
    labels, order = _match_labels(grid, shape, row_labels, lines)
    columns = np.array(order, np.int32)[columns]
    texts = normalize_decimals(
        texts, lambda i: grid.place(lines[rows[i]]), mark=options.decimal, delimiter=grid.delimiter
    )
    kind = "labelled matrix" if shape.row_labels or shape.column_labels else "matrix"
    raw = matrix.from_texts(
        f"{kind} in {grid.kind}",
        labels,
        rows,
        columns,
        texts,
        lambda row, _: grid.place(lines[row]),
        options,
        triangle=triangle,
    )
    if kind == "matrix":
        raw.details.append("vertices numbered from 0")
    return raw


def _lone_totals(rows: list[str], columns: list[str]) -> list[str]:
    """Return the labels of a last row or column of totals that the other side does not have."""
    sides = ((rows, columns), (columns, rows)) if rows and columns else ()
    return [
        one[-1] for one, other in sides if matrix.TOTAL.fullmatch(one[-1]) and one[-1] not in other
    ]


def _advice_if_not_square(grid: Grid, shape: Shape) -> str:
    """Suggest a list of edges only if the first two columns could be the ends."""
    rows = [row.cells for row in grid.sample[shape.titles + (shape.column_labels is not None) :]]
    labels = {cell for row in rows for cell in row[shape.row_labels : 2]}
    if len(labels - {"", "0", "1"}) > 1 and not any(map(is_fractional, labels)):
        return f"if each row is an edge, use {flag('input_format', 'edgelist')}"
    return "if its rows and columns are two kinds of vertex, list their pairs as edges"


def _check_widths(
    grid: Grid, shape: Shape, row_labels: list[str], lines: list[int], widths: list[tuple[int, int]]
) -> bool:
    """Refuse a matrix that is not square, unless its rows make a triangle."""
    size = len(lines)
    advice = _advice_if_not_square(grid, shape)
    if shape.column_labels is not None and len(shape.column_labels) != size:
        found = f"{counted(size, 'row')} and {counted(len(shape.column_labels), 'column')}"
        unmatched = {*row_labels} ^ {*shape.column_labels}
        if row_labels and 0 < len(unmatched) < size - 1:
            advice = f"only one side has {show_all(sorted(unmatched))}"
        raise InputError(f"{grid.name}: a matrix must be square, but this has {found}; {advice}")
    if (
        size > 2
        and widths[0][1] <= 1
        and all(w - widths[0][1] == i for i, (_, w) in enumerate(widths))
    ):
        return True
    for line, (filled, width) in zip(lines, widths, strict=True):
        # A worksheet does not store the empty cells at the end of a row.
        if filled > size or (width < size and grid.delimiter):
            found = f"{counted(filled if filled > size else width, 'cell')} in a matrix"
            raise InputError(f"{grid.place(line)}: {found} of {counted(size, 'row')}; {advice}")
    return False


def _match_labels(
    grid: Grid, shape: Shape, row_labels: list[str], lines: list[int]
) -> tuple[list[Label], list[int]]:
    """Return the vertices, and the vertex of each column."""
    names = row_labels or shape.column_labels or [str(i) for i in range(len(lines))]
    numbers: dict[str, int] = {}
    for number, name in enumerate(names):
        if not name or numbers.setdefault(name, number) != number:
            place = grid.place(lines[number] if row_labels else grid.sample[shape.titles].line)
            cause = f"the label {show(name)} is used twice" if name else "a label is missing"
            raise InputError(f"{place}: {cause}")
    labels: list[Label] = list(map(unescape_formula, names))
    columns = shape.column_labels or names
    if set(columns) == set(names):
        return labels, [numbers[name] for name in columns]
    mismatched = [
        (row, column) for row, column in zip(names, columns, strict=True) if row != column
    ]
    example = f"row {show(mismatched[0][0])} has column {show(mismatched[0][1])}"
    unrelated = len(mismatched) == len(names) and not has_zero_diagonal(
        [row.cells[1:] for row in grid.sample[shape.titles + 1 :]]
    )
    if unrelated or any(column in numbers for _, column in mismatched):
        raise InputError(f"{grid.name}: the rows and columns are not the same vertices: {example}")
    grid.notes.append(f"Matched {counted(len(mismatched), 'column')} by position: {example}.")
    return labels, list(range(len(names)))
