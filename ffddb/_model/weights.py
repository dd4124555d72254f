"""Weights as the exact rationals that were typed.

A float stands for one rational, as `meant` says, so 0.1 is exactly one tenth. Nearly every weight
can be held that way, in a plain array. Only the others, such as a typed 1/3, are Fractions.
"""

import math
import re
import reprlib
import sys
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from fractions import Fraction

import numpy as np
from numpy.typing import NDArray

from ffddb._errors import InputError
from ffddb._model.meant import meant

Weight = float | Fraction
"""An exact number is a Fraction unless a float both spells it and means it."""

SMALLEST = sys.float_info.min
LARGEST = sys.float_info.max
MAX_CHARACTERS = 1000
MAX_EXPONENT = 2000

EXACT_DIGITS = 15
"""A decimal of this many digits is always the shortest decimal of its float."""

_EXACT_INTEGER = 2**53
_LONGEST_TERM = 10**MAX_CHARACTERS
_DECIMAL = re.compile(r"[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eE]([+-]?\d+))?", re.ASCII)
_RATIO = re.compile(rf"([+-]?\d{{1,{MAX_CHARACTERS}}}) ?/ ?(\d{{1,{MAX_CHARACTERS}}})", re.ASCII)
_OUT_OF_RANGE = "is out of range (about 1e-307 to 1e308)"


class WeightError(InputError):
    """A weight was refused. If several were parsed, `position` is its index."""

    position = 0


def as_fraction(weight: Weight) -> Fraction:
    """Return the rational that a weight stands for."""
    return weight if isinstance(weight, Fraction) else meant(float(weight))


def from_fraction(value: Fraction) -> Weight:
    """Return a rational as a `Weight`. It must lie within the range of floats."""
    nearest = float(value)
    return nearest if Fraction(repr(nearest)) == value == meant(nearest) else value


@dataclass
class Weights:
    """A column of weights: the nearest float of each, and any Fractions by position."""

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


def parse_weight(value: object) -> Weight:
    """Return the exact positive weight that a number or its text stands for."""
    if type(value) is float:
        if SMALLEST <= value <= LARGEST:
            return value
    elif type(value) is int and 0 < value <= _EXACT_INTEGER:
        return float(value)
    number = parse_number(value)
    if number <= 0:
        raise _refusal(value, f"is {'negative' if number else 'zero'}, but must be positive")
    return number


def parse_number(value: object) -> Weight:
    """Parse like `parse_weight`, but also accept zero and negative numbers."""
    if isinstance(value, float):
        if math.isnan(value):
            raise _refusal(value, "is not a number (NaN)")
        if math.isinf(value):
            raise _refusal(value, "is infinite")
        if 0 < abs(value) < SMALLEST:
            raise _refusal(value, _OUT_OF_RANGE)
        return float(value)
    if isinstance(value, str | np.floating):
        return _from_text(str(value).strip())
    if isinstance(value, Decimal):
        number = _from_text(str(value))  # For its refusals. A Decimal is never a computed float.
        return from_fraction(Fraction(value)) if number else number
    if isinstance(value, int | np.integer) and not isinstance(value, bool | np.timedelta64):
        return _from_rational(Fraction(int(value)), value)
    if isinstance(value, Fraction):
        return _from_rational(Fraction(value), value)
    raise _refusal(value, "is not a number")


def parse_weights(values: Sequence[object]) -> Weights:
    """Parse many weights. A `WeightError` carries the position of the first bad one."""
    floats = plain_floats(values)
    if floats is not None and (
        not len(floats) or (floats.min() >= SMALLEST and floats.max() <= LARGEST)
    ):
        return Weights(floats)
    parsed: list[Weight] = []
    try:
        for value in values:
            parsed.append(parse_weight(value))
    except WeightError as error:
        error.position = len(parsed)
        raise
    return Weights.of(parsed)


def plain_floats(values: Sequence[object] | NDArray[np.generic]) -> NDArray[np.float64] | None:
    """Return the values as an array if floats hold them all exactly. The range is not checked."""
    if isinstance(values, np.ndarray) and values.dtype != object:
        all_floats = values.dtype == np.float64
        if not all_floats and values.dtype.kind not in "iu":
            return None
        floats = values.astype(np.float64)
    else:
        types = set(map(type, values))
        if not types <= {float, np.float64, int, np.int64, np.int32}:
            return None
        all_floats = types <= {float, np.float64}
        try:
            floats = np.fromiter(values, np.float64, len(values))
        except OverflowError:
            return None
    return floats if all_floats or not (np.abs(floats) >= _EXACT_INTEGER).any() else None


def format_weight(weight: Weight) -> str:
    """Return text that `parse_weight` reads back as exactly this weight."""
    if isinstance(weight, Fraction):
        short = weight.denominator == 1
        return str(weight.numerator) if short else f"{weight.numerator}/{weight.denominator}"
    return repr(float(weight)).removesuffix(".0")


def _from_text(text: str) -> Weight:
    if ratio := _RATIO.fullmatch(text):
        if not int(ratio[2]):
            raise _refusal(text, "divides by zero")
        return _from_rational(Fraction(int(ratio[1]), int(ratio[2])), text)
    if len(text) > MAX_CHARACTERS:
        raise _refusal(text, f"is longer than {MAX_CHARACTERS:,} characters")
    decimal = _DECIMAL.fullmatch(text)
    if not decimal:
        if text.lstrip("+-").lower() in ("inf", "infinity", "∞"):
            raise _refusal(text, "is infinite")
        raise _refusal(text, "is not a number" + " (NaN)" * (text.lower() == "nan"))
    if decimal[1] and abs(int(decimal[1])) > MAX_EXPONENT:
        raise _refusal(text, f"has an exponent that {_OUT_OF_RANGE}")
    nearest = float(text)
    if SMALLEST <= abs(nearest) <= LARGEST and (
        len(text) <= EXACT_DIGITS
        or text == repr(nearest)
        # NumPy's savetxt spells the float 0.1 as 1.000000000000000056e-01.
        or text == f"{nearest:.18e}"
        or Decimal(text) == Decimal(repr(nearest))
    ):
        return nearest
    return _from_rational(Fraction(Decimal(text)), text)


def _from_rational(number: Fraction, typed: object) -> Weight:
    if max(abs(number.numerator), number.denominator) >= _LONGEST_TERM:
        raise WeightError(f"the weight needs more than {MAX_CHARACTERS:,} digits")
    try:
        if not number or abs(float(number)) >= SMALLEST:
            return from_fraction(number)
    except OverflowError:
        pass
    raise _refusal(typed, _OUT_OF_RANGE)


def _refusal(value: object, cause: str) -> WeightError:
    numeric = isinstance(value, float | Fraction | Decimal | np.number)
    if isinstance(value, str) and (_DECIMAL.fullmatch(value[:40]) or _RATIO.fullmatch(value)):
        numeric = value.isprintable()
    shown = str(value) if numeric else " ".join(reprlib.repr(value).split())
    return WeightError(f"the weight {shown[:37] + '...' if len(shown) > 40 else shown} {cause}")
