"""Drop the column and row numbers that pandas writes for a table with no column names."""

from ffddb._formats.edges.numbers import is_numeric
from ffddb._formats.options import ReadOptions, flag
from ffddb._formats.tables.grid import Grid, counts_from, trimmed
from ffddb._formats.tables.header import Rows
from ffddb._formats.tables.matrix_table import are_valid_edges, has_zero_diagonal, symmetric


def without_numbering(grid: Grid, options: ReadOptions) -> Grid | None:
    """Return the table without a first row 0, 1, 2, ... that only numbers the columns, or None."""
    first, *below = (row.cells for row in grid.sample)
    indexed = not first[0]
    names = trimmed(first)[indexed:]
    if options.header is False or not below or len(names) < 2 or not counts_from(names, 0):
        return None
    if options.names_columns and (indexed or options.header):
        return None
    rows = [row[indexed:] for row in below]
    if indexed:
        numbered = options.input_format != "matrix" and _are_edges(rows, len(names))
    else:
        numbered = options.header or _have_named_ends(rows) or _is_matrix(grid, rows, len(names))
    if not numbered:
        return None
    if not indexed and options.header is None:
        advice = f"if it is data, use {flag('no_header')}, and if not, {flag('header')}"
        grid.warnings.append(f"Skipped a row of column numbers; {advice}.")
    return grid.with_columns(list(range(indexed, max(map(len, [first, *below])))), skip=1)


def _have_named_ends(rows: Rows) -> bool:
    return all(cell and not is_numeric(cell) for row in rows for cell in row[:2])


def _is_matrix(grid: Grid, rows: Rows, size: int) -> bool:
    square = len(rows) == size if grid.sample_is_all else len(rows) <= size
    return size > 2 and square and has_zero_diagonal(rows)


def _are_edges(rows: Rows, size: int) -> bool:
    """Tell whether the rows are edges, and not a matrix with numbered vertices."""
    if _have_named_ends(rows):
        return True
    if size > 3 or has_zero_diagonal(rows[:size]) or (len(rows) == size and symmetric(rows)):
        return False
    return len(rows) > size or are_valid_edges(rows)
