"""The scores that an update would give, from one pair update on a copy of the graph."""

import numpy as np

from ffddb._callbacks import Progress
from ffddb._engines.native.pair_scores import PairScores, Sums
from ffddb._engines.protocol import Network, Scores, Update

# A rounded score is right to about a part in 10^15. If it falls to less than `_ROUNDING` of itself,
# only that error is left. If it falls further than `_STEEPEST_FALL`, the error could exceed 10^-9.
_ROUNDING = 2.0**-44
_STEEPEST_FALL = 2.0**-19


def scores_after(
    network: Network, update: Update, start: Sums | Scores, threads: int, progress: Progress
) -> Scores:
    """`start` has the network's scores, either as exact sums or as rounded numbers."""
    pairs = PairScores(network, progress, threads)
    pairs.restore(start._replace(edges=None) if isinstance(start, Sums) else Sums.of(start))
    pairs.apply(update)
    scores = pairs.scores()
    if isinstance(start, Scores):
        before, after = start.betweenness, scores.betweenness[: network.slots]
        after[after <= _ROUNDING * before] = 0
        if ((after > 0) & (np.maximum(after, 1) < _STEEPEST_FALL * before)).any():
            pairs.compute(with_edges=False)
            return pairs.scores()
    return scores
