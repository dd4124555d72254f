"""Turn sums over ordered pairs of vertices into scores that follow NetworkX's conventions."""

from __future__ import annotations

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray

    Floats = NDArray[np.float64]


def score_factor(
    directed: bool,
    vertices: int,
    normalized: bool,
    endpoints: bool,
    sample: int | None = None,
    in_sample: bool = False,
) -> float:
    """Return what a sum is multiplied by. For the score of an edge, pass `endpoints=True`.

    A sum over a sample is scaled up from the sources that could add to it. Without endpoints, a
    vertex is not one of those for itself. The only vertex in a sample of 1 has none, and scores 0.
    """
    ends = vertices if endpoints else vertices - 1
    orders = 1 if directed else 2  # How many of the ordered pairs make one pair.
    if ends < 2:
        return 1 / orders
    sources = ends
    if sample is not None and sample < vertices:
        sources = sample - 1 if in_sample and not endpoints else sample
    if not sources:
        return 0.0
    return 1 / (sources * (ends - 1)) if normalized else ends / (sources * orders)


def weight_of_pairs(sources: Floats, targets: Floats) -> float:
    """Return the total weight of the ordered pairs of distinct vertices."""
    return float(sources @ _sums_before(targets) + targets @ _sums_before(sources))


def weight_of_other_pairs(sources: Floats, targets: Floats) -> Floats:
    """Return, for each vertex, the total weight of those pairs that it is not an end of.

    These are the pairs before it, after it, and across it. Nothing is subtracted from the total,
    which would leave only rounding errors for a vertex that has nearly all of the weight.
    """

    def totals_before(sources: Floats, targets: Floats) -> list[Floats]:
        starts, ends = _sums_before(sources), _sums_before(targets)
        return [starts, ends, _sums_before(sources * ends + targets * starts)]

    starts, ends, pairs = totals_before(sources, targets)
    later_starts, later_ends, later_pairs = (
        totals[::-1] for totals in totals_before(sources[::-1], targets[::-1])
    )
    return pairs + later_pairs + starts * later_ends + later_starts * ends


def _sums_before(values: Floats) -> Floats:
    sums = values * 0
    sums[1:] = values[:-1].cumsum()
    return sums
