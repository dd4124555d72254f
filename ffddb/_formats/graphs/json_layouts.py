"""Parse JSON and JSON Lines, and find the nodes and edges in the layouts that tools write."""

import json
import re
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ffddb._errors import InputError
from ffddb._formats import limits
from ffddb._formats.edges.columns import named_ends
from ffddb._formats.edges.direction import is_undirected
from ffddb._formats.edges.parts import choose_part
from ffddb._formats.options import ReadOptions
from ffddb._formats.text import Text
from ffddb._model.attributes import Unquoted
from ffddb._wording import show

Item = dict[str, Any]

INNER_OBJECTS = ("data", "attributes", "metadata", "properties")

_STRING_OR_FILLER = re.compile(r'"[^"\\]*+(?:\\.[^"\\]*+)*"?|[^"\[\]{}]++')
_GAP = re.compile(r"\s*+(?:(?:#|//).*+\s*+)*")
_EDGE_KEYS = ("links", "edges")


class Integer(Unquoted):
    """The text of a JSON integer. Unlike a string, it may be a position in the list of nodes."""


@dataclass
class Layout:
    kind: str
    nodes: list[Any]
    edges: list[Any]
    place: Callable[[int], str]
    """Says where edge i is, or node i if given ~i."""
    undirected: bool | None = None
    directed_by_default: bool = True
    default_is_guess: bool = True
    warnings: list[str] = field(default_factory=list)
    attributes: Item = field(default_factory=dict)
    """Those of the graph itself."""


def find_graph(text: Text, options: ReadOptions) -> Layout:
    values, offsets = parse(text)
    document = values[0]
    if len(values) > 1 or (_is_edge(document, options) and not _has_edge_list(document)):
        return _from_records(
            "JSON Lines", values, lambda i: text.place(text.line_at(offsets[i])), options
        )
    if isinstance(document, dict) and isinstance(document.get("elements"), list):
        document = document["elements"]
    if isinstance(document, list) and _is_matrix(document):
        raise InputError(f"{text.name}: a matrix in JSON is not read; save it as CSV or .npy")
    if isinstance(document, list) and document:
        return _from_records("JSON", document, lambda i: f"{text.name} item {i + 1}", options)
    if isinstance(document, dict):
        if layout := _from_node_link(document, text.name, options):
            return layout
        if layout := _from_adjacency(document, text.name):
            return layout
    raise InputError(f"{text.name}: the JSON has no list of 'links' or 'edges'")


def flatten(item: Item) -> Item:
    """Move the attributes that a tool keeps in an inner object up beside the others."""
    for key in INNER_OBJECTS:
        if key in item and isinstance(item[key], dict):
            item = item[key] | item
            del item[key]
    return item


def parse(text: Text) -> tuple[list[Any], list[int]]:
    """Return the values that follow one another in the text, and where each begins."""
    content = text.content
    brackets = np.frombuffer(_STRING_OR_FILLER.sub("", content).encode(), np.uint8)
    opening = (brackets == ord("[")) | (brackets == ord("{"))
    depths = np.cumsum(2 * opening.astype(np.int8) - 1, dtype=np.int32)
    if depths.max(initial=0) > limits.MAX_NESTING:
        raise limits.too_deep(text.name)
    # Numbers stay text, so that weights stay exact.
    decoder = json.JSONDecoder(parse_float=Unquoted, parse_int=Integer, parse_constant=Unquoted)
    values, offsets, end = [], [], 0
    try:
        while (gap := _GAP.match(content, end)) and gap.end() < len(content):
            value, end = decoder.raw_decode(content, gap.end())
            values.append(value)
            offsets.append(gap.end())
    except json.JSONDecodeError as error:
        cause = f"not valid JSON at column {error.colno}: {error.msg}"
        raise text.error(error.lineno, cause) from None
    return values, offsets


def _has_edge_list(value: Any) -> bool:
    return isinstance(value, dict) and any(
        isinstance(inner, list | dict)
        for key, inner in value.items()
        if key.lower() in (*_EDGE_KEYS, "graph")
    )


def _is_matrix(rows: list[Any]) -> bool:
    if len(rows) < 3 or not all(isinstance(row, list) and len(row) == len(rows) for row in rows):
        return False
    return len(rows) > 3 or all(row[i] in ("0", "0.0") for i, row in enumerate(rows))


def _is_edge(value: Any, options: ReadOptions) -> bool:
    if not isinstance(value, dict):
        return False
    item = flatten(value)
    if "source" in item or "target" in item:
        return isinstance(item.get("source", item.get("target")), str | dict)
    return options.source in item or named_ends(list(item), weak=True) is not None


