"""Notice weights that are probably not lengths."""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from ffddb._formats.edges.numbers import are_timestamps
from ffddb._formats.edges.weight_column import means_closeness, means_length
from ffddb._formats.options import ReadOptions, flag

Floats = NDArray[np.float64]

TIMES_ADVICE = (
    f"use {flag('unweighted')}, or count the repeats of each edge with "
    f"{flag('duplicates', 'count')} and {flag('strength')}"
)


def are_times(weights: Floats, name: str, has_repeats: Callable[[], bool]) -> bool:
    """Tell whether these are timestamps, or the times of a log of events that starts near 0."""
    if are_timestamps(weights):
        return True
    if len(weights) < 4 or weights[-1] < 100 or (weights[1:] < weights[:-1]).any():
        return False
    unexplained = not means_closeness(name) and ("time" in name.lower() or not means_length(name))
    return bool(unexplained and 0 <= weights[0] < weights[-1] and has_repeats())


def closeness_warnings(
    weights: Floats, name: str, options: ReadOptions, *, unit_diagonal: bool = False
) -> list[str]:
    """Warn of counts or similarities that are read as lengths.

    `unit_diagonal` says that they come from a matrix with ones on its diagonal.
    """
    if options.strength is not None or not name or not len(weights):
        return []
    if weights.min() == weights.max():
        return []
    similar = means_closeness(name) or (unit_diagonal and weights.max() <= 1)
    if not similar and (means_length(name) or not _have_shape_of_counts(weights)):
        return []
    kind = "similarities" if (weights != np.floor(weights)).any() else "counts"
    return [
        f"The weights from {name} look like {kind}, but were read as lengths; "
        f"if more means closer, use {flag('strength')}, and if not, {flag('no_strength')}."
    ]


def _have_shape_of_counts(weights: Floats) -> bool:
    sample = weights[:: 1 + len(weights) // 10_000]
    if len(sample) < 5 or (sample != np.floor(sample)).any():
        return False
    # Counts are mostly near their minimum, and have a long tail.
    many_small = sample.min() <= 5 and np.mean(sample <= 2 * sample.min()) >= 0.08
    return bool(many_small and sample.mean() > 1.3 * np.sort(sample)[len(sample) // 2])
