"""The scores of the edges."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from ffddb._database.session import Session
from ffddb._database.snapshot import as_result, scale_factor
from ffddb._database.state import State
from ffddb._model.graph import join, split
from ffddb._model.labels import Label


def edge_column(state: State, normalized: bool) -> NDArray[Any]:
    """Return the score of each edge, in the order of the graph's columns."""
    graph, arcs = state.graph, state.engine.arc_scores()
    keys = graph.columns()[0]
    positions = keys.searchsorted(join(arcs.tails, arcs.heads, graph.directed))
    sums = np.bincount(positions, weights=arcs.betweenness, minlength=len(keys))
    return sums * scale_factor(state.settings, len(graph.slots), normalized, endpoints=True)


def edge_scores(session: Session, normalized: bool) -> dict[tuple[Label, Label], float]:
    state = session.state()
    graph = state.graph
    ends = (map(graph.labels.__getitem__, end.tolist()) for end in split(graph.columns()[0]))
    pairs = zip(zip(*ends, strict=True), edge_column(state, normalized).tolist(), strict=True)
    return as_result(state.settings, len(graph.slots), pairs)
