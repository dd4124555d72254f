"""Convert from and to NetworkX graphs."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from ffddb._errors import InputError
from ffddb._formats.edges.raw_graph import RawGraph, check_labels
from ffddb._formats.edges.weight_column import EXACT_WEIGHT
from ffddb._formats.graphs.attributed import add_weights
from ffddb._formats.options import ReadOptions
from ffddb._model.attributes import Attributes
from ffddb._model.edge_list import EdgeList
from ffddb._model.graph import name_edge
from ffddb._model.weights import (
    WeightError,
    Weights,
    as_fraction,
    format_weight,
    parse_weight,
    parse_weights,
)

_NAME = "the NetworkX graph"


class _Adjacency:
    """Each pair of adjacent nodes once, as positions in `nodes`, with NetworkX's data for it.

    The data is the edge's attributes. In a multigraph, it maps each parallel edge's key to those.
    """

    def __init__(self, graph: Any, *, self_loops: bool) -> None:
        self.nodes: list[Any] = list(graph)
        self.directed: bool = graph.is_directed()
        self.data: list[Any] = []
        positions = {node: position for position, node in enumerate(self.nodes)}
        tails, heads = [], []
        for node, neighbours in graph.adjacency():
            tail = positions[node]
            for neighbour, data in neighbours.items():
                head = positions[neighbour]
                if head > tail or (self.directed and head < tail) or (self_loops and head == tail):
                    tails.append(tail)
                    heads.append(head)
                    self.data.append(data)
        self.tails, self.heads = np.array(tails, np.int32), np.array(heads, np.int32)

    def weight_error(self, pair: int, error: WeightError) -> InputError:
        ends = self.nodes[self.tails[pair]], self.nodes[self.heads[pair]]
        return InputError(f"edge {name_edge(*ends, self.directed)}: {error}")


def read(graph: Any, options: ReadOptions) -> RawGraph:
    """Read a graph for a database: its nodes must be labels, and `options` choose the weights."""
    pairs = _Adjacency(graph, self_loops=True)
    try:
        labels = check_labels(pairs.nodes, lambda _: _NAME)
    except InputError as error:
        raise InputError(f"{error}; rename its nodes with networkx.relabel_nodes") from None
    tails, heads, edges = pairs.tails, pairs.heads, pairs.data
    if graph.is_multigraph():
        counts = list(map(len, edges))
        tails, heads = tails.repeat(counts), heads.repeat(counts)
        edges = [attributes for parallel in edges for attributes in parallel.values()]
    raw = RawGraph(type(graph).__name__, labels, tails, heads, lambda _: _NAME)
    raw.undirected = not pairs.directed
    raw.attributes = Attributes(graph.graph, [data for _, data in graph.nodes(data=True)], edges)
    add_weights(raw, edges, options, _NAME)
    return raw


def read_with_weight(graph: Any, weight: Any) -> EdgeList:
    """Read a graph as NetworkX's own functions do, with any hashable nodes.

    `weight` is None, the name of an attribute, or a function of (u, v, data) that returns a weight,
    or None to hide the edge. Of parallel edges, the shortest counts.
    """
    pairs = _Adjacency(graph, self_loops=False)
    if weight is None:
        ones = Weights(np.ones(len(pairs.data)))
        return EdgeList(pairs.nodes, pairs.tails, pairs.heads, ones, pairs.directed)
    values: list[Any] = []
    try:
        for value in _weights(pairs, weight, graph.is_multigraph()):
            values.append(value)
    except WeightError as error:
        raise pairs.weight_error(len(values), error) from None
    visible = np.flatnonzero([value is not None for value in values])
    try:
        weights = parse_weights([value for value in values if value is not None])
    except WeightError as error:
        raise pairs.weight_error(int(visible[error.position]), error) from None
    tails, heads = pairs.tails[visible], pairs.heads[visible]
    return EdgeList(pairs.nodes, tails, heads, weights, pairs.directed)


def _weights(pairs: _Adjacency, weight: Any, multigraph: bool) -> Iterator[Any]:
    if callable(weight):
        rows = zip(pairs.tails.tolist(), pairs.heads.tolist(), pairs.data, strict=True)
        return (weight(pairs.nodes[tail], pairs.nodes[head], data) for tail, head, data in rows)
    if multigraph:
        return (
            min((parse_weight(edge.get(weight, 1)) for edge in parallel.values()), key=as_fraction)
            for parallel in pairs.data
        )
    return (edge.get(weight, 1) for edge in pairs.data)


def to_networkx(graph: EdgeList) -> Any:
    """Return a Graph or a DiGraph. Where `weight` is rounded, `exact_weight` has the fraction."""
    import networkx

    result = networkx.DiGraph() if graph.directed else networkx.Graph()
    own, of_vertices, of_edges = graph.attributes
    result.graph.update(own)
    result.add_nodes_from(graph.labels)
    for label, row in zip(graph.labels, of_vertices, strict=False):
        result.nodes[label].update(row)
    weights = graph.weights.floats.tolist()
    tails, heads = ([graph.labels[i] for i in ends.tolist()] for ends in (graph.tails, graph.heads))
    result.add_edges_from(zip(tails, heads, of_edges, strict=False))
    result.add_weighted_edges_from(zip(tails, heads, weights, strict=True))
    for position, fraction in graph.weights.fractions.items():
        result[tails[position]][heads[position]][EXACT_WEIGHT] = format_weight(fraction)
    return result
