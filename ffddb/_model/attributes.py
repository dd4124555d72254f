"""The attributes of a graph, its vertices and its edges, as plain values that JSON can hold."""

import ast
import math
import reprlib
from collections.abc import Iterable, Mapping, Sequence, Set
from contextlib import suppress
from decimal import Decimal
from numbers import Real
from typing import Any, NamedTuple

from ffddb._model.labels import Label, label_order

Row = dict[str, Any]
"""The attributes of one thing, by name."""

Owner = tuple[Label, ...]
"""What a row belongs to: `()` is the graph, `(vertex,)` a vertex and `(source, target)` an edge."""

GRAPH, VERTEX, EDGE = 0, 1, 2
"""The kinds of owner. Each is the length of such an owner."""

PARALLEL_EDGES = "parallel_edges"
"""The attribute that says how many edges of the input were merged into one."""

_MAX_DEPTH = 32
_MAX_INTEGER_BITS = 14_000  # Python refuses to write a longer one in decimal.


class Unquoted(str):
    """A file's text for a number or a truth value. It stays text, so that a weight stays exact."""

    __slots__ = ()

    def parsed(self) -> bool | int | float | str:
        word = self.strip().lower()
        if word in ("true", "false"):
            return word == "true"
        try:
            return int(word) if word.lstrip("+-").isdigit() else float(word)
        except ValueError:
            return str(self)


class Attributes(NamedTuple):
    """The attributes that go with lists of vertices and edges, by position.

    `vertices` or `edges` is empty if none of them has any. A reader may give any values, which
    `plain_row` converts when the graph is cleaned.
    """

    graph: Mapping[Any, Any] = {}
    vertices: Sequence[Mapping[Any, Any]] = ()
    edges: Sequence[Mapping[Any, Any]] = ()


def edge_owner(source: Label, target: Label, directed: bool) -> Owner:
    """An undirected edge has its ends in the order of their labels, since slots can change."""
    in_order = directed or label_order(source) < label_order(target)
    return (source, target) if in_order else (target, source)


def plain_row(row: Mapping[Any, Any]) -> Row:
    """Convert the names to text and the values to plain ones. A missing value becomes None."""
    return {str(name): _plain_or_text(value) for name, value in row.items()}


def without_missing(row: Row) -> Row:
    return {name: value for name, value in row.items() if value is not None}


def display_name(row: Mapping[str, Any]) -> str | None:
    """Return the `name` to show beside an id. A street that OSMnx merged has a list of names."""
    name = row.get("name", row.get("Name", row.get("NAME")))
    if isinstance(name, str) and name.startswith(("['", '["')) and "\\" not in name:
        with suppress(ValueError, SyntaxError, TypeError, MemoryError, RecursionError):
            name = ast.literal_eval(name[:2000])  # GraphML has no lists, so OSMnx writes text.
    if isinstance(name, list):
        name = " / ".join(map(str, name))
    return None if name is None or not str(name).strip() else str(name)


def _plain_or_text(value: object) -> Any:
    if type(value) is str:
        return value
    try:
        return _plain(value, _MAX_DEPTH)
    except RecursionError:  # It probably contains itself.
        return reprlib.repr(value)


def _plain(value: Any, depth: int) -> Any:
    if not depth:
        raise RecursionError
    if isinstance(value, Unquoted):
        value = value.parsed()
    if value is None or isinstance(value, bool):
        return value
    if isinstance(value, str):
        return str.__str__(value)
    if isinstance(value, int):
        return int(value) if value.bit_length() <= _MAX_INTEGER_BITS else hex(value)
    if isinstance(value, float):
        return float(value) if math.isfinite(value) else None if math.isnan(value) else str(value)
    if isinstance(value, Mapping):
        return {str(key): _plain(item, depth - 1) for key, item in value.items()}
    if isinstance(value, list | tuple | Set):
        items: Iterable[Any] = sorted(value, key=str) if isinstance(value, Set) else value
        return [_plain(item, depth - 1) for item in items]
    return _plain(_from_library(value), depth - 1)


def _from_library(value: Any) -> Any:
    """Convert a value of Shapely, NumPy, pandas or the standard library, without importing them."""
    if type(value).__name__ in ("NAType", "NaTType"):
        return None
    if isinstance(wkt := getattr(value, "wkt", None), str):
        return wkt
    kind = getattr(getattr(value, "dtype", None), "kind", "")
    if kind in ("m", "M"):  # NumPy would give a time as a count of nanoseconds.
        return None if str(value) == "NaT" else str(value)
    with suppress(TypeError, ValueError, OverflowError):
        if kind not in ("i", "u") and isinstance(value, Real | Decimal):
            return float(value)
        for method in ("tolist", "isoformat"):
            if hasattr(value, method):
                return getattr(value, method)()
    return str(value)
