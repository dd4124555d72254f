"""The edge scores of the last step, read from the store unless an engine has them ready."""

from __future__ import annotations

from typing import TYPE_CHECKING

from ffddb._database.session import Session
from ffddb._database.snapshot import as_result, is_weighted, scale_factor
from ffddb._model.labels import Label

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray

    from ffddb._database.state import State

Edge = tuple[Label, Label]


def latest_edge_scores(session: Session, normalized: bool) -> dict[Edge, float]:
    """Return them in the order of the graph's columns."""
    state, (settings, head) = session.current_state(), session.store.latest()
    use_engine = (state and state.has_edge_scores) or settings.scores_outdated
    rows = None if use_engine else session.store.edge_scores()
    if rows is None:
        return edge_scores_of(session.state(), normalized)
    if normalized and is_weighted(settings):
        factor = session.snapshot().edge_factor(normalized)
    else:
        factor = scale_factor(settings, head.vertices, normalized, endpoints=True)
    pairs = (((source, target), score * factor) for source, target, score in rows)
    return as_result(settings, head.vertices, pairs)


def edge_scores_of(state: State, normalized: bool) -> dict[Edge, float]:
    from ffddb._model.graph import split

    graph, keys = state.graph, state.graph.columns()[0]
    scores = (state.edge_scores.of_edges(keys) * state.snapshot.edge_factor(normalized)).tolist()
    ends = (map(graph.labels.__getitem__, end.tolist()) for end in split(keys))
    pairs = zip(zip(*ends, strict=True), scores, strict=True)
    return as_result(state.settings, len(graph.slots), pairs)


def edge_column(session: Session) -> NDArray[np.float64]:
    """Return the raw score of each edge, in the order of the graph's columns."""
    import numpy as np

    return np.fromiter(latest_edge_scores(session, normalized=False).values(), np.float64)
