"""Files that list some of a graph's vertices, alone or each with a weight."""

import re
from collections.abc import Collection, Iterator
from itertools import takewhile
from typing import NamedTuple

from ffddb._callbacks import Notify
from ffddb._errors import InputError
from ffddb._formats import detection, files, limits
from ffddb._formats.cells import unescape_formula
from ffddb._formats.edges.decimals import normalize_decimals
from ffddb._formats.edges.numbers import is_number_or_missing
from ffddb._formats.options import ReadOptions
from ffddb._formats.tables import delimited
from ffddb._formats.tables.grid import Grid, Row, trimmed
from ffddb._formats.text import Text, decode
from ffddb._model.labels import Label, resolve_label
from ffddb._wording import WARNING, counted, show, show_all

_VERTEX_NAME = re.compile(
    r"(?:vertex|vertices|(?:node|zone|source|origin|target|destination|terminal)s?)?"
    r"[ _]?(?:id|label|name)?",
    re.IGNORECASE,
)
_WEIGHT_NAME = re.compile(r"(?:\w+[ _])?weights?", re.IGNORECASE)


class Entry(NamedTuple):
    """One vertex of a list. Neither its label nor its weight has been checked."""

    place: str
    label: object
    weight: object = None


def read_labels(
    path: files.FilePath, known: Collection[Label], encoding: str | None, notify: Notify
) -> Iterator[Entry]:
    """Read one label from each line, perhaps in quotes. Skip blank lines, comments and a title."""
    text, is_first = _decoded(files.load(path), encoding, notify), True
    for number, line in text.lines():
        word = line.strip()
        if word not in known:
            if not word or word.startswith("#"):
                continue
            if len(word) > 1 and word[0] == word[-1] and word[0] in "'\"":
                word = word[1:-1].replace(2 * word[0], word[0])
        label = find_label(word, known)
        if label in known or not (is_first and names_vertices(word)):
            yield Entry(text.place(number), label)
        is_first = False


def read_weights(
    path: files.FilePath, known: Collection[Label], encoding: str | None, notify: Notify
) -> Iterator[Entry]:
    """Read a table of vertices and weights, with or without a header."""
    grid = read_grid(files.load(path), encoding, notify)
    rows = [row for block in grid.blocks(0) for row in block.rows()]
    # A vertex such as #news begins a row, and not a comment.
    rows += (row for row in grid.row_like_comments if find_label(row.cells[0], known) in known)
    if not rows:
        raise InputError(f"{grid.name} is empty")
    filled = {column for row in rows for column, cell in enumerate(row.cells) if cell}
    margin = min(filled, default=0)
    rows = [Row(line, trimmed(cells[margin:])) for line, cells in sorted(rows)]
    header, start = None, _count_titles(rows, known)
    if start < len(rows) and _is_header(rows[start].cells, known):
        header, rows = rows[start], rows[start + 1 :]
    vertex, weight = _columns(grid, header) if header else (0, 1)
    width = max(2, len(header.cells) if header else 0)
    for line, cells in rows:
        if not max(vertex, weight) < len(cells) <= width:
            found = f"{counted(len(cells), 'value')}: {show_all(cells)}"
            raise InputError(f"{grid.place(line)}: expected a vertex and its weight, not {found}")
    weights = normalize_decimals(
        [row.cells[weight] for row in rows],
        lambda position: grid.place(rows[position].line),
        delimiter=grid.delimiter,
        advice="write it with a decimal point, and nothing between the thousands",
    )
    for row, text in zip(rows, weights, strict=True):
        yield Entry(grid.place(row.line), find_label(row.cells[vertex], known), text)


def _decoded(file: files.File, encoding: str | None, notify: Notify) -> Text:
    """The encoding was given for the graph's file, so it holds here only if this is not UTF-8."""
    if encoding and file.content.decode(errors="ignore").encode() == file.content:
        encoding = None
    text = decode(file, encoding)
    for warning in text.warnings:
        notify(f"{WARNING}{text.name}: {warning}")
    return text


def read_grid(file: files.File, encoding: str | None, notify: Notify) -> Grid:
    if binary := detection.binary_format(file, None):
        if binary.name != "xlsx":
            raise InputError(f"{file.name}: weights are read from a text table or a workbook")
        from ffddb._formats.tables import xlsx

        grid = xlsx.read_grid(file)
        if grid.warnings:
            notify(f"{file.name}: read only the {grid.kind}.")
        return grid
    text = _decoded(file, encoding, notify)
    limits.check_line_lengths(text.name, text.content)
    return delimited.read_grid(text, ReadOptions())


def find_label(cell: str, known: Collection[Label]) -> Label:
    return resolve_label(cell if cell in known else unescape_formula(cell), known.__contains__)


def names_vertices(cell: str) -> bool:
    return bool(cell and _VERTEX_NAME.fullmatch(cell))


def _count_titles(rows: list[Row], known: Collection[Label]) -> int:
    """Count the rows at the top that have a single cell, which is not a vertex."""
    cells = (row.cells for row in rows)
    titles = takewhile(lambda row: len(row) == 1 and find_label(row[0], known) not in known, cells)
    return len(list(titles))


def _is_header(cells: list[str], known: Collection[Label]) -> bool:
    """A row that begins with a vertex is data, so that a mistake in its weight is reported."""
    if len(cells) < 2:
        return False
    first, *others = cells
    has_names = not any(map(is_number_or_missing, others))
    if find_label(first, known) in known:
        return has_names and names_vertices(first)
    # pandas leaves the index untitled and numbers the columns. A column may be titled 2020, too.
    return has_names or not first or names_vertices(first)


def _columns(grid: Grid, header: Row) -> tuple[int, int]:
    """Return the positions of the vertices and of the weights."""
    names = header.cells
    columns = range(len(names) > 2 and not names[0], len(names))  # Without pandas's row numbers.
    vertices = [column for column in columns if names_vertices(names[column])]
    weights = [column for column in columns if _WEIGHT_NAME.fullmatch(names[column])]
    if len(columns) == 2:
        first, second = columns
        is_swapped = vertices == [second] or weights == [first]
        return (second, first) if is_swapped else (first, second)
    if len(vertices) != 1 or len(weights) != 1:
        raise InputError(
            f"{grid.place(header.line)}: cannot tell which of {show_all(names)} to read; "
            f"keep two columns, or name one {show('vertex')} and one {show('weight')}"
        )
    return vertices[0], weights[0]
