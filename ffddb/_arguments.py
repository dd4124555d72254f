"""Check the arguments of public functions. A wrong one raises `InputError`."""

import inspect
import math
import operator
import os
import re
from collections.abc import Callable, Iterable
from typing import Any

from ffddb._errors import InputError
from ffddb._model.engine_names import ENGINE_NAMES

FilePath = str | os.PathLike[str]

_SIZE = re.compile(r"(\d{1,20}(?:\.\d*)?|\.\d+) ?(?:([kmgt])(i?))?b?", re.ASCII | re.IGNORECASE)


def flag(name: str, value: Any) -> bool:
    """Accept True, False, None (as False), 0, 1, and their NumPy forms."""
    if value is True or value is False or value is None:
        return value is True
    if type(value).__module__ == "numpy" and not getattr(value, "ndim", 1):
        value = value.item()
    if not isinstance(value, int | float) or value not in (0, 1):
        raise InputError(f"{name} is True or False, not {value!r:.60}")
    return bool(value)


def whole_number(name: str, value: Any, least: int, most: int = 2**63 - 1) -> int:
    try:
        number = None if isinstance(value, bool) else operator.index(value)
    except TypeError:
        number = None
    if number is None or number < least:
        raise InputError(f"{name} is a whole number from {least} up, not {value!r}")
    if number > most:
        raise InputError(f"{name} is at most {most}, not {value!r}")
    return number


def collection(name: str, value: Any, of: str = "labels") -> list[Any]:
    """Refuse text, which would pass for the collection of its characters."""
    if isinstance(value, str | bytes) or not isinstance(value, Iterable):
        raise InputError(f"{name} is a collection of {of}, not {value!r:.60}")
    return list(value)


def callback(name: str, value: Any, *parameters: str) -> Callable[..., object] | None:
    """Accept a function of these parameters. None and False mean that there is none.

    A wrong one must be refused now, because it may not be called until some work is long.
    """
    if value is None or (isinstance(value, int) and not value):
        return None
    try:
        inspect.signature(value, follow_wrapped=False).bind(*parameters)
    except TypeError:
        call = f"{name}({', '.join(parameters)})"
        raise InputError(f"{name} is a function called as {call}, not {value!r:.60}") from None
    except ValueError:  # Some built-in functions have no signature to check.
        pass
    function: Callable[..., object] = value
    return function


def file_path(name: str, value: Any) -> str:
    """Return a path as text."""
    if not isinstance(value, str | bytes | os.PathLike) or not os.fspath(value):
        raise InputError(f"{name} is the name of a file, not {value!r:.60}")
    return os.fsdecode(value)


def parse_size(size: int | str) -> int:
    """Return a number of bytes. "300MB" is decimal and "300MiB" is binary."""
    if not isinstance(size, str):
        whole = isinstance(size, float) and math.isfinite(size)
        return whole_number("memory", int(size) if whole else size, 0)
    match = _SIZE.fullmatch(size.strip())
    if not match:
        raise InputError(f"memory is a size such as 300MB or 2GiB, not {size!r}")
    number, prefix, binary = match.groups()
    power = "kmgt".index(prefix.lower()) + 1 if prefix else 0
    return parse_size(round(float(number) * (1024 if binary else 1000) ** power))


def parse_cutoff(cutoff: object) -> str | None:
    """Return the exact length, as text that `Fraction` reads."""
    if cutoff is None:
        return None
    from ffddb._model.weights import WeightError, as_fraction, parse_weight

    try:
        return str(as_fraction(parse_weight(cutoff)))
    except WeightError as error:
        raise InputError(str(error).replace("the weight", "the cutoff", 1)) from None


def parse_timeout(seconds: object) -> float:
    if isinstance(seconds, bool) or not isinstance(seconds, int | float) or not seconds >= 0:
        raise InputError(f"timeout is a number of seconds from 0 up, not {seconds!r}")
    return seconds


def engine_name(name: object) -> str:
    if not isinstance(name, str) or name not in ENGINE_NAMES:
        raise InputError(f"the engine is one of {', '.join(ENGINE_NAMES)}, not {name!r}")
    return name
