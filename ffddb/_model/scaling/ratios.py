"""The exact lengths of many weights at once, from the compiled core if it is there."""

from collections.abc import Iterator
from decimal import Decimal

import numpy as np
from numpy.typing import NDArray

from ffddb._model.core import compiled_core
from ffddb._model.graph import FEW
from ffddb._model.weights import Weights, as_fraction

Floats = NDArray[np.float64]

_BATCH = 1024  # Callers often stop early.


def ratios(weights: Weights, strength: bool) -> Iterator[tuple[int, int]]:
    """Yield each length as a numerator and a denominator, perhaps with a common factor."""
    for position, ratio in enumerate(_meant_ratios(weights.floats)):
        if position in weights.fractions:
            ratio = weights.fractions[position].as_integer_ratio()
        yield (ratio[1], ratio[0]) if strength and ratio[0] else ratio


def _meant_ratios(floats: Floats) -> Iterator[tuple[int, int]]:
    if (core := compiled_core()) is None:
        yield from (as_fraction(weight).as_integer_ratio() for weight in floats.tolist())
        return
    for start in range(0, len(floats), _BATCH):
        numbers = core.meant_numbers(floats[start : start + _BATCH]).reshape(-1, 3)
        for above, below, exponent in numbers.tolist():
            yield (above, below * 10**-exponent) if exponent < 0 else (above * 10**exponent, below)


def mean_their_decimals(weights: Weights) -> bool:
    """Tell whether each of these floats stands for its shortest decimal."""
    floats = np.unique(np.delete(weights.floats, list(weights.fractions)))
    decimals = (Decimal(repr(weight)).as_integer_ratio() for weight in floats.tolist())
    return all(
        above * over == times * below
        for (above, below), (times, over) in zip(_meant_ratios(floats), decimals, strict=True)
    )


def distinct_ratios(weights: Weights, strength: bool) -> Iterator[tuple[int, int]]:
    """Yield them with few repeats. The sort is put off, in case the caller stops early."""
    floats = weights.floats
    if len(floats) <= FEW:
        yield from ratios(weights, strength)
        return
    if weights.fractions:
        floats = np.delete(floats, list(weights.fractions))
        yield from ratios(Weights.of(set(weights.fractions.values())), strength)
    yield from ratios(Weights(floats[:FEW]), strength)
    yield from ratios(Weights(np.unique(floats[FEW:])), strength)
