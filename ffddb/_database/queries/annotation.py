"""Write a database's scores onto the user's own NetworkX graph."""

from collections.abc import Collection, Mapping
from contextlib import suppress
from functools import cache
from typing import Any

import networkx

from ffddb._analysis.parallel_edges import Carriers, scores_by_edge, shortest
from ffddb._database.loading import update_options
from ffddb._database.queries.edges import latest_edge_scores
from ffddb._database.queries.scores import latest_scores
from ffddb._database.session import Session
from ffddb._errors import InputError
from ffddb._formats.objects import networkx_graphs
from ffddb._formats.options import ReadOptions
from ffddb._model.graph import name_edge
from ffddb._model.labels import Label, parse_label, resolve_label
from ffddb._model.weights import WeightError, as_fraction, parse_number
from ffddb._wording import counted, show, show_all


def annotate(session: Session, graph: Any, name: str, normalized: bool, weight: str | None) -> None:
    if not isinstance(graph, networkx.Graph):
        raise InputError(f"G is a NetworkX graph, not a {type(graph).__name__}")
    if not isinstance(name, str):
        raise InputError(f"name is the name of an attribute, not {name!r:.60}")
    with session.read_transaction():
        settings = session.store.latest()[0]
        of_vertices = latest_scores(session, normalized, endpoints=False)
        of_edges = latest_edge_scores(session, normalized)
    labels = _labels_by_node(graph, of_vertices)
    if graph and of_vertices and not labels:
        raise InputError(
            f"no node of G is in the database: G has {show(next(iter(graph)))}, "
            f"and the database has {show(next(iter(of_vertices)))}"
        )
    both_ways = not (settings.directed and graph.is_directed())
    absent, used = [], set()

    def score_of(u: Any, v: Any) -> float:
        ends = labels.get(u), labels.get(v)
        found: Any = {ends, ends[::-1] if both_ways else ends} & of_edges.keys()
        used.update(found)
        if not found and u != v:
            absent.append(name_edge(u, v, graph.is_directed()))
        return sum((of_edges[edge] for edge in found), 0.0)

    options = update_options(settings, {} if weight is None else {"weight": weight})
    edge_scores = scores_by_edge(graph, score_of, _carriers(graph, options))
    node_scores = {node: of_vertices[labels[node]] if node in labels else 0.0 for node in graph}
    networkx.set_node_attributes(graph, node_scores, name)
    networkx.set_edge_attributes(graph, edge_scores, name)

    notify = session.options.notify
    if nodes := [node for node in graph if node not in labels]:
        notify(f"wrote 0 on {counted(len(nodes), 'node')} not in the database: {show_all(nodes)}")
    if absent:
        notify(f"wrote 0 on {counted(len(absent), 'edge')} not in the database, first {absent[0]}")
    if unused := [edge for edge in of_edges if edge not in used]:
        first = name_edge(*unused[0], settings.directed)
        notify(f"G lacks {counted(len(unused), 'edge')} of the database, first {first}")


def _labels_by_node(graph: Any, vertices: Mapping[Label, float]) -> dict[Any, Label]:
    """Match the node 7 with the label "7" too, since a file has only strings, and the reverse."""
    labels = {node: node for node in graph if node in vertices}
    unmatched = vertices.keys() - labels.keys()
    for node in graph:
        if node not in labels and (label := _other_spelling(node, unmatched)) in unmatched:
            labels[node] = label
            unmatched.remove(label)
    return labels


def _other_spelling(node: object, labels: Collection[Label]) -> Label:
    if isinstance(node, str):
        return resolve_label(node, labels.__contains__)
    if str(node) not in labels:
        with suppress(InputError):
            return str(parse_label(node))
    return str(node)


def _carriers(graph: Any, options: ReadOptions) -> Carriers:
    """Compare parallel edges by the weights that loading the graph would give them."""

    @cache
    def weights() -> dict[Any, Any] | None:
        try:
            values = networkx_graphs.read(graph, options).weights
        except InputError as error:
            raise InputError(f"parallel edges cannot be compared: {error}") from None
        return None if values is None else dict(zip(graph.edges, values, strict=True))

    def carriers(u: Any, v: Any, parallel: Any) -> list[Any]:
        if (by_edge := weights()) is None:
            return list(parallel)
        lengths = {}
        for key in parallel:
            try:
                weight = as_fraction(parse_number(by_edge[u, v, key]))
            except WeightError as error:
                if options.skip_invalid:
                    continue
                raise InputError(f"edge {name_edge(u, v, graph.is_directed())}: {error}") from None
            if options.min_weight is not None:
                weight = max(weight, as_fraction(parse_number(options.min_weight)))
            if weight > 0:
                lengths[key] = -weight if options.strength else weight
        return shortest(lengths) or list(parallel)

    return carriers
