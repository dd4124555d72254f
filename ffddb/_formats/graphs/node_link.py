"""Read the nodes and edges that `json_layouts` finds, and write node-link JSON."""

import json
from collections.abc import Iterator
from typing import Any

from ffddb._errors import InputError
from ffddb._formats.edges.columns import find_column, named_ends
from ffddb._formats.edges.direction import is_undirected
from ffddb._formats.edges.raw_graph import RawGraph
from ffddb._formats.edges.weight_column import EXACT_WEIGHT, STRENGTH_MARK
from ffddb._formats.export import Edge, Export
from ffddb._formats.graphs import json_layouts
from ffddb._formats.graphs.attributed import NAME_KEYS, GraphBuilder
from ffddb._formats.graphs.json_layouts import INNER_OBJECTS, Integer, Item, Layout
from ffddb._formats.options import ReadOptions, flag
from ffddb._formats.text import Text
from ffddb._model.labels import unquoted_text
from ffddb._wording import counted, show_all


def read(text: Text, options: ReadOptions) -> RawGraph:
    layout = json_layouts.find_graph(text, options)
    nodes = [_as_node(node) for node in layout.nodes]
    links = [_as_link(link, layout, position) for position, link in enumerate(layout.edges)]
    source, target = _end_keys(links, options, layout)
    ends = [identifier(link.pop(end, None)) for link in links for end in (source, target)]
    identifiers, ends = _resolve(nodes, ends)
    builder = GraphBuilder(layout.kind, text.name, layout.place)
    builder.graph = layout.attributes
    for position, (own, node) in enumerate(zip(identifiers, nodes, strict=True)):
        builder.add_vertex(own, {key: x for key, x in node.items() if key != "id"}, ~position)
    skipped = []
    for position, link in enumerate(links):
        pair = {"source": ends[2 * position], "target": ends[2 * position + 1]}
        if options.skip_invalid and None in pair.values():
            skipped.append(position)
            continue
        builder.add_edge(pair, link, position, _own_direction(link))
    raw = builder.finish(options, layout.undirected, directed_by_default=layout.directed_by_default)
    raw.default_is_guess = layout.default_is_guess
    raw.warnings += layout.warnings
    if skipped:
        count, first = counted(len(skipped), "edge"), layout.place(skipped[0])
        if len(skipped) == len(links):
            raise InputError(f"{first}: no edge has both a source and a target")
        raw.notes.append(f"Skipped {count} with no source or target (first: {first}).")
    return raw


def _as_node(node: Any) -> Item:
    if not isinstance(node, dict):
        return {"id": node}
    # graphology identifies a node by its key, whatever attributes it has.
    is_keyed = "key" in node and "id" not in node and "attributes" in node
    return json_layouts.flatten(node) | ({"id": node["key"]} if is_keyed else {})


def _as_link(link: Any, layout: Layout, position: int) -> Item:
    if isinstance(link, list) and len(link) == 3 and isinstance(link[2], dict):
        return link[2] | {"source": link[0], "target": link[1]}
    if isinstance(link, list) and len(link) in (2, 3):
        return dict(zip(("source", "target", "weight"), link, strict=False))
    if not isinstance(link, dict):
        cause = "an edge is an object or a list of two or three values"
        raise InputError(f"{layout.place(position)}: {cause}")
    return json_layouts.flatten(link)


def _own_direction(link: Item) -> bool | None:
    """Tell whether an edge calls itself undirected, if it gives a direction at all."""
    for key in ("directed", "undirected", "type", "Type"):
        if key in link and (undirected := is_undirected(key, link[key])) is not None:
            return undirected
    return None


def _end_keys(links: list[Item], options: ReadOptions, layout: Layout) -> tuple[str, str]:
    keys = list(links[0]) if links else []
    if not links or (options.source is options.target is None and {"source", "target"} <= {*keys}):
        return "source", "target"
    named, place = named_ends(keys, weak=True) or (None, None), layout.place(0)
    source, target = (
        found if wanted is None else find_column(keys, wanted, place)
        for wanted, found in zip((options.source, options.target), named, strict=True)
    )
    if source is None or target is None or source == target:
        raise InputError(
            f"{place}: an edge needs a source and a target; if they are among {show_all(keys)}, "
            f"name them with {flag('source', 'KEY')} and {flag('target', 'KEY')}"
        )
    return keys[source], keys[target]


def identifier(value: Any) -> str | None:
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
    integers = by_position and all(type(end) is Integer for end in ends)
    keys = [key for key in ("id", "key", *NAME_KEYS) if any(key in node for node in nodes)]
    lists = [[identifier(node.get(key)) for node in nodes] for key in keys]
    lists = [[None if one is None else str(one) for one in found] for found in lists]
    for key, found in zip(keys, lists, strict=True):
        typed_alike = not integers or all(type(node.get(key)) is Integer for node in nodes)
        if wanted <= set(found) and (typed_alike or key == "id" or not ends):
            return found, plain_ends
    if not by_position:
        return (lists[0] if lists else positions), plain_ends
    identifiers = lists[0] if keys and keys[0] not in NAME_KEYS else positions
    return identifiers, [identifiers[int(end)] for end in whole]


def write(export: Export) -> Iterator[str]:
    graph = export.graph
    yield f'{{"directed": {json.dumps(graph.directed)}, "multigraph": false, '
    yield f'"graph": {json.dumps(graph.attributes.graph)},\n"nodes": ['
    rows = export.vertex_rows("id", "label", *INNER_OBJECTS)
    for i, (label, value, row) in enumerate(
        zip(graph.labels, export.vertex_scores, rows, strict=True)
    ):
        own = {"id": label} | ({"label": str(label)} if export.has_names else {})
        yield f"{',' * (i > 0)}\n  {json.dumps(own | {export.score_name: value} | row)}"
    rows = export.edge_rows("source", "target", "type", "directed", "undirected", *INNER_OBJECTS)
    # NetworkX looks for the edges under the first name from 3.6 on, and before that the second.
    for key in ("edges", "links"):
        yield f'\n],\n"{key}": ['
        for i, (edge, row) in enumerate(zip(export.edges(), rows, strict=True)):
            yield f"{',' * (i > 0)}\n  {edge_object(export, edge, row)}"
    yield "\n]}\n"


def edge_object(export: Export, edge: Edge, row: Item) -> str:
    tail, head, weight, exact, value = edge
    text = f'"source": {export.json_labels[tail]}, "target": {export.json_labels[head]}, '
    text += f'"weight": {weight}, "{export.score_name}": {value}'
    text += f', "{EXACT_WEIGHT}": "{exact}"' if exact else ""
    text += f', "{STRENGTH_MARK}": true' * export.graph.strength
    return f"{{{text}, {json.dumps(row)[1:]}" if row else f"{{{text}}}"
