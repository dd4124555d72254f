"""Compute betweenness once, with no database, following NetworkX's conventions."""

import math
from functools import partial
from typing import Any

import numpy as np

from ffddb._arguments import whole_number
from ffddb._callbacks import ignore, log_note
from ffddb._engines.static import score_network
from ffddb._errors import InputError
from ffddb._formats.objects.networkx_graphs import read_with_weight
from ffddb._formats.options import ReadOptions
from ffddb._formats.reading import read_graph
from ffddb._model.graph import Graph, Slots
from ffddb._model.normalization import score_factor
from ffddb._model.scaling import Scaler, choose_unit, rounding_note


def vertex_betweenness(
    source: Any,
    k: int | None,
    normalized: bool,
    weight: Any,
    endpoints: bool,
    seed: Any,
) -> dict[Any, float]:
    if hasattr(source, "adjacency") and hasattr(source, "is_multigraph"):
        edges = read_with_weight(source, weight)
    else:
        column = None if weight in (None, "weight") else weight
        edges = read_graph(source, ReadOptions(weight=column, unweighted=weight is None), ignore)
    nodes = edges.labels
    graph = Graph.from_edge_list(edges)
    unit = choose_unit(graph, strength=False)
    if unit.rounded:
        log_note(rounding_note(unit))
    sources = _sample(len(nodes), k, seed)
    scores = score_network(Scaler(unit, graph).network(graph, sources), None, ignore)
    sums = scores.betweenness
    if endpoints:
        sums = sums + scores.reaches + scores.reached_by
    sample = None if sources is None else len(sources)
    factor = partial(score_factor, graph.directed, len(nodes), normalized, endpoints, sample)
    factors = np.full(len(nodes), factor())
    if sources is not None:
        # Where a sample says nothing of a vertex, NetworkX gives NaN.
        factors[sources] = factor(in_sample=True) or math.nan
    return dict(zip(nodes, (sums * factors).tolist(), strict=True))


def _sample(count: int, k: int | None, seed: Any) -> Slots | None:
    """Draw the same nodes that NetworkX draws from this seed."""
    if k is None or k == count:
        return None
    from networkx.utils import create_py_random_state

    k = whole_number("k", k, 1, count)
    try:
        generator = create_py_random_state(seed)
    except ValueError as error:
        raise InputError(f"seed: {error}") from None
    return np.array(sorted(generator.sample(range(count), k)), np.int32)
