"""Vertex labels: checking them, finding one from typed text, and reporting a missing one."""

import ast
import difflib
import json
import math
import re
import reprlib
from collections.abc import Callable, Collection
from numbers import Integral, Rational, Real
from typing import Any, TypeGuard

from ffddb._errors import InputError, NotFoundError
from ffddb._wording import one_line

Label = str | int | tuple[Any, ...]
"""A tuple holds strings, integers, floats and other such tuples."""

_INTEGER = re.compile(r"0|-?[1-9][0-9]{0,18}")
_MOST_COMPARED = 50_000
_MAX_DEPTH = 32
_encode_json = json.JSONEncoder(ensure_ascii=False, separators=(",", ":")).encode


def parse_label(value: object) -> Label:
    """Return a vertex's label as a plain string, integer or tuple that SQLite can store."""
    if isinstance(value, str):
        text = value if type(value) is str else str.__str__(value)
        if "\0" in text:
            raise InputError(f"the label {reprlib.repr(text)} contains a NUL character")
        if not text.isascii():
            try:
                text.encode()
            except UnicodeEncodeError:
                raise InputError(f"the label {reprlib.repr(text)} is not valid Unicode") from None
        return text
    if _is_integer(value):
        if -(2**63) <= int(value) < 2**63:
            return int(value)
        raise InputError("an integer label must fit in 64 bits; give a larger one as a string")
    if isinstance(value, tuple):
        return _parse_tuple(value, _MAX_DEPTH)
    raise InputError(f"a label is a tuple, a string or an integer, not {_described(value)}")


def _parse_tuple(parts: tuple[Any, ...], depth: int) -> tuple[Any, ...]:
    """Give tuples that Python holds equal the same form, so that they are stored alike."""
    if not depth:
        raise InputError(f"a label's tuples are nested more than {_MAX_DEPTH} deep")
    parsed: list[Any] = []
    for part in parts:
        if isinstance(part, tuple):
            parsed.append(_parse_tuple(part, depth - 1))
        elif _is_finite_float(part):
            number = float(part)
            is_whole = number.is_integer() and -(2**63) <= number < 2**63
            parsed.append(int(number) if is_whole else number)
        elif isinstance(part, str) or _is_integer(part):
            parsed.append(parse_label(part))
        else:
            raise InputError(
                f"the label {one_line(reprlib.repr(parts))} may hold strings, integers, "
                f"finite floats and tuples, not {_described(part)}"
            )
    return tuple(parsed)


def _described(value: object) -> str:
    return f"the {type(value).__name__} {one_line(reprlib.repr(value))}"


def _is_finite_float(value: Any) -> bool:
    """Accept NumPy's floats too, unless a float would lose some of their digits."""
    if type(value) is float:
        return math.isfinite(value)
    if not isinstance(value, Real) or isinstance(value, Rational):
        return False
    return math.isfinite(value) and bool(value == float(value))


def _is_integer(value: object) -> TypeGuard[Integral]:
    """Accept Python's and NumPy's integers, but not bool or timedelta, which subclass them."""
    return type(value) is int or (
        isinstance(value, Integral) and type(value).__name__ not in ("bool", "timedelta64")
    )


def label_to_json(label: Label) -> str:
    """Files hold this text, so it must stay as docs/storage.md defines it."""
    return _encode_json(label)


def label_from_json(value: object) -> Label:
    """Return the label for a decoded JSON value, in which each tuple has become a list."""
    return parse_label(_with_tuples(value))


def _with_tuples(value: object) -> object:
    return tuple(map(_with_tuples, value)) if isinstance(value, list | tuple) else value


def unquoted_text(label: object) -> str:
    """Return the text that a list in a JSON file is read as, such as (Mill Lane, 2)."""
    if isinstance(label, list | tuple):
        return f"({', '.join(map(unquoted_text, label))})"
    return str(label)


def resolve_label(text: Label, exists: Callable[[Label], bool]) -> Label:
    """Return the label that typed text names.

    "7" is the integer 7, and "(0, 1)" or "[0, 1]" is a tuple, if that exists and the text does not.
    """
    if not isinstance(text, str):
        return text
    is_integer = _INTEGER.fullmatch(text)
    if not (is_integer or text.startswith(("(", "["))) or exists(text):
        return text
    try:
        label = parse_label(int(text)) if is_integer else _typed_tuple(text)
    except (ValueError, SyntaxError, TypeError, MemoryError, RecursionError):
        return text
    return label if exists(label) else text


def _typed_tuple(text: str) -> Label:
    label = label_from_json(ast.literal_eval(text))
    return label if isinstance(label, tuple) else text  # "(7)" does not name the integer.


def label_order(label: object) -> tuple[Any, ...]:
    """Return a sort key. Labels sort as text, and the integer 7 comes before the string "7".

    Tuples come after the others, and sort part by part. So this orders edges too.
    """
    if isinstance(label, tuple):
        return True, *map(label_order, label)
    return False, str(label), isinstance(label, str)


def unknown_vertex(label: Label, labels: Collection[Label]) -> NotFoundError:
    message = f"there is no vertex {label!r}"
    near = _nearest(label, labels)
    return NotFoundError(message if near is None else f"{message}; did you mean {near!r}?")


def _nearest(label: Label, labels: Collection[Label]) -> Label | None:
    if len(labels) > _MOST_COMPARED:
        return None
    by_text = {str(other).casefold(): other for other in labels if other != label}
    text = str(label).casefold().strip()
    if text in by_text:
        return by_text[text]
    if text.isdigit():  # A number that is one digit off is another vertex, not a misspelling.
        return by_text.get(text.lstrip("0"))
    if isinstance(label, tuple):  # So is a tuple that differs in one part.
        return None
    matches = difflib.get_close_matches(text[:200], by_text, n=1)
    return by_text[matches[0]] if matches else None
