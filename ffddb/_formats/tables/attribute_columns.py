"""Turn the columns of a table into attributes."""

import re
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from ffddb._formats.cells import unescape_formula
from ffddb._formats.edges.numbers import is_missing
from ffddb._formats.edges.raw_graph import RawGraph, Values
from ffddb._model.attributes import Attributes, Row, Unquoted

# A leading zero or plus sign marks a code, such as a postcode or a telephone number.
PLAIN_NUMBER = re.compile(r"-?(?:0|[1-9][0-9]*+)(?:\.[0-9]++(?:[eE][+-]?[0-9]++)?|e[+-][0-9]++)?")
_DECIMAL_COMMA = re.compile(r",(?![0-9]{3}$)")
_TRUTH = {"true", "false", "True", "False", "TRUE", "FALSE"}


def from_text(cells: list[str], delimiter: str) -> list[Any]:
    """Read a column as numbers or truth values if all of its cells are, and else as text."""
    distinct = set(cells) - {""}
    filled = {cell for cell in distinct if not is_missing(cell)}
    texts = {cell: cell.replace("\N{MINUS SIGN}", "-") for cell in filled}
    # In 1,234 alone, the comma could as well stand between thousands.
    if (
        delimiter == ";"
        and not any("." in cell for cell in filled)
        and any(map(_DECIMAL_COMMA.search, filled))
    ):
        texts = {cell: text.replace(",", ".") for cell, text in texts.items()}
    if filled and (filled <= _TRUTH or all(map(PLAIN_NUMBER.fullmatch, texts.values()))):
        return list(map({cell: Unquoted(text) for cell, text in texts.items()}.get, cells))
    return list(map({cell: unescape_formula(cell) for cell in distinct}.get, cells))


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
