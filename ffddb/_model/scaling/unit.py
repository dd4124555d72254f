"""The unit in which engines measure lengths, and conversion to it and from it."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from decimal import Context, Decimal
from fractions import Fraction
from functools import cached_property
from itertools import chain

import numpy as np
from numpy.typing import NDArray

from ffddb._model.graph import FEW
from ffddb._model.weights import EXACT_DIGITS, Weight, Weights

Floats = NDArray[np.float64]

_TOLERANCE = 1e-6
# Below this, a product computed in floats is within 0.5 of the exact one, so it rounds correctly.
_SAFE_PRODUCT = 2.0**50
_EXACT_POWERS_OF_TEN = 22
_WIDE = Context(prec=20)  # The caller's own context may have fewer digits than a float.


@dataclass(frozen=True)
class Unit:
    """What the user calls a length of 1 is `scale` units to an engine.

    Unless `rounded`, every weight of the graph is a whole number of units.
    """

    scale: Fraction
    strength: bool
    rounded: bool = False

    def lengths(self, weights: Weights) -> NDArray[np.int64]:
        """Return each weight as the nearest whole number of units. A weight of 0 stays 0."""
        products = self._products(weights.floats)
        lengths = np.rint(products, out=products).astype(np.int64)
        if _largest(products) >= _SAFE_PRODUCT:
            long = np.flatnonzero(products >= _SAFE_PRODUCT)
            distinct, which = np.unique(weights.floats[long], return_inverse=True)
            exact = [round(self.length_of(weight) * self.scale) for weight in distinct.tolist()]
            lengths[long] = np.array(exact, np.int64)[which]
            for position, weight in weights.fractions.items():
                if products[position] >= _SAFE_PRODUCT:
                    lengths[position] = round(self.length_of(weight) * self.scale)
        return lengths

    def to_user(self, length: int) -> int | float:
        """Return a length in the user's terms: an integer where whole, else the nearest float."""
        value = length / self.scale
        try:
            return int(value) if value.denominator == 1 else float(value)
        except OverflowError:
            return round(value)

    def longest(self, weights: Weights) -> float:
        """Estimate the greatest length among these weights, in units. It may be infinite."""
        floats = weights.floats
        if self.strength:
            return self._product(float(floats.min(initial=math.inf, where=floats > 0)))
        return self._product(_largest(floats))

    def refined(self, weights: Weights, finest: Fraction) -> Fraction | None:
        """Return a multiple of the scale, up to `finest`, in which all these weights are whole."""
        floats = weights.floats
        if len(floats) <= FEW:
            return self._refined_by(
                self.scale, map(weights.__getitem__, range(len(floats))), finest
            )
        if weights.fractions:
            floats = np.delete(floats, list(weights.fractions))
        scale: Fraction | None
        if self.strength or self.scale.denominator > 1:
            places, rest = 0, floats
        else:
            places, rest = _decimal_places(floats)
        scale = self._refined_by(
            self.scale, chain(distinct_values(rest), set(weights.fractions.values())), finest
        )
        if scale is None or not places:
            return scale
        decimal = Fraction(math.lcm(int(scale), 10**places))
        return (
            decimal
            if decimal <= finest
            else self._refined_by(scale, distinct_values(floats), finest)
        )

    def holds(self, weights: Weights) -> bool:
        """Tell whether each of these weights is a whole number of units."""
        return self.refined(weights, self.scale) is not None

    def first_distorted(self, weights: Weights) -> int | None:
        """Find a weight that rounding would change by more than a part in a million."""
        products = self._products(weights.floats)
        short = np.flatnonzero(products < 1 / _TOLERANCE)
        products = products[short]
        wrong = (np.abs(np.rint(products) - products) > products * _TOLERANCE) | (products < 0.5)
        wrong &= weights.floats[short] > 0
        return int(short[wrong.argmax()]) if wrong.any() else None

    def length_of(self, weight: Weight) -> Fraction:
        exact = weight if isinstance(weight, Fraction) else Fraction(Decimal(repr(weight)))
        return 1 / exact if self.strength else exact

    def _refined_by(
        self, scale: Fraction, weights: Iterable[Weight], finest: Fraction
    ) -> Fraction | None:
        for weight in weights:
            if weight and (factor := _missing_factor(weight, self.strength, scale)) > 1:
                scale *= factor
                if scale > finest:
                    return None
        return scale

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


def rounding_note(unit: Unit) -> str:
    size = _WIDE.divide(unit.scale.denominator, unit.scale.numerator)
    return (
        f"no exact unit fits all the weights, so some lengths were rounded to multiples of "
        f"{size:.3g} (by less than a part in a million)"
    )


def _missing_factor(weight: Weight, strength: bool, scale: Fraction) -> int:
    """Return the least factor by which the scale must grow for this weight to be whole."""
    exact = weight if isinstance(weight, Fraction) else Decimal(repr(weight))
    above, below = exact.as_integer_ratio()
    if strength:
        above, below = below, above
    below *= scale.denominator
    return below // math.gcd(above * scale.numerator, below)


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
    return -int(Decimal(repr(value)).normalize(_WIDE).as_tuple().exponent)


def _has_places(floats: Floats, places: int) -> NDArray[np.bool_]:
    """Mark the floats whose shortest decimal has at most this many places.

    This relies on a decimal of up to 15 digits being the shortest decimal of its float.
    """
    power = 10.0**places
    digits = np.minimum(floats, 10.0**EXACT_DIGITS / power)
    digits *= power
    np.minimum(np.rint(digits, out=digits), 10.0**EXACT_DIGITS - 1, out=digits)
    digits /= power
    return np.equal(digits, floats)


def distinct_values(floats: Floats) -> Iterator[float]:
    """Yield the values with few repeats. Callers often stop early, so the sort is put off."""
    yield from floats[:FEW].tolist()
    if len(floats) > FEW:
        yield from map(float, np.unique(floats[FEW:]))
