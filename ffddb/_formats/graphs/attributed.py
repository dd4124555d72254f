"""Build a graph from vertices that have ids and names, and edges that have attributes."""

from collections.abc import Callable, Mapping, Sequence
from itertools import islice
from typing import Any

import numpy as np

from ffddb._errors import InputError
from ffddb._formats.edges.columns import SAMPLE_ROWS, match_column
from ffddb._formats.edges.decimals import normalize_decimals
from ffddb._formats.edges.direction import direction_words
from ffddb._formats.edges.raw_graph import Numbering, RawGraph, check_labels
from ffddb._formats.edges.weight_column import (
    EXACT_WEIGHT,
    SCORE_NAMES,
    choose_weight,
    marks_strength,
    prefer_exact,
    report_unused,
)
from ffddb._formats.options import ReadOptions, flag
from ffddb._model.attributes import Attributes, Row, Unquoted
from ffddb._wording import counted, show, show_all

Values = Mapping[Any, Any]

NAME_KEYS = ("label", "name")
_IDENTIFIERS = {
    *("id", "key", "index", "osmid", "label", "name", "ref"),
    *("edge label", "edge id", "networkx_key"),
}
_NUMBER_TYPES = {
    *("int", "integer", "long", "short", "byte", "biginteger"),
    *("float", "double", "bigdecimal"),
}


class GraphBuilder:
    """Collects a file's vertices and edges, in any order.

    Each comes with a number `where`, such as its line, which `place` turns into text for errors.
    """

    def __init__(
        self, kind: str, name: str, place: Callable[[int], str], *, use_names: bool = True
    ) -> None:
        self.kind, self.name, self.place = kind, name, place
        self.graph: dict[str, Any] = {}
        self.defaults: dict[str, Any] = {}
        self.vertex_defaults: dict[str, Any] = {}
        self.types: dict[tuple[str, str], str] = {}
        """The type that an XML file declares, by "graph", "node", "edge" or "all", and by name."""
        self._name_keys = NAME_KEYS if use_names else ()
        self._vertex_rows: dict[str, Values] = {}
        self._vertices: dict[str, dict[str, str]] = {}
        self._ends: list[str] = []
        self._attributes: list[Values] = []
        self._undirected: list[bool | None] = []
        self._where: list[int] = []

    def add_vertex(self, identifier: str | None, attributes: Values, where: int) -> None:
        if identifier is None:
            raise InputError(f"{self.place(where)}: a node has no id")
        names = {
            key.lower(): identifier if name.strip() == identifier.strip() else name.strip()
            for key, name in attributes.items()
            if key.lower() in NAME_KEYS and isinstance(name, str)
        }
        if self._vertices.setdefault(identifier, names) != names:
            raise InputError(f"{self.place(where)}: two nodes have the id {show(identifier)}")
        self._vertex_rows.setdefault(identifier, attributes)

    def add_edge(
        self, ends: Values, attributes: Values, where: int, undirected: bool | None = None
    ) -> None:
        """Add the edge from `ends["source"]` to `ends["target"]`."""
        for end in ("source", "target"):
            if not isinstance(ends.get(end), str):
                raise InputError(f"{self.place(where)}: an edge has no {end}")
            self._ends.append(ends[end])
        self._attributes.append(attributes)
        self._undirected.append(undirected)
        self._where.append(where)

    def finish(
        self, options: ReadOptions, undirected: bool | None, *, directed_by_default: bool = True
    ) -> RawGraph:
        """Return the graph. `undirected` applies to edges with no direction of their own."""
        numbering = Numbering()
        numbering.of(list(self._vertices))
        numbers = numbering.of(self._ends)
        where, place = self._where, self.place
        raw = RawGraph(
            self.kind, numbering.labels, numbers[0::2], numbers[1::2], lambda i: place(where[i])
        )
        if "" not in self._vertices and "" in raw.labels:
            position, side = divmod(self._ends.index(""), 2)
            raise InputError(f"{raw.place(position)}: an edge has no {('source', 'target')[side]}")
        if self._vertices and (undeclared := raw.labels[len(self._vertices) :]):
            added = counted(len(undeclared), "vertex", "vertices")
            raw.notes.append(f"Added {added} named only in edges: {show_all(undeclared)}.")
        named_by = self._use_names(raw)
        raw.labels = check_labels(raw.labels, lambda _: self.name)
        raw.undirected, raw.directed_by_default = undirected, directed_by_default
        if set(self._undirected) - {None}:
            default = not directed_by_default if undirected is None else undirected
            raw.undirected = np.array([default if one is None else one for one in self._undirected])
        add_weights(raw, self._attributes, options, self.name, self.defaults)
        if options.attributes:
            raw.attributes = self._kept_attributes(len(raw.labels), named_by)
        return raw

    def _kept_attributes(self, vertex_count: int, named_by: str | None) -> Attributes:
        vertices = self._typed("node", list(self._vertex_rows.values()), self.vertex_defaults)
        for row in vertices:
            for key in [key for key in row if key.lower() == named_by]:
                del row[key]  # It has become the label.
        vertices += [{}] * (vertex_count - len(vertices))
        edges = self._typed("edge", self._attributes, self.defaults)
        return Attributes(self._typed("graph", [self.graph], {})[0], vertices, edges)

    def _typed(self, owner: str, rows: list[Values], defaults: Values) -> list[Row]:
        """Return copies of the rows, with their defaults and declared types and without scores."""
        types = {name: kind for (of, name), kind in self.types.items() if of in (owner, "all")}
        typed = []
        for given in rows:
            row = {**defaults, **given}
            for name in SCORE_NAMES.intersection(row):
                del row[name]
            for name in types.keys() & row.keys():
                if types[name] == "boolean":
                    row[name] = Unquoted({"1": "true", "0": "false"}.get(row[name], row[name]))
                elif types[name] in _NUMBER_TYPES:
                    row[name] = Unquoted(row[name])
            typed.append(row)
        return typed

    def _use_names(self, raw: RawGraph) -> str | None:
        """Label the vertices by their `label` or `name`, if that is unique, and return which."""
        repeated = None
        for key in self._name_keys:
            if any(names.get(key) for names in self._vertices.values()):
                ids = map(str, raw.labels)
                labels = [self._vertices.get(one, {}).get(key) or one for one in ids]
                if len(set(labels)) == len(labels):
                    if labels != raw.labels:
                        raw.details.append(f"vertices named by {key!r}")
                    raw.labels = list(labels)
                    return key
                repeated = key
        if repeated:
            raw.details.append(f"vertices named by id, as {repeated!r} is not unique")
        return None


