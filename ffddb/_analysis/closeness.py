"""Closeness centrality, plain and harmonic."""

from ffddb._analysis.graph_copy import GraphCopy, multiplied
from ffddb._engines.native.pair_scores import PairScores
from ffddb._engines.protocol import Vertices


def closeness(copy: GraphCopy, targets: Vertices, harmonic: bool) -> list[float]:
    core = PairScores(copy.network, copy.progress, copy.resources.threads)
    values = core.closeness(copy.vertices, targets, harmonic)
    if harmonic:  # A sample scales this sum, but no pair is in it twice, so it is not halved.
        values *= copy.pair_factor * (1 if copy.graph.directed else 2)
    result: list[float] = multiplied(values, copy.unit.scale, "a closeness").tolist()
    return result
