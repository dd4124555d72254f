"""METIS: a header, then one line of neighbours for each vertex."""

import re
from itertools import islice

import numpy as np

from ffddb._formats.edges.matrix import asymmetry
from ffddb._formats.edges.raw_graph import RawGraph
from ffddb._formats.graphs.numbered import NumberedEdges, check_count, is_whole, parse_whole
from ffddb._formats.options import ReadOptions, flag
from ffddb._formats.text import Text
from ffddb._wording import counted


def read(text: Text, options: ReadOptions) -> RawGraph:
    lines = ((n, line.split()) for n, line in text.lines() if not line.lstrip().startswith("%"))
    line, header = next(((n, words) for n, words in lines if words), (1, []))
    code = header[2].zfill(3) if len(header) > 2 else "000"
    if not 2 <= len(header) <= 4 or not re.fullmatch("[01]{3}", code):
        raise text.error(line, "a METIS header is 'VERTICES EDGES [FORMAT [CONSTRAINTS]]'")
    edges = NumberedEdges(text, line, header[0])
    declared = parse_whole(text, line, header[1], "the number of edges")
    constraints = parse_whole(text, line, "".join(header[3:]) or "1", "the number of constraints")
    skip, step = _widths(code, constraints)
    for vertex, (line, words) in enumerate(lines, 1):
        if words and vertex > edges.size:
            raise text.error(line, f"more lines than {counted(edges.size, 'vertex', 'vertices')}")
        if words and (len(words) - skip) % step:
            raise text.error(line, "a neighbour has no weight")
        for index in range(skip, len(words), step):
            edges.add(line, str(vertex), *words[index : index + step])
    raw = edges.finish("METIS", options)
    if asymmetry(raw.tails, raw.heads, raw.weights) > 0:
        found = len(edges) if declared == len(edges) else len(edges) // 2
        check_count(raw, text, edges.line, declared, found, options)
        raw.default_is_guess = False
        if options.directed is None:
            raw.warnings.append(
                "Some edges are not listed at both ends with the same weight, so all were read as "
                f"directed; settle it with {flag('undirected')} or {flag('directed')}."
            )
        return raw
    once = np.flatnonzero(raw.tails <= raw.heads)
    if declared != len(edges):  # Some writers count each edge at both ends.
        check_count(raw, text, edges.line, declared, len(once), options)
    raw.undirected = True
    return raw.subset(once)


def resembles(text: Text) -> bool:
    """Tell METIS from a list of edges. Both are only rows of whole numbers."""
    lines = (line.split() for _, line in text.lines() if not line.lstrip().startswith("%"))
    header = next(filter(None, islice(lines, 1000)), [])
    if not 2 <= len(header) <= 4 or not all(map(is_whole, header)):
        return False
    if len(header) > 2 and not re.fullmatch("[01]{1,3}", header[2]):
        return False
    rows = list(islice(lines, 1000))
    while rows and not rows[-1]:
        rows.pop()
    named = text.suffix in (".graph", ".metis")
    widths = {len(row) for row in rows if row}
    if widths <= {2, 3} and not named and not _lists_both_ends(rows):
        return False
    if named and not widths <= {2, 3}:
        return True
    # Otherwise it could be a list of edges, unless its counts come out right.
    rows += lines
    size, edges = int(header[0]), int(header[1])
    per_vertex, per_neighbour = _widths(
        "".join(header[2:3]).zfill(3), int("".join(header[3:]) or 1)
    )
    values = 2 * edges * per_neighbour + size * per_vertex
    fits = len(rows) <= size or not any(rows[size:])
    return fits and edges > 0 and sum(map(len, rows)) == values


def _widths(code: str, constraints: int) -> tuple[int, int]:
    """Return how many values begin a vertex's line, and how many each neighbour takes."""
    return int(code[0]) + int(code[1]) * max(1, constraints), 1 + int(code[2])


def _lists_both_ends(rows: list[list[str]]) -> bool:
    arcs = {(str(vertex), word) for vertex, row in enumerate(rows, 1) for word in row}
    return all(tail != head and (head, tail) in arcs for tail, head in arcs)
