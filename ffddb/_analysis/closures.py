"""Rank the edges or the vertices by what closing each one alone would cost."""

from typing import Any

import numpy as np

from ffddb._analysis.graph_copy import GraphCopy, multiplied
from ffddb._engines.native.pair_scores import PairScores
from ffddb._model.ranking import rank


def closures(copy: GraphCopy, of_vertices: bool) -> list[Any]:
    core = PairScores(copy.network, copy.progress, copy.resources.threads)
    items = copy.vertices if of_vertices else np.arange(copy.graph.edge_count)
    cut, extra, lost = (column[items] for column in core.closures(of_vertices))
    extra = multiplied(extra * copy.pair_factor, 1 / copy.unit.scale, "an extra distance")

    names = copy.names(of_vertices, items)
    position_of = {tuple(name.values()): position for position, name in enumerate(names)}
    ranked = rank(dict(zip(position_of, lost.tolist(), strict=True)))
    order = [position_of[labels] for labels, _ in ranked]
    return copy.records(
        [names[position] for position in order],
        pairs_cut=list(map(_as_count, (cut[order] * copy.pair_factor).tolist())),
        extra_distance=extra[order].tolist(),
        efficiency_loss=[loss for _, loss in ranked],
    )


def _as_count(pairs: float) -> float:
    return int(pairs) if pairs.is_integer() and pairs < 2**53 else pairs
