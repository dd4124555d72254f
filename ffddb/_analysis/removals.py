"""Remove the vertex or the edge with the highest score, again and again, on a temporary engine."""

from collections.abc import Generator
from contextlib import closing

import numpy as np
from numpy.typing import NDArray

from ffddb._analysis.graph_copy import Floats, GraphCopy
from ffddb._engines.native.rows import Rows
from ffddb._engines.protocol import Arcs, Update
from ffddb._model.edge_scores import EdgeScores
from ffddb._model.graph import join
from ffddb._model.ranking import TIE


def removals(copy: GraphCopy, of_vertices: bool) -> Generator[tuple[int, float], None, None]:
    """Yield each vertex or edge in the order of its removal, with its score at that time."""
    network, keys = copy.network._replace(with_edge_scores=not of_vertices), copy.graph.columns()[0]
    arcs, ranks = network.arcs, copy.label_ranks
    owners: list[NDArray[np.integer]]  # By arc, the vertices or the edge that it goes with.
    if of_vertices:
        is_left = np.isin(np.arange(network.slots), copy.vertices)
        owners = [arcs.tails, arcs.heads]
    else:
        is_left = np.ones(len(keys), bool)
        owners = [keys.searchsorted(join(arcs.tails, arcs.heads, network.directed))]
        ranks = join(ranks[copy.ends[0]], ranks[copy.ends[1]], directed=True)

    def scores() -> Floats:
        if of_vertices:
            return copy.vertex_scores(engine.scores())
        sums = EdgeScores.of_arcs(*engine.arc_scores(), network.directed)
        column = np.zeros(len(keys))
        column[keys.searchsorted(sums.keys)] = sums.values * copy.pair_factor
        return column

    def report_loading(task: str, done: int, total: int) -> None:
        if is_loading:  # Afterwards the caller reports the removals.
            copy.progress(task, done, total)

    is_loading, arc_is_left = True, np.ones(len(arcs.tails), bool)
    with closing(Rows(network, report_loading, copy.resources)) as engine:
        engine.build_cache()
        while highest := (column := scores()).max(initial=0, where=is_left):
            is_loading = False
            tied = np.flatnonzero(is_left & (column >= highest - TIE * highest))
            item = int(tied[ranks[tied].argmin()])
            yield item, float(column[item])
            gone = np.flatnonzero(arc_is_left & np.any([each == item for each in owners], axis=0))
            is_left[item] = arc_is_left[gone] = False
            removed = Arcs(arcs.tails[gone], arcs.heads[gone], np.zeros_like(arcs.lengths[gone]))
            engine.apply(Update(network.slots, removed, network.sources))

    # No shortest path crosses what is left, so removing some of it gives no score to the rest.
    rest = np.flatnonzero(is_left)
    for item in rest[ranks[rest].argsort()].tolist():
        yield item, 0.0
