"""METIS: a header, then one line of neighbours for each vertex."""

import re
from dataclasses import replace
from itertools import islice

import numpy as np

from ffddb._formats.edges.matrix import is_symmetric
from ffddb._formats.edges.raw_graph import RawGraph
from ffddb._formats.graphs.numbered import NumberedEdges, is_whole, parse_whole
from ffddb._formats.options import ReadOptions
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
    constraints = (
        parse_whole(text, line, header[3], "the number of constraints") if header[3:] else 1
    )
    skip, step = int(code[0]) + int(code[1]) * constraints, 1 + int(code[2])
    for vertex, (line, words) in enumerate(lines, 1):
        if words and vertex > edges.size:
            raise text.error(line, f"more lines than {counted(edges.size, 'vertex', 'vertices')}")
        if words and (len(words) - skip) % step:
            raise text.error(line, "a neighbour has no weight")
        for index in range(skip, len(words), step):
            edges.add(line, str(vertex), *words[index : index + step])
    raw = edges.finish("METIS", options)
    if not is_symmetric(raw.tails, raw.heads, raw.weights):
        found = len(edges) if declared == len(edges) else len(edges) // 2
        raw.warnings += edges.check_count(declared, found, options)
        raw.warnings.append("Some edges are not listed at both ends with the same weight.")
        return raw
    once = np.flatnonzero(raw.tails <= raw.heads)
    if declared != len(edges):  # Some writers count each edge at both ends.
        raw.warnings += edges.check_count(declared, len(once), options)
    return replace(
        raw,
        tails=raw.tails[once],
        heads=raw.heads[once],
        weights=None if raw.weights is None else [raw.weights[i] for i in once.tolist()],
        place=lambda position: raw.place(int(once[position])),
        undirected=True,
    )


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
    code = "".join(header[2:3]).zfill(3)
    per_vertex = int(code[0]) + int(code[1]) * int("".join(header[3:]) or 1)
    values = 2 * edges * (1 + int(code[2])) + size * per_vertex
    fits = len(rows) <= size or not any(rows[size:])
    return fits and edges > 0 and sum(map(len, rows)) == values


def _lists_both_ends(rows: list[list[str]]) -> bool:
    arcs = {(str(vertex), word) for vertex, row in enumerate(rows, 1) for word in row}
    return all(tail != head and (head, tail) in arcs for tail, head in arcs)
