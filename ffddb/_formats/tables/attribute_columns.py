"""Turn the columns of a table into attributes."""

import re
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from ffddb._formats.cells import unescape_formula
from ffddb._formats.edges.raw_graph import RawGraph, Values
from ffddb._model.attributes import Attributes, Row, Unquoted

# A leading zero or plus sign marks a code, such as a postcode or a telephone number.
PLAIN_NUMBER = re.compile(r"-?(?:0|[1-9][0-9]*+)(?:\.[0-9]++(?:[eE][+-]?[0-9]++)?|e[+-][0-9]++)?")
_TRUTH = {"true", "false", "True", "False", "TRUE", "FALSE"}


def from_text(cells: list[str]) -> list[Any]:
    """Read a column as numbers or truth values if all of its cells are, and else as text."""
    distinct = set(cells) - {""}
    is_typed = distinct <= _TRUTH or all(map(PLAIN_NUMBER.fullmatch, distinct))
    values = {cell: Unquoted(cell) if is_typed else unescape_formula(cell) for cell in distinct}
    return list(map(values.get, cells))


def distinct_names(names: Iterable[str]) -> list[str]:
    """Number the columns that repeat a name, so that none is lost."""
    taken: dict[str, None] = {}
    for position, name in enumerate(names, 1):
        while name in taken:
            name += f"_{position}"
        taken[name] = None
    return list(taken)


def rows_of(columns: Mapping[str, Values]) -> list[Row]:
    return [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]


def add_columns(raw: RawGraph, columns: Mapping[str, Values]) -> None:
    """Give the edges these attributes, but the vertices those such as source_x with target_x."""
    of_edges = {
        name: values.tolist() if isinstance(values, np.ndarray) else values
        for name, values in columns.items()
    }
    of_vertices: dict[str, Values] = {}
    for name in (name[7:] for name in columns if name.startswith("source_")):
        pair = f"source_{name}", f"target_{name}"
        if pair[1] in columns and (found := _by_vertex(raw, *map(of_edges.__getitem__, pair))):
            of_vertices[name] = found
            del of_edges[pair[0]], of_edges[pair[1]]
    raw.attributes = Attributes({}, rows_of(of_vertices), rows_of(of_edges))


def _by_vertex(raw: RawGraph, of_tails: Values, of_heads: Values) -> list[Any] | None:
    """Return each vertex's value, or None if a vertex has two, as with source_port."""
    found: dict[int, Any] = {}
    for ends, values in ((raw.tails, of_tails), (raw.heads, of_heads)):
        for vertex, value in zip(ends.tolist(), values, strict=True):
            if repr(found.setdefault(vertex, value)) != repr(value):
                return None
    return [found.get(vertex) for vertex in range(len(raw.labels))]
