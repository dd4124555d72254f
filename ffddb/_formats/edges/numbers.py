"""Parse whole columns of numbers exactly, using NumPy for the common cases."""

import re
from datetime import time, timedelta
from numbers import Number

import numpy as np
from numpy.typing import NDArray

from ffddb._formats.cells import SPREADSHEET_ERROR
from ffddb._formats.edges.raw_graph import BULK_THRESHOLD, Values
from ffddb._model.weights import (
    EXACT_DIGITS,
    LARGEST,
    SMALLEST,
    Weight,
    WeightError,
    Weights,
    parse_number,
    plain_floats,
)

_NUMERIC = re.compile(
    r"[+\-\u2212]?(?:[.,]?\d[\d.,'\u00a0\u202f]*+(?: \d{3}[\d.,]*+)*"
    r"(?:e[+-]?\d+|/\d+)?|inf(?:inity)?)",
    re.IGNORECASE,
)
_NO_NUMBER = re.compile(f"nan|n/?a|null|none|-|[?]|{SPREADSHEET_ERROR}", re.IGNORECASE)
_ZERO = re.compile(r"[+-]?[0.,]*(?:[eE][+-]?\d+)?|-|nan|na|x", re.IGNORECASE)
_FRACTIONAL = re.compile(r"[+-]?\d*+[.,]0*+[1-9]\d*+(?:[eE]-\d++)?")
# Unix time from 1990 to 2040 in seconds to nanoseconds, or a date written as 20240131.
_TIMESTAMPS = [(6.3e8 * 1000**i, 2.2e9 * 1000**i) for i in range(4)] + [(19700101, 20401231)]
_WHOLE = re.compile(r"\d+(?:\.0*)?|\d\.\d+e\+\d\d")


def is_numeric(value: object) -> bool:
    """Tell whether a value is meant as a number, though perhaps not a valid one."""
    if isinstance(value, str):
        return bool(_NUMERIC.fullmatch(value.strip()))
    return isinstance(value, Number) and not isinstance(value, bool | np.timedelta64)


def is_number_or_missing(cell: str) -> bool:
    """Tell whether a cell is a number, is empty, or marks a missing number, as NA does."""
    return not cell or is_numeric(cell) or is_missing(cell)


def is_missing(cell: str) -> bool:
    """Tell whether a cell is one such as NA, which stands where a number is missing."""
    return bool(_NO_NUMBER.fullmatch(cell))


def is_zero(cell: str) -> bool:
    """Tell whether a cell is one of the ways to leave a matrix's diagonal blank."""
    return bool(_ZERO.fullmatch(cell))


def is_zero_padded(cell: str) -> bool:
    """Tell whether a cell has a leading zero, as 007 does, and so is a code and not a weight."""
    return cell[:1] == "0" and cell[1:2].isdigit()


def is_whole_number(cell: str) -> bool:
    """Tell whether a cell is a whole number, even if written as a float such as 1.0e+00."""
    return bool(_WHOLE.fullmatch(cell)) and float(cell) % 1 == 0


def is_fractional(value: object) -> bool:
    """Tell whether a value is a number with decimals, and so is hardly a vertex's label."""
    return bool(_FRACTIONAL.fullmatch(str(value)))


def are_timestamps(values: NDArray[np.float64]) -> bool:
    if not len(values):
        return False
    low, high = values.min(), values.max()
    return any(first <= low and high <= last for first, last in _TIMESTAMPS)


def in_seconds(value: object) -> object:
    """Return a duration, or a time of day that stands for one, in seconds, and else the value."""
    if isinstance(value, time):
        value = timedelta(0, value.second, value.microsecond, 0, value.minute, value.hour)
    return value.total_seconds() if isinstance(value, timedelta) else value


def read_numbers(values: Values) -> Weights:
    """Parse a column. Zero and negative numbers are kept, and an invalid value becomes NaN."""
    if len(values) and type(values[0]) is str and set(map(type, values)) == {str}:
        return _read_texts(values)
    floats = plain_floats(values)
    if floats is not None:
        if len(floats) and not (floats.min() >= SMALLEST and floats.max() <= LARGEST):
            floats[~_in_range(floats) & (floats != 0)] = np.nan
        return Weights(floats)
    if isinstance(values, np.ndarray) and values.dtype.kind == "f":
        # A float32 0.1 means 0.1, so go through its text instead of widening it.
        distinct, positions = np.unique(values, return_inverse=True)
        return read_numbers(distinct.astype(str).tolist()).take(positions)
    return Weights.of(map(_number_or_nan, values))


class NumberColumn:
    """Collects a file's cells a block at a time, parsing each while it is in the CPU cache."""

    def __init__(self) -> None:
        self._joined: list[str] = []
        self._floats: list[NDArray[np.float64]] | None = []
        self._size = 0

    def extend(self, texts: list[str]) -> None:
        self._joined.append("\0".join(texts))
        self._size += len(texts)
        if self._floats is not None:
            weights = _read_texts(texts, in_bulk=2 * self._size >= BULK_THRESHOLD)
            self._floats.append(weights.floats)
            if weights.fractions or not (weights.floats > 0).all():
                self._floats = None

    def floats(self) -> NDArray[np.float64] | None:
        """Return the column if every cell is a plain positive float."""
        return np.concatenate(self._floats) if self._floats else None

    def texts(self) -> list[str]:
        return [text for joined in self._joined for text in joined.split("\0")]


def _read_texts(texts: Values, *, in_bulk: bool = False) -> Weights:
    try:
        if "".join(texts).encode().translate(None, b"0123456789.eE+-"):
            raise ValueError
        floats = np.fromiter(map(float, texts), np.float64, len(texts))
    except ValueError:
        known = {text: _quick_number(text) for text in set(texts)}
        return Weights.of(map(known.__getitem__, texts))
    long = np.fromiter(map(len, texts), np.int32, len(texts)) > EXACT_DIGITS
    if np.count_nonzero(long) >= (1 if in_bulk else BULK_THRESHOLD):
        from ffddb._formats.edges import bulk

        long &= ~bulk.are_shortest(list(texts), floats)
    maybe_inexact = np.flatnonzero(long | ~_in_range(floats))
    weights = Weights(floats)
    for position, nearest in zip(
        maybe_inexact.tolist(), floats[maybe_inexact].tolist(), strict=True
    ):
        text = texts[position]
        if text != repr(nearest) or 0 < abs(nearest) < SMALLEST:
            number = _number_or_nan(text)
            floats[position] = number
            if not isinstance(number, float):
                weights.fractions[position] = number
    return weights


def _quick_number(text: str) -> Weight:
    if len(text) <= EXACT_DIGITS and text.isascii() and text.replace(".", "", 1).isdigit():
        return float(text)
    return _number_or_nan(text)


def _number_or_nan(value: object) -> Weight:
    try:
        return parse_number(value)
    except WeightError:
        return np.nan


def _in_range(floats: NDArray[np.float64]) -> NDArray[np.bool_]:
    sizes = np.abs(floats)
    return (sizes >= SMALLEST) & (sizes <= LARGEST)
