"""Compute betweenness once, with no database, following NetworkX's conventions."""

import math
from collections.abc import Iterable
from contextlib import closing
from functools import partial
from typing import Any

import numpy as np

from ffddb._analysis.parallel_edges import scores_by_edge, shortest
from ffddb._arguments import whole_number
from ffddb._callbacks import log_note
from ffddb._engines.protocol import Engine
from ffddb._engines.static import scored_engine
from ffddb._errors import InputError
from ffddb._formats.objects.networkx_graphs import read_with_weight
from ffddb._formats.options import ReadOptions
from ffddb._formats.reading import read_graph
from ffddb._model.edge_scores import EdgeScores
from ffddb._model.graph import Graph, Slots, join
from ffddb._model.normalization import score_factor
from ffddb._model.roles import by_slot
from ffddb._model.run_options import RunOptions
from ffddb._model.scaling import choose_unit
from ffddb._model.selection import Selection
from ffddb._model.weights import as_fraction, parse_weight


class OneOff:
    """A user's graph and the pairs that count in it, which are all of them until some are chosen.

    Making one reads the graph, and raises `InputError` if its weights are refused.
    """

    def __init__(self, source: Any, weight: Any, refuse_infinity: bool = False) -> None:
        is_networkx = hasattr(source, "adjacency") and hasattr(source, "is_multigraph")
        self._networkx, self._weight = source if is_networkx else None, weight
        if is_networkx:
            self._directed: bool = source.is_directed()
            # A function may give the two directions of an undirected edge different lengths.
            both_ways = callable(weight) and not self._directed
            arcs = source.to_directed(as_view=True) if both_ways else source
            self._edges = read_with_weight(arcs, weight, refuse_infinity)
        else:
            column = None if weight in (None, "weight") else weight
            options = ReadOptions(weight=column, unweighted=weight is None)
            self._edges = read_graph(source, options, log_note)
            self._directed = self._edges.directed
        self._nodes = self._edges.labels
        self._graph = Graph.from_edge_list(self._edges)
        self._unit = choose_unit(self._graph, strength=False)
        self._sample: Slots | None = None
        self._pair_weights: dict[str, Any] = {}

    def sample(self, k: int | None, seed: Any) -> "OneOff":
        """Count the paths from the same nodes that NetworkX draws from this seed."""
        count = len(self._nodes)
        if k is None or k == count:
            return self
        from networkx.utils import create_py_random_state

        k = whole_number("k", k, 1, count)
        try:
            generator = create_py_random_state(seed)
        except ValueError as error:
            raise InputError(f"seed: {error}") from None
        self._sample = np.array(sorted(generator.sample(range(count), k)), np.int32)
        return self

    def subset(self, sources: Iterable[Any], targets: Iterable[Any]) -> "OneOff":
        """As in NetworkX, a source counts each time it is listed, and a target need not exist."""
        slots, wanted = self._graph.slots, set(targets)
        listed = np.array([slots[source] for source in sources], np.intp)
        self._pair_weights = {
            "source_weights": np.bincount(listed, minlength=len(slots)).astype(np.float64),
            "target_weights": np.array([node in wanted for node in self._nodes], np.float64),
        }
        return self

    def vertex_scores(self, normalized: bool, endpoints: bool = False) -> dict[Any, float]:
        with closing(self._engine(with_edges=False)) as engine:
            scores = engine.scores()
        sums = scores.betweenness
        if endpoints:
            sums = sums + scores.reaches + scores.reached_by
        factor = partial(self._factor, normalized, endpoints)
        factors = np.full(len(self._nodes), factor())
        if self._sample is not None:
            # Where a sample says nothing of a vertex, NetworkX gives NaN.
            factors[self._sample] = factor(in_sample=True) or math.nan
        return dict(zip(self._nodes, (sums * factors).tolist(), strict=True))

    def edge_scores(self, normalized: bool) -> dict[Any, float]:
        with closing(self._engine(with_edges=True)) as engine:
            sums = EdgeScores.of_arcs(*engine.arc_scores(), self._directed)
        tails, heads = self._edges.tails, self._edges.heads
        values = sums.of_edges(join(tails, heads, self._directed)) * self._factor(normalized, True)
        ends = (map(self._nodes.__getitem__, end.tolist()) for end in (tails, heads))
        pairs = zip(*ends, strict=True)
        scores: dict[Any, float] = dict(zip(pairs, values.tolist(), strict=True))
        if self._networkx is None:
            return scores

        def score_of(u: Any, v: Any) -> float:
            return scores.get((u, v), 0.0 if self._directed else scores.get((v, u), 0.0))

        return scores_by_edge(self._networkx, score_of, self._carriers)

    def _carriers(self, u: Any, v: Any, parallel: Any) -> list[Any]:
        weight = self._weight
        if callable(weight):
            length = weight(u, v, parallel)
            keys = [key for key in parallel if weight(u, v, {key: parallel[key]}) == length]
            return keys or list(parallel)  # The function may combine them, as a sum does.
        lengths = {key: data.get(weight, 1) for key, data in parallel.items()}
        finite = {key: as_fraction(parse_weight(w)) for key, w in lengths.items() if w != math.inf}
        return shortest(finite) if finite else list(parallel)

    def _factor(self, normalized: bool, endpoints: bool, in_sample: bool = False) -> float:
        size = None if self._sample is None else len(self._sample)
        count = len(self._nodes)
        return score_factor(self._directed, count, normalized, endpoints, size, in_sample)

    def _engine(self, with_edges: bool) -> Engine:
        zones = dict.fromkeys(self._edges.zones, 1.0)
        terminals = by_slot(zones, self._nodes) != 0 if zones else None
        selection = Selection(self._sample, terminals=terminals, **self._pair_weights)
        options = RunOptions(notify=log_note)
        return scored_engine(self._graph, self._unit, selection, options, with_edges)
