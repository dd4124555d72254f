"""Read the graphs of igraph, rustworkx and NetworKit, without importing those libraries."""

from collections.abc import Mapping, Sequence
from decimal import Decimal
from numbers import Real
from typing import Any

import numpy as np

from ffddb._errors import InputError
from ffddb._formats.edges.raw_graph import RawGraph, check_labels
from ffddb._formats.graphs.attributed import add_weights
from ffddb._formats.options import ReadOptions, flag
from ffddb._model.attributes import Attributes, Row
from ffddb._model.labels import Label


def read_igraph(graph: Any, options: ReadOptions) -> RawGraph:
    """The vertices are labelled by their `name` if each has its own, and else by their index."""
    vertices, edges = _igraph_rows(graph.vs), _igraph_rows(graph.es)
    labels: list[Label] = list(range(graph.vcount()))
    details = []
    if "name" in graph.vs.attributes():
        labels, detail = _names_or_indexes(graph.vs["name"])
        details.append(detail)
    own = {name: graph[name] for name in graph.attributes()}
    attributes = Attributes(own, vertices, edges)
    raw = _raw_graph("igraph", labels, graph.get_edgelist(), graph.is_directed(), attributes)
    raw.details += details
    add_weights(raw, edges, options, raw.place(0))
    return raw


def read_rustworkx(graph: Any, options: ReadOptions, *, directed: bool) -> RawGraph:
    """The vertices are labelled by their indexes, as they are in rustworkx's own results."""
    labels = list(graph.node_indices())
    listed = list(graph.weighted_edge_list())
    edges = [_payload_row(payload, number_is="weight") for _, _, payload in listed]
    vertices = [_payload_row(payload, number_is="data") for payload in graph.nodes()]
    attributes = Attributes(_payload_row(graph.attrs, number_is="data"), vertices, edges)
    raw = _raw_graph("rustworkx", labels, _positions(labels, listed), directed, attributes)
    add_weights(raw, edges, options, raw.place(0))
    return raw


def read_networkit(graph: Any, options: ReadOptions) -> RawGraph:
    """The vertices are labelled by their ids. NetworKit cannot list attributes, so none is kept."""
    labels, listed = list(graph.iterNodes()), list(graph.iterEdgesWeights())
    pairs = _positions(labels, listed)
    raw = _raw_graph("NetworKit", labels, pairs, graph.isDirected(), Attributes())
    if options.weight not in (None, "weight") or (options.weight and not graph.isWeighted()):
        raise InputError(f"{raw.place(0)} has no attributes for {flag('weight', 'COL')} to choose")
    if graph.isWeighted():
        raw.weights = [weight for _, _, weight in listed]
    return raw


def _raw_graph(
    library: str,
    labels: list[Label],
    pairs: Sequence[tuple[int, int]],
    directed: bool,
    attributes: Attributes,
) -> RawGraph:
    tails, heads = np.array(pairs, np.int32).reshape(-1, 2).T
    raw = RawGraph(library, labels, tails, heads, lambda _: f"the {library} graph")
    raw.undirected, raw.attributes = not directed, attributes
    return raw


def _igraph_rows(sequence: Any) -> list[Row]:
    """Return the attributes of each vertex or edge. igraph holds None where one was never set."""
    rows: list[Row] = [{} for _ in range(len(sequence))]
    for name in sequence.attributes():
        for row, value in zip(rows, sequence[name], strict=True):
            if value is not None:
                row[name] = value
    return rows


def _names_or_indexes(names: list[Any]) -> tuple[list[Label], str]:
    """Return the labels, and a phrase for the note that says which they are."""
    try:
        labels = check_labels(names, str)
    except InputError:
        labels = []
    if len(set(labels)) == len(names):
        return labels, "vertices named by 'name'"
    return list(range(len(names))), "vertices named by index, as 'name' does not tell them apart"


def _payload_row(payload: object, *, number_is: str) -> Row:
    """Return the attributes in the object that rustworkx holds for a node, an edge or a graph."""
    if payload is None:
        return {}
    if isinstance(payload, Mapping):
        return dict(payload)
    if isinstance(payload, Real | Decimal):
        return {number_is: payload}
    return {"name" if isinstance(payload, str) else "data": payload}


def _positions(ids: list[int], edges: Sequence[tuple[int, int, Any]]) -> list[tuple[int, int]]:
    """Return the positions of the edges' ends. Removed nodes leave gaps among the ids."""
    position = {node: index for index, node in enumerate(ids)}
    return [(position[tail], position[head]) for tail, head, _ in edges]
