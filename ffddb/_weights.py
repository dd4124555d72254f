"""Weights as the exact rationals that were typed.

A float stands for its shortest decimal, so 0.1 is exactly one tenth. Nearly every weight is one,
which keeps a million of them in a plain array. Only the others, such as 1/3, are Fractions.
"""

from collections.abc import Iterable
from dataclasses import dataclass, field
from fractions import Fraction

import numpy as np
from numpy.typing import NDArray

Weight = float | Fraction
"""A Fraction only where no float stands for the value, so equal weights have one form."""


def as_fraction(weight: Weight) -> Fraction:
    """Return the rational that a weight stands for."""
    return weight if isinstance(weight, Fraction) else Fraction(repr(float(weight)))


def from_fraction(value: Fraction) -> Weight:
    """Return the one form of a rational that lies in the range of floats."""
    nearest = float(value)
    return nearest if as_fraction(nearest) == value else value


@dataclass
class Weights:
    """A column of weights: the nearest floats, and by position those that are Fractions."""

    floats: NDArray[np.float64]
    fractions: dict[int, Fraction] = field(default_factory=dict)

    @classmethod
    def of(cls, weights: Iterable[Weight]) -> "Weights":
        listed = list(weights)
        fractions = {i: weight for i, weight in enumerate(listed) if type(weight) is Fraction}
        return cls(np.array(listed, dtype=np.float64), fractions)

    def __len__(self) -> int:
        return len(self.floats)

    def __getitem__(self, position: int) -> Weight:
        return self.fractions.get(position) or float(self.floats[position])

    def take(self, positions: NDArray[np.integer]) -> "Weights":
        """Return the weights at these positions, in their order."""
        kept = np.flatnonzero(np.isin(positions, list(self.fractions))) if self.fractions else ()
        fractions = {int(i): self.fractions[int(positions[i])] for i in kept}
        return Weights(self.floats[positions], fractions)
