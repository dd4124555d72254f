"""Find a table's header, and the title rows above it, from its first rows."""

from collections import Counter
from dataclasses import dataclass

from ffddb._formats.edges.column_names import name_words
from ffddb._formats.edges.columns import match_column, named_ends
from ffddb._formats.edges.direction import direction_words
from ffddb._formats.edges.numbers import is_number_or_missing, is_numeric
from ffddb._formats.edges.raw_graph import RawGraph
from ffddb._formats.edges.weight_column import weight_rank
from ffddb._formats.graphs.numbered import is_whole
from ffddb._formats.options import ReadOptions, flag
from ffddb._formats.tables.grid import Grid, trimmed
from ffddb._formats.tables.splitting import WHITESPACE
from ffddb._wording import show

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
    upper, *rest = rows[titles:]
    if "" in upper[1:] and rest and all(rest[0]) and _is_header(rest[0], rest[1:]):
        titles += 1  # The upper row only groups the columns.
    if options.header and _are_counts(rows[titles]):
        return Layout(titles + 1, None, titles + 1)
    if options.header or _is_header(rows[titles], rows[titles + 1 :]):
        return Layout(titles, rows[titles], titles + 1)
    if header := _commented_header(grid, rows[titles:], options):
        return Layout(titles, header, titles, sure=bool(named_ends(header, weak=True)))
    return Layout(titles, None, titles)


def first_row_warnings(grid: Grid, layout: Layout, raw: RawGraph) -> list[str]:
    """Warn if the first edge of a table with no header may not be an edge."""
    first = trimmed(grid.sample[layout.start].cells)
    if len(raw.tails) > 2 and raw.heads[0] == 1 and not any(map(is_numeric, first)):
        stems = [str(label).rstrip("0123456789") for label in raw.labels[:50]]
        if min(raw.tails[1:].min(), raw.heads[1:].min()) < 2 or stems[0] in stems[2:]:
            return []
        doubt = f"{show(raw.labels[0])} and {show(raw.labels[1])} occur only on"
    elif first == ["0", "1", "2"] and grid.delimiter != WHITESPACE:
        doubt = "Read an edge from the numbers 0, 1, 2 on"
    elif _are_counts(first) and _fits_counts(raw, int(first[0]), int(first[-1])):
        doubt = "Read an edge from what may be the numbers of vertices and edges on"
    else:
        return []
    advice = f"if that is a header, use {flag('header')}, and if not, {flag('no_header')}"
    return [f"{doubt} the first {grid.unit}; {advice}."]


def count_titles(rows: Rows) -> int:
    """Count the rows at the top that have neither the table's shape nor any of its labels."""
    width = Counter(map(len, reversed(rows))).most_common(1)[0][0]
    for index, row in enumerate(rows[: min(MAX_TITLE_ROWS, len(rows) - 1)]):
        below = rows[index + 1 :]
        filled = list(filter(None, row))
        if index < 2 and len(row) == 1 < width and is_whole(row[0]):
            continue  # It gives the number of vertices or of edges.
        if all(map(is_number_or_missing, row)) or len(row) == width or _recurs(filled, below):
            return index
        # Some edges of a list may have a weight, and others none.
        weighted = len(filled) == len(row) == 3 and is_numeric(row[2]) and width == 2
        unweighted = len(filled) == len(row) == 2 and width == 3 and any(len(r) == 2 for r in below)
        if weighted or unweighted:
            return index
    return min(MAX_TITLE_ROWS, len(rows) - 1)


def _has_wanted_names(row: list[str], options: ReadOptions) -> bool:
    wanted = [
        name
        for name in (options.source, options.target, options.weight)
        if isinstance(name, str) and not name.isdigit()
    ]
    return bool(wanted) and len(row) > 1 and all(match_column(row, x) is not None for x in wanted)


def _names_ends(row: list[str], below: Rows, options: ReadOptions, *, first: bool) -> bool:
    """Tell whether a row is a header that names the source and target columns."""
    if _has_wanted_names(row, options):
        return True
    strong = named_ends(row)
    ends = strong or named_ends(row, weak=True)
    if ends is None:
        return False
    if _is_above_numbers(row, below) or any(weight_rank(x) or direction_words(x) for x in row[2:]):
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
    # R and pandas leave the heading of the row names empty.
    above_row_names = (
        len(row) > 2 and not row[0] and all(row[1:]) and all(r and r[0] for r in below)
    )
    names_key = any(name_words(name)[-1:] in (["id"], ["name"], ["label"]) for name in row[:2])
    return (
        sure_weight
        or _is_above_numbers(row, below)
        or (bool(below) and (above_row_names or names_key))
    )


def _are_counts(row: list[str]) -> bool:
    """Tell whether a row has the form "VERTICES EDGES" or "VERTICES VERTICES EDGES"."""
    return len(row) in (2, 3) and row[0] == row[-2] and all(map(is_whole, row))


def _fits_counts(raw: RawGraph, vertices: int, edges: int) -> bool:
    if edges < 3 or len(raw.tails) - 1 not in (edges, 2 * edges):
        return False
    labels = [str(raw.labels[i]) for i in {*raw.tails[1:].tolist(), *raw.heads[1:].tolist()}]
    if all(map(is_whole, labels)):
        return vertices - 1 <= max(map(int, labels)) <= vertices
    return len(labels) == vertices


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


def _commented_header(grid: Grid, rows: Rows, options: ReadOptions) -> list[str] | None:
    """Find a header in the last comment, where SNAP, NumPy and biological databases put it."""
    if not grid.comments:
        return None
    comment = grid.comments[-1]
    # A column of row numbers is often headed by a bare #.
    for line in (comment.lstrip("#% \t"), comment):
        for delimiter in (grid.delimiter, WHITESPACE):
            parts = line.split(None if delimiter == WHITESPACE else delimiter)
            names = trimmed([part.strip().strip('"') for part in parts])
            if len(names) not in (len(rows[0]), len(grid.sample[0].cells)):
                continue
            if named_ends(names) or _has_wanted_names(names, options):
                return names
            # Any sentence can be split at spaces, but few have a delimiter between each two words.
            delimited = delimiter != WHITESPACE and (comment[1:2].isalpha() or len(names) > 3)
            if delimited and (
                _names_ends(names, rows, options, first=True) or _is_header(names, rows)
            ):
                return names
    return None
