"""The rational number that a float stands for, which depends on that float alone.

Usually it is the float's shortest decimal. But a float of many digits is often the result of a
calculation, such as 1 / 3 or 0.1 + 0.2, and its last digits are then only rounding errors. The
compiled core has the same rule, for whole columns, in cpp/weights/meant.cpp.
"""

import math
from decimal import Decimal
from fractions import Fraction

SHORT_DIGITS = 12
"""A float of up to this many digits always means its shortest decimal, and so does a whole one."""

_COMPUTED_DIGITS = 15
_MOST_ULPS = 4
# The limits on p·q, for a float that was computed from p/q and for one that is p/q correctly
# rounded. About one random float in a thousand meets the first by chance.
_COMPUTED_PRODUCT = 10**11
_ROUNDED_PRODUCT = 10**8


def meant(number: float) -> Fraction:
    if number < 0:
        return -meant(-number)
    shortest = Decimal(repr(number))
    digits = len(shortest.as_tuple().digits)
    if digits <= SHORT_DIGITS or number.is_integer():
        return Fraction(shortest)
    if digits < _COMPUTED_DIGITS:
        fraction = _nearby_fraction(number, _ROUNDED_PRODUCT)
        return fraction if fraction and float(fraction) == number else Fraction(shortest)
    if fraction := _nearby_fraction(number, _COMPUTED_PRODUCT):
        return fraction
    short = f"{number:.{SHORT_DIGITS - 1}e}"
    is_near = abs(float(short) - number) <= _MOST_ULPS * math.ulp(number)
    return Fraction(Decimal(short) if is_near else shortest)


def _nearby_fraction(number: float, largest_product: int) -> Fraction | None:
    """Find a fraction p/q within `_MOST_ULPS`, with p·q at most `largest_product`.

    Any fraction that close is a convergent of the continued fraction. Each remainder of Euclid's
    algorithm is its convergent's error in ulps, times q.
    """
    dividend, divisor = int(number / math.ulp(number)), math.ulp(number).as_integer_ratio()[1]
    p, q, former_p, former_q = 1, 0, 0, 1
    while True:
        term, remainder = divmod(dividend, divisor)
        p, q, former_p, former_q = term * p + former_p, term * q + former_q, p, q
        if p * q > largest_product:
            return None
        if remainder <= _MOST_ULPS * q:
            return Fraction(p, q)
        dividend, divisor = divisor, remainder
