"""Node-link JSON, as NetworkX, D3, Cytoscape and graphology write it."""

import json
import re
from collections.abc import Iterator
from typing import Any

import numpy as np

from ffddb._errors import InputError
from ffddb._formats import limits
from ffddb._formats.edges.columns import find_column, named_ends
from ffddb._formats.edges.raw_graph import RawGraph
from ffddb._formats.edges.weight_column import EXACT_WEIGHT, STRENGTH_MARK
from ffddb._formats.export import Export
from ffddb._formats.graphs.attributed import NAME_KEYS, GraphBuilder
from ffddb._formats.options import ReadOptions, flag
from ffddb._formats.text import Text
from ffddb._model.labels import unquoted_text
from ffddb._wording import show

Item = dict[str, Any]

_STRING_OR_FILLER = re.compile(r'"[^"\\]*+(?:\\.[^"\\]*+)*"?|[^"\[\]{}]++')
_EDGE_KEYS = ("links", "edges")


class _Integer(str):
    """The text of a JSON integer. Unlike a string, it may be a position in the list of nodes."""


def read(text: Text, options: ReadOptions) -> RawGraph:
    graph = _find_graph(_parse(text), text.name)
    key = next(key for key in _EDGE_KEYS if key in graph)
    nodes, links = graph.get("nodes", graph.get("vertices", [])), graph[key]
    if isinstance(nodes, dict):
        nodes = [{**(node if isinstance(node, dict) else {}), "id": k} for k, node in nodes.items()]
    if not isinstance(nodes, list) or not isinstance(links, list):
        raise InputError(f"{text.name}: 'nodes' and {key!r} must be lists")

    def place(where: int) -> str:
        return f"{text.name} {key}[{where}]" if where >= 0 else f"{text.name} nodes[{~where}]"

    nodes = [_flatten(node) if isinstance(node, dict) else {"id": node} for node in nodes]
    links = [_as_link(link, place(position)) for position, link in enumerate(links)]
    source, target = _end_keys(links, options, place(0))
    ends = [_identifier(link.pop(end, None)) for link in links for end in (source, target)]
    identifiers, ends = _resolve(nodes, ends)
    builder = GraphBuilder("node-link JSON", text.name, place)
    for position, (identifier, node) in enumerate(zip(identifiers, nodes, strict=True)):
        builder.add_vertex(identifier, node, ~position)
    for position, link in enumerate(links):
        pair = {"source": ends[2 * position], "target": ends[2 * position + 1]}
        values = {name: str(x) if isinstance(x, str) else x for name, x in link.items()}
        builder.add_edge(pair, values, position)
    return builder.finish(options, _undirected(graph, text.name), directed_by_default=not nodes)


def _parse(text: Text) -> Any:
    brackets = np.frombuffer(_STRING_OR_FILLER.sub("", text.content).encode(), np.uint8)
    opening = (brackets == ord("[")) | (brackets == ord("{"))
    if (
        np.cumsum(2 * opening.astype(np.int8) - 1, dtype=np.int32).max(initial=0)
        > limits.MAX_NESTING
    ):
        raise limits.too_deep(text.name)
    try:
        # Numbers stay text, so that weights stay exact.
        return json.loads(text.content, parse_float=str, parse_int=_Integer, parse_constant=str)
    except json.JSONDecodeError as error:
        cause = f"not valid JSON at column {error.colno}: {error.msg}"
        raise text.error(error.lineno, cause) from None


def _find_graph(document: Any, name: str) -> Item:
    if isinstance(document, list) and document:
        return {"edges": document}
    if isinstance(document, dict):
        for inner in (document, *(document.get(key) for key in ("graph", "elements", "data"))):
            if isinstance(inner, dict):
                graph = {key.lower(): value for key, value in (document | inner).items()}
                if any(key in graph for key in _EDGE_KEYS):
                    return graph
    raise InputError(f"{name}: the JSON has no list of 'links' or 'edges'")


def _flatten(item: Item) -> Item:
    for key in ("data", "attributes", "metadata"):
        if isinstance(item.get(key), dict):
            item = item.pop(key) | item
    return item


