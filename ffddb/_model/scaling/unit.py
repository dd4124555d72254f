"""The unit in which engines measure lengths, and conversion to it and from it."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from decimal import Context, Decimal
from enum import IntEnum
from fractions import Fraction
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from ffddb._model.core import compiled_core
from ffddb._model.graph import FEW
from ffddb._model.meant import SHORT_DIGITS
from ffddb._model.network import WIDE_WORDS, wide_words
from ffddb._model.scaling.ratios import Floats, distinct_ratios, ratios
from ffddb._model.weights import EXACT_DIGITS, Weights

SAFE_PRODUCT = 2.0**48
"""A length that is computed in floats is right to a part in 2^49, so below this it rounds right."""

_WIDE_GRID = 10**8  # Above the rounding error of any path, and below any digit of a weight.
_EXACT_POWERS_OF_TEN = 22
_ALL_DIGITS = Context(prec=20)  # The caller's own context may have fewer digits than a float.


class Precision(IntEnum):
    """How a unit holds the lengths. The journal stores these numbers."""

    EXACT = 0  # Each is a whole number of units, and paths fit 63 bits.
    ROUNDED = 1  # Paths fit 63 bits. Only FFD runs on these, since it can see if that does harm.
    WIDE = 2  # Paths fit 256 bits. The scale is a power of ten, and rounding cannot break a tie.


@dataclass(frozen=True)
class Unit:
    """What the user calls a length of 1 is `scale` units to an engine."""

    scale: Fraction
    strength: bool
    precision: Precision = Precision.EXACT

    @property
    def exact(self) -> bool:
        return self.precision is Precision.EXACT

    @property
    def rounded(self) -> bool:
        return self.precision is Precision.ROUNDED

    @property
    def wide(self) -> bool:
        return self.precision is Precision.WIDE

    @cached_property
    def exponent(self) -> int:
        """The power of ten that is nearest to the scale."""
        return round(math.log10(self.scale.numerator) - math.log10(self.scale.denominator))

    def lengths(self, weights: Weights) -> NDArray[np.int64]:
        """Return each weight in units, as `Arcs` holds it. A weight of 0 stays 0.

        A rounded length is wrong by at most one unit and a part in 2^49. FFD relies on that.
        """
        if self.wide:
            return self._wide_lengths(weights)
        products = self._products(weights.floats)
        lengths = np.rint(products, out=products).astype(np.int64)
        if self.exact and _largest(products) >= SAFE_PRODUCT:
            long = np.flatnonzero(products >= SAFE_PRODUCT)
            distinct, which = np.unique(weights.floats[long], return_inverse=True)
            lengths[long] = np.array(self.integers(Weights(distinct)), np.int64)[which]
            if weights.fractions:
                exact = Weights.of(weights.fractions.values())
                lengths[list(weights.fractions)] = self.integers(exact)
        return lengths

    def integers(self, weights: Weights) -> list[int]:
        """Return the nearest whole number of units to each weight, however large."""
        times, over = self.scale.as_integer_ratio()
        return [
            (2 * above * times + below * over) // (2 * below * over)
            for above, below in ratios(weights, self.strength)
        ]

    def settled(self, length: int) -> int:
        """Drop the rounding errors from a sum of wide lengths, so that three thirds are 1."""
        return (length + _WIDE_GRID // 2) // _WIDE_GRID * _WIDE_GRID if self.wide else length

    def to_user(self, length: int) -> int | float:
        """Return a length in the user's terms: an integer where whole, else the nearest float."""
        value = self.settled(length) / self.scale
        try:
            return int(value) if value.denominator == 1 else float(value)
        except OverflowError:
            return round(value)

    def longest(self, weights: Weights) -> float:
        """Estimate the greatest length among these weights, in units. It may be infinite."""
        return self._product((_smallest if self.strength else _largest)(weights.floats))

    def shortest(self, weights: Weights) -> float:
        """Estimate the least length among these weights, in units. With none, it is infinite."""
        weight = (_largest if self.strength else _smallest)(weights.floats)
        return self._product(weight) if weight else math.inf

    def refined(self, weights: Weights, finest: Fraction) -> Fraction | None:
        """Return a multiple of the scale, up to `finest`, in which all these weights are whole."""
        if len(weights) > FEW and not self.strength and self.scale.denominator == 1:
            floats = weights.floats
            if weights.fractions:
                floats = np.delete(floats, list(weights.fractions))
            places, rest = _decimal_places(floats)
            scale: Fraction | None = Fraction(math.lcm(int(self.scale), 10**places))
            for others in Weights(rest), Weights.of(weights.fractions.values()):
                if scale and len(others):
                    scale = _refined(scale, distinct_ratios(others, False), finest)
            if scale and scale <= finest:
                return scale
        return _refined(self.scale, distinct_ratios(weights, self.strength), finest)

    def holds(self, weights: Weights) -> bool:
        """Tell whether each of these weights is a whole number of units."""
        return self.refined(weights, self.scale) is not None

    def _wide_lengths(self, weights: Weights) -> NDArray[np.int64]:
        if (core := compiled_core()) is None:
            return wide_words(self.integers(weights))
        words = core.wide_lengths(weights.floats, self.strength, self.exponent)
        lengths: NDArray[np.int64] = words.reshape(-1, WIDE_WORDS)
        if weights.fractions:
            exact = Weights.of(weights.fractions.values())
            lengths[list(weights.fractions)] = wide_words(self.integers(exact))
        return lengths

    @cached_property
    def _factors(self) -> tuple[float, float]:
        """Split the scale, which may be beyond the range of floats, into a float and 2**k."""
        bits = self.scale.numerator.bit_length() - self.scale.denominator.bit_length()
        shift = 0 if abs(bits) < 900 else max(-1000, min(1000, bits // 2))
        return float(self.scale / Fraction(2) ** shift), 2.0**shift

    def _product(self, weight: float) -> float:
        factor, power = self._factors
        return (factor / weight if self.strength else factor * weight) * power

    def _products(self, floats: Floats) -> Floats:
        factor, power = self._factors
        if self.strength:
            products = np.divide(factor, floats, out=np.zeros(len(floats)), where=floats > 0)
        else:
            products = floats * factor
        return products if power == 1 else products * power


def _largest(floats: Floats) -> float:
    return max(floats.tolist(), default=0.0) if len(floats) <= FEW else float(floats.max())


def _smallest(floats: Floats) -> float:
    """Leave out the zeros, which stand for missing edges."""
    if len(floats) <= FEW:
        return min(filter(None, floats.tolist()), default=math.inf)
    return float(floats.min() or floats.min(initial=math.inf, where=floats > 0))


def _refined(
    scale: Fraction, lengths: Iterable[tuple[int, int]], finest: Fraction
) -> Fraction | None:
    times, over = scale.as_integer_ratio()
    for above, below in lengths:
        if remainder := above * times % (below * over):
            scale *= below * over // math.gcd(remainder, below * over)
            if scale > finest:
                return None
            times, over = scale.as_integer_ratio()
    return scale


def _decimal_places(floats: Floats) -> tuple[int, Floats]:
    """Return a number of decimal places, and the floats that may need more than that."""
    places = 0
    while len(floats):
        needed = max(places, *(_places_of(value) for value in floats[:FEW].tolist()))
        if needed > _EXACT_POWERS_OF_TEN or not _has_places(floats[:FEW], needed).all():
            break
        places, floats = needed, floats[~_has_places(floats, needed)]
    return places, floats


def _places_of(value: float) -> int:
    return -int(Decimal(repr(value)).normalize(_ALL_DIGITS).as_tuple().exponent)


def _has_places(floats: Floats, places: int) -> NDArray[np.bool_]:
    """Mark the floats that surely mean a decimal with at most this many places."""
    power, limit = 10.0**places, 10.0 ** (SHORT_DIGITS if places else EXACT_DIGITS)
    digits = np.minimum(floats, limit / power)
    digits *= power
    np.minimum(np.rint(digits, out=digits), limit - 1, out=digits)
    digits /= power
    return np.equal(digits, floats)
