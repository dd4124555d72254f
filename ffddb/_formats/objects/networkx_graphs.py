"""Convert from and to NetworkX graphs."""

import math
from collections.abc import Iterator
from itertools import compress, filterfalse
from typing import Any

import numpy as np

from ffddb._errors import InputError
from ffddb._formats.edges.raw_graph import RawGraph, Values, check_labels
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
from ffddb._wording import counted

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
    if raw.weights is not None and not (options.strength or raw.strength):
        _drop_infinite(raw, raw.weights)
    return raw


def _drop_infinite(raw: RawGraph, weights: Values) -> None:
    finite = [not _is_infinite(weight) for weight in weights]
    if dropped := finite.count(False):
        raw.tails, raw.heads = raw.tails[finite], raw.heads[finite]
        raw.weights = list(compress(weights, finite))
        raw.attributes = raw.attributes._replace(edges=list(compress(raw.attributes.edges, finite)))
        raw.warnings.append(f"Left out {counted(dropped, 'edge')} of infinite length.")


def _is_infinite(weight: object) -> bool:
    """NetworkX's users close an edge by giving it an infinite length."""
    return isinstance(weight, float | np.floating) and weight == math.inf


def read_with_weight(graph: Any, weight: Any, refuse_infinity: bool = False) -> EdgeList:
    """Read a graph as NetworkX's own functions do, with any hashable nodes.

    `weight` is None, the name of an attribute, or a function of (u, v, data) that returns a weight,
    or None or infinity to hide the edge. Of parallel edges, the shortest counts.
    """
    pairs = _Adjacency(graph, self_loops=False)
    if weight is None:
        ones = Weights(np.ones(len(pairs.data)))
        return EdgeList(pairs.nodes, pairs.tails, pairs.heads, ones, pairs.directed)
    values: list[Any] = []
    try:
        for value in _weights(pairs, weight, graph.is_multigraph(), refuse_infinity):
            values.append(None if _is_infinite(value) and not refuse_infinity else value)
    except WeightError as error:
        raise pairs.weight_error(len(values), error) from None
    visible = np.flatnonzero([value is not None for value in values])
    try:
        weights = parse_weights([value for value in values if value is not None])
    except WeightError as error:
        raise pairs.weight_error(int(visible[error.position]), error) from None
    tails, heads = pairs.tails[visible], pairs.heads[visible]
    return EdgeList(pairs.nodes, tails, heads, weights, pairs.directed)


def _weights(
    pairs: _Adjacency, weight: Any, multigraph: bool, refuse_infinity: bool
) -> Iterator[Any]:
    if callable(weight):
        rows = zip(pairs.tails.tolist(), pairs.heads.tolist(), pairs.data, strict=True)
        return (weight(pairs.nodes[tail], pairs.nodes[head], data) for tail, head, data in rows)
    if multigraph:
        groups = ((edge.get(weight, 1) for edge in parallel.values()) for parallel in pairs.data)
        kept = groups if refuse_infinity else (filterfalse(_is_infinite, each) for each in groups)
        return (min(map(parse_weight, each), key=as_fraction, default=None) for each in kept)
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
