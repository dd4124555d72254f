"""Adjacency lists: each line has a vertex and then its neighbours, as in `a b c` or `a: b, c`."""

import re
from collections.abc import Iterable, Iterator
from itertools import islice, pairwise

import numpy as np

from ffddb._formats.edges.numbers import is_numeric
from ffddb._formats.edges.raw_graph import RawGraph, number_all
from ffddb._formats.graphs import networkx_edges
from ffddb._formats.graphs.numbered import is_whole
from ffddb._formats.options import ReadOptions, flag
from ffddb._formats.tables.splitting import WHITESPACE, Splitter, UnclosedQuoteError
from ffddb._formats.text import Text
from ffddb._wording import show

Lists = Iterable[tuple[int, list[str]]]
"""Each line's number and its labels: a vertex, and then its neighbours."""

_SUFFIXES = (".adjlist", ".adjlst")
_SAMPLE_LINES = 40
_AFTER_VERTEX = re.compile(r"\s*+(?:->|:(?![^\s\[]))|(?<=\d):")
_WITH_COLON = re.compile(r"[^\t,;:{]++:(?![^\s\[])")
_HEADER = re.compile(r"(?:node|vertex|source|id)\W++(?:neighbo|adjacen|target)", re.IGNORECASE)
_WEIGHTED = re.compile(r"\d++[,:][\d.]++|.+\([\d.]++\)")
_NETWORKX_HEADER = re.compile(r"#.*+\n# GMT .*+\n#")


def read(text: Text, options: ReadOptions) -> RawGraph:
    if _NETWORKX_HEADER.match(text.content) and "}\n" in text.content:
        return networkx_edges.read(text, options, multiline=True)
    lines = list(filled_lines(text))
    has_header = bool(lines and _HEADER.match(lines[0][1]))
    if has_header if options.header is None else options.header:
        del lines[:1]
    lists = list(_split(text, lines, options.delimiter))
    neighbours = [(line, label) for line, labels in lists[:20] for label in labels[1:]]
    if neighbours and all(_WEIGHTED.fullmatch(label) for _, label in neighbours):
        line, label = neighbours[0]
        raise text.error(line, f"{show(label)} has a weight; list weighted edges one on each line")
    raw = from_lists("an adjacency list", text, lists)
    if options.input_format is None and not _is_marked(text, lines[:_SAMPLE_LINES]):
        raw.warnings.append(
            "The rows differ in length, so each was read as a vertex and its neighbours; "
            f"confirm with {flag('input_format', 'adjlist')}."
        )
    return raw


def resembles(text: Text) -> bool:
    lines = list(islice(filled_lines(text), _SAMPLE_LINES))
    if _is_marked(text, lines):
        return True
    if any('"' in line or len(line) > 10_000 for _, line in lines):
        return False
    rows = [labels for _, labels in _split(text, lines, None)]
    widths = list(map(len, rows))
    if len(set(widths)) < 3 or max(widths) < 4 or not could_list_neighbours(rows):
        return False
    if {b - a for a, b in pairwise(widths)} in ({1}, {-1}):
        return False  # This is a triangle of a matrix.
    # Words are taken for labels only if each also begins a line.
    named = {label for row in rows for label in row[1:] if not is_whole(label)}
    if named:
        plain = (entry for entry in filled_lines(text) if '"' not in entry[1])
        named -= {labels[0] for _, labels in _split(text, list(plain), None)}
    return not named and all(len(set(row[1:])) == len(row) - 1 for row in rows)


def could_list_neighbours(rows: list[list[str]]) -> bool:
    """Tell whether each row begins with another vertex, and all cells are labels of one kind."""
    if len({cell for row in rows for cell in row[:1]}) < len(rows):
        return False
    cells = [cell for row in rows for cell in row]
    return all(map(is_whole, cells)) or not any(map(is_numeric, cells))


def from_lists(kind: str, text: Text, lists: Lists) -> RawGraph:
    listed = list(lists)
    if not listed:
        raise text.error(1, "there are no vertices in it, only comments or empty rows")
    labels, numbers = number_all([label for _, row in listed for label in row])
    sizes = np.array([len(row) for _, row in listed])
    starts = np.cumsum(sizes) - sizes
    lines = np.repeat([line for line, _ in listed], sizes - 1)
    tails, heads = np.repeat(numbers[starts], sizes - 1), np.delete(numbers, starts)
    return RawGraph(kind, labels, tails, heads, lambda i: text.place(lines[i]))


def filled_lines(text: Text) -> Iterator[tuple[int, str]]:
    """Yield the lines that are neither empty nor comments, with their numbers."""
    for number, line in text.lines():
        if (content := line.strip()) and not content.startswith(("#", "%", "//")):
            yield number, content


def split_labels(text: Text, lines: Iterable[tuple[int, str]], delimiter: str) -> Lists:
    """Split each line into labels, which may be quoted."""
    splitter = Splitter(delimiter)
    for number, line in lines:
        try:
            if '"' in line or "#" in line:
                cells = splitter.record(line)[0]
            else:
                cells = line.split(None if delimiter == WHITESPACE else delimiter)
        except UnclosedQuoteError:
            raise text.error(number, "a quote is opened and not closed") from None
        if labels := list(filter(None, map(str.strip, cells))):
            yield number, labels


def _is_marked(text: Text, lines: list[tuple[int, str]]) -> bool:
    """Tell whether the name, a header or a colon after each vertex shows the format."""
    if text.suffix in _SUFFIXES or _NETWORKX_HEADER.match(text.content):
        return True
    return len(lines) > 1 and all(_WITH_COLON.match(line) for _, line in lines)


def _split(text: Text, lines: list[tuple[int, str]], delimiter: str | None) -> Lists:
    """Split off each vertex at a mark of its own, if the lines have one, and then the others."""
    mark = _AFTER_VERTEX
    if not all(mark.search(line) or len(line.split()) == 1 for _, line in lines):
        tabbed = all(line.count("\t") <= 1 for _, line in lines) and "\t" in text.head
        mark = re.compile("\t" if tabbed else r"(?!)")
    halves = [(number, mark.split(line, 1)) for number, line in lines]
    rests = "\n".join(parts[-1] for _, parts in halves)
    delimiter = delimiter or next((each for each in "\t;|," if each in rests), WHITESPACE)
    if mark.pattern == "\t" and delimiter == WHITESPACE and re.search(r"[^\d\s]", rests):
        delimiter = "\t"  # The spaces are within names.
    joined = ((number, delimiter.join(map(_without_brackets, parts))) for number, parts in halves)
    return split_labels(text, joined, delimiter)


def _without_brackets(part: str) -> str:
    """Unwrap a list that Python printed, such as ['a', 'b']."""
    part = part.strip()
    if part[:1] + part[-1:] == "[]":
        return re.sub(r"'([^'\",]*)'", r"\1", part[1:-1])
    return part
