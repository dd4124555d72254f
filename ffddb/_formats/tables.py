"""Tables of text: lists of edges, or matrices."""

from ffddb._errors import InputError
from ffddb._formats import edge_table, matrix_table
from ffddb._formats.grid import Grid
from ffddb._formats.layout import find_layout
from ffddb._formats.numbers import is_numeric
from ffddb._formats.options import ReadOptions, flag
from ffddb._formats.records import Records


def read(grid: Grid, options: ReadOptions) -> Records:
    if not grid.sample:
        raise InputError(f"{grid.name}: there are no edges in it, only comments or empty rows")
    layout = find_layout(grid, options)
    columns_named = (options.source, options.target, options.weight) != (None, None, None)
    undecided = options.input_format not in ("edgelist", "matrix") and not columns_named
    shape = None
    if options.input_format == "matrix" or undecided:
        shape = matrix_table.find_shape(grid, options)
    if shape and undecided and layout.sure and not _is_certain(grid, shape):
        shape = None
    grid.note_titles(shape.titles if shape else layout.titles)
    if shape:
        records = matrix_table.read(grid, shape, options)
    else:
        records = edge_table.read(grid, layout, options)
        if undecided and _is_square(grid):
            way = flag("input_format", "matrix")
            records.warnings.append(f"The table is square; if it is a matrix, use {way}.")
    records.warnings += grid.warnings
    return records


def _is_certain(grid: Grid, shape: matrix_table.Shape) -> bool:
    """Tell a matrix whose vertices happen to be named like the ends of an edge."""
    rows = [row.cells for row in grid.sample[shape.titles + 1 :]]
    labels = shape.column_labels or []
    if shape.row_labels:
        return len(labels) >= len(rows) and all(row[0] in labels for row in rows)
    return len(labels) >= len(rows) > 3 and matrix_table.zero_diagonal(rows)


def _is_square(grid: Grid) -> bool:
    rows = [row.cells for row in grid.sample]
    square = len(rows) > 2 and all(len(row) == len(rows) for row in rows)
    return square and all(is_numeric(cell) for row in rows for cell in row)
