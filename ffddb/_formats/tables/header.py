"""Find a table's header, and the title rows above it, from its first rows."""

from collections import Counter
from dataclasses import dataclass

from ffddb._formats.edges.column_names import name_words
from ffddb._formats.edges.columns import match_column, named_ends
from ffddb._formats.edges.numbers import is_number_or_missing, is_numeric
from ffddb._formats.edges.weight_column import weight_rank
from ffddb._formats.options import ReadOptions
from ffddb._formats.tables.grid import Grid, trimmed
from ffddb._formats.tables.splitting import WHITESPACE

MAX_TITLE_ROWS = 30

Rows = list[list[str]]


@dataclass
class Layout:
    titles: int
    """The number of title rows above the table."""
    header: list[str] | None
    start: int
    """The index of the first row of data."""
    sure: bool = False
    """Whether the header names a source and a target."""


def find_layout(grid: Grid, options: ReadOptions) -> Layout:
    rows = [trimmed(row.cells) for row in grid.sample]
    if options.header is False:
        return Layout(0, None, 0)
    for index, row in enumerate(rows[:MAX_TITLE_ROWS]):
        if _names_ends(row, rows[index + 1 :], options, first=index == 0):
            return Layout(index, row, index + 1, sure=True)
        if _is_data(row, rows[index + 1 :]):
            break
    titles = count_titles(rows)
    if options.header or _is_header(rows[titles], rows[titles + 1 :]):
        return Layout(titles, rows[titles], titles + 1)
    if header := _commented_header(grid, rows[titles]):
        return Layout(titles, header, titles, sure=True)
    return Layout(titles, None, titles)


def count_titles(rows: Rows) -> int:
    """Count the rows at the top that have neither the table's shape nor any of its labels."""
    width = Counter(map(len, reversed(rows))).most_common(1)[0][0]
    for index, row in enumerate(rows[: min(MAX_TITLE_ROWS, len(rows) - 1)]):
        below = rows[index + 1 :]
        filled = list(filter(None, row))
        if all(map(is_number_or_missing, row)) or len(row) == width or _recurs(filled, below):
            return index
        # Some edges of a list may have a weight, and others none.
        weighted = len(filled) == len(row) == 3 and is_numeric(row[2]) and width == 2
        unweighted = len(filled) == len(row) == 2 and width == 3 and any(len(r) == 2 for r in below)
        if weighted or unweighted:
            return index
    return min(MAX_TITLE_ROWS, len(rows) - 1)


def _names_ends(row: list[str], below: Rows, options: ReadOptions, *, first: bool) -> bool:
    """Tell whether a row is a header that names the source and target columns."""
    wanted = [
        name
        for name in (options.source, options.target, options.weight)
        if isinstance(name, str) and not name.isdigit()
    ]
    if wanted and len(row) > 1 and all(match_column(row, name) is not None for name in wanted):
        return True
    strong = named_ends(row)
    ends = strong or named_ends(row, weak=True)
    if ends is None:
        return False
    if _is_above_numbers(row, below) or any(map(weight_rank, row[2:])):
        return bool(strong) or not any(map(is_numeric, row))
    names = [row[end] for end in ends]
    if strong:
        return (first and not any(map(is_numeric, row))) or not _recurs(names, below)
    stems = {tuple(name_words(name)[:-1]) for name in names} - {()}
    alike = any(tuple(name_words(cell)[:-1]) in stems for cells in below for cell in cells[:2])
    lettered = names[0].lower() == "a" or any(len(cell) == 1 for r in below for cell in r[:2])
    plain = (len(names[0]) == 1 and lettered) or not below or any(map(is_numeric, row))
    return first and not (plain or alike or _recurs(names, below))


def _is_data(row: list[str], below: Rows) -> bool:
    return len(row) > 2 and is_numeric(row[-1]) and bool(below) and len(below[-1]) == len(row)


def _is_header(row: list[str], below: Rows) -> bool:
    if any(map(is_numeric, row)):
        return False
    sure_weight = any(rank and rank[0] == 0 for rank in map(weight_rank, row[1:]))
    if _recurs(row[:2], below):
        return sure_weight and _is_above_numbers(row, below)
    return sure_weight or _is_above_numbers(row, below)


def _is_above_numbers(row: list[str], below: Rows) -> bool:
    """Tell whether a word in this row stands above a column of numbers."""
    for position, name in enumerate(row[:50]):
        column = [cells[position] for cells in below if position < len(cells) and cells[position]]
        if not is_number_or_missing(name) and 2 * sum(map(is_numeric, column)) > len(column):
            return True
    return False


def _recurs(labels: list[str], below: Rows) -> bool:
    """Tell whether any of these labels is the source or target of a row below."""
    wanted = {label for label in labels if label and not is_numeric(label)}
    return any(wanted.intersection(cells[:2]) and cells[:2] != labels[:2] for cells in below)


def _commented_header(grid: Grid, first: list[str]) -> list[str] | None:
    """Find a header in the last comment, where SNAP and NumPy put it."""
    if not grid.comments:
        return None
    comment = grid.comments[-1]
    # A column of row numbers is often headed by a unweighted #.
    for line in (comment.lstrip("#% \t"), comment):
        for delimiter in (grid.delimiter, None):
            parts = line.split(None if delimiter == WHITESPACE else delimiter)
            names = trimmed([part.strip().strip('"') for part in parts])
            if len(names) == len(first) and named_ends(names):
                return names
    return None
