"""Tables of text: lists of edges, or matrices."""

from dataclasses import replace

from ffddb._errors import InputError
from ffddb._formats.edges.numbers import fits_numbers, is_numeric, is_padded
from ffddb._formats.edges.records import Records
from ffddb._formats.limits import MAX_COLUMNS
from ffddb._formats.options import ReadOptions, flag
from ffddb._formats.tables import edge_table, matrix_table
from ffddb._formats.tables.grid import Grid, counts_from
from ffddb._formats.tables.layout import find_layout
from ffddb._formats.tables.unnamed import without_numbering


def read(grid: Grid, options: ReadOptions) -> Records:
    if not grid.sample:
        raise InputError(f"{grid.name}: there are no edges in it, only comments or empty rows")
    widest = max(grid.sample, key=lambda row: len(row.cells))
    if len(widest.cells) > MAX_COLUMNS:
        raise InputError(f"{grid.place(widest.line)}: over the limit of {MAX_COLUMNS:,} columns")
    if bare := without_numbering(grid, options):
        grid, options = bare, replace(options, header=False)
    layout = find_layout(grid, options)
    undecided = options.input_format not in ("edgelist", "matrix") and not options.names_columns
    shape = None
    if options.input_format == "matrix" or undecided:
        grid, shape = _find_matrix(grid, options, rearrange=not layout.sure)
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


def _find_matrix(
    grid: Grid, options: ReadOptions, *, rearrange: bool
) -> tuple[Grid, matrix_table.Shape | None]:
    """Also try a matrix that has a margin, numbered rows, labels on the right, or remarks."""
    shape = matrix_table.find_shape(grid, options)
    if not rearrange:
        return grid, shape
    rows = [row.cells for row in grid.sample]
    width = max(map(len, rows))
    margin = min(next((i for i, cell in enumerate(row) if cell), width) for row in rows)
    body = rows[len(rows) // 2 :]
    texts = [i for i in range(min(map(len, body))) if _are_texts([row[i] for row in body])]
    numbers = sorted(set(range(margin, width)).difference(texts))
    if texts != [0] and len(texts) <= 3 and len(numbers) > 1:
        for labels in texts:
            view = grid.with_columns([labels, *numbers])
            found = matrix_table.find_shape(view, options)
            if found and view.sample[-1].cells[0] in (found.column_labels or ()):
                return view, found
    numbered = not rows[0][0] and counts_from([row[0] for row in rows[1:]], 0, 1)
    if numbered and not (shape and shape.row_labels):
        view = grid.with_columns(list(range(1, width)))
        found = matrix_table.find_shape(view, options)
        if found and found.column_labels and not found.row_labels:
            return view, found
    if margin and shape is None:
        view = grid.with_columns(list(range(margin, width)))
        found = matrix_table.find_shape(view, options)
        if found and width - margin > 3:
            return view, found
    return grid, shape


def _are_texts(cells: list[str]) -> bool:
    no_number = all(cell and (is_padded(cell) or not is_numeric(cell)) for cell in cells)
    return no_number and not all(map(fits_numbers, cells))


def _is_certain(grid: Grid, shape: matrix_table.Shape) -> bool:
    """Tell a matrix whose vertices happen to be named like the ends of an edge."""
    rows = [row.cells for row in grid.sample[shape.titles + 1 :]]
    labels = shape.column_labels or []
    if shape.row_labels:
        return len(labels) >= len(rows) and all(row[0] in labels for row in rows)
    return len(labels) >= len(rows) > 3 and matrix_table.zero_diagonal(rows)


def _is_square(grid: Grid) -> bool:
    rows = [row.cells for row in grid.sample]
    square = all(len(row) == len(rows) for row in rows)
    doubtful = len(rows) > 2 or matrix_table.zero_diagonal(rows)
    return square and doubtful and all(is_numeric(cell) for row in rows for cell in row)