def add_weights(
    raw: RawGraph,
    edges: Sequence[Values],
    options: ReadOptions,
    name: str,
    defaults: Values | None = None,
) -> None:
    """Take the weights from one attribute. An edge that lacks it has the default, or 1."""
    defaults = defaults or {}
    if options.ignores_weights or not edges:
        return
    keys = list(dict.fromkeys(key for edge in (*edges, defaults) for key in edge))
    columns = {
        key: (str(key), _sample(key, edges, defaults))
        for key in keys[:1000]
        if str(key).lower() not in _IDENTIFIERS and not direction_words(str(key))
    }
    if options.weight is None:
        chosen = choose_weight(columns, options, name)
    elif (position := match_column(list(map(str, keys)), options.weight)) is not None:
        chosen = keys[position]
    else:
        known = f"there are {show_all(keys)}" if keys else "they have none"
        raise InputError(f"{name}: no edge has the attribute {show(options.weight)}; {known}")
    report_unused(raw, columns, chosen, options, name)
    if chosen is None:
        return
    values = [edge.get(chosen, defaults.get(chosen, "1")) for edge in edges]
    if chosen not in defaults and (missing := sum(chosen not in edge for edge in edges)):
        note = f"Gave weight 1 to {counted(missing, 'edge')} with no {show(chosen)}"
        if options.weight is None and str(chosen).lower() != "weight":
            advice = f"confirm with {flag('weight', 'COL')}, or use {flag('unweighted')}"
            raw.warnings.append(f"{note}; {advice}.")
        else:  # Graph libraries and formats agree that a missing `weight` is 1.
            raw.notes.append(f"{note}.")
    values = [str(value) if isinstance(value, Unquoted) else value for value in values]
    if set(map(type, values)) == {str}:
        values = normalize_decimals(list(map(str.strip, values)), raw.place, mark=options.decimal)
    raw.weights, raw.weight_name = values, show(chosen)
    raw.strength = marks_strength(keys, raw.weight_name)
    if EXACT_WEIGHT in keys:
        raw.weights = prefer_exact(values, [edge.get(EXACT_WEIGHT, "") for edge in edges])


def _sample(key: object, edges: Sequence[Values], defaults: Values) -> list[Any]:
    given = (edge[key] for edge in edges if key in edge)
    return list(islice(given, SAMPLE_ROWS)) or [defaults[key]]
