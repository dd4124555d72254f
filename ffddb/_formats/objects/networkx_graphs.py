"""NetworkX graphs, in and out."""

from typing import Any

from ffddb._errors import InputError
from ffddb._formats.edges.raw_graph import Numbering, RawGraph, check_labels
from ffddb._formats.edges.weight_column import EXACT_WEIGHT
from ffddb._formats.graphs.attributed import add_weights
from ffddb._formats.options import ReadOptions
from ffddb._model.edge_list import EdgeList
from ffddb._model.weights import format_weight

NAME = "the NetworkX graph"


def read(graph: Any, options: ReadOptions) -> RawGraph:
    try:
        labels = check_labels(list(graph), lambda _: NAME)
    except InputError as error:
        raise InputError(f"{error}; rename its nodes with networkx.relabel_nodes") from None
    edges = list(graph.edges(data=True))
    numbering = Numbering()
    numbering.of(list(graph))
    tails, heads = (numbering.of([edge[end] for edge in edges]) for end in (0, 1))
    raw = RawGraph(type(graph).__name__, labels, tails, heads, lambda _: NAME)
    raw.undirected = not graph.is_directed()
    add_weights(raw, [edge[2] for edge in edges], options, NAME)
    return raw


def to_networkx(graph: EdgeList) -> Any:
    """Return a Graph or a DiGraph. Where a `weight` is inexact, `exact_weight` has the text."""
    import networkx

    result = networkx.DiGraph() if graph.directed else networkx.Graph()
    result.add_nodes_from(graph.labels)
    weights = graph.weights.floats.tolist()
    tails, heads = ([graph.labels[i] for i in ends.tolist()] for ends in (graph.tails, graph.heads))
    result.add_weighted_edges_from(zip(tails, heads, weights, strict=True))
    for position, fraction in graph.weights.fractions.items():
        result[tails[position]][heads[position]][EXACT_WEIGHT] = format_weight(fraction)
    return result
