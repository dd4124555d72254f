"""The common unit that turns exact weights into the integer lengths that engines add up."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from decimal import Context, Decimal
from fractions import Fraction
from functools import cached_property
from itertools import chain

import numpy as np
from numpy.typing import NDArray

from ffddb._errors import InputError
from ffddb._model.graph import FEW, Graph, Keys, split
from ffddb._model.network import LONGEST_PATH
from ffddb._model.weights import EXACT_DIGITS, Weight, Weights

Floats = NDArray[np.float64]

ROOM = LONGEST_PATH * 0.999_999
"""The longest path allowed, less a margin for bounds that are summed in floats."""

_TOLERANCE = 1e-6
_HEADROOM = 16
# Below this, three roundings leave a float product within a half of the exact one.
_SAFE_PRODUCT = 2.0**50
_EXACT_POWERS_OF_TEN = 22
_SIMPLE_DIGITS = 9
_SIMPLE_SAMPLE = 2048
_WIDE = Context(prec=20)  # The caller's own context may have fewer digits than a float.


@dataclass(frozen=True)
class Unit:
    """A length of 1 in the user's terms is `scale` to an engine.

    Unless `rounded`, every weight of the graph is a whole number of units.
    """

    scale: Fraction
    strength: bool
    rounded: bool = False

    def lengths(self, weights: Weights) -> NDArray[np.int64]:
        """Return each weight in units: exactly if it is a whole number of them. 0 stays 0."""
        products = self._products(weights.floats)
        lengths = np.rint(products, out=products).astype(np.int64)
        if largest(products) >= _SAFE_PRODUCT:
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
        """Return about the greatest length among these weights, in units. It may be infinite."""
        floats = weights.floats
        if self.strength:
            return self._product(float(floats.min(initial=math.inf, where=floats > 0)))
        return self._product(largest(floats))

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
            self.scale, chain(_distinct(rest), set(weights.fractions.values())), finest
        )
        if scale is None or not places:
            return scale
        decimal = Fraction(math.lcm(int(scale), 10**places))
        return decimal if decimal <= finest else self._refined_by(scale, _distinct(floats), finest)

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


def largest(floats: Floats) -> float:
    return max(floats.tolist(), default=0.0) if len(floats) <= FEW else float(floats.max())


def finest_scale(graph: Graph, strength: bool, *more: tuple[Keys, Weights]) -> Fraction:
    """Return the greatest scale at which no path can overflow, in the graph with `more` edges.

    A path leaves each vertex once, so it is no longer than the longest arcs out of them together.
    """
    longest = np.zeros(len(graph.labels))
    for keys, weights in (graph.columns(), *more):
        if not len(keys):
            continue
        floats = weights.floats
        lengths = np.divide(1, floats, out=floats * 0, where=floats > 0) if strength else floats
        ends = split(keys)
        missing = max(int(end.max()) for end in ends) + 1 - len(longest)
        longest = np.pad(longest, (0, max(0, missing)))
        for end in ends[: 1 if graph.directed else 2]:
            np.maximum.at(longest, end, lengths)
    top = longest.max(initial=0)
    if not top:
        return Fraction(2**1100)
    return Fraction(ROOM) / Fraction(top) / Fraction(float((longest / top).sum()))


def choose_unit(graph: Graph, strength: bool) -> Unit:
    """Return an exact unit if there is one, or else one that rounds as few weights as it can."""
    keys, weights = graph.columns()
    whole = Unit(Fraction(1), strength)
    # Most graphs have an exact unit even if every vertex had the longest arc.
    worst = whole.longest(weights) * len(graph.labels)
    if 0 < worst < ROOM and (scale := whole.refined(weights, Fraction(ROOM) / Fraction(worst))):
        return Unit(scale, strength)
    finest = finest_scale(graph, strength)
    scale = (whole.refined(weights, finest) if finest >= 1 else None) or _coarsest(
        whole, weights, finest
    )
    if scale:
        return Unit(scale, strength)
    simple = sorted(
        {whole.length_of(weight).denominator for weight in _listed(simple_ones(weights))}
    )
    # Fourteen digits keep `lengths` in floats, and leave updates room to grow.
    digits = Fraction(10 ** (EXACT_DIGITS - 1)) / whole.length_of(_heaviest(weights, strength))
    for room, fill in ((finest / _HEADROOM, digits), (finest / 2, finest), (finest, finest)):
        unit = Unit(_greedy_scale(simple, room, min(room, fill)), strength, rounded=True)
        position = unit.first_distorted(weights)
        if position is None:
            return unit
    raise InputError(
        f"edge {graph.name(int(keys[position]))}: the weight {weights.floats[position]:g} would "
        f"change by more than a part in a million beside one of {_heaviest(weights, strength):g}; "
        "narrow the range of the weights"
    )


def simple_ones(weights: Weights) -> Weights:
    """Return the weights that may well tie with others: fractions, and floats of few digits."""
    floats = weights.floats[weights.floats > 0]
    digits = floats / 10.0 ** np.floor(np.log10(floats)) * 10.0 ** (_SIMPLE_DIGITS - 1)
    short = floats[np.abs(np.rint(digits) - digits) <= digits * 2.0**-50]
    short = np.unique(short) if len(short) > FEW else short
    if len(short) > 2 * _SIMPLE_SAMPLE:
        short = np.concatenate([short[:_SIMPLE_SAMPLE], short[:: len(short) // _SIMPLE_SAMPLE]])
    return Weights.of([*short.tolist(), *set(weights.fractions.values())])


def rounding_note(unit: Unit) -> str:
    size = _WIDE.divide(unit.scale.denominator, unit.scale.numerator)
    return (
        f"no exact unit fits all the weights, so some lengths were rounded to multiples of "
        f"{size:.3g} (by less than a part in a million)"
    )


def _greedy_scale(denominators: list[int], room: Fraction, fill: Fraction) -> Fraction:
    """Take each denominator that still fits in `room`, then decimal places up to `fill`."""
    if room < 1:
        coarse = Fraction(1, 10 ** len(str(int(1 / room))))
        return coarse * (1 << int(room / coarse).bit_length() - 1)
    scale, most = 1, int(room)
    for denominator in denominators:
        if (finer := math.lcm(scale, denominator)) <= most:
            scale = finer
    power = 10
    while (finer := math.lcm(scale, power)) <= fill or finer == scale:
        scale, power = finer, power * 10
    if fill == room:
        scale <<= (most // scale).bit_length() - 1
    return Fraction(scale)


def _coarsest(whole: Unit, weights: Weights, finest: Fraction) -> Fraction | None:
    """Find an exact scale that divides out a factor common to all the weights."""
    numerator, denominator = 1, 0
    floats = np.delete(weights.floats, list(weights.fractions))
    distinct: Iterable[Weight] = chain(_distinct(floats), weights.fractions.values())
    for weight in distinct:
        length = whole.length_of(weight)
        numerator = math.lcm(numerator, length.denominator)
        denominator = math.gcd(denominator, length.numerator)
        if numerator > finest * denominator:
            return None
    return Fraction(numerator, denominator or 1)


def _missing_factor(weight: Weight, strength: bool, scale: Fraction) -> int:
    """Return the least factor by which the scale must grow for this weight to be whole."""
    exact = weight if isinstance(weight, Fraction) else Decimal(repr(weight))
    above, below = exact.as_integer_ratio()
    if strength:
        above, below = below, above
    below *= scale.denominator
    return below // math.gcd(above * scale.numerator, below)


def _decimal_places(floats: Floats) -> tuple[int, Floats]:
    """Return a number of decimal places, and the floats that are not shown to have so few."""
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
    """A decimal of 15 digits that rounds to a float is that float's shortest decimal."""
    power = 10.0**places
    digits = np.minimum(floats, 10.0**EXACT_DIGITS / power)
    digits *= power
    np.minimum(np.rint(digits, out=digits), 10.0**EXACT_DIGITS - 1, out=digits)
    digits /= power
    return np.equal(digits, floats)


def _distinct(floats: Floats) -> Iterator[float]:
    """Yield each value, the first few without sorting, as callers mostly stop among those."""
    yield from floats[:FEW].tolist()
    if len(floats) > FEW:
        yield from map(float, np.unique(floats[FEW:]))


def _listed(weights: Weights) -> list[Weight]:
    return [weights[position] for position in range(len(weights))]


def _heaviest(weights: Weights, strength: bool) -> float:
    """Return the weight of the longest edge."""
    return float(weights.floats.min() if strength else weights.floats.max())