def _as_link(link: Any, place: str) -> Item:
    if isinstance(link, list) and len(link) in (2, 3):
        return dict(zip(("source", "target", "weight"), link, strict=False))
    if not isinstance(link, dict):
        raise InputError(f"{place}: an edge is an object or a list of two or three values")
    return _flatten(link)


def _end_keys(links: list[Item], options: ReadOptions, place: str) -> tuple[str, str]:
    keys = list(links[0]) if links else []
    if not links or (options.source is options.target is None and "source" in keys):
        return "source", "target"
    named = named_ends(keys, weak=True) or (None, None)
    source, target = (
        found if wanted is None else find_column(keys, wanted, place)
        for wanted, found in zip((options.source, options.target), named, strict=True)
    )
    if source is None or target is None:
        advice = f"name its keys with {flag('source', 'KEY')} and {flag('target', 'KEY')}"
        raise InputError(f"{place}: an edge needs a source and a target; {advice}")
    return keys[source], keys[target]


def _identifier(value: Any) -> str | None:
    if isinstance(value, dict):  # D3 replaces each end by its node when it lays a graph out.
        value = next((value[key] for key in ("id", "index", "name") if key in value), None)
    if isinstance(value, list) and _is_tuple(value):  # NetworkX writes a tuple as a list.
        return unquoted_text(value)
    return value if isinstance(value, str) else None


def _is_tuple(parts: list[Any]) -> bool:
    return all(_is_tuple(x) if isinstance(x, list) else isinstance(x, str) for x in parts)


def _resolve(
    nodes: list[Item], ends: list[str | None]
) -> tuple[list[str | None], list[str | None]]:
    """Return the ids of the nodes and of the ends, which may be ids, names or positions."""
    positions: list[str | None] = [str(position) for position in range(len(nodes))]
    plain_ends = [None if end is None else str(end) for end in ends]
    wanted = set(plain_ends) - {None}
    whole = [(end or "").removesuffix(".0") for end in plain_ends]
    by_position = set(whole) <= set(positions)
    integers = by_position and all(type(end) is _Integer for end in ends)
    keys = [key for key in ("id", "key", *NAME_KEYS) if any(key in node for node in nodes)]
    lists = [[_identifier(node.get(key)) for node in nodes] for key in keys]
    lists = [[None if one is None else str(one) for one in found] for found in lists]
    for key, found in zip(keys, lists, strict=True):
        typed_alike = not integers or all(type(node.get(key)) is _Integer for node in nodes)
        if wanted <= set(found) and (typed_alike or key == "id" or not ends):
            return found, plain_ends
    if not by_position:
        return (lists[0] if lists else positions), plain_ends
    identifiers = lists[0] if keys and keys[0] not in NAME_KEYS else positions
    return identifiers, [identifiers[int(end)] for end in whole]


def _undirected(graph: Item, name: str) -> bool | None:
    directed = graph.get("directed")
    if directed is None and isinstance(graph.get("options"), dict):
        directed = {"directed": True, "undirected": False}.get(str(graph["options"].get("type")))
    if directed is None:
        return None
    if str(directed).lower() not in ("true", "false", "1", "0"):
        raise InputError(f"{name}: 'directed' must be true or false, not {show(str(directed))}")
    return str(directed).lower() in ("false", "0")


def write(export: Export) -> Iterator[str]:
    ids = [json.dumps(label) for label in export.graph.labels]
    yield f'{{"directed": {json.dumps(export.graph.directed)}, "multigraph": false, '
    yield '"graph": {},\n"nodes": ['
    for i, (identifier, value) in enumerate(zip(ids, export.vertex_scores, strict=True)):
        yield f'{"," * (i > 0)}\n  {{"id": {identifier}, "{export.score_name}": {value}}}'
    yield '\n],\n"edges": ['
    for i, (tail, head, weight, exact, value) in enumerate(export.edges()):
        rest = f'"weight": {weight}, "{export.score_name}": {value}'
        rest += f', "{EXACT_WEIGHT}": "{exact}"' if exact else ""
        rest += f', "{STRENGTH_MARK}": true' * export.graph.strength
        yield f'{"," * (i > 0)}\n  {{"source": {ids[tail]}, "target": {ids[head]}, {rest}}}'
    yield "\n]}\n"
