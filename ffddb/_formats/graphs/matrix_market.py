"""Matrix Market. Unlike SciPy's reader, this one keeps exact weights and line numbers."""

from collections.abc import Iterator
from itertools import islice

import numpy as np

from ffddb._formats.edges import matrix
from ffddb._formats.edges.duplicates import Repeats
from ffddb._formats.edges.numbers import read_numbers
from ffddb._formats.edges.raw_graph import RawGraph
from ffddb._formats.graphs.numbered import NumberedEdges, check_count, is_whole, parse_whole
from ffddb._formats.options import ReadOptions
from ffddb._formats.text import Text
from ffddb._model.weights import as_fraction, format_weight
from ffddb._wording import counted, show

Lines = Iterator[tuple[int, list[str]]]


def read(text: Text, options: ReadOptions) -> RawGraph:
    qualifiers = _read_banner(text)
    lines = _data_lines(text)
    line, size = next(lines, (1, []))
    if "array" not in qualifiers and len(size) == 2:
        size.insert(0, size[0])  # Some collections give a square matrix's size only once.
    if len(size) != (2 if "array" in qualifiers else 3):
        raise text.error(line, "expected a Matrix Market size line: rows, columns and entries")
    if size[0] != size[1]:
        raise text.error(line, f"a matrix must be square, not {show(' by '.join(size[:2]))}")
    edges = NumberedEdges(text, line, size[0])
    symmetric = "symmetric" in qualifiers
    if "array" in qualifiers:
        declared = edges.size * (edges.size + 1) // 2 if symmetric else edges.size**2
        _read_array(lines, edges, symmetric)
    else:
        declared = parse_whole(text, line, size[2], "the number of entries")
        _read_entries(lines, edges, 3 if qualifiers and "pattern" not in qualifiers else 2)
    listed = edges.finish("", ReadOptions(decimal=options.decimal))
    check_count(listed, text, line, declared, len(edges), options)
    if options.duplicates is None:
        listed = _add_up_repeats(listed, symmetric)

    def place(row: int, column: int) -> str:
        return listed.place(int(((listed.tails == row) & (listed.heads == column)).argmax()))

    texts = ["1"] * len(listed.tails) if listed.weights is None else list(listed.weights)
    raw = matrix.from_texts(
        "Matrix Market matrix",
        listed.labels,
        listed.tails,
        listed.heads,
        texts,
        place,
        options,
        triangle=symmetric,
    )
    if listed.weights is None:
        raw.weights = None
    if not qualifiers and not raw.undirected:
        raw.undirected = None
    if "array" not in qualifiers and (zeros := int((read_numbers(texts).floats == 0).sum())):
        raw.notes.append(f"Read {counted(zeros, 'entry', 'entries')} of 0 as no edge.")
    raw.notes += listed.notes
    return raw


def resembles(text: Text) -> bool:
    """Recognise a file with no banner by its size line. Lists of edges are named .mtx too."""
    lines = _data_lines(text)
    size = next(lines, (1, []))[1]
    named = text.suffix in (".mtx", ".mm")
    if len(size) not in ((2, 3) if named else (3,)) or not all(map(is_whole, size)):
        return False
    vertices, entries = int(size[0]), int(size[-1])
    if size[0] != size[-2] or entries < (1 if named else 3):
        return False
    ends = [end for _, words in islice(lines, entries + 1) for end in words[:2]]
    if not all(is_whole(end) and 1 <= int(end) <= vertices for end in ends):
        return False
    # A file with this name that was cut short is better refused than read as a list of edges.
    return len(ends) == 2 * entries or (named and len(size) == 3)


def _read_banner(text: Text) -> set[str]:
    """Return the words that describe the matrix, or none if the banner is missing."""
    line, banner = next(
        (number, words) for number, x in text.lines() if (words := x.lower().split())
    )
    if "matrixmarket" not in banner[0]:
        return set()
    qualifiers = set(banner[1:])
    if not qualifiers & {"coordinate", "array"}:
        raise text.error(line, "expected '%%MatrixMarket matrix coordinate real general'")
    if unsupported := qualifiers & {"complex", "hermitian", "skew-symmetric"}:
        raise text.error(line, f"a {min(unsupported)} matrix cannot hold positive weights")
    return qualifiers


def _data_lines(text: Text) -> Lines:
    split = ((number, line.split()) for number, line in text.lines())
    return ((number, words) for number, words in split if words and words[0][0] not in "%#")


def _add_up_repeats(listed: RawGraph, symmetric: bool) -> RawGraph:
    """Replace the entries of one cell by their exact sum, which may be zero."""
    repeats = Repeats.of(listed.tails, listed.heads, directed=not symmetric)
    if repeats is None:
        return listed
    kept = np.ones(len(listed.tails), np.bool_)
    texts = ["1"] * len(kept) if listed.weights is None else list(listed.weights)
    numbers = read_numbers(texts)
    for group in np.split(repeats.order, repeats.starts[1:]):
        if not np.isnan(numbers.floats[group]).any():  # Otherwise the bad entry is reported later.
            texts[group[0]] = format_weight(sum(as_fraction(numbers[i]) for i in group.tolist()))
            kept[group[1:]] = False
    entries = counted(repeats.extra_count, "repeated entry", "repeated entries")
    listed.notes.append(f"{'Merged' if listed.weights is None else 'Added up'} {entries}.")
    listed.weights = None if listed.weights is None else texts
    return listed.subset(np.flatnonzero(kept))


def _read_entries(lines: Lines, edges: NumberedEdges, width: int) -> None:
    for line, words in lines:
        if not width <= len(words) <= 3:
            raise edges.text.error(line, f"expected {width} values, not {show(' '.join(words))}")
        edges.add(line, *words)


def _read_array(lines: Lines, edges: NumberedEdges, symmetric: bool) -> None:
    row = column = 1
    for line, words in lines:
        for word in words:
            if column > edges.size:
                raise edges.text.error(line, "more values than the matrix has cells")
            edges.add(line, str(row), str(column), word)
            row += 1
            if row > edges.size:
                column += 1
                row = column if symmetric else 1