def _from_records(
    kind: str, records: list[Any], place: Callable[[int], str], options: ReadOptions
) -> Layout:
    """Read a list of edges. Cytoscape.js and Neo4j put the nodes in the same list."""
    has_ends: dict[tuple[str, ...], bool] = {}
    nodes: list[int] = []
    edges: list[int] = []
    for position, record in enumerate(records):
        keys = tuple(flatten(record)) if isinstance(record, dict) else ()
        if keys not in has_ends:
            has_ends[keys] = "id" not in keys or _is_edge(record, options)
        (edges if has_ends[keys] else nodes).append(position)
    if not edges:  # Their keys are unfamiliar, which the reader will say.
        nodes, edges = edges, nodes
    return Layout(
        kind,
        [records[i] for i in nodes],
        [records[i] for i in edges],
        lambda where: place(edges[where] if where >= 0 else nodes[~where]),
    )


def _from_node_link(document: Item, name: str, options: ReadOptions) -> Layout | None:
    """Read an object with lists of nodes and edges, which may be inside another object."""
    warnings: list[str] = []
    graphs = document.get("graphs")
    if isinstance(graphs, list) and graphs and all(isinstance(each, dict) for each in graphs):
        names = [str(g.get("label") or g.get("id") or i) for i, g in enumerate(graphs, 1)]
        chosen, warnings = choose_part(names, "graph", name, options)
        document = {"graph": graphs[chosen]}
    for outer in (None, "graph", "elements", "data"):
        if isinstance(inner := document.get(outer) if outer else document, dict):
            graph = {key.lower(): value for key, value in (document | inner).items()}
            if keys := [key for key in _EDGE_KEYS if key in graph]:
                break
    else:
        return None
    if graph[keys[0]] != graph[keys[-1]] and all(graph[key] for key in keys):
        chosen, warnings = choose_part(keys, "list", name, options)
        keys = [keys[chosen]]
    key = next((key for key in keys if graph[key]), keys[0])
    nodes = graph.get("nodes", graph.get("vertices", []))
    if isinstance(nodes, dict):
        nodes = [{**(node if isinstance(node, dict) else {}), "id": k} for k, node in nodes.items()]
    if not isinstance(nodes, list) or not isinstance(graph[key], list):
        raise InputError(f"{name}: 'nodes' and {key!r} must be lists")

    def place(where: int) -> str:
        return f"{name} {key}[{where}]" if where >= 0 else f"{name} nodes[{~where}]"

    layout = Layout("node-link JSON", nodes, graph[key], place, _undirected(graph, name))
    # JSON Graph Format and graphology are directed unless they say otherwise. D3 has no rule.
    keyed = bool(nodes) and all(isinstance(n, dict) and "key" in n and "id" not in n for n in nodes)
    is_graphology = isinstance(graph.get("options"), dict) and "type" in graph["options"]
    has_rule = key == "edges" and (outer == "graph" or is_graphology or keyed)
    layout.directed_by_default, layout.default_is_guess = has_rule or not nodes, not has_rule
    layout.warnings = warnings
    own = (graph.get(k) for k in ("graph", "attributes", "metadata", "data") if k != outer)
    layout.attributes = next((each for each in own if isinstance(each, dict)), {})
    return layout


def _from_adjacency(document: Item, name: str) -> Layout | None:
    """Read {"a": ["b", "c"]}, {"a": {"b": 2}}, or what NetworkX's `adjacency_data` writes."""
    nodes, lists, undirected = list(document), list(document.values()), None
    if isinstance(document.get("adjacency"), list) and isinstance(document.get("nodes"), list):
        nodes, lists = document["nodes"], document["adjacency"]
        undirected = _undirected(document, name)
    if len(nodes) != len(lists) or not all(isinstance(each, list | dict) for each in lists):
        return None
    edges = [
        {**neighbour, "source": node, "target": neighbour.get("id")}
        for node, neighbours in zip(nodes, lists, strict=True)
        for neighbour in _neighbours(neighbours)
    ]
    # Other objects have this shape too, but their values do not repeat their keys.
    targets = (edge["target"] for edge in edges if isinstance(edge["target"], str))
    if undirected is None and document.keys().isdisjoint(targets):
        return None
    return Layout("a JSON adjacency list", nodes, edges, lambda _: name, undirected)


def _neighbours(listed: list[Any] | Item) -> list[Item]:
    """Return each neighbour as the attributes of its edge, with its own label as "id"."""
    if isinstance(listed, dict):
        listed = [[label, value] for label, value in listed.items()]
    neighbours = []
    for each in listed:
        if isinstance(each, list) and len(each) == 2:
            each = (each[1] if isinstance(each[1], dict) else {"weight": each[1]}) | {"id": each[0]}
        neighbours.append(each if isinstance(each, dict) else {"id": each})
    return neighbours


def _undirected(graph: Item, name: str) -> bool | None:
    directed = graph.get("directed")
    if directed is None:
        options = graph.get("options")
        return is_undirected("type", options.get("type")) if isinstance(options, dict) else None
    if (undirected := is_undirected("directed", directed)) is None:
        raise InputError(f"{name}: 'directed' must be true or false, not {show(str(directed))}")
    return undirected
