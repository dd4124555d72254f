"""Decide whether a table of text is an edge list or a matrix, and read it as that."""

from dataclasses import replace

from ffddb._errors import InputError
from ffddb._formats.edges.numbers import is_number_or_missing, is_numeric, is_zero_padded
from ffddb._formats.edges.raw_graph import RawGraph
from ffddb._formats.limits import MAX_COLUMNS
from ffddb._formats.options import ReadOptions, flag
from ffddb._formats.tables import edge_table, matrix_table
from ffddb._formats.tables.column_numbers import without_numbering
from ffddb._formats.tables.grid import Grid, counts_from
from ffddb._formats.tables.header import Layout, find_layout
from ffddb._wording import counted


def read(grid: Grid, options: ReadOptions) -> RawGraph:
    if not grid.sample:
        raise InputError(f"{grid.name}: there are no edges in it, only comments or empty rows")
    widest = max(grid.sample, key=lambda row: len(row.cells))
    if len(widest.cells) > MAX_COLUMNS:
        raise InputError(f"{grid.place(widest.line)}: over the limit of {MAX_COLUMNS:,} columns")
    if unnumbered := without_numbering(grid, options):
        grid, options = unnumbered, replace(options, header=False)
    layout = find_layout(grid, options)
    undecided = options.input_format not in ("edgelist", "matrix") and not options.names_columns
    shape = None
    if options.input_format == "matrix" or undecided:
        grid, shape = _find_matrix(grid, options, rearrange=not layout.sure)
    if shape and undecided and layout.sure and not _is_surely_matrix(grid, shape):
        shape = None
    grid.note_titles(shape.titles if shape else layout.titles)
    if shape:
        raw = matrix_table.read(grid, shape, options)
    else:
        raw = edge_table.read(grid, layout, options)
        if undecided and _is_square(grid):
            raw.warnings.append(
                f"The table is square; if it is a matrix, use {flag('input_format', 'matrix')}, "
                f"and if not, {flag('input_format', 'edgelist')}."
            )
    raw.notes += grid.notes
    raw.warnings += grid.warnings + _comment_warnings(grid, layout)
    return raw


def _comment_warnings(grid: Grid, layout: Layout) -> list[str]:
    """Warn of comments that stand among the rows and have numbers where the rows do."""
    top = grid.sample[layout.titles].line if layout.header else 0
    form = list(map(is_numeric, grid.sample[-1].cells[1:]))
    lost = [
        line
        for line, cells in grid.row_like_comments
        if line > top and list(map(is_numeric, cells[1:])) == form
    ]
    if not lost:
        return []
    return [
        f"Skipped {counted(len(lost), 'comment')} that could be a row (first: line {lost[0]}); "
        "a label that begins with # or % needs quotes, and a comment a space after its sign."
    ]


def _find_matrix(
    grid: Grid, options: ReadOptions, *, rearrange: bool
) -> tuple[Grid, matrix_table.Shape | None]:
    """Return the table and its shape if it is a matrix, or the table and None.

    With `rearrange`, also try without empty columns on the left, row numbers or columns of
    notes, and with the labels taken from another column than the first.
    """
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
    no_number = all(cell and (is_zero_padded(cell) or not is_numeric(cell)) for cell in cells)
    return no_number and not all(map(is_number_or_missing, cells))


def _is_surely_matrix(grid: Grid, shape: matrix_table.Shape) -> bool:
    """Tell whether this is surely a matrix, though it has labels such as source and target."""
    rows = [row.cells for row in grid.sample[shape.titles + 1 :]]
    labels = shape.column_labels or []
    if shape.row_labels:
        return len(labels) >= len(rows) and all(row[0] in labels for row in rows)
    return len(labels) >= len(rows) > 3 and matrix_table.has_zero_diagonal(rows)


def _is_square(grid: Grid) -> bool:
    rows = [row.cells for row in grid.sample]
    square = all(len(row) == len(rows) for row in rows)
    short_list = len(rows) <= 2 or (len(rows) == 3 and matrix_table.are_valid_edges(rows))
    plausible = not short_list or matrix_table.has_zero_diagonal(rows)
    return square and plausible and all(is_numeric(cell) for row in rows for cell in row)
