"""CSV, TSV and whitespace-separated text."""

import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import chain, islice

import numpy as np

from ffddb._formats.cells import SPREADSHEET_ERROR, csv_cell
from ffddb._formats.edges.numbers import is_number_or_missing
from ffddb._formats.edges.raw_graph import RawGraph
from ffddb._formats.edges.weight_column import EXACT_WEIGHT, STRENGTH_MARK
from ffddb._formats.export import Export, as_text, names_in
from ffddb._formats.graphs import konect, networkx_edges
from ffddb._formats.limits import MAX_COLUMNS
from ffddb._formats.options import ReadOptions
from ffddb._formats.tables import table_kind
from ffddb._formats.tables.attribute_columns import PLAIN_NUMBER
from ffddb._formats.tables.delimiters import SEPARATOR_LINE, find_delimiter
from ffddb._formats.tables.grid import Grid
from ffddb._formats.tables.matrix_table import has_zero_diagonal
from ffddb._formats.tables.splitting import WHITESPACE, Splitter
from ffddb._formats.text import Text
from ffddb._model.attributes import Row
from ffddb._wording import counted

_KINDS = {",": "CSV", ";": "CSV with semicolons", "\t": "TSV", WHITESPACE: "space-separated text"}
_STATED_DIRECTION = re.compile(r"[#%\s]*(un)?directed(?: graph| network|\s*$)", re.IGNORECASE)
_PREAMBLE = re.compile(r"(?:\s*+(?:%|#++(?![^\s#])).*+\n)*")


def read(text: Text, options: ReadOptions) -> RawGraph:
    if networkx_edges.has_dictionaries(text):
        return networkx_edges.read(text, options)
    if konect.has_header(text):
        return konect.read(text, options, _read_table)
    return _read_table(text, options)


def _read_table(text: Text, options: ReadOptions) -> RawGraph:
    grid = read_grid(text, options)
    raw = table_kind.read(grid, options)
    stated = next(filter(None, map(_STATED_DIRECTION.match, grid.comments)), None)
    if stated and raw.undirected is None:
        raw.undirected = bool(stated[1])
    return raw


def read_grid(text: Text, options: ReadOptions) -> Grid:
    declared = SEPARATOR_LINE.match(text.content)
    start = declared.end() + 1 if declared else 0
    preamble = _PREAMBLE.match(text.content, start)
    assert preamble
    delimiter = options.delimiter or (declared[1] if declared else None)
    if delimiter is None:
        tabs = options.input_format == "tsv"
        delimiter = "\t" if tabs else find_delimiter(text.content, preamble.end())
    text = _with_blank_rows_marked(text, preamble.end(), delimiter)
    splitter = Splitter(delimiter, hashtags=_has_hashtags(text.content, delimiter))
    kind = _KINDS.get(delimiter, f"text split at {delimiter!r}")
    grid = Grid(text.name, kind, splitter.blocks(text, preamble.end()))
    grid.delimiter, grid.row_like_comments = delimiter, splitter.row_like_comments
    above = grid.sample[0].line - 1 if grid.sample else 0
    grid.comments = [line.strip() for _, line in islice(text.lines(), above) if line.strip()]
    return grid


def _with_blank_rows_marked(text: Text, start: int, delimiter: str) -> Text:
    """Put a 0 in each empty row of an unlabelled matrix, so that the row is not skipped."""
    if delimiter == WHITESPACE or 2 * delimiter + "\n" not in text.content:
        return text
    lines = text.content[start:].rstrip("\n").split("\n", MAX_COLUMNS)
    if any(line.count(delimiter) != len(lines) - 1 for line in lines):
        return text
    rows = [line.split(delimiter) for line in lines]
    has_gaps = any(any(row) and not all(row) for row in rows)
    if not (has_gaps and has_zero_diagonal(rows) and all(map(is_number_or_missing, chain(*rows)))):
        return text
    marked = (line if any(row) else f"0{line}" for line, row in zip(lines, rows, strict=True))
    return replace(text, content=text.content[:start] + "\n".join(marked) + "\n")


def _has_hashtags(content: str, delimiter: str) -> bool:
    """Tell whether #word occurs where it cannot begin a comment."""
    if "#" not in content:
        return False
    before = r"[^\s]++[ \t]++" if delimiter == WHITESPACE else rf".*?{re.escape(delimiter)} *+"
    return bool(
        re.search(rf"^(?!#\s|%){before}(?!{SPREADSHEET_ERROR})#[^\W\d]", content, re.MULTILINE)
    )


def _cells(row: Row, names: list[str]) -> str:
    texts = (as_text(row.get(name, "")).encode(errors="replace").decode() for name in names)
    return "".join(f",{text if PLAIN_NUMBER.fullmatch(text) else csv_cell(text)}" for text in texts)


def write(export: Export) -> Iterator[str]:
    cells = [csv_cell(str(label)) for label in export.graph.labels]
    score, scores = export.score_name, export.vertex_scores
    has_exact = bool(export.graph.weights.fractions)
    strength = export.graph.strength
    more = f",{EXACT_WEIGHT}" * has_exact + f",{STRENGTH_MARK}" * strength
    of_vertices, of_edges = export.vertex_rows(), export.edge_rows("source", "target", "type")
    vertex_names, edge_names = names_in(of_vertices), names_in(of_edges)
    of_ends = [f"{end}_{name}" for end in ("source", "target") for name in vertex_names]
    more += "".join(f",{csv_cell(name)}" for name in edge_names + of_ends)
    vertex_cells = [_cells(row, vertex_names) for row in of_vertices]
    yield f"source,target,type,weight,{score},source_{score},target_{score}{more}\n"
    kind = export.direction.title()
    for (tail, head, weight, exact, value), row in zip(export.edges(), of_edges, strict=True):
        ending = f",{exact}" * has_exact + ",true" * strength
        if edge_names or vertex_names:
            ending += _cells(row, edge_names) + vertex_cells[tail] + vertex_cells[head]
        yield f"{cells[tail]},{cells[head]},{kind},{weight},"
        yield f"{value},{scores[tail]},{scores[head]}{ending}\n"
    graph = export.graph
    if isolated := len(graph.labels) - len(np.union1d(graph.tails, graph.heads)):
        left_out = counted(isolated, "isolated vertex", "isolated vertices")
        export.warnings.append(
            f"Left out {left_out}: CSV lists only edges; GraphML, GEXF and JSON keep all."
        )
